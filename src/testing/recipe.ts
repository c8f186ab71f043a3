export { objectKinds } from './graphs/spec.js';

export { features } from './graphs/spec-writer.js';

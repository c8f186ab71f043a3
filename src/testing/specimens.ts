export { TiedSpecimen } from './graphs/specimens.js';

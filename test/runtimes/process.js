import { runTable } from './run-table.js';

console.log(JSON.stringify(runTable()));

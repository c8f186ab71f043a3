import { runTable } from './run-table.js';

document.body.textContent = JSON.stringify(runTable());

import * as main from '../../dist/index.js';
import * as serialize from '../../dist/serialize.js';
import * as testing from '../../dist/testing.js';
import { runTable } from './run-table.js';

console.log(JSON.stringify(runTable({ ...main, ...serialize, ...testing })));

import * as main from '../../dist/index.js';
import * as serialize from '../../dist/serialize.js';
import * as testing from '../../dist/testing.js';
import { tableOf } from '../cases/table.js';

function allowsCodeGeneration() {
  try {
    return new Function('return true')();
  } catch {
    return false;
  }
}

/** Runs the table of cases on the build, with no test runner. */
export function runTable() {
  const table = tableOf({ ...main, ...serialize, ...testing });
  const failures = table.flatMap(([name, run]) => {
    try {
      run();
      return [];
    } catch (error) {
      return [`${name}: ${error.message}`];
    }
  });
  return { cases: table.length, failures, generatesCode: allowsCodeGeneration() };
}

import { functionCases } from './functions.js';
import { optionCases } from './options.js';
import { copyPaths } from './paths.js';
import { refusalCases } from './refusals.js';
import { ruleCases } from './rules.js';
import { runCase } from './run-case.js';
import { valueCases } from './values.js';

/** Each case through each path, as a name and a function that throws on failure. */
export function tableOf(
  library,
  cases = { ...valueCases, ...refusalCases, ...ruleCases, ...functionCases, ...optionCases },
) {
  return copyPaths(library).flatMap((path) =>
    Object.entries(cases).map(([name, makeCase]) => [
      `${path.name} ${name}`,
      () => runCase(library, path, makeCase),
    ]),
  );
}

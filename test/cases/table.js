import { functionCases } from './functions.js';
import { hostCases } from './hosts.js';
import { missingTypes } from './needs.js';
import { optionCases } from './options.js';
import { copyPaths } from './paths.js';
import { refusalCases } from './refusals.js';
import { ruleCases } from './rules.js';
import { runCase } from './run-case.js';
import { valueCases } from './values.js';

const allCases = {
  ...valueCases,
  ...hostCases,
  ...refusalCases,
  ...ruleCases,
  ...functionCases,
  ...optionCases,
};

/** The cases that this host cannot run, each as its name and the types that the host lacks. */
export function skippedCases() {
  return Object.keys(allCases)
    .map((name) => [name, missingTypes(name)])
    .filter(([, missing]) => missing.length > 0);
}

/** Each case through each path, as a name and a function that throws on failure. */
export function tableOf(library, cases = allCases) {
  const runnable = Object.entries(cases).filter(([name]) => missingTypes(name).length === 0);
  return copyPaths(library).flatMap((path) =>
    runnable.map(([name, makeCase]) => [
      `${path.name} ${name}`,
      () => runCase(library, path, makeCase),
    ]),
  );
}

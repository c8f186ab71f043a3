import type * as fc from 'fast-check';
import { aFunction, check, checkOptions } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { reasonOf } from '../errors/path.js';
import { outcomeOf } from './behaviour.js';
import { listViolations, type Violation } from './compare.js';
import { type CompareOptions, CopyCheck, compareOptions } from './copy-check.js';
import { anArbitrary, objectGraph } from './graphs/object-graph.js';
import { withCallsNoted } from './graphs/specimens.js';
import { printGraph } from './print.js';
import { defaultSeed, findSmallestFailure, type RunOptions, runOptions } from './random-runs.js';
import { watchState, whileMutated } from './state.js';

/**
 * The options of {@link checkCloneLaws}.
 *
 * @example
 * checkCloneLaws(myClone, { arbitrary: objectGraph({ sharing: false }), numRuns: 1000 });
 */
export interface LawOptions<T> extends CompareOptions<T>, RunOptions {
  /** The values to copy. The default is `objectGraph()`. */
  arbitrary?: fc.Arbitrary<T>;
}

const DEFAULT_RUNS = 300;

interface Failure {
  readonly message: string;
  readonly options?: ErrorOptions;
}

function violationsOf(
  source: unknown,
  copyOf: (source: never) => unknown,
  copyCheck: CopyCheck,
): Violation[] {
  const { expected, coverage } = copyCheck;
  const sourceChange = watchState(source, expected, coverage);
  const [outcome, calls] = withCallsNoted(() => outcomeOf(() => copyOf(source as never)));
  const violations = calls.map(
    (call): Violation => ({ law: 'untouched', path: '', message: `copying ran ${call}` }),
  );
  const touched = sourceChange();
  if (touched !== undefined)
    violations.push({ law: 'untouched', path: touched, message: 'copying changed the source' });
  if ('error' in outcome) {
    const reason = reasonOf(outcome.error);
    const law = /call stack|recursion|circular|cyclic/i.test(reason) ? 'sharing' : 'equal';
    const path = String(Object(outcome.error).path ?? '');
    return [...violations, { law, path, message: `the copy function threw: ${reason}` }];
  }
  const copy = outcome.value;
  const found = [...violations, ...copyCheck.differences(source, copy)];
  if (found.length > 0) return found;

  // Identity can look right while state is still shared, behind a Proxy or a cache.
  const leak = (changed: unknown, watched: unknown, message: string): Violation[] => {
    const path = whileMutated(changed, expected, watchState(watched, expected, coverage), coverage);
    return path === undefined ? [] : [{ law: 'independent', path, message }];
  };
  const second = copyOf(source as never);
  copyCheck.applyPathsTo(second);
  return [
    ...leak(copy, source, 'changing the copy changed the source'),
    ...leak(source, copy, 'changing the source changed the copy'),
    ...leak(copy, second, 'changing one copy changed another'),
  ];
}

function failureOf(
  source: unknown,
  copyOf: (source: never) => unknown,
  copyCheck: CopyCheck,
): Failure | undefined {
  try {
    copyCheck.applyPathsTo(source);
    // Printed first, as the copy function may change it.
    const graph = printGraph(source, copyCheck);
    const violations = violationsOf(source, copyOf, copyCheck);
    if (violations.length === 0) return undefined;
    const heading = `The copy breaks the law "${violations[0]?.law}":`;
    return { message: `${heading}\n${listViolations(violations)}\nSmallest graph: ${graph}` };
  } catch (cause) {
    // The options are at fault, and a smaller graph would not help.
    if (cause instanceof CloneError && cause.code === 'INVALID_ARGUMENT') throw cause;
    return { message: `The check could not finish: ${reasonOf(cause)}`, options: { cause } };
  }
}

/**
 * Checks a copy function against the five laws on random graphs. A failure throws, with the law,
 * the path, the seed and the smallest graph that shows it.
 *
 * @example
 * checkCloneLaws((order) => order.clone(), { arbitrary: orders });
 */
export function checkCloneLaws<T = unknown>(
  copyFunction: (source: T) => unknown,
  options: LawOptions<T> = {},
): void {
  check('The first argument of checkCloneLaws', copyFunction, aFunction);
  checkOptions('checkCloneLaws', options, {
    arbitrary: anArbitrary,
    ...compareOptions,
    ...runOptions,
  });
  const { arbitrary = objectGraph(), numRuns = DEFAULT_RUNS, seed = defaultSeed() } = options;
  CopyCheck.run(options, (copyCheck) => {
    const failure = findSmallestFailure(arbitrary, { numRuns, seed }, (source) =>
      failureOf(source, copyFunction, copyCheck),
    );
    if (!failure) return;
    // With fewer runs than it took to find it, the seed alone would pass.
    const runs = numRuns > DEFAULT_RUNS ? `, numRuns: ${numRuns}` : '';
    throw new Error(
      `${failure.message}\nReplay it with { seed: ${seed}${runs} }.`,
      failure.options,
    );
  });
}

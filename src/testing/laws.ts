import fc from 'fast-check';
import {
  aCountFrom,
  aFunction,
  check,
  checkOptions,
  type Expectation,
} from '../errors/arguments.js';
import { reasonOf } from '../errors/path.js';
import { aCloner, settingsOf } from '../rules/options.js';
import { outcomeOf } from './behaviour.js';
import { type Breach, type CompareOptions, listBreaches } from './compare.js';
import { Comparison } from './comparison.js';
import { Intent } from './intent.js';
import { anArbitrary, objectGraph } from './object-graph.js';
import { printGraph } from './print.js';
import { withCallsNoted } from './specimens.js';
import { observe, whileWrecked } from './state.js';

/**
 * The options of {@link checkRegistry}, which {@link checkCloneLaws} has too.
 *
 * @example
 * const replay: RunOptions = { seed: 42, numRuns: 10 };
 */
export interface RunOptions {
  numRuns?: number;
  /** Replays a run. By default each run has a new one, which a failure prints. */
  seed?: number;
}

/**
 * The options of {@link checkCloneLaws}.
 *
 * @example
 * checkCloneLaws(myClone, { arbitrary: objectGraph({ sharing: false }), numRuns: 1000 });
 */
export interface LawOptions<T> extends CompareOptions, RunOptions {
  /** The values to copy. The default is `objectGraph()`. */
  arbitrary?: fc.Arbitrary<T>;
}

export const runOptions: Record<keyof RunOptions, Expectation> = {
  numRuns: aCountFrom(1),
  seed: [Number.isFinite, 'a number'],
};

const DEFAULT_RUNS = 300;

function breachesOf(source: unknown, copyOf: (source: never) => unknown, intent: Intent): Breach[] {
  const sourceChange = observe(source, intent);
  const [outcome, calls] = withCallsNoted(() => outcomeOf(() => copyOf(source as never)));
  const breaches = calls.map(
    (call): Breach => ({ law: 'untouched', path: '', message: `copying ran ${call}` }),
  );
  const touched = sourceChange();
  if (touched !== undefined)
    breaches.push({ law: 'untouched', path: touched, message: 'copying changed the source' });
  if ('error' in outcome) {
    const reason = reasonOf(outcome.error);
    const law = /call stack|recursion|circular|cyclic/i.test(reason) ? 'sharing' : 'equal';
    const path = String(Object(outcome.error).path ?? '');
    return [...breaches, { law, path, message: `the copy function threw: ${reason}` }];
  }
  const copy = outcome.value;
  const found = [...breaches, ...new Comparison(intent).run(source, copy)];
  if (found.length > 0) return found;

  // Identity can look right while state is still shared, behind a Proxy or a cache.
  const leak = (changed: unknown, watched: unknown, message: string): Breach[] => {
    const path = whileWrecked(changed, intent, observe(watched, intent));
    return path === undefined ? [] : [{ law: 'independent', path, message }];
  };
  const second = copyOf(source as never);
  return [
    ...leak(copy, source, 'changing the copy changed the source'),
    ...leak(source, copy, 'changing the source changed the copy'),
    ...leak(copy, second, 'changing one copy changed another'),
  ];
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
    cloner: aCloner,
    ...runOptions,
  });
  const { arbitrary = objectGraph(), numRuns = DEFAULT_RUNS, seed } = options;
  const intent = new Intent(settingsOf(options.cloner));
  // The last failure is the smallest: shrinking only moves on to cases that fail.
  let smallest = '';
  const holds = (source: unknown): boolean => {
    const graph = printGraph(source);
    const breaches = breachesOf(source, copyFunction, intent);
    if (breaches.length > 0) {
      smallest = `The copy breaks the law "${breaches[0]?.law}":\n${listBreaches(breaches)}\nSmallest graph: ${graph}`;
    }
    return breaches.length === 0;
  };
  const run = fc.check(
    fc.property(arbitrary, holds),
    seed === undefined ? { numRuns } : { numRuns, seed },
  );
  if (!run.failed) return;
  const replay = `Replay it with { seed: ${run.seed} }.`;
  if (smallest) throw new Error(`${smallest}\n${replay}`);
  throw new Error(`The check could not finish: ${reasonOf(run.errorInstance)}\n${replay}`, {
    cause: run.errorInstance,
  });
}

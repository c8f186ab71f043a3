/**
 * Runs an arbitrary synchronously. fast-check 5 has only asynchronous runners, so this uses what
 * both majors have: an arbitrary's `generate` and `shrink`.
 */
import * as fc from 'fast-check';
import { xorshift128plus } from 'pure-rand/generator/xorshift128plus';
import { aCountFrom, type Expectation } from '../errors/arguments.js';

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

export const runOptions: Record<keyof RunOptions, Expectation> = {
  numRuns: aCountFrom(1),
  seed: [Number.isFinite, 'a number'],
};

type Generator = ReturnType<typeof xorshift128plus>;

/** The first releases of fast-check 4 call `unsafeNext` where later ones call `next`. */
function forEveryMajor(generator: Generator): Generator {
  const next = (): number => generator.next();
  const adapted = {
    next,
    unsafeNext: next,
    clone: () => forEveryMajor(generator.clone()),
    jump: () => generator.jump(),
    getState: () => generator.getState(),
  };
  return adapted;
}

/** The seed for a check that was given none: that of `fc.configureGlobal`, or a new one. */
export function defaultSeed(): number {
  return fc.readConfigureGlobal().seed ?? Math.floor(Math.random() * 2 ** 31);
}

/** Seeded and biased as fast-check's own runners are, so that a seed gives the same values in both. */
function* generate<T>(
  arbitrary: fc.Arbitrary<T>,
  { numRuns, seed }: Required<RunOptions>,
): Iterable<fc.Value<T>> {
  const generator = xorshift128plus(seed ^ ((seed - (seed | 0)) * 2 ** 32));
  for (let run = 0; run < numRuns; run++) {
    generator.jump();
    const bias = 2 + Math.floor(Math.log10(run + 1));
    yield arbitrary.generate(new fc.Random(forEveryMajor(generator)), bias);
  }
}

/** Lists of whole numbers, one list for each run and one number for each of the inclusive ranges. */
export function sampleIntegers<const Ranges extends readonly (readonly [number, number])[]>(
  ranges: Ranges,
  options: Required<RunOptions>,
): { [Index in keyof Ranges]: number }[] {
  const lists = fc.tuple(...ranges.map(([min, max]) => fc.integer({ min, max })));
  return Array.from(generate(lists, options), ({ value }) => value as never);
}

/** Runs `test` between the synchronous hooks of `fc.configureGlobal`, which fast-check 4 has. */
function betweenHooks<T>(test: () => T): T {
  const { beforeEach, afterEach } = fc.readConfigureGlobal();
  beforeEach?.();
  try {
    return test();
  } finally {
    afterEach?.();
  }
}

/** Gives what `failureOf` says of the smallest value that fails, or nothing if every run passes. */
export function findSmallestFailure<T, Failure>(
  arbitrary: fc.Arbitrary<T>,
  options: Required<RunOptions>,
  failureOf: (value: T) => Failure | undefined,
): Failure | undefined {
  const firstFailing = (candidates: Iterable<fc.Value<T>>): [fc.Value<T>, Failure] | undefined => {
    for (const candidate of candidates) {
      const failure = betweenHooks(() => failureOf(candidate.value));
      if (failure !== undefined) return [candidate, failure];
    }
    return undefined;
  };
  let smallest: Failure | undefined;
  for (let found = firstFailing(generate(arbitrary, options)); found; ) {
    const [{ value_, context }, failure] = found;
    smallest = failure;
    found = firstFailing(arbitrary.shrink(value_, context));
  }
  return smallest;
}

import { type PairingOptions, pairBuilds } from '../../builds/pairing.js';
import { createCloner } from '../../cloner/cloner.js';
import { aFunction, check, checkOptions } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';
import { at } from '../../errors/path.js';
import { callNow } from '../../errors/user-function.js';
import { listFixes } from '../../rules/advice.js';
import { outcomeOf } from '../behaviour.js';
import type { Difference } from '../comparison.js';
import { type CompareOptions, CopyCheck, compareOptions } from '../copy-check.js';
import type { Coverage } from '../coverage.js';
import { isObject } from '../explore.js';
import { Clock } from './clock.js';
import { type Finding, findUnlikeness, useFactory } from './findings.js';

const MAX_LISTED = 50;

/** Two builds, and a copy of the first. */
interface Trial {
  readonly first: unknown;
  readonly second: unknown;
  readonly copy: unknown;
  readonly clock: Clock;
}

function makeTrial(build: () => unknown, { cloner = createCloner() }: CompareOptions): Trial {
  const clock = new Clock();
  const [first, second] = [1, 2].map(() => callNow('assertCopyable', 'builder', build));
  clock.stop();
  try {
    return { first, second, copy: cloner.clone(first), clock };
  } catch (cause) {
    const reason = cause instanceof CloneError ? cause.message : String(cause);
    throw new Error(`The value cannot be copied:\n${reason}`, { cause });
  }
}

/** Has the pairing look at what the options cover: more with `privateState`, and less with paths. */
function slotsWithin(coverage: Coverage): Required<PairingOptions>['adjustSlots'] {
  return (object, { byLabel }) => {
    // Where it cannot see, the comparison that follows throws, with the path.
    const outcome = outcomeOf(() => coverage.privateFieldsOf(object, ''));
    const fields = 'value' in outcome ? outcome.value : [];
    for (const [index, [name, value]] of fields.entries())
      byLabel.set(-1 - index, { key: name, step: () => `.${name}`, value });
    for (const [label, { step }] of byLabel)
      if (coverage.leftOut.has(object, step())) byLabel.delete(label);
  };
}

/** How the copy breaks the laws, but for what a rule has renewed: that differs between the builds too. */
function brokenLaws({ first, second, copy }: Trial, copyCheck: CopyCheck): Difference[] {
  const [withCopy, withSecond] = [copyCheck.comparison(), copyCheck.comparison()];
  // All state is compared before any getter runs, since one may fill a cache in the first build.
  withCopy.compareState(first, copy);
  withSecond.compareState(first, second);
  withCopy.compareBehaviour();
  withSecond.compareBehaviour();
  return [...withCopy.differencesBeyond(withSecond), ...copyCheck.unmetOptions(first, copy)];
}

function listProblems(
  findings: readonly (() => Finding)[],
  differences: readonly Difference[],
): string {
  const spelt = findings.slice(0, MAX_LISTED).map((describe) => describe());
  const further = differences
    .filter(({ path }) => !spelt.some((finding) => finding.path === path))
    .map(({ path, message }): Finding => ({ path, problem: message, fixes: [useFactory] }));
  const lines = [...spelt, ...further]
    .slice(0, MAX_LISTED)
    .map(
      ({ path, problem, fixes }) =>
        `  ${at(path).trim() || 'at the root'}: ${problem}\n${listFixes(fixes, '    ')}`,
    );
  const unlisted = findings.length + further.length - MAX_LISTED;
  return [...lines, ...(unlisted > 0 ? [`  and ${unlisted} more`] : [])].join('\n');
}

/**
 * Answers "may I clone this?". It builds twice, copies one build, and throws with every place where
 * the copy is not like a new build, each with the ways to mend it. Times may differ.
 *
 * @example
 * it('can copy a price', () => assertCopyable(() => new Price(100, Currency.EUR), { cloner }));
 */
export function assertCopyable<T = unknown>(build: () => T, options: CompareOptions<T> = {}): void {
  check('The first argument of assertCopyable', build, aFunction);
  checkOptions('assertCopyable', options, compareOptions);
  CopyCheck.run(options, (copyCheck) => {
    const { expected, coverage } = copyCheck;
    const trial = makeTrial(build, options);
    const { first, second, copy, clock } = trial;
    copyCheck.applyPathsTo(first, second, copy);
    const { pairs } = pairBuilds(first, second, expected.settings, {
      copy,
      adjustSlots: slotsWithin(coverage),
    });
    // A copy is right to hold what every build holds, whether or not the cloner says so.
    for (const pair of pairs) {
      if (isObject(pair.first) && pair.first === pair.second && pair.first === pair.copy)
        copyCheck.alsoShared.add(pair.first);
    }
    const findings = findUnlikeness(pairs, expected, clock);
    const problems = listProblems(findings, brokenLaws(trial, copyCheck));
    if (problems) throw new Error(`A copy is not like a new build:\n${problems}`);
  });
}

import { conditionalRules } from '../../builds/fixes.js';
import { ABSENT, type BuildPair, pathOfPair } from '../../builds/pairing.js';
import { capturesNothing } from '../../code/function-code.js';
import { keyStep } from '../../errors/path.js';
import { constructingRule, type Fix, literalKey, quoted, typableName } from '../../rules/advice.js';
import { constructionsOf } from '../../rules/construction.js';
import { constantHolding, planOf } from '../../rules/object-plan.js';
import { isMadeByRule } from '../../rules/plan.js';
import type { Settings } from '../../rules/settings.js';
import { contentsOf } from '../built-ins.js';
import type { ExpectedRules } from '../expected-rules.js';
import { isObject } from '../explore.js';
import { brief } from '../print.js';
import { arePartsOf, type Clock } from './clock.js';
import { HarmlessConstants } from './constants.js';

/** One place where a copy is not like a new build. */
export interface Finding {
  readonly path: string;
  readonly problem: string;
  readonly fixes: readonly Fix[];
}

/** What is wrong at a place, and its fixes for a path. */
type Fault = readonly [problem: string, fixesAt: (path: string) => Fix[]];

/** The one fix that can lose no state, so it comes before any that holds only on a condition. */
export const useFactory: Fix = [
  'registerFactory(name, build)',
  'copies nothing, and builds each one',
];

/** The code that reads a path of a new build. Nothing if the path has a step that code cannot take. */
function readFromBuild(path: string): string | undefined {
  if (/(^|\.)(#|(keys|values)\(\)\[)|\[Symbol\(/.test(path)) return undefined;
  return `build()${/^\[|^$/.test(path) ? '' : '.'}${path}`;
}

function ignoring(path: string, condition: string): Fix[] {
  return path
    ? [[`ignores: [${quoted(path)}]`, `an option of assertCopyable, if ${condition}`]]
    : [];
}

function copiedConstant({ first, isUnderRule }: BuildPair, settings: Settings): Fault {
  const constant = first as object;
  const fixesAt = (path: string): Fix[] => {
    const code = readFromBuild(path);
    const option =
      constantHolding(constant, planOf(constant, settings)) && path
        ? "constants: 'share'"
        : code && path && `shared: { ${literalKey(path)}: ${code} }`;
    const fixes: Fix[] = option ? [[option, 'an option of createCloner']] : [];
    // A copy function may copy it whatever the cloner says, and `registerChecked` sees no private field.
    if (isUnderRule)
      return [useFactory, ...fixes, ...ignoring(path, 'its identity does not matter')];
    fixes.push(['registerChecked(name, build)', 'finds all constants by itself']);
    return [...fixes, ...ignoring(path, 'its identity does not matter')];
  };
  return [
    `every build holds this very object, ${brief(constant)}, but the copy has another`,
    fixesAt,
  ];
}

function repeatedValue({ first, holder, place }: BuildPair, settings: Settings): Fault {
  const fixesAt = (path: string): Fix[] => {
    const plan = holder && planOf(holder.first as object, settings);
    const name = plan?.classes.length && !plan.afterCopy && typableName(plan);
    const code = readFromBuild(path);
    const fixes = [useFactory];
    if (name && code && typeof place?.key === 'string') {
      const renew = `afterCopy: (copy) => { copy${keyStep(place.key)} = ${code}; }`;
      fixes.push([
        `classRule(${name}, { ${renew} })`,
        'if nothing else in the copy holds the old value',
      ]);
    }
    return [...fixes, ...ignoring(path, 'a copy may repeat it')];
  };
  return [`each build has its own value, but the copy repeats ${brief(first)}`, fixesAt];
}

/** The ways to have the holder of a function or a Proxy made by its own code. */
function remakingFixes({ holder }: BuildPair, settings: Settings): Fix[] {
  if (!holder) return [useFactory];
  const owner = holder.first as object;
  const plan = planOf(owner, settings);
  const fixes = [useFactory];
  const canBeConstructed =
    plan.classes.length > 0 &&
    typableName(plan) &&
    constructionsOf(plan.classes).every(({ parameters }) => !parameters?.length);
  if (canBeConstructed && !isMadeByRule(plan))
    fixes.push([
      constructingRule(owner, plan),
      'if what its functions hold may start anew in a copy',
    ]);
  return [...fixes, ...conditionalRules(holder, settings)];
}

function dateOf(time: unknown): Date {
  if (typeof time === 'string') return new Date(time);
  return new Date(Number(isObject(time) ? contentsOf(time).facts.time : time));
}

/** Judges each place of two builds by what the copy has there. */
class Judge {
  private readonly settings: Settings;
  private readonly harmlessConstants: HarmlessConstants;
  /** By their holder, the times that differ between the builds. A date library keeps their parts nearby. */
  private readonly times: Map<BuildPair | undefined, Date[][]> = new Map();
  /** The constants and the accessors that have been judged. */
  private readonly judged: Set<unknown> = new Set();

  constructor(
    pairs: readonly BuildPair[],
    private readonly expected: ExpectedRules,
    private readonly clock: Clock,
  ) {
    this.settings = expected.settings;
    this.harmlessConstants = new HarmlessConstants(pairs);
    for (const pair of pairs) {
      if (!this.isTime(pair)) continue;
      const times = this.times.get(pair.holder) ?? [];
      times.push([pair.first, pair.second].map(dateOf));
      this.times.set(pair.holder, times);
    }
  }

  faultAt(pair: BuildPair): Fault | undefined {
    const { first, second, copy, holder } = pair;
    // What the copy lacks is left to the laws, and a shared holder has been judged as a whole.
    if (copy === ABSENT || (holder && holder.copy === holder.first)) return undefined;
    if (second === ABSENT)
      return ['each build has keys of its own, but the copy repeats this one', () => [useFactory]];
    if (typeof first === 'function') return this.functionFault(pair);
    if (!isObject(first))
      return this.repeats(pair) ? repeatedValue(pair, this.settings) : undefined;
    if (first !== second) return this.objectFault(pair, first);
    if (copy === first || this.judged.has(first) || this.harmlessConstants.has(pair))
      return undefined;
    this.judged.add(first);
    return copiedConstant(pair, this.settings);
  }

  private isTime({ first, second }: BuildPair): boolean {
    if (!isObject(first) || !isObject(second)) return this.clock.couldHaveGiven(first, second);
    const { type, facts } = contentsOf(first);
    return type === 'Date' && facts.time !== contentsOf(second).facts.time;
  }

  private repeats(pair: BuildPair): boolean {
    const { first, second, copy, holder, place, isAccessor } = pair;
    if (!Object.is(first, copy) || isAccessor || place?.key === 'stack' || this.isTime(pair))
      return false;
    const isPartOfTime = (owner: BuildPair | undefined): boolean =>
      !!this.times.get(owner)?.some((times) => arePartsOf([first, second], times));
    return !(isPartOfTime(holder) || isPartOfTime(holder?.holder));
  }

  private functionFault(pair: BuildPair): Fault | undefined {
    const { first, second, copy, place, mismatch, isAccessor } = pair;
    const isFlattened =
      isAccessor && copy === undefined && first !== second && !capturesNothing(first);
    const isKept = mismatch?.sort === 'function' && copy === first;
    if (!(isFlattened || isKept) || this.judged.has(place)) return undefined;
    this.judged.add(place);
    const problem = isKept
      ? "each build makes this function anew, but the copy has the source's"
      : "it is an accessor over its build's state, but plain data in the copy";
    return [problem, () => remakingFixes(pair, this.settings)];
  }

  private objectFault(pair: BuildPair, first: object): Fault | undefined {
    const { second, copy, place, mismatch } = pair;
    if (!isObject(second) || !isObject(copy)) return undefined;
    if (copy === first) {
      if (mismatch?.sort !== 'sharedState' && this.expected.isShared(first, !place))
        return undefined;
      return [
        `each build has ${brief(first)} of its own, but the copy shares the source's`,
        () => [useFactory],
      ];
    }
    if (mismatch?.sort === 'proxy')
      return ['it is a Proxy, but the copy is none', () => remakingFixes(pair, this.settings)];
    const { bytes } = contentsOf(first);
    if (!bytes || this.judged.has(first)) return undefined;
    this.judged.add(first);
    const hasSameBytes = (other: object): boolean => {
      const theirs = contentsOf(other).bytes;
      return (
        theirs?.length === bytes.length && theirs.every((byte, index) => byte === bytes[index])
      );
    };
    if (hasSameBytes(second) || !hasSameBytes(copy)) return undefined;
    return ['each build has its own bytes, but the copy repeats them', () => [useFactory]];
  }
}

/** Each finding is spelt out only when it is called: a path in a deep graph is long. */
export function findUnlikeness(
  pairs: readonly BuildPair[],
  expected: ExpectedRules,
  clock: Clock,
): (() => Finding)[] {
  const judge = new Judge(pairs, expected, clock);
  return pairs.flatMap((pair) => {
    const fault = judge.faultAt(pair);
    if (!fault) return [];
    return (): Finding => {
      const path = pathOfPair(pair);
      return { path, problem: fault[0], fixes: fault[1](path) };
    };
  });
}

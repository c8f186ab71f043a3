import { createCloner } from '../cloner/cloner.js';
import { capturesNothing, haveSameCode } from '../code/function-code.js';
import { aFunction, check, checkOptions } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { at, keyStep } from '../errors/path.js';
import { callNow } from '../errors/user-function.js';
import {
  constructingRule,
  type Fix,
  listFixes,
  literalKey,
  ownCopyOption,
  ruleFor,
  SHARE,
  typableName,
} from '../rules/advice.js';
import { isProxy } from '../rules/host.js';
import { constantHolding, planOf } from '../rules/object-plan.js';
import { aCloner, settingsOf } from '../rules/options.js';
import type { Settings } from '../rules/settings.js';
import { outcomeOf } from './behaviour.js';
import { contentsOf, sourceText } from './built-ins.js';
import { Comparison } from './comparison.js';
import type { CompareOptions } from './copy-check.js';
import { ExpectedRules } from './expected-rules.js';
import { below, isReference, ownKeysOf } from './explore.js';
import { brief } from './print.js';
import { Clock } from './times.js';
import { classesOf } from './user-classes.js';

/** What the two builds and the copy of the first have at one place. */
interface Trio<T = object> {
  readonly first: T;
  readonly second: T;
  readonly copy: T;
  readonly path: string;
  readonly holder?: Trio | undefined;
  readonly key?: PropertyKey | undefined;
}

interface Finding {
  readonly path: string;
  readonly problem: string;
  readonly fixes: readonly Fix[];
}

const MAX_LISTED = 50;

const useFactory: Fix = ['registerFactory(name, build)', 'copies nothing, and builds each one'];

/** Compares a copy with what a new build would have been. */
class Likeness {
  readonly findings: Finding[] = [];
  private readonly pending: Map<object, Trio> = new Map();
  private readonly constants: Set<unknown> = new Set();
  /** Objects that hold a time which differs, so that the small numbers near it may be its parts. */
  private readonly timed: Set<object | undefined> = new Set();
  private readonly numbers: Trio<unknown>[] = [];
  private readonly settings: Settings;

  constructor(
    private readonly expected: ExpectedRules,
    private readonly clock: Clock,
  ) {
    this.settings = expected.settings;
  }

  run(root: Trio<unknown>): void {
    this.values(root);
    for (const trio of this.pending.values()) this.objects(trio);
    for (const trio of this.numbers) {
      if (!this.timed.has(trio.holder?.first) && !this.timed.has(trio.holder?.holder?.first))
        this.repeated(trio);
    }
  }

  private report(path: string, problem: string, ...fixes: Fix[]): void {
    this.findings.push({ path, problem, fixes });
  }

  private values(trio: Trio<unknown>): void {
    const { first, second, copy, path, holder, key } = trio;
    if (isReference(first) && first === second) {
      if (copy !== first && !this.constants.has(first)) this.copiedConstant(first, path);
    } else if (Object.is(first, second) || key === 'stack') return;
    else if (typeof first === 'function') this.closure(trio);
    else if (!isReference(first)) {
      if (this.clock.couldHaveGiven(first, second)) this.timed.add(holder?.first);
      else if (typeof first === 'number' && Number.isInteger(first) && Math.abs(first) < 10_000)
        this.numbers.push(trio);
      else this.repeated(trio);
    } else if (isReference(second) && isReference(copy)) {
      if (copy !== first) this.pending.set(first, this.pending.get(first) ?? (trio as Trio));
      else if (first instanceof WeakRef || !this.expected.isShared(first, !holder)) {
        this.report(
          path,
          `each build has ${brief(first)} of its own, but the copy shares the source's`,
          useFactory,
        );
      }
    }
  }

  private copiedConstant(constant: object, path: string): void {
    this.constants.add(constant);
    const plan = planOf(constant, this.settings);
    const fix: Fix = constantHolding(constant, plan)
      ? ["constants: 'share'", 'an option of createCloner']
      : [
          `shared: { ${literalKey(path || 'constant')}: build()${/^[[]|^$/.test(path) ? '' : '.'}${path} }`,
          'an option of createCloner',
        ];
    const problem = `every build holds this very object, ${brief(constant)}, but the copy has another`;
    this.report(path, problem, fix, [
      'registerChecked(name, build)',
      'finds all constants by itself',
    ]);
  }

  private closure({ first, second, copy, path, holder }: Trio<unknown>): void {
    if (copy !== first || (haveSameCode(first, second) && capturesNothing(first))) return;
    for (let owner = holder; owner; owner = owner.holder) {
      if (
        classesOf(owner.first).some(({ closures }) => closures.selfContained.has(sourceText(first)))
      )
        return;
    }
    if (this.settings.closures === 'share') return;
    this.report(
      path,
      "each build makes this function anew, but the copy has the source's",
      ...this.remakes(holder),
    );
  }

  private repeated({ first, copy, path, holder, key }: Trio<unknown>): void {
    if (!Object.is(first, copy)) return;
    const plan = holder && planOf(holder.first, this.settings);
    const name = plan?.classes.length && typableName(plan);
    const renew = `afterCopy: (copy) => { copy${keyStep(key ?? '')} = build()${/^[[]/.test(path) ? '' : '.'}${path}; }`;
    const fixes: Fix[] =
      name && typeof key === 'string'
        ? [[`classRule(${name}, { ${renew} })`, 'or make the new value yourself']]
        : [];
    this.report(
      path,
      `each build has its own value, but the copy repeats ${brief(first)}`,
      ...fixes,
      useFactory,
    );
  }

  /** The ways to have an object, or the nearest instance around it, made by its own code. */
  private remakes(trio: Trio | undefined): Fix[] {
    for (let owner = trio; owner; owner = owner.holder) {
      const plan = planOf(owner.first, this.settings);
      const ownCopy = ownCopyOption(plan);
      if (ownCopy) return [[ruleFor(owner.first, plan, ownCopy), 'it copies itself'], useFactory];
    }
    const plan = trio && planOf(trio.first, this.settings);
    if (!trio || !plan) return [useFactory];
    const share: Fix = [
      ruleFor(trio.first, plan, SHARE),
      'if it never changes: all copies share it',
    ];
    const canBeConstructed =
      plan.classes.length > 0 &&
      typableName(plan) &&
      plan.classes.every((code) => !code.parameters()?.length);
    const construct: Fix[] = canBeConstructed
      ? [[constructingRule(trio.first, plan), 'its constructor makes each copy']]
      : [];
    return [...construct, useFactory, ...(plan.kind ? [] : [share])];
  }

  private objects(trio: Trio): void {
    const { first, second, copy, path } = trio;
    if (isProxy(first) && !isProxy(copy)) {
      this.report(path, 'it is a Proxy, but the copy is none', ...this.remakes(trio.holder));
      return;
    }
    const [ours, theirs, copied] = [contentsOf(first), contentsOf(second), contentsOf(copy)];
    if (ours.type === 'Date' && ours.facts.time !== theirs.facts.time)
      this.timed.add(trio.holder?.first);
    if (ours.bytes && theirs.bytes && copied.bytes) {
      const [a, b, c] = [ours, theirs, copied].map(({ bytes }) => bytes?.join());
      if (a !== b && a === c)
        this.report(path, 'each build has its own bytes, but the copy repeats them', useFactory);
    }
    for (const [index, [step, child]] of ours.children.entries()) {
      const [other, made] = [theirs.children[index], copied.children[index]];
      if (other && made)
        this.values({
          first: child,
          second: other[1],
          copy: made[1],
          path: below(path, step),
          holder: trio,
        });
    }
    const { fields } = this.expected.treatmentOf(first);
    for (const key of ownKeysOf(first, ours)) {
      if (!fields.has(key) && this.expected.takes(first, key)) this.property(trio, key);
    }
  }

  private property(holder: Trio, key: PropertyKey): void {
    const path = below(holder.path, keyStep(key));
    const objects = [holder.first, holder.second, holder.copy];
    const [ours, theirs, copied] = objects.map((object) =>
      Object.getOwnPropertyDescriptor(object, key),
    );
    if (!ours || !copied) return;
    if (!theirs)
      this.report(
        path,
        'each build has keys of its own, but the copy repeats this one',
        useFactory,
      );
    else if ('value' in ours) {
      const [first, second, copy] = objects.map((object) => Reflect.get(object, key));
      this.values({ first, second, copy, path, holder, key });
    } else if (this.settings.properties === 'all')
      this.accessor({ first: ours, second: theirs, copy: copied, path, holder });
  }

  private accessor({
    first: ours,
    second: theirs,
    copy: copied,
    path,
    holder,
  }: Trio<PropertyDescriptor>): void {
    const role = ours.set && ours.set !== theirs.set ? 'set' : 'get';
    if (ours[role] !== theirs[role] && !capturesNothing(ours[role]) && 'value' in copied) {
      this.report(
        path,
        "it is an accessor over its build's state, but plain data in the copy",
        ...this.remakes(holder),
      );
    } else
      this.closure({ first: ours[role], second: theirs[role], copy: copied[role], path, holder });
  }
}

function listFindings(findings: readonly Finding[]): string {
  const lines = findings
    .slice(0, MAX_LISTED)
    .map(
      ({ path, problem, fixes }) =>
        `  ${(at(path) || ' at the root').trim()}: ${problem}\n${listFixes(fixes, '    ')}`,
    );
  if (findings.length > MAX_LISTED) lines.push(`  and ${findings.length - MAX_LISTED} more`);
  return lines.join('\n');
}

/**
 * Answers "may I clone this?". It builds twice, copies one build, and throws with every place where
 * the copy is not like a new build, each with the rule or option that mends it. Times may differ.
 *
 * @example
 * it('can copy a price', () => assertCopyable(() => new Price(100, Currency.EUR), { cloner }));
 */
export function assertCopyable(build: () => unknown, options: CompareOptions = {}): void {
  check('The first argument of assertCopyable', build, aFunction);
  checkOptions('assertCopyable', options, { cloner: aCloner });
  const { cloner = createCloner() } = options;
  const clock = new Clock();
  const [first, second] = [1, 2].map(() => callNow('assertCopyable', 'builder', build));
  clock.stop();
  const outcome = outcomeOf(() => [cloner.clone(first)]);
  if ('error' in outcome) {
    const reason =
      outcome.error instanceof CloneError ? outcome.error.message : String(outcome.error);
    throw new Error(`The value cannot be copied:\n${reason}`, { cause: outcome.error });
  }
  const [copy] = outcome.value as [unknown];
  const expected = new ExpectedRules(settingsOf(cloner));
  const likeness = new Likeness(expected, clock);
  likeness.run({ first, second, copy, path: '' });
  const { findings } = likeness;
  // What a rule has changed on purpose differs between the builds too.
  const varying = new Set(new Comparison(expected).run(first, second).map(({ path }) => path));
  for (const { law, path, message } of new Comparison(expected).run(first, copy)) {
    const isKnown =
      findings.some((finding) => finding.path === path) ||
      (law !== 'independent' && varying.has(path));
    if (!isKnown) findings.push({ path, problem: message, fixes: [useFactory] });
  }
  if (findings.length > 0)
    throw new Error(`A copy is not like a new build:\n${listFindings(findings)}`);
}

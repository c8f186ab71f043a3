/** The one pairing of two builds, which `registerChecked` and `assertCopyable` both judge by. */
import { capturesNothing, haveSameCode } from '../code/function-code.js';
import { methodBoundIn } from '../code/held-functions.js';
import { show } from '../errors/arguments.js';
import { type AnyObject, className, isFunction, isObject, textOf } from '../kinds/reflection.js';
import { isProxy } from '../rules/is-proxy.js';
import { isSharedBelowRoot, isSharedByRule, planOf } from '../rules/object-plan.js';
import { isMadeByRule, type Plan } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { type Place, pathOf } from '../walk/trail.js';
import { isObjectOrFunction } from '../walk/traverse.js';
import { differenceInKeys, type Slot, type Slots, slotsOf } from './slots.js';

/** Stands for the value at a place that the second build, or the copy, does not have. */
export const ABSENT: unique symbol = Symbol('absent');

/** Why a plain copy of the first build could not be what the second is. */
interface Mismatch {
  readonly sort: 'function' | 'proxy' | 'sharedState' | 'structure';
  readonly problem: string;
}

/** What two builds, and a copy of the first, have at one place. */
export interface BuildPair {
  readonly first: unknown;
  readonly second: unknown;
  readonly copy: unknown;
  readonly place: Place | undefined;
  readonly holder: BuildPair | undefined;
  /** Whether the values are the getters, or the setters, of the property at that place. */
  readonly isAccessor: boolean;
  /** Whether it lies in an object that one of the user's functions copies. */
  isUnderRule: boolean;
  mismatch?: Mismatch | undefined;
}

export function pathOfPair({ place }: BuildPair): string {
  return pathOf(place);
}

export interface PairedBuilds {
  /** Each place but those with one primitive in both builds. A holder comes before what it holds. */
  readonly pairs: readonly BuildPair[];
  /** The objects and functions that both builds hold. */
  readonly constants: Set<object>;
}

export interface PairingOptions {
  /** A copy of the first build. */
  readonly copy?: unknown;
  /** Changes what is paired below an object. */
  readonly adjustSlots?: (object: object, slots: Slots) => void;
}

class Pairing {
  private readonly pairs: BuildPair[] = [];
  private readonly ofFirst: Set<object> = new Set();
  private readonly ofSecond: Set<object> = new Set();
  private pending: BuildPair[] = [];
  /** Entered last, so that an object which also lies outside them does not count as under a rule. */
  private readonly madeByRule: BuildPair[] = [];
  private isUnderRule = false;
  private readonly boundMethods: Set<unknown> = new Set();
  private readonly plans: Set<Plan> = new Set();

  constructor(
    private readonly settings: Settings,
    private readonly options: PairingOptions,
  ) {}

  run(first: unknown, second: unknown): PairedBuilds {
    const { copy = ABSENT } = this.options;
    const root = { place: undefined, holder: undefined, isAccessor: false, isUnderRule: false };
    this.add({ ...root, first, second, copy });
    for (const pair of this.pending) this.enter(pair);
    this.isUnderRule = true;
    this.pending = this.madeByRule;
    for (const pair of this.pending) {
      pair.isUnderRule = true;
      try {
        this.enter(pair);
      } catch {
        // The rule may be there because the object cannot be read.
      }
    }
    const constants = new Set([...this.ofFirst].filter((object) => this.ofSecond.has(object)));
    this.withdrawHarmless(constants);
    return { pairs: this.pairs, constants };
  }

  private add(pair: BuildPair): void {
    const { first, second } = pair;
    if (Object.is(first, second) && !isObjectOrFunction(first)) return;
    this.pairs.push(pair);
    const isNew = isObjectOrFunction(first) && !this.ofFirst.has(first);
    if (isObjectOrFunction(first)) this.ofFirst.add(first);
    if (isObjectOrFunction(second)) this.ofSecond.add(second);
    if (
      first === second ||
      second === ABSENT ||
      !(isObjectOrFunction(first) || isObjectOrFunction(second))
    )
      return;
    if (isFunction(first) && isFunction(second)) {
      const problem =
        'each build makes this function anew, so it may act on the state of its own build';
      if (
        this.settings.closures !== 'share' &&
        !(haveSameCode(first, second) && capturesNothing(first))
      )
        pair.mismatch = { sort: 'function', problem };
    } else if (!isObject(first) || !isObject(second)) {
      const problem = `it is ${show(first)} in one build and ${show(second)} in the other`;
      pair.mismatch = { sort: 'structure', problem };
    } else if (isNew && this.ofFirst.size <= this.settings.maxNodes) this.pending.push(pair);
  }

  /** Notes how two objects themselves differ, and adds the pairs of what they hold. */
  private enter(pair: BuildPair): void {
    const { settings } = this;
    const [first, second] = [pair.first, pair.second] as [AnyObject, AnyObject];
    const plan = planOf(first, settings);
    if (isSharedByRule(first, plan, settings)) return;
    if (pair.place && isSharedBelowRoot(first, plan, settings)) return;
    if (isMadeByRule(plan) && !this.isUnderRule) {
      this.madeByRule.push(pair);
      return;
    }
    const copy = isObject(pair.copy) ? pair.copy : undefined;
    if (isProxy(first) && !(copy && isProxy(copy))) {
      pair.mismatch = { sort: 'proxy', problem: 'it is a Proxy, and a copy would be none' };
      return;
    }
    const { prototype } = planOf(second, settings);
    if (plan.prototype !== prototype) {
      const problem = `its class differs between builds: ${className(plan.prototype)} and ${className(prototype)}`;
      pair.mismatch = { sort: 'structure', problem };
    } else if (plan.sharedType && haveOwnState(first, second)) {
      const problem = 'each build has its own, but all copies would share one';
      pair.mismatch = { sort: 'sharedState', problem };
    }
    // A copy refuses these, or shares them, as ever.
    if ((plan.sharedType || plan.refusal) && !isMadeByRule(plan)) return;
    const [ours, theirs, copied] = [first, second, copy].map((object) => this.slotsOf(object));
    if (!ours || !theirs) return;
    this.plans.add(plan);
    const problem = differenceInKeys(ours, theirs);
    if (problem) pair.mismatch ??= { sort: 'structure', problem };
    for (const [label, slot] of ours.byLabel) {
      const { key, value } = slot;
      if (isFunction(value) && methodBoundIn({ value, holder: first, key }, plan))
        this.boundMethods.add(value);
      this.addSlots(pair, slot, theirs.byLabel.get(label), copied?.byLabel.get(label));
    }
  }

  private slotsOf(object: object | undefined): Slots | undefined {
    const slots = object && slotsOf(object as AnyObject, this.settings);
    if (object && slots) this.options.adjustSlots?.(object, slots);
    return slots;
  }

  private addSlots(
    holder: BuildPair,
    ours: Slot,
    theirs: Slot | undefined,
    copied: Slot | undefined,
  ): void {
    const place = {
      parent: holder.place,
      holder: holder.first as object,
      key: ours.key,
      step: ours.step,
    };
    for (const role of ['get', 'set', 'value'] as const) {
      this.add({
        first: ours[role],
        second: theirs ? theirs[role] : role === 'value' ? ABSENT : undefined,
        copy: copied ? copied[role] : ABSENT,
        place,
        holder,
        isAccessor: role !== 'value',
        isUnderRule: this.isUnderRule,
      });
    }
  }

  /** Some mismatches prove harmless only once both graphs are known in full. */
  private withdrawHarmless(constants: Set<object>): void {
    const classes = [...this.plans].flatMap((plan) => plan.classes);
    const isHarmless = (value: unknown): boolean =>
      this.boundMethods.has(value) ||
      constants.has(value as object) ||
      classes.some(({ closures }) => closures.selfContained.has(textOf(value)));
    const inConstant = new Set<BuildPair | undefined>();
    for (const pair of this.pairs) {
      const { holder, first, mismatch } = pair;
      if (inConstant.has(holder) || constants.has(holder?.first as object)) inConstant.add(pair);
      if (inConstant.has(pair) || (mismatch?.sort === 'function' && isHarmless(first)))
        pair.mismatch = undefined;
    }
  }
}

/** Of the types that copies share, these two stand for state. */
function haveOwnState(first: AnyObject, second: object): boolean {
  if (first instanceof WeakRef) return first.deref() !== (second as WeakRef<object>).deref();
  return first[Symbol.toStringTag] === 'SharedArrayBuffer';
}

/** Walks two builds in step, to find what they have in common and what no plain copy could repeat. */
export function pairBuilds(
  first: unknown,
  second: unknown,
  settings: Settings,
  options: PairingOptions = {},
): PairedBuilds {
  return new Pairing(settings, options).run(first, second);
}

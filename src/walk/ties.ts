import type { Capture } from '../code/captures.js';
import type { ClassCode } from '../code/class-code.js';
import { type HeldFunction, mayBeTied, shadowsItsMethod, tieTo } from '../code/held-functions.js';
import { keyStep } from '../errors/path.js';
import { type AnyFunction, attempt, isFunction, isObject } from '../kinds/reflection.js';
import { isSharedBelowRoot, isSharedByRule, planOf } from '../rules/object-plan.js';
import type { Plan } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { childrenOf, type HeldValue } from './children.js';
import type { IdentityMap } from './identity-map.js';
import { PRIVATE_STEP, type Refusal } from './refusal.js';

/** For each object that holds functions which are tied to it: those, and why each is refused. */
export type Ties = Map<object, Map<AnyFunction, Refusal>>;

/** Of the ties of one object, the worst decides which fix is offered. */
export function worstOf(refusals: Iterable<Refusal>): Refusal | undefined {
  const all = [...refusals];
  return all.find((refusal) => 'capture' in refusal && refusal.capture === 'state') ?? all[0];
}

/** The owners of those tied functions that are still somewhere in or under some finished copies. */
export function findHeldTies(
  ties: Ties,
  copies: readonly unknown[],
  sources: IdentityMap,
  settings: Settings,
): Map<object, Refusal> {
  const reached = new Set(copies);
  for (const object of reached) {
    // What is shared holds the source's functions by right.
    if (!isObject(object) || sources.get(object) !== undefined) continue;
    attempt(() => {
      const plan = planOf(object, settings);
      if (isSharedByRule(object, plan, settings) || isSharedBelowRoot(object, plan, settings))
        return;
      for (const { key, value } of childrenOf(object, plan)) {
        const isShared = key !== undefined && plan.fields?.get(key) === 'share';
        if (!isShared && (isObject(value) || isFunction(value))) reached.add(value);
      }
    });
  }
  const held = new Map<object, Refusal>();
  for (const [owner, functions] of ties) {
    const left = [...functions].filter(([value]) => reached.has(value));
    const refusal = worstOf(left.map(([, reason]) => reason));
    if (refusal) held.set(owner, refusal);
  }
  return held;
}

/** Finds the objects of a walked graph that hold, at any depth, a function which is tied to them. */
export class TieSearch {
  /** For each object, those that hold it. Listed only once a function is under suspicion. */
  private holders: Map<object, [holder: object, step: () => string][]> | undefined;

  constructor(
    /** The objects that were read, and not shared or handed to a copy function. */
    private readonly sources: ReadonlyMap<object, Plan>,
    /** What each copy function that filled a blank asked `context.clone` for. */
    private readonly privateChildren: ReadonlyMap<object, readonly unknown[]> | undefined,
  ) {}

  run(functions: readonly HeldFunction[]): Ties {
    const plans = new Set(this.sources.values());
    const classes = new Set([...plans].flatMap((plan) => plan.classes));
    const ties: Ties = new Map();
    const add = (owner: object, value: AnyFunction, refusal: Refusal): void => {
      const known = ties.get(owner) ?? new Map<AnyFunction, Refusal>();
      const earlier = known.get(value) ?? refusal;
      ties.set(owner, known.set(value, worstOf([earlier, refusal]) as Refusal));
    };
    for (const found of classes.size > 0 ? functions : []) {
      const plan = this.sources.get(found.holder);
      if (plan && shadowsItsMethod(found, plan)) {
        const steps = [keyStep(found.key as string)];
        add(found.holder, found.value, { reason: 'tiedFunction', capture: 'instance', steps });
      }
      for (const code of classes) {
        const tie = mayBeTied(code, found) && this.tieOf(found, code);
        if (!tie) continue;
        const { owner, capture, steps } = tie;
        add(owner, found.value, { reason: 'tiedFunction', capture, steps });
      }
    }
    return ties;
  }

  private childrenOf(source: object, plan: Plan): Pick<HeldValue, 'value' | 'step'>[] {
    const hidden = this.privateChildren?.get(source) ?? [];
    return [
      ...(attempt(() => childrenOf(source, plan)) ?? []),
      ...hidden.map((value) => ({ value, step: () => PRIVATE_STEP })),
    ];
  }

  /** A function's tie to the nearest instance of a class above it, and the way down from there. */
  private tieOf(
    found: HeldFunction,
    code: ClassCode,
  ): { owner: object; capture: Capture; steps: string[] } | undefined {
    const { holder, key, value } = found;
    const lastStep = (): string => {
      const plan = this.sources.get(holder);
      if (key !== undefined || !plan) return key === undefined ? '' : keyStep(key);
      return (
        this.childrenOf(holder, plan)
          .find((child) => child.value === value)
          ?.step() ?? ''
      );
    };
    const below = new Map<object, [step: () => string, next?: object]>([[holder, [lastStep]]]);
    for (const object of below.keys()) {
      const isInstance = this.sources.get(object)?.classes.includes(code);
      const tie = isInstance && tieTo(code, found, object);
      if (isInstance && !tie) return undefined;
      if (tie && (object !== holder || !tie.isHandedOver)) {
        const steps: string[] = [];
        for (let link = below.get(object); link; link = link[1] && below.get(link[1]))
          steps.push(link[0]());
        return { owner: object, capture: tie.capture, steps };
      }
      for (const [above, step] of this.holdersOf(object)) {
        if (!below.has(above)) below.set(above, [step, object]);
      }
    }
    return undefined;
  }

  private holdersOf(object: object): [object, () => string][] {
    if (!this.holders) {
      this.holders = new Map();
      for (const [source, plan] of this.sources) {
        for (const { step, value: child } of this.childrenOf(source, plan)) {
          if (!isObject(child)) continue;
          const holders = this.holders.get(child) ?? [];
          holders.push([source, step]);
          this.holders.set(child, holders);
        }
      }
    }
    return this.holders.get(object) ?? [];
  }
}

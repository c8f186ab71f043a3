import type { ClassCode } from '../code/class-code.js';
import type { Tie } from '../code/closures.js';
import { type HeldFunction, shadowsItsMethod, tieTo } from '../code/held-functions.js';
import { keyStep } from '../errors/path.js';
import { mapKind, setKind } from '../kinds/collections.js';
import { attempt, type Bag, isObject } from '../kinds/reflection.js';
import type { Plan } from '../rules/plan.js';
import type { Refusal } from './refusal.js';

/** The objects in an object's data properties and collections, each with the step to it. */
function childrenOf(source: object, { kind, via }: Plan): [step: () => string, child: unknown][] {
  const isCollection = kind === mapKind || kind === setKind;
  const contents =
    (isCollection &&
      (attempt(() => kind.read(source, via as object)) ??
        attempt(() => kind.read(source, source)))) ||
    [];
  const keys = ArrayBuffer.isView(source) ? [] : Reflect.ownKeys(source);
  const isData = (key: PropertyKey): boolean =>
    Object.getOwnPropertyDescriptor(source, key)?.writable !== undefined;
  return [
    ...contents.map((child, index): [() => string, unknown] => [
      () => kind?.step?.(index, contents) ?? '',
      child,
    ]),
    ...keys
      .filter(isData)
      .map((key): [() => string, unknown] => [() => keyStep(key), (source as Bag)[key]]),
  ];
}

/** Finds the objects of a walked graph that hold, at any depth, a function which is tied to them. */
export class TieSearch {
  /** For each object, those that hold it. Listed only once a function is under suspicion. */
  private holders: Map<object, [holder: object, step: () => string][]> | undefined;

  constructor(
    /** The objects that were read, and not shared or handed to a copy function. */
    private readonly sources: ReadonlyMap<object, Plan>,
  ) {}

  run(functions: readonly HeldFunction[]): Map<object, Refusal> {
    const plans = new Set(this.sources.values());
    const classes = new Set([...plans].flatMap((plan) => plan.classes));
    const refusals = new Map<object, Refusal>();
    for (const found of classes.size > 0 ? functions : []) {
      const plan = this.sources.get(found.holder);
      if (plan && shadowsItsMethod(found, plan)) {
        const steps = [keyStep(found.key as string)];
        refusals.set(found.holder, { reason: 'tiedFunction', capture: 'instance', steps });
      }
      for (const code of classes) {
        const tie = tieTo(code, found);
        const [owner, steps] = (tie && this.ownerOf(found, code, tie)) ?? [];
        if (!tie || !owner || !steps) continue;
        const earlier = refusals.get(owner);
        // The worst tie decides which fix is offered.
        if (
          !earlier ||
          (tie.capture === 'state' && 'capture' in earlier && earlier.capture !== 'state')
        ) {
          refusals.set(owner, { reason: 'tiedFunction', capture: tie.capture, steps });
        }
      }
    }
    return refusals;
  }

  /** The nearest instance of a class that a function lies in or under, and the way down from it. */
  private ownerOf(found: HeldFunction, code: ClassCode, tie: Tie): [object, string[]] | undefined {
    const { holder, key, value } = found;
    const lastStep = (): string => {
      const plan = this.sources.get(holder);
      if (key !== undefined || !plan) return key === undefined ? '' : keyStep(key);
      return childrenOf(holder, plan).find(([, child]) => child === value)?.[0]() ?? '';
    };
    const below = new Map<object, [step: () => string, next?: object]>([[holder, [lastStep]]]);
    for (const object of below.keys()) {
      const mayOwn = object !== holder || !tie.isHandedOver;
      if (mayOwn && this.sources.get(object)?.classes.includes(code)) {
        const steps: string[] = [];
        for (let link = below.get(object); link; link = link[1] && below.get(link[1]))
          steps.push(link[0]());
        return [object, steps];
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
        for (const [step, child] of attempt(() => childrenOf(source, plan)) ?? []) {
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

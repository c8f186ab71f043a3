import { attempt, type Bag, isObject, own } from '../kinds/reflection.js';
import { isPlainPlan, merges } from '../overrides/mergeable.js';
import { defaultSettings } from '../rules/settings.js';
import type { Decorators, Field } from './decorators.js';

/** A value of the plain data, beside what class-transformer made of it. */
export interface Pair {
  readonly given: unknown;
  readonly made: unknown;
  readonly above?: Pair;
  /** Its key or index in `above.given`. */
  readonly step?: string | number;
  /** Its key in `above.made`. Absent if it was left out. */
  readonly property?: string | number | undefined;
  /** The field of a class whose decorators apply to it, also as an element or an entry. */
  readonly field?: Field | undefined;
}

export function isPlain(value: unknown): value is Bag {
  return merges(value, defaultSettings);
}

/** The class of an instance, or of a blank for one. Nothing for a plain object or a built-in. */
export function classOf(value: unknown): object | undefined {
  if (!isObject(value)) return undefined;
  const plan = defaultSettings.planFor(Object.getPrototypeOf(value));
  if (isPlainPlan(plan) || (plan.kind && plan.builtIn) || value instanceof Map) return undefined;
  return plan.chain
    .map((link) => own(link, 'constructor'))
    .find((type) => typeof type === 'function');
}

export function stepsOf(pair: Pair): (string | number)[] {
  return pair.above ? [...stepsOf(pair.above), pair.step as string | number] : [];
}

export function* pairsUnder(above: Pair, decorators: Decorators): Generator<Pair> {
  const { given, made, field } = above;
  if (!isObject(made)) return;
  if (Array.isArray(given)) {
    const items = Array.isArray(made) || made instanceof Set ? [...made] : [];
    for (const [step, item] of items.slice(0, given.length).entries()) {
      yield { given: given[step], made: item, above, step, property: step, field };
    }
    return;
  }
  if (!isPlain(given)) return;
  const type = classOf(made);
  for (const step of Object.keys(given)) {
    const pair = { given: given[step], above, step, property: step };
    if (made instanceof Map) yield { ...pair, made: made.get(step), field };
    else if (!type) yield { ...pair, made: own(made, step) };
    else {
      const property = decorators.propertyFor(type, step);
      const value = property === undefined ? undefined : attempt(() => made[property]);
      yield { ...pair, made: value, property, field: { type, key: step, holder: given } };
    }
  }
}

/** Calls `visit` for each value of the plain data, in its order, and for a holder first. */
export function eachPair(pair: Pair, decorators: Decorators, visit: (pair: Pair) => void): void {
  for (let link = pair.above; link && isObject(pair.given); link = link.above) {
    if (link.given === pair.given) return;
  }
  visit(pair);
  for (const below of pairsUnder(pair, decorators)) eachPair(below, decorators, visit);
}

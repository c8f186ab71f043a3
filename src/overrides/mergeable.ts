import { isErrorKind } from '../kinds/errors.js';
import { type Bag, isObject } from '../kinds/reflection.js';
import type { Plan } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { isMarker } from './markers.js';

/** Whether an override merges: a plain object, of any realm, that is no marker and is not shared. */
export function merges(value: unknown, settings: Settings): value is Bag {
  if (
    !isObject(value) ||
    isMarker(value) ||
    (settings.shared.size > 0 && settings.shared.has(value))
  )
    return false;
  const plan = settings.planFor(Object.getPrototypeOf(value));
  return plan.builtIn && plan.chain.length < 2;
}

/** The plan of a value that can be merged into: a plain object or an instance, but no bare built-in. */
export function mergePlan(value: unknown, settings: Settings): Plan | undefined {
  if (!isObject(value)) return undefined;
  const plan = settings.planFor(Object.getPrototypeOf(value));
  return !plan.builtIn || !plan.kind || isErrorKind(plan.kind) ? plan : undefined;
}

/** The keys that an override sets. */
export function keysOf(override: object): PropertyKey[] {
  const keys: PropertyKey[] = Object.keys(override);
  for (const symbol of Object.getOwnPropertySymbols(override)) {
    if (Object.prototype.propertyIsEnumerable.call(override, symbol)) keys.push(symbol);
  }
  return keys;
}

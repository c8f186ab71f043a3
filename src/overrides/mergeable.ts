import { isErrorKind } from '../kinds/errors.js';
import { type AnyObject, isObject } from '../kinds/reflection.js';
import { hasSharedBrand } from '../rules/foreign.js';
import { isSharedBelowRoot, isSharedByRule, planOf } from '../rules/object-plan.js';
import type { Plan } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { isMarker } from './markers.js';

/** Whether every copy holds an object as it is, whichever template it is in. */
export function isSharedEverywhere(object: object, settings: Settings): boolean {
  const plan = planOf(object, settings);
  return isSharedByRule(object, plan, settings) || isSharedBelowRoot(object, plan, settings);
}

export function isPlainPlan({ builtIn, chain }: Plan): boolean {
  return builtIn && chain.length < 2;
}

/** Whether an override merges: a plain object, of any realm, that is no marker and that no rule is for. */
export function merges(value: unknown, settings: Settings): value is AnyObject {
  if (!isObject(value) || !isPlainPlan(settings.planFor(Object.getPrototypeOf(value))))
    return false;
  if (
    isMarker(value) ||
    hasSharedBrand(value) ||
    (settings.shared.size > 0 && settings.shared.has(value))
  ) {
    return false;
  }
  return !settings.valueRules.some(({ test }) => test(value));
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

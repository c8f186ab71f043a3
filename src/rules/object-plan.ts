import { isRawJson } from '../kinds/recognise.js';
import { type CopyFunction, callHook, copyHook } from './copy-hook.js';
import { fieldsOfBranded, hasSharedBrand, prototypeOfArray } from './foreign.js';
import type { Plan } from './plan.js';
import type { Settings } from './settings.js';

function withOwnRule(
  plan: Plan,
  instances: Plan['instances'],
  copy: CopyFunction | undefined,
): Plan {
  return { ...plan, instances, copy, isRuleInherited: false, ruleDistance: 0, isOrdinary: false };
}

/** The plan for one object: its prototype's, unless a value rule or a hook of its own says otherwise. */
export function planOf(object: object, settings: Settings): Plan {
  const prototype = Array.isArray(object)
    ? prototypeOfArray(object)
    : Object.getPrototypeOf(object);
  const plan = settings.planFor(prototype);
  for (let index = settings.valueRules.length - 1; index >= 0; index--) {
    const rule = settings.valueRules[index];
    if (!rule?.test(object)) continue;
    return {
      ...withOwnRule(plan, rule.options.instances, rule.options.copy),
      copiesConstants: true,
    };
  }
  if (prototype === null && isRawJson(object))
    return { ...plan, sharedType: true, isOrdinary: false };
  const hasOwnHook =
    !(plan.copy ?? plan.instantiate ?? plan.codec) && Object.hasOwn(object, copyHook);
  return hasOwnHook ? withOwnRule(plan, plan.instances, callHook) : plan;
}

/** The static property that holds an object: the prototype of the class, and the key. */
export function constantHolding(object: object, plan: Plan): [object, PropertyKey] | undefined {
  for (const link of plan.builtIn ? [] : plan.chain) {
    const type = Object.getOwnPropertyDescriptor(link, 'constructor')?.value;
    if (typeof type !== 'function' || type === Object) continue;
    for (const key of Reflect.ownKeys(type)) {
      const holdsIt = Object.getOwnPropertyDescriptor(type, key)?.value === object;
      if (holdsIt && key !== 'prototype') return [link, key];
    }
  }
  return undefined;
}

/** Whether an object goes into a copy as it is, wherever it stands but at the root. */
export function isSharedBelowRoot(object: object, plan: Plan, settings: Settings): boolean {
  if (plan.builtIn) return !plan.kind && !plan.copy && hasSharedBrand(object);
  return settings.constants === 'share' && !plan.copiesConstants && !!constantHolding(object, plan);
}

/** The plan for the very value that is copied, which would be shared anywhere below. */
export function planAtRoot(object: object, plan: Plan): Plan {
  const isBranded = plan.builtIn && !plan.kind && !plan.fields && hasSharedBrand(object);
  return isBranded ? { ...plan, fields: fieldsOfBranded, isOrdinary: false } : plan;
}

/** Whether an object is shared by name or by its rule, even at the root. */
export function isSharedByRule(object: object, plan: Plan, { shared }: Settings): boolean {
  return plan.instances === 'share' || (shared.size > 0 && shared.has(object));
}

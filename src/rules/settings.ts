import type { ClassRule } from './class-rule.js';
import { defaultPlan, type Plan } from './plan.js';

/** A cloner's options, resolved once. */
export interface Settings {
  /** By the class's prototype. */
  readonly rules: ReadonlyMap<object, ClassRule>;
  readonly shared: ReadonlySet<unknown>;
  /** Shared values by their names in text. */
  readonly names: ReadonlyMap<string, unknown>;
  readonly uncopyable: 'throw' | 'share';
  readonly properties: 'all' | 'enumerable';
  readonly maxNodes: number;
  /** Turned off when the host first refuses, as each attempt can file a violation report. */
  readonly codegen: { allowed: boolean };
  planFor(prototype: object | null): Plan;
}

/** The cache is weak, so a class that the program drops is freed with its plan. */
export function cachePlans(makePlan: Settings['planFor']): Settings['planFor'] {
  const plans = new WeakMap<object, Plan>();
  let plain: Plan | undefined;
  return (prototype) => {
    // biome-ignore lint/suspicious/noAssignInExpressions: made at first use, to keep imports cheap.
    if (prototype === Object.prototype) return (plain ??= makePlan(prototype));
    const key = prototype ?? plans;
    return plans.get(key) ?? (plans.set(key, makePlan(prototype)).get(key) as Plan);
  };
}

export const defaultSettings: Settings = {
  rules: new Map(),
  shared: new Set(),
  names: new Map(),
  uncopyable: 'throw',
  properties: 'all',
  maxNodes: 5_000_000,
  codegen: { allowed: true },
  planFor: cachePlans(defaultPlan),
};

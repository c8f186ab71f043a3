import type { ClassRule } from './class-rule.js';
import { defaultPlan, isOrdinary, type Plan } from './plan.js';
import type { ValueRule } from './value-rule.js';

/** A cloner's options, resolved once. */
export interface Settings {
  /** By the class's prototype. */
  readonly rules: ReadonlyMap<object, ClassRule>;
  readonly valueRules: readonly ValueRule[];
  readonly shared: ReadonlySet<unknown>;
  /** Shared values by their names in text. */
  readonly names: ReadonlyMap<string, unknown>;
  readonly uncopyable: 'throw' | 'share';
  readonly constants: 'copy' | 'share';
  readonly frozen: 'thaw' | 'keep';
  readonly closures: 'refuse' | 'share';
  readonly properties: 'all' | 'enumerable' | 'data';
  readonly maxNodes: number;
  /** Turned off when the host first refuses, as each attempt can file a violation report. */
  readonly codegen: { allowed: boolean };
  planFor(prototype: object | null): Plan;
}

/** The cache is weak, so a class that the program drops is freed with its plan. */
export function cachePlans(makePlan: Settings['planFor']): Settings['planFor'] {
  const plans = new WeakMap<object, Plan>();
  const lookUp = (prototype: object | null): Plan => {
    const key = prototype ?? plans;
    let plan = plans.get(key);
    if (!plan) {
      plan = makePlan(prototype);
      plan.isOrdinary = isOrdinary(plan);
      plans.set(key, plan);
    }
    return plan;
  };
  let forObjects: Plan | undefined;
  let forArrays: Plan | undefined;
  return (prototype) => {
    if (prototype === Object.prototype) {
      forObjects ??= lookUp(prototype);
      return forObjects;
    }
    if (prototype !== Array.prototype) return lookUp(prototype);
    forArrays ??= lookUp(prototype);
    return forArrays;
  };
}

export const DEFAULT_MAX_NODES = 5_000_000;

export const defaultSettings: Settings = {
  rules: new Map(),
  valueRules: [],
  shared: new Set(),
  names: new Map(),
  uncopyable: 'throw',
  constants: 'copy',
  frozen: 'thaw',
  closures: 'refuse',
  properties: 'all',
  maxNodes: DEFAULT_MAX_NODES,
  codegen: { allowed: true },
  planFor: cachePlans(defaultPlan),
};

/** The same settings, under which some more objects are shared. */
export function alsoSharing(settings: Settings, objects: Iterable<unknown>): Settings {
  const shared = new Set([...settings.shared, ...objects]);
  return shared.size === settings.shared.size ? settings : { ...settings, shared };
}

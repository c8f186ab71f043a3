import {
  aBoolean,
  aCountFrom,
  anArray,
  aRecord,
  check,
  checkOptions,
  type Expectation,
  invalidArgument,
  oneOf,
  show,
} from '../errors/arguments.js';
import type { AnyObject } from '../kinds/reflection.js';
import { applyRules } from './apply-rules.js';
import type { ClassRule } from './class-rule.js';
import { defaultPlan } from './plan.js';
import { cachePlans, defaultSettings, type Settings } from './settings.js';
import type { ValueRule } from './value-rule.js';

/**
 * The options of {@link createCloner}.
 *
 * @example
 * const options: ClonerOptions = { shared: { db }, frozen: 'keep' };
 */
export interface ClonerOptions {
  /** What `classRule` and `valueRule` return. */
  rules?: readonly (ClassRule | ValueRule)[];
  /** Singletons, constants and connections: never copied, and written to text by name. */
  shared?: Record<string, unknown>;
  /** What to do with a value that cannot be copied. The default is `'throw'`. */
  uncopyable?: 'throw' | 'share';
  /** `'share'` keeps an object that its class holds in a static property, such as `Currency.EUR`. */
  constants?: 'copy' | 'share';
  /** `'keep'` freezes, seals and locks the copy as the source is. The default is `'thaw'`. */
  frozen?: 'thaw' | 'keep';
  /** `'share'` copies an object although its functions go on acting on the source. */
  closures?: 'refuse' | 'share';
  /**
   * `'enumerable'` takes enumerable keys only, each read as data. `'data'` also leaves out symbol
   * keys and the extra keys of arrays, and is the fastest. The default is `'all'`.
   */
  properties?: 'all' | 'enumerable' | 'data';
  /** `false` never tries `new Function`. By default it is used where the host allows it. */
  codegen?: boolean;
  /** The most objects in one graph. The default is 5,000,000. */
  maxNodes?: number;
}

/** The most entries that a Map, and so an identity map, holds in V8. */
const MAP_CAPACITY = 2 ** 24;

export const settingsKey: symbol = Symbol.for('protoclone.settings');

export const aCloner: Expectation = [
  (value) => settingsKey in Object(value),
  'a cloner from createCloner',
];

function isClassRule(value: unknown): value is ClassRule {
  return (value as ClassRule | undefined)?.[Symbol.toStringTag] === 'ClassRule';
}

function isValueRule(value: unknown): value is ValueRule {
  return (value as ValueRule | undefined)?.[Symbol.toStringTag] === 'ValueRule';
}

const aRule: Expectation = [
  (value) => isClassRule(value) || isValueRule(value),
  'a rule from classRule or valueRule',
];

/** For each `planFor` that was met, this build's. */
const planners: WeakMap<Settings['planFor'], Settings['planFor']> = new WeakMap();

function plannerFor(rules: Settings['rules']): Settings['planFor'] {
  const planFor = cachePlans((prototype) => applyRules(defaultPlan(prototype), rules));
  planners.set(planFor, planFor);
  return planFor;
}

/** One program may load both the ES module and the CommonJS build, and each knows only its own kinds. */
export function forThisBuild(settings: Settings): Settings {
  const planFor = planners.get(settings.planFor) ?? plannerFor(settings.rules);
  planners.set(settings.planFor, planFor);
  return planFor === settings.planFor ? settings : { ...settings, planFor };
}

export function settingsOf(cloner: object | undefined): Settings {
  if (cloner === undefined) return defaultSettings;
  check('cloner', cloner, aCloner);
  return forThisBuild((cloner as AnyObject)[settingsKey] as Settings);
}

function addRules(base: Settings['rules'], added: readonly ClassRule[]): Settings['rules'] {
  const rules = new Map(base);
  const named = new Map<string, object>();
  for (const rule of added) {
    const { prototype, options } = rule;
    if (options.name !== undefined) {
      if ((named.get(options.name) ?? prototype) !== prototype) {
        throw invalidArgument(`Two classes are named ${show(options.name)}. Rename one.`);
      }
      named.set(options.name, prototype);
    }
    // Moved to the end: the last class with a name is the one that text knows by it.
    rules.delete(prototype);
    rules.set(prototype, rule);
  }
  return rules;
}

export function extendSettings(base: Settings, options: ClonerOptions): Settings {
  checkOptions('createCloner', options, {
    rules: anArray,
    shared: aRecord,
    uncopyable: oneOf('throw', 'share'),
    constants: oneOf('copy', 'share'),
    frozen: oneOf('thaw', 'keep'),
    closures: oneOf('refuse', 'share'),
    properties: oneOf('all', 'enumerable', 'data'),
    codegen: aBoolean,
    maxNodes: aCountFrom(1),
  });
  const { rules: added = [] } = options;
  for (const rule of added) check('Each of rules', rule, aRule);
  const rules = addRules(base.rules, added.filter(isClassRule));
  const names = new Map([...base.names, ...Object.entries(options.shared ?? {})]);
  return {
    rules,
    valueRules: [...base.valueRules, ...added.filter(isValueRule)],
    names,
    shared: new Set(names.values()),
    uncopyable: options.uncopyable ?? base.uncopyable,
    constants: options.constants ?? base.constants,
    frozen: options.frozen ?? base.frozen,
    closures: options.closures ?? base.closures,
    properties: options.properties ?? base.properties,
    maxNodes: Math.min(options.maxNodes ?? base.maxNodes, MAP_CAPACITY),
    codegen: { allowed: options.codegen ?? base.codegen.allowed },
    planFor: plannerFor(rules),
  };
}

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
import type { Bag } from '../kinds/reflection.js';
import { applyRules } from './apply-rules.js';
import type { ClassRule } from './class-rule.js';
import { defaultPlan } from './plan.js';
import { cachePlans, defaultSettings, type Settings } from './settings.js';

/** The options of {@link createCloner}. */
export interface ClonerOptions {
  rules?: readonly ClassRule[];
  /** Singletons, constants and connections: never copied, and written to text by name. */
  shared?: Record<string, unknown>;
  /** What to do with a value that cannot be copied. The default is `'throw'`. */
  uncopyable?: 'throw' | 'share';
  /** `'enumerable'` takes enumerable keys only, each read as data. The default is `'all'`. */
  properties?: 'all' | 'enumerable';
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

const aRule: Expectation = [
  (value) => (value as ClassRule | undefined)?.[Symbol.toStringTag] === 'ClassRule',
  'a rule from classRule',
];

export function settingsOf(cloner: object | undefined): Settings {
  if (cloner === undefined) return defaultSettings;
  check('cloner', cloner, aCloner);
  return (cloner as Bag)[settingsKey] as Settings;
}

function addRules(base: Settings['rules'], added: readonly ClassRule[]): Settings['rules'] {
  const rules = new Map(base);
  const named = new Map<string, object>();
  for (const rule of added) {
    check('Each of rules', rule, aRule);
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
    properties: oneOf('all', 'enumerable'),
    codegen: aBoolean,
    maxNodes: aCountFrom(1),
  });
  const rules = addRules(base.rules, options.rules ?? []);
  const names = new Map([...base.names, ...Object.entries(options.shared ?? {})]);
  return {
    rules,
    names,
    shared: new Set(names.values()),
    uncopyable: options.uncopyable ?? base.uncopyable,
    properties: options.properties ?? base.properties,
    maxNodes: Math.min(options.maxNodes ?? base.maxNodes, MAP_CAPACITY),
    codegen: { allowed: options.codegen ?? base.codegen.allowed },
    planFor: cachePlans((prototype) => applyRules(defaultPlan(prototype), rules)),
  };
}

import { arrayKind, keyedArrayKind } from '../kinds/arrays.js';
import { kinds } from '../kinds/catalog.js';
import type { Kind } from '../kinds/kind.js';
import { builtInName } from '../kinds/recognise.js';
import { type AnyObject, globalClass, isObject, lookUpProperty, own } from '../kinds/reflection.js';
import { urlPartKind } from '../kinds/web.js';
import type { ClassRule } from '../rules/class-rule.js';
import { constantHolding } from '../rules/object-plan.js';
import type { Plan } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { CLASS, VERSION } from './format.js';
import {
  isTemporalCodec,
  type TemporalTypes,
  temporalNameOf,
  temporalRules,
  withTemporalCodecs,
} from './temporal.js';

/** Kinds that have no class of their own, with the class whose instances they can be. */
const classless: ReadonlyMap<Kind, string> = new Map<Kind, string>([
  [keyedArrayKind, arrayKind.name],
  [urlPartKind, 'URLSearchParams'],
]);

const kindsByName: ReadonlyMap<unknown, Kind> = new Map(
  [...kinds, ...classless.keys()].map((kind) => [kind.name, kind]),
);

/** The kind that text knows by a name. */
export function kindNamed(name: unknown): Kind | undefined {
  return kindsByName.get(name);
}

/** The name of the built-in class whose instances are of this kind. */
export function classOfKind(kind: Kind): string {
  return classless.get(kind) ?? kind.name;
}

export function prototypeOfKind(kind: Kind): object | undefined {
  return globalClass(classOfKind(kind))?.prototype;
}

export function wellKnownSymbol(name: string): symbol | undefined {
  const symbol = Object.hasOwn(Symbol, name) && (Symbol as unknown as AnyObject)[name];
  return typeof symbol === 'symbol' ? symbol : undefined;
}

/** The classes and shared values that a cloner names: all that text can refer to. */
export class Vocabulary {
  readonly rulesByName: Map<string, ClassRule> = new Map();
  readonly rulesByPrototype: Map<object | null, ClassRule>;
  /** By prototype, the JSON of a named class's `$:class` and `$:version`, without the braces. */
  readonly classMarkers: Map<object | null, string> = new Map();
  readonly sharedNames: Map<unknown, string>;
  /** Whether a rule for a built-in class has a say when text is read. */
  readonly watchesBuiltIns: boolean;

  /** The cloner's, with the built-in codecs. */
  readonly settings: Settings;

  constructor(settings: Settings, temporal: TemporalTypes | undefined) {
    this.settings = temporal ? withTemporalCodecs(settings, temporal) : settings;
    for (const rule of temporal ? temporalRules(temporal) : []) {
      this.rulesByName.set(rule.options.name as string, rule);
    }
    for (const rule of settings.rules.values()) {
      if (rule.options.name !== undefined) this.rulesByName.set(rule.options.name, rule);
    }
    this.rulesByPrototype = new Map(
      [...this.rulesByName.values()].map((rule) => [rule.prototype, rule]),
    );
    for (const [prototype, { options }] of this.rulesByPrototype) {
      const { name, version = 1 } = options;
      const markers = { [CLASS]: name, [VERSION]: version > 1 ? version : undefined };
      this.classMarkers.set(prototype, JSON.stringify(markers).slice(1, -1));
    }
    this.sharedNames = new Map([...settings.names].map(([name, value]) => [value, name]));
    this.watchesBuiltIns = [...settings.rules.values()].some(
      ({ prototype, options }) =>
        (options.afterCopy || options.instances === 'forbid') && builtInName(prototype),
    );
  }

  /** The rule whose name stands for a plan's class. */
  ruleFor(plan: Plan): ClassRule | undefined {
    // The value may be of another implementation than the one that reads it.
    const builtIn = isTemporalCodec(plan.codec) && temporalNameOf(plan);
    return builtIn ? this.rulesByName.get(builtIn) : this.rulesByPrototype.get(plan.prototype);
  }

  /** Such as `Currency.EUR`, for a constant of a class that has a name. */
  nameOfConstant(object: object, plan: Plan): string | undefined {
    const [holder, key] =
      (this.settings.constants === 'share' && constantHolding(object, plan)) || [];
    if (!holder || typeof key !== 'string') return undefined;
    return [holder, ...plan.chain]
      .map((link) => `${this.rulesByPrototype.get(link)?.options.name}.${key}`)
      .find((name) => !this.settings.names.has(name) && this.constantNamed(name) === object);
  }

  constantNamed(name: string): object | undefined {
    const { settings } = this;
    for (const [className, { prototype }] of settings.constants === 'share'
      ? this.rulesByName
      : []) {
      if (!name.startsWith(`${className}.`)) continue;
      const type = own(prototype, 'constructor') as object | undefined;
      const value = lookUpProperty(type ?? null, name.slice(className.length + 1))?.value;
      if (isObject(value) && constantHolding(value, settings.planFor(Object.getPrototypeOf(value))))
        return value;
    }
    return undefined;
  }
}

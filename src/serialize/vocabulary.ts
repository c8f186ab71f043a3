import { arrayKind, keyedArrayKind } from '../kinds/arrays.js';
import { kinds } from '../kinds/catalog.js';
import type { Kind } from '../kinds/kind.js';
import { builtInName } from '../kinds/recognise.js';
import { type Bag, globalClass } from '../kinds/reflection.js';
import { urlPartKind } from '../kinds/web.js';
import type { ClassRule } from '../rules/class-rule.js';
import type { Settings } from '../rules/settings.js';

/** Kinds that have no class of their own, with the class whose instances they can be. */
const classless: ReadonlyMap<Kind, string> = new Map<Kind, string>([
  [keyedArrayKind, arrayKind.name],
  [urlPartKind, 'URLSearchParams'],
]);

export function kindNamed(name: unknown): Kind | undefined {
  return (
    kinds.find((kind) => kind.name === name) ??
    [...classless.keys()].find((kind) => kind.name === name)
  );
}

/** The name of the built-in class whose instances are of this kind. */
export function classOfKind(kind: Kind): string {
  return classless.get(kind) ?? kind.name;
}

export function prototypeOfKind(kind: Kind): object | undefined {
  return globalClass(classOfKind(kind))?.prototype;
}

export function wellKnownSymbol(name: string): symbol | undefined {
  const symbol = Object.hasOwn(Symbol, name) && (Symbol as unknown as Bag)[name];
  return typeof symbol === 'symbol' ? symbol : undefined;
}

/** The classes and shared values that a cloner names: all that text can refer to. */
export class Vocabulary {
  readonly rulesByName: Map<string, ClassRule> = new Map();
  readonly rulesByPrototype: Map<object | null, ClassRule>;
  readonly sharedNames: Map<unknown, string>;
  /** Whether a rule for a built-in class has a say when text is read. */
  readonly watchesBuiltIns: boolean;

  constructor(readonly settings: Settings) {
    for (const rule of settings.rules.values()) {
      if (rule.options.name !== undefined) this.rulesByName.set(rule.options.name, rule);
    }
    this.rulesByPrototype = new Map(
      [...this.rulesByName.values()].map((rule) => [rule.prototype, rule]),
    );
    this.sharedNames = new Map([...settings.names].map(([name, value]) => [value, name]));
    this.watchesBuiltIns = [...settings.rules.values()].some(
      ({ prototype, options }) =>
        (options.afterCopy || options.instances === 'forbid') && builtInName(prototype),
    );
  }
}

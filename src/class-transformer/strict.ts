import { show } from '../errors/arguments.js';
import { suggest } from '../errors/nearest.js';
import { attempt, type Bag, isObject, lookUpProperty, own } from '../kinds/reflection.js';
import type { Decorators, Field } from './decorators.js';
import { classOf, isPlain, type Pair } from './pairs.js';

/** What is wrong with a value, or with one key of it. */
export interface Finding {
  readonly problem: string;
  readonly key?: string;
}

function typeOf(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return String(value);
  if (Array.isArray(value)) return 'an array';
  if (!isObject(value)) return `a ${typeof value}`;
  const builtIn = [Date, Map, Set].find((type) => value instanceof type);
  if (builtIn) return `a ${builtIn.name}`;
  return isPlain(value) ? 'a plain object' : 'an instance of a class';
}

/** Holds the plain data of a config against the classes that it is for. */
export class Strictness {
  private readonly instances: Map<object, Bag | undefined> = new Map();
  /** The discriminator of each object that has one. It is no key of the class. */
  private readonly discriminators: Map<unknown, string> = new Map();

  constructor(
    private readonly decorators: Decorators,
    /** The template that the entry extends, where it came from code. It has the root's defaults. */
    private readonly base?: unknown,
  ) {}

  check(pair: Pair): Finding | undefined {
    const finding = this.checkKey(pair) ?? this.checkType(pair) ?? this.checkDiscriminator(pair);
    // What a `@Transform` makes of its data is the user's business.
    for (let link = finding && pair.above; link; link = link.above) {
      if (link.field && this.decorators.conversionOf(link.field) === 'custom') return undefined;
    }
    return finding;
  }

  /** The object that has the defaults for the keys of a pair. */
  private defaultsUnder(pair: Pair): unknown {
    const type = classOf(pair.made);
    if (!pair.above && this.base !== undefined) return this.base;
    if (!type) return this.defaultOf(pair);
    if (!this.instances.has(type))
      this.instances.set(
        type,
        attempt(() => new (type as new () => Bag)()),
      );
    return this.instances.get(type);
  }

  private defaultOf({ above, property }: Pair): unknown {
    const defaults = above && typeof property === 'string' && this.defaultsUnder(above);
    if (!isObject(defaults) || (property as string) in Object.prototype) return undefined;
    return classOf(defaults) || isPlain(defaults)
      ? attempt(() => defaults[property as string])
      : undefined;
  }

  private checkKey({ above, field, property }: Pair): Finding | undefined {
    if (!above || !field || field.holder !== above.given) return undefined;
    const { type, key } = field;
    const defaults = this.defaultsUnder(above);
    if (!isObject(defaults) || this.discriminators.get(above.given) === key) return undefined;
    const exposed = this.decorators.exposedBy(type);
    if (exposed.has(key)) return undefined;
    const [name] = [...exposed].find(([, target]) => target === key) ?? [];
    if (name) return { problem: `has another name in a file.\nDid you mean ${show(name)}?` };
    const found = lookUpProperty(defaults, key);
    const isField =
      found?.set || (Object.hasOwn(defaults, key) && typeof found?.value !== 'function');
    if (property === undefined && found) {
      return {
        problem:
          'cannot be set: its class excludes it, or has a method or a getter there.\nRemove it.',
      };
    }
    if (property !== undefined && (isField || this.isDecorated(field))) return undefined;
    const renamed = new Set(exposed.values());
    const keys = Object.keys(defaults).filter(
      (other) => !renamed.has(other) && typeof own(defaults, other) !== 'function',
    );
    return { problem: `is not a key of its class.\n${suggest(key, [...keys, ...exposed.keys()])}` };
  }

  /** A field with no initializer is on no instance, under some compiler settings. */
  private isDecorated(field: Field): boolean {
    return !(field.key in Object.prototype) && this.decorators.conversionOf(field) !== 'none';
  }

  private checkType(pair: Pair): Finding | undefined {
    const { made, given, field } = pair;
    const expected = this.defaultOf(pair);
    if (expected === undefined || expected === null || typeof expected === 'function')
      return undefined;
    const [actual, wanted] = [typeOf(made), Number.isNaN(expected) ? 'a number' : typeOf(expected)];
    if (actual === wanted || (isPlain(expected) && classOf(made))) return undefined;
    const conversion = field && this.decorators.conversionOf(field);
    // A setter alone shows no value. An override of a template from code merges into its instance.
    const isMerged = this.base !== undefined && isPlain(made) && classOf(expected);
    if (conversion === 'custom' || isMerged || (made === undefined && given !== undefined))
      return undefined;
    const fix =
      isObject(expected) && !isPlain(expected) && !Array.isArray(expected) && conversion === 'none'
        ? 'Give the field a @Type.'
        : `Write ${wanted}.`;
    return { problem: `is ${show(given)}, and its default is ${wanted}.\n${fix}` };
  }

  private checkDiscriminator({ given, made, field }: Pair): Finding | undefined {
    const type = classOf(made);
    if (!field || !type || !isPlain(given)) return undefined;
    const [key, names] = this.decorators.discriminatorOf(field, given) ?? [];
    if (key === undefined || !Object.hasOwn(given, key)) return undefined;
    this.discriminators.set(given, key);
    const name = given[key];
    // An unknown name gets the class that no name gets.
    if (names ? names.includes(name) : type !== classOf(this.decorators.convert(field, {})))
      return undefined;
    const fix = names
      ? suggest(String(name), names.map(String))
      : 'Write the name of one of its subTypes.';
    return { key, problem: `is ${show(name)}, which names no class.\n${fix}` };
  }
}

/// <reference path="./storage.d.ts" />
import { type ClassTransformOptions, plainToClassFromExist } from 'class-transformer';
import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';
import { attempt, type Bag, isObject } from '../kinds/reflection.js';
import { StandIns } from './stand-ins.js';

/*
 * What a class's decorators say. class-transformer does not export its record of them, and a bundler
 * gives a deep import another, empty one. So they are tried, on a blank in place of an instance.
 */

/** One key of the plain data for an instance. */
export interface Field {
  readonly type: object;
  readonly key: string;
  /** The plain data that has the key. */
  readonly holder: Bag;
}

/** What becomes of a field's value: nothing, what `@Type` makes of it, or what the user's `@Transform` does. */
export type Conversion = 'none' | 'toDate' | 'toType' | 'custom';

/** An object for `plainToClassFromExist` to fill under a class's decorators, with no constructor run. */
export function blankOf(type: object): Bag {
  return Object.create({ constructor: type });
}

export class Decorators {
  private readonly options: ClassTransformOptions;
  private readonly known: Map<object, Map<string, string | undefined>> = new Map();

  constructor(options: ClassTransformOptions | undefined) {
    // With these, a key that is undefined is set, and reaches no `@Transform`.
    this.options = { ...options, exposeDefaultValues: true, exposeUnsetFields: true };
  }

  /** The property that a key is written to. Nothing if it is left out. */
  propertyFor(type: object, key: string): string | undefined {
    if (key in Object.prototype) return key;
    const properties = this.propertiesOf(type);
    if (!properties.has(key)) properties.set(key, this.tryKeys(type, [key]).get(key));
    return properties.get(key);
  }

  /** By each key that `@Expose` names, its property. */
  exposedBy(type: object): Map<string, string> {
    return this.tryKeys(type, []);
  }

  /** Only `@Type` goes to the bottom of a list of lists, and keeps its form. */
  conversionOf(field: Field): Conversion {
    let result = this.convert(field, [[[{}]]]);
    for (let level = 0; level < 3; level++) {
      if (!Array.isArray(result) && !(result instanceof Set)) return 'custom';
      [result] = result;
    }
    if (result instanceof Date) return 'toDate';
    return isObject(result) && Object.getPrototypeOf(result) === Object.prototype
      ? 'none'
      : 'toType';
  }

  /** The key that chooses a field's class, with the names that it may have, where those can be told. */
  discriminatorOf(
    field: Field,
    given: Bag,
  ): [key: string, names: unknown[] | undefined] | undefined {
    const property = this.propertyFor(field.type, field.key) ?? field.key;
    const metadata = defaultMetadataStorage.findTypeMetadata(field.type, property);
    if (metadata) {
      const { property: key, subTypes } = metadata.options?.discriminator ?? {};
      return key && subTypes ? [key, subTypes.map(({ name }) => name)] : undefined;
    }
    // In a bundle: it is the key that gets deleted.
    const tried = Object.fromEntries(Object.keys(given).map((key) => [key, undefined]));
    this.convert(field, tried);
    const key = Object.keys(given).find((name) => !Object.hasOwn(tried, name));
    return key === undefined ? undefined : [key, undefined];
  }

  /** What a field would be with another value. Its siblings are there to be read, but are not listed. */
  convert({ type, key, holder }: Field, value: unknown): unknown {
    const siblings = new StandIns({ direction: 'toInstance' }).for(holder) as object;
    const plain = Object.create(siblings, { [key]: { value, enumerable: true } });
    const blank = blankOf(type);
    attempt(() => plainToClassFromExist(blank, plain as object, this.options));
    return blank[this.propertyFor(type, key) ?? key];
  }

  private propertiesOf(type: object): Map<string, string | undefined> {
    const properties = this.known.get(type) ?? new Map();
    this.known.set(type, properties);
    return properties;
  }

  /** Each key is read just before its property is written. */
  private tryKeys(type: object, keys: string[]): Map<string, string> {
    const properties = new Map<string, string>();
    let lastRead = '';
    const plain = new Proxy(Object.fromEntries(keys.map((key) => [key, undefined])), {
      get(target, key) {
        lastRead = String(key);
        return Reflect.get(target, key);
      },
    });
    const blank = new Proxy(blankOf(type), {
      set: (_, property) => !!properties.set(lastRead, String(property)),
    });
    // A `@Type` function may throw on such empty data.
    const hasRun = attempt(() => plainToClassFromExist(blank, plain, this.options));
    return hasRun
      ? properties
      : new Map([...keys.map((key) => [key, key] as const), ...properties]);
  }
}

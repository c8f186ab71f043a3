/// <reference path="./storage.d.ts" />
import {
  type ClassTransformOptions,
  plainToClassFromExist,
  Transform,
  TransformationType,
} from 'class-transformer';
import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';
import { type AnyObject, attempt, isObject } from '../kinds/reflection.js';
import { type Constructor, classOf, isPlain } from './values.js';

/*
 * Runs class-transformer one step at a time on the real data: which keys it takes, what `@Type` makes of
 * a value, and what `@Transform` makes of that. The caller sees each result, and does the recursion.
 * Nothing may depend on reading the decorators: their record is not exported, and a bundler gives a deep
 * import another, empty one. Where it can be read, it only saves time and improves a message.
 *
 * Two habits of `plainToClassFromExist` make the steps possible. It fills the object that the target
 * already has under a key, and it takes a Map's entries as they come, with no `@Expose` added.
 */

/** Plain data on its way into an instance. */
export interface Filling {
  readonly type: Constructor;
  /** What a `@Type` function gets as `newObject`. */
  readonly instance: AnyObject;
  /** What the decorators get as `obj`. It is a shallow copy, which they may change. */
  readonly data: AnyObject;
  readonly options: ClassTransformOptions;
}

/** A key that class-transformer takes, or that `@Expose` asks for. */
export interface Field extends Filling {
  readonly key: string;
  /** The property that the key is written to. */
  readonly property: string;
  readonly hasType: boolean;
}

/** What `@Type` made of one value. For an object it is a new instance, with none of the data in it yet. */
export interface Typed {
  readonly value: unknown;
  /** The key of the value by which the class was chosen, and whether the instance gets it too. */
  readonly discriminator: { readonly key: string; readonly isKept: boolean } | undefined;
  /** Whether the class may depend on the data, by a discriminator or by another key of the holder. */
  readonly isChosen: boolean;
}

/** Starts the keys that are ours. */
export const OUR_KEY = '\0protoclone:';

/** class-transformer takes quadratic time over the keys that it is shown at once. */
const KEYS_AT_ONCE = 200;

/** It crashes on a key named `constructor`, and drops `toString` and the like. */
function shownAs(key: string): string {
  return key in Object.prototype ? OUR_KEY + key : key;
}

/** Has class-transformer go through some keys and the exposed ones, and skip each before it converts it. */
function listFields(filling: Filling, keys: string[], found: (field: Field) => void): void {
  const { type, instance, data, options } = filling;
  let key = '';
  let hasType = true;
  let hasStarted = false;
  // It leaves a key out if the prototype has a property of that name with no setter.
  const prototype = new Proxy(
    {},
    {
      getOwnPropertyDescriptor(_, property: string) {
        const name = key.replace(OUR_KEY, '');
        const written = name === key ? property : name;
        found({ type, instance, data, options, key: name, property: written, hasType });
        hasType = true;
        return { configurable: true };
      },
    },
  );
  const watchedType = { __proto__: type, prototype };
  const target = new Proxy(
    {},
    {
      get(_, name: string) {
        if (name !== 'constructor') {
          key = name;
          return attempt(() => instance[name]);
        }
        if (hasStarted) return watchedType;
        hasStarted = true;
        return type;
      },
    },
  );
  const holder = new Proxy(
    {},
    {
      ownKeys: () => keys.map(shownAs),
      getOwnPropertyDescriptor: () => ({ configurable: true, enumerable: true }),
      get(_, name) {
        if (name === 'constructor' || (name === 'then' && !hasStarted))
          return ({} as AnyObject)[name];
        const value = data[name];
        // It deletes a discriminator from the object that it is given.
        return isPlain(value) || classOf(value) ? Object.create(value as object) : value;
      },
    },
  );
  // It looks at `targetMaps` only for a field that has no `@Type`.
  const noType = {
    get target() {
      hasType = false;
      return Object;
    },
    properties: {},
  };
  plainToClassFromExist(target, holder, { ...options, targetMaps: [noType] });
}

/** The fields of the data in their order, and then the exposed ones that it lacks. */
export function* fieldsOf(filling: Filling): Generator<Field> {
  const keys = Object.keys(filling.data);
  const done = new Set<string>();
  for (let start = 0; start === 0 || start < keys.length; ) {
    const fields: Field[] = [];
    try {
      listFields(filling, keys.slice(start, start + KEYS_AT_ONCE), (field) => {
        if (!done.has(field.key)) fields.push(field);
        done.add(field.key);
      });
      start += KEYS_AT_ONCE;
    } catch (error) {
      // A `@Type` function may need the fields before its own to be set. It gets another try once they are.
      if (fields.length === 0) throw error;
    }
    yield* fields;
  }
}

const subclasses: WeakMap<object, Constructor> = new WeakMap();

/**
 * A class with the same field decorators, but without an `@Exclude()` of the whole class. Under our own key
 * it takes a function, and calls that with the options of the transformation that is under way.
 */
function subclassOf(type: Constructor): Constructor {
  let subclass = subclasses.get(type);
  if (!subclass) {
    subclass = class extends type {};
    Transform(({ value, options }) => value(options))(subclass.prototype, OUR_KEY);
    subclasses.set(type, subclass);
  }
  return subclass;
}

/** With these options class-transformer takes the keys that it is shown, and no others. */
const shownKeysOnly: ClassTransformOptions = {
  ignoreDecorators: true,
  excludeExtraneousValues: false,
  excludePrefixes: [],
  strategy: 'exposeAll',
};

/** Has class-transformer convert `input` into `existing`, as the value of one field. Returns what it sets. */
function convertField(
  field: Field,
  input: unknown,
  existing: unknown,
  options: ClassTransformOptions,
  onRead?: (key: string) => void,
): unknown {
  const { type, instance, data, key } = field;
  let stage: 'choosing keys' | 'reading input' | 'converting' = 'choosing keys';
  let result: unknown;
  const start = (live: ClassTransformOptions): void => {
    const { ignoreDecorators = false, excludeExtraneousValues = false } = options;
    const { excludePrefixes, strategy } = options;
    Object.assign(live, { ignoreDecorators, excludeExtraneousValues, excludePrefixes, strategy });
    stage = 'reading input';
  };
  // The data is not the Proxy's target, as each listing of keys would then go through all of them.
  const holder = new Proxy({} as AnyObject, {
    has: (_, name) => name in data,
    set: (_, name, value) => Reflect.set(data, name, value),
    deleteProperty: (_, name) => Reflect.deleteProperty(data, name),
    ownKeys: () => (stage === 'converting' ? Reflect.ownKeys(data) : [OUR_KEY, key]),
    getOwnPropertyDescriptor: (_, name) =>
      stage === 'converting'
        ? Reflect.getOwnPropertyDescriptor(data, name)
        : { configurable: true, enumerable: true },
    get(_, name: string) {
      if (stage === 'choosing keys') return name === OUR_KEY ? start : ({} as AnyObject)[name];
      if (stage === 'reading input') {
        stage = 'converting';
        return input;
      }
      onRead?.(name);
      return data[name];
    },
  });
  const target = new Proxy(
    {},
    {
      get(_, name) {
        if (name === 'constructor') return subclassOf(type);
        return name === key ? existing : attempt(() => instance[name]);
      },
      set(_, __, value) {
        result = value;
        return true;
      },
    },
  );
  plainToClassFromExist(target, holder, { ...options, ...shownKeysOnly });
  return result;
}

/** What a field's `@Type` makes of its value, or of one element or entry of that. No `@Transform` runs. */
export function applyType(field: Field, item: unknown): Typed {
  const { type, data, options } = field;
  let value: unknown;
  let discriminator: Typed['discriminator'];
  let isChosen = false;
  const ask = (key: string): boolean => {
    discriminator = { key, isKept: true };
    const hasKey = isObject(item) && key in item;
    isChosen ||= hasKey;
    return hasKey;
  };
  // The item travels as the one entry of a Map, which also answers for its discriminator.
  const map = new Proxy(Object.create(Map.prototype), {
    has: (_, key: string) => ask(key),
    get(_, key: string) {
      if (key === OUR_KEY) return item;
      if (key === 'keys') return () => [OUR_KEY];
      if (key === 'constructor' || key === 'then') return ({} as AnyObject)[key];
      return ask(key) ? (item as AnyObject)[key] : undefined;
    },
    deleteProperty(_, key: string) {
      discriminator = { key, isKept: false };
      return true;
    },
  });
  const receiver = {
    set [OUR_KEY](made: unknown) {
      value = made;
      // The field's `@Transform` would be next.
      throw receiver;
    },
  };
  const stepOptions = {
    ...options,
    // Every key starts with the empty text, so a new instance gets none.
    excludePrefixes: [''],
    exposeUnsetFields: true,
    exposeDefaultValues: false,
    targetMaps: options.targetMaps?.map((entry) =>
      entry.target === type ? { ...entry, target: subclassOf(type) } : entry,
    ),
  } as ClassTransformOptions;
  const wrap = (part: unknown): unknown => (Array.isArray(data[field.key]) ? [part] : part);
  try {
    convertField(field, wrap(map), wrap(receiver), stepOptions, (key) => {
      isChosen ||= key !== field.key && Object.hasOwn(data, key);
    });
  } catch (thrown) {
    if (thrown !== receiver) throw thrown;
  }
  return { value, discriminator, isChosen };
}

/** Whether a field is known to have no `@Transform`. The record is the real one if it has ours. */
export function lacksTransform({ type, property }: Field): boolean {
  const find = (name: string): unknown[] =>
    defaultMetadataStorage.findTransformMetadatas(
      subclassOf(type),
      name,
      TransformationType.PLAIN_TO_CLASS,
    );
  return find(property).length === 0 && find(OUR_KEY).length > 0;
}

/** What a field's `@Transform` makes of a value. Without one, it is that very value. */
export function applyTransforms(field: Field, value: unknown): unknown {
  if (field.key in Object.prototype || lacksTransform(field)) return value;
  // An empty Map adds nothing to the object that is there, which so reaches the function as it is.
  return isObject(value)
    ? convertField(field, new Map(), value, field.options)
    : convertField(field, value, undefined, field.options);
}

/**
 * Whether a field has a `@Transform` that passed its real value on unchanged, but does not so with every value.
 * This is the one question that takes a made-up value. It is asked only before a value is refused.
 */
export function hasOtherTransform(field: Field): boolean {
  const madeUp = [[[{}]]];
  const result = attempt(() => applyTransforms(field, madeUp));
  return result !== madeUp;
}

/** The class that `emitDecoratorMetadata` has recorded for a field with `@Type`, such as `Map`. */
export function declaredClassOf({ type, property, hasType }: Field): unknown {
  const { getMetadata } = Reflect as { getMetadata?: (...given: unknown[]) => unknown };
  return hasType ? getMetadata?.('design:type', type.prototype, property) : undefined;
}

/** The names that a field's discriminator may have. Nothing in a bundle, where they are out of reach. */
export function discriminatorOf({ type, property }: Field): unknown[] | undefined {
  const metadata = defaultMetadataStorage.findTypeMetadata(type, property);
  return metadata?.options?.discriminator?.subTypes.map(({ name }) => name);
}

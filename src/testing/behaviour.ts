import { ancestry, constructorOf, isBuiltInClass, sourceText } from './built-ins.js';

/** What a call gave: its value, or what it threw. */
export type Outcome<T = unknown> = { readonly value: T } | { readonly error: unknown };

export function outcomeOf<T>(call: () => T): Outcome<T> {
  try {
    const value = call();
    // Nobody awaits it, and a rejection would fail the user's test run.
    if (value instanceof Promise) value.catch(() => {});
    return { value };
  } catch (error) {
    return { error };
  }
}

/** A member of a class that is safe to call on both the source and the copy. */
export interface Probe {
  readonly key: PropertyKey;
  readonly call: (this: object) => unknown;
  /** Whether it hands out a private field as it is, so that its value is part of the graph. */
  readonly revealsField: boolean;
  /** The name of the field, public or private, if all that it does is to return one. */
  readonly field?: string | undefined;
}

const fieldReader: RegExp =
  /^[^(]*\(\)\s*\{\s*return (this\.#[\w$]+|[\w$.]*[pP]rivate\w*\([^()]*\));?\s*\}$/;

const returnedField: RegExp = /^[^(]*\(\)\s*\{\s*return this\.(#?[\w$]+);?\s*\}$/;

/** The getters of an object's classes, and the methods that only read. */
export function probesOf(object: object): Probe[] {
  const probes = new Map<PropertyKey, Probe | undefined>();
  for (const link of ancestry(object)) {
    // The built-ins' own members are covered by comparing contents.
    if (isBuiltInClass(constructorOf(link))) break;
    for (const key of Reflect.ownKeys(link)) {
      if (probes.has(key)) continue;
      const { get, value } = Object.getOwnPropertyDescriptor(link, key) ?? {};
      const call = get ?? value;
      const revealsField = fieldReader.test(sourceText(call));
      const field = returnedField.exec(sourceText(call))?.[1];
      const isSafe =
        get || revealsField || key === 'toString' || key === 'toJSON' || key === 'valueOf';
      probes.set(
        key,
        isSafe && typeof call === 'function' ? { key, call, revealsField, field } : undefined,
      );
    }
  }
  return [...probes.values()].filter((probe) => probe !== undefined);
}

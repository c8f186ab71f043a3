/** Any object, typed so that any key can be read and written. */
export type AnyObject = Record<PropertyKey, unknown>;

export type AnyFunction = (...parameters: never[]) => unknown;

interface BuiltInClass {
  new (...parameters: unknown[]): object;
  prototype: object;
}

/** Looked up only when needed: in Node, reading the global `Headers` loads the HTTP client. */
export function globalClass(name: string): BuiltInClass {
  return (globalThis as unknown as Record<string, BuiltInClass>)[name] as BuiltInClass;
}

export function isObject(value: unknown): value is AnyObject {
  return typeof value === 'object' && value !== null;
}

export function isFunction(value: unknown): value is AnyFunction {
  return typeof value === 'function';
}

/** An own data property, read without running a getter. */
export function own(object: object, key: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(object, key)?.value;
}

/** The property that an assignment would meet, on the object or up its prototypes. */
export function lookUpProperty(
  object: object | null,
  key: PropertyKey,
): PropertyDescriptor | undefined {
  for (let link = object; link; link = Object.getPrototypeOf(link)) {
    const descriptor = Object.getOwnPropertyDescriptor(link, key);
    if (descriptor) return descriptor;
  }
  return undefined;
}

/** The source text of a function, and an empty string for any other value. */
export function textOf(value: unknown): string {
  return typeof value === 'function' ? Function.prototype.toString.call(value) : '';
}

/** Whether a function is one of the runtime's own. A bound function or a Proxy has no name in its text. */
export function isNative(value: unknown): boolean {
  return /^function \w+\(\) \{\s*\[native code]/.test(textOf(value));
}

/** What `action` returns, or `undefined` if it throws. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Creates a writable own property, whatever the prototype has under that key. */
export function define(object: object, key: PropertyKey, value: unknown, enumerable = true): void {
  Object.defineProperty(object, key, { value, enumerable, writable: true, configurable: true });
}

/** The class's name, for messages only. */
export function className(prototype: object | null): string {
  const name = attempt(() => (prototype as object).constructor.name);
  return (typeof name === 'string' && name) || 'Object';
}

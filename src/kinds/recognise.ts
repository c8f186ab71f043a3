import {
  type AnyObject,
  attempt,
  globalClass,
  isNative,
  lookUpProperty,
  own,
  textOf,
} from './reflection.js';

function tagOf(prototype: object): unknown {
  return lookUpProperty(prototype, Symbol.toStringTag)?.value;
}

/** Whether a class is the one that the global of its name stands for. */
function matchesGlobal(type: object, name: string): boolean {
  const global: object = globalClass(name);
  // Vitest's jsdom environment replaces some globals, such as `URL`, with subclasses.
  const isItsBase = Object.prototype.isPrototypeOf.call(type, global);
  // Each window of jsdom has classes of its own, made from the same code.
  return type === global || isItsBase || textOf(type) === textOf(global);
}

/**
 * Some web classes lack their tag, such as `Event` in Deno 2.5. They still differ from a program's own
 * class in two ways that the standard requires: their global is not enumerable, and their getters are.
 */
function isUntaggedWebClass(prototype: object, name: string): boolean {
  // Node's performance entries hold only data, under symbol keys, and so are copied as they are.
  if (name === 'PerformanceEntry') return false;
  return (
    Object.keys(prototype).some((key) => Object.getOwnPropertyDescriptor(prototype, key)?.get) &&
    Object.getOwnPropertyDescriptor(globalThis, name)?.enumerable === false
  );
}

/** The name of the built-in class, of any realm, whose prototype this is. */
export function builtInName(prototype: object): string | undefined {
  const type = own(prototype, 'constructor');
  if (typeof type !== 'function' || type.prototype !== prototype) return undefined;
  const name = own(type, 'name');
  if (typeof name !== 'string') return undefined;
  if (isNative(type)) return name;
  // Node, Deno and jsdom write web classes in JavaScript, so their text does not tell.
  const looksBuiltIn =
    name === 'Buffer' || name === tagOf(prototype) || isUntaggedWebClass(prototype, name);
  return looksBuiltIn && matchesGlobal(type, name) ? name : undefined;
}

/** Many objects hold `console` as their logger. Where it is a plain object, it is copied as one. */
function isConsolePrototype(prototype: object): boolean {
  // Under jsdom, it is a plain object of another realm, so comparing with `Object.prototype` fails.
  const isRoot = Object.getPrototypeOf(prototype) === null;
  return !isRoot && prototype === Object.getPrototypeOf(Object(globalThis.console));
}

/** Whether instances are immutable, or exist to be held in common. */
export function isSharedType(prototype: object, name: string | undefined): boolean {
  const tag = attempt(() => `${(prototype as AnyObject)[Symbol.toStringTag]}`) ?? '';
  const ownName = own(Object(own(prototype, 'constructor')), 'name');
  return (
    /^(Promise|WeakRef|SharedArrayBuffer)$/.test(name ?? '') ||
    isConsolePrototype(prototype) ||
    // Known by their tag: a host may have no global for one, or two classes, as Node with jsdom has.
    (/^(AbortSignal|Blob|CryptoKey|KeyObject|TextEncoder)$/.test(tag) && tag === ownName) ||
    tag.startsWith('Temporal.') ||
    (tag.startsWith('Intl.') && tag === own(prototype, Symbol.toStringTag))
  );
}

/** Whether `JSON.rawJSON` made this object. It is immutable, and has no prototype to be known by. */
export function isRawJson(object: object): boolean {
  return (JSON as { isRawJSON?(value: unknown): boolean }).isRawJSON?.(object) ?? false;
}

/** The iterators of built-in and web classes, which have no constructor to be known by. */
function isHostIterator(prototype: object): boolean {
  const next = own(prototype, 'next');
  const tag = own(prototype, Symbol.toStringTag);
  return isNative(next) || (!!next && typeof tag === 'string' && tag.endsWith(' Iterator'));
}

/** A Proxy around a user's class has the same text, but it has a name. */
function isNamelessNativeClass(type: unknown): boolean {
  return textOf(type).endsWith('{ [native code] }') && !own(type as object, 'name');
}

/** Whether a prototype that is no kind's gives its instances state that only the host can reach. */
export function hasHostState(prototype: object, name: string | undefined): boolean {
  const tag = own(prototype, Symbol.toStringTag);
  if (name) {
    const isOrdinaryError = name.endsWith('Error') && !tag;
    return name !== 'Object' && name !== 'Iterator' && !isOrdinaryError;
  }
  // What `Intl.Segmenter` returns.
  const isSegments = isNative(own(prototype, 'containing'));
  const isTimer = !!own(prototype, 'hasRef') && !!own(prototype, 'unref');
  // Where jsdom's class has taken over the global, Node still throws its own, and we cannot make one.
  const isDisplacedException = tag === 'DOMException';
  return (
    isNamelessNativeClass(own(prototype, 'constructor')) ||
    isHostIterator(prototype) ||
    isSegments ||
    isTimer ||
    isDisplacedException
  );
}

function hasMethods(prototype: object, ownMethod: string, ...others: string[]): boolean {
  return typeof own(prototype, ownMethod) === 'function' && others.every((key) => key in prototype);
}

/** Node's streams, and those of the packages that reimplement them. */
export function isStream(prototype: object): boolean {
  const isLegacy = own(Object(own(prototype, 'constructor')), 'name') === 'Stream';
  return (
    (isLegacy && hasMethods(prototype, 'pipe', 'emit')) ||
    hasMethods(prototype, 'pipe', 'emit', '_read') ||
    hasMethods(prototype, 'pipe', 'emit', '_write')
  );
}

/** The nodes of any implementation of the DOM. */
export function isDomNode(prototype: object): boolean {
  return hasMethods(prototype, 'cloneNode', 'appendChild', 'insertBefore');
}

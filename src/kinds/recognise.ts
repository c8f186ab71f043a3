import { attempt, type Bag, globalClass, isNative, own, textOf } from './reflection.js';

/** The name of the built-in class, of any realm, whose prototype this is. */
export function builtInName(prototype: object): string | undefined {
  const type = own(prototype, 'constructor');
  if (typeof type !== 'function' || type.prototype !== prototype) return undefined;
  const name = own(type, 'name') as string;
  // Node writes its web classes in JavaScript. They are known by their tag and their global.
  const isHostClass =
    (name === 'Buffer' || name === own(prototype, Symbol.toStringTag)) &&
    (globalClass(name) as unknown) === type;
  return isHostClass || isNative(type) ? name : undefined;
}

/** Many objects hold `console` as their logger. Where it is a plain object, its functions are shared. */
function isConsolePrototype(prototype: object): boolean {
  // Under jsdom, it is a plain object of another realm, so `Object.prototype` is no test.
  const isRoot = Object.getPrototypeOf(prototype) === null;
  return !isRoot && prototype === Object.getPrototypeOf(Object(globalThis.console));
}

/** Whether instances are immutable, or exist to be held in common. */
export function isSharedType(prototype: object, name: string | undefined): boolean {
  const tag = attempt(() => `${(prototype as Bag)[Symbol.toStringTag]}`) ?? '';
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

/** Whether a prototype that is no kind's gives its instances state that only the host can reach. */
export function hasHostState(prototype: object, name: string | undefined): boolean {
  const tag = own(prototype, Symbol.toStringTag);
  if (name) return !/^(Object|Iterator)$/.test(name) && !(name.endsWith('Error') && !tag);
  const next = own(prototype, 'next');
  const type = own(prototype, 'constructor');
  return (
    // A native class without a name. A Proxy around a user's class has this text too, but a name.
    (textOf(type).endsWith('{ [native code] }') && !own(type as object, 'name')) ||
    isNative(next ?? own(prototype, 'containing')) ||
    !!(next && typeof tag === 'string' && tag.endsWith(' Iterator')) ||
    // Timers, which Node also writes in JavaScript.
    !!(own(prototype, 'hasRef') && own(prototype, 'unref'))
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

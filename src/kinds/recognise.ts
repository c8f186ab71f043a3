import { attempt, type Bag, globalClass, own, textOf } from './reflection.js';

function isNative(value: unknown): boolean {
  return /^function \w+\(\) \{\s*\[native code]/.test(textOf(value));
}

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

/** Whether instances are immutable, or exist to be held in common. */
export function isSharedType(prototype: object, name: string | undefined): boolean {
  const tag = attempt(() => `${(prototype as Bag)[Symbol.toStringTag]}`) ?? '';
  const ownName = own(Object(own(prototype, 'constructor')), 'name');
  return (
    /^(Promise|WeakRef|SharedArrayBuffer|Blob|TextEncoder)$/.test(name ?? '') ||
    // Many objects hold it as their logger. Where it is a plain object, its functions are shared.
    (prototype !== Object.prototype &&
      prototype === Object.getPrototypeOf(Object(globalThis.console))) ||
    // No global names the first, and in Node's older versions none names the second.
    (/^(KeyObject|CryptoKey)$/.test(tag) && tag === ownName) ||
    tag.startsWith('Temporal.') ||
    (tag.startsWith('Intl.') && tag === own(prototype, Symbol.toStringTag))
  );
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

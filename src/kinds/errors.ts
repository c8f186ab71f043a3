import { withHostSymbols } from './host-symbols.js';
import type { Kind } from './kind.js';
import { isNative, lookUpProperty } from './reflection.js';

/** `stack`, `message` and the rest are added later as own properties, in the source's order. */
function withoutKeys<T extends Error>(error: T): T {
  for (const key of Object.getOwnPropertyNames(error)) Reflect.deleteProperty(error, key);
  return error;
}

/**
 * In Firefox, `stack` is a getter of the built-in prototype, and would tell where the copy was made.
 * It is listed with the own keys, so that the copy gets the source's as a property.
 */
function namesWithStack(source: Error): string[] {
  const names = Object.getOwnPropertyNames(source);
  const inheritsStack = !names.includes('stack') && isNative(lookUpProperty(source, 'stack')?.get);
  return inheritsStack ? ['stack', ...names] : names;
}

/** The property that stands for a listed key which an error only inherits. */
export function inheritedErrorField(
  kind: Kind | undefined,
  key: PropertyKey,
): PropertyDescriptor | undefined {
  return key === 'stack' && isErrorKind(kind) ? { enumerable: false, writable: true } : undefined;
}

export function errorKind(name: string): Kind<Error> {
  return {
    name,
    // Only `toString` tells a real error from an object that inherits from one, unless a tag hides that.
    read: (source) =>
      Symbol.toStringTag in source || Object.prototype.toString.call(source) === '[object Error]'
        ? []
        : undefined,
    names: namesWithStack,
    allocate: () => withoutKeys(new Error()),
  };
}

export const domExceptionKind: Kind<DOMException> = withHostSymbols<DOMException>(
  {
    name: 'DOMException',
    read: (source, builtInMethods) => [
      Reflect.get(builtInMethods, 'message', source),
      Reflect.get(builtInMethods, 'name', source),
    ],
    names: namesWithStack,
    allocate: ([message, name]) => withoutKeys(new DOMException(message as string, name as string)),
  },
  ['', 'Error'],
);

/** The keys that make an error what it is, although they are not enumerable. */
export function isErrorField(kind: Kind | undefined, key: PropertyKey): boolean {
  if (key === 'error' || key === 'suppressed') return kind?.name === 'SuppressedError';
  return isErrorKind(kind) && /^(message|stack|cause|errors)$/.test(String(key));
}

/** Whether a kind is one of the error classes, or DOMException. */
export function isErrorKind(kind: Kind | undefined): boolean {
  return /Error|Exception/.test(kind?.name ?? '');
}

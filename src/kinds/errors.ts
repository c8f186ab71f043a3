import type { Kind } from './kind.js';

/** The engine copies `stack`, `message` and the rest as own properties, in the source's order. */
function withoutKeys<T extends Error>(error: T): T {
  for (const key of Object.getOwnPropertyNames(error)) Reflect.deleteProperty(error, key);
  return error;
}

export function errorKind(name: string): Kind<Error> {
  return {
    name,
    // No method tests an error's brand. `toString` does, unless a tag hides the answer.
    read: (source) =>
      Symbol.toStringTag in source || Object.prototype.toString.call(source) === '[object Error]'
        ? []
        : undefined,
    allocate: () => withoutKeys(new Error()),
  };
}

export const domExceptionKind: Kind<DOMException> = {
  name: 'DOMException',
  read: (source, via) => [Reflect.get(via, 'message', source), Reflect.get(via, 'name', source)],
  allocate: ([message, name]) => withoutKeys(new DOMException(message as string, name as string)),
};

/** The keys that make an error what it is, although they are not enumerable. */
export function isErrorField(kind: Kind | undefined, key: PropertyKey): boolean {
  return isErrorKind(kind) && /^(message|stack|cause|errors)$/.test(String(key));
}

export function isErrorKind(kind: Kind | undefined): boolean {
  return /Error|Exception/.test(kind?.name ?? '');
}

import type { Kind } from './kind.js';
import { attempt, globalClass } from './reflection.js';

type View = Uint8Array<ArrayBuffer>;

/** The buffer, the offset and the size, in bytes or in elements. */
function extentOf(source: View, builtInMethods: View, size: string): [ArrayBuffer, number, number] {
  return ['buffer', 'byteOffset', size].map((key) =>
    Reflect.get(builtInMethods, key, source),
  ) as never;
}

/** Listing keys costs a string per element, so only a user's subclass is searched for extra ones. */
function namesAfterElements(source: View, isSubclass: boolean): string[] {
  return isSubclass
    ? Object.getOwnPropertyNames(source).slice(Reflect.get(Uint8Array.prototype, 'length', source))
    : [];
}

/** Returns false for a buffer that was detached, or that has another size. */
function overwrite(viewOf: () => View, bytes: View): boolean {
  const view = attempt(viewOf);
  if (view?.length !== bytes.length) return false;
  view.set(bytes);
  return true;
}

/** Its contents are its bytes and, if it is resizable, its greatest length. */
export const arrayBufferKind: Kind<ArrayBuffer> = {
  name: 'ArrayBuffer',
  read(source, builtInMethods) {
    const bytes = new Uint8Array(source, 0, Reflect.get(builtInMethods, 'byteLength', source));
    return Reflect.get(builtInMethods, 'resizable', source)
      ? [bytes, Reflect.get(builtInMethods, 'maxByteLength', source)]
      : [bytes];
  },
  allocate(contents, count) {
    const bytes = contents[0] as View;
    if (count < 2) return bytes.slice().buffer;
    const copy = new ArrayBuffer(bytes.length, { maxByteLength: contents[1] as number });
    new Uint8Array(copy).set(bytes);
    return copy;
  },
  reset(buffer, contents, count) {
    const bytes = contents[0] as View;
    if (count > 1) attempt(() => ArrayBuffer.prototype.resize.call(buffer, bytes.length));
    return overwrite(() => new Uint8Array(buffer), bytes);
  },
};

/** A typed array or a DataView. Its size is left out where it follows a resizable buffer's. */
export function viewKind(name: string): Kind<View> {
  const isTyped = name !== 'DataView';
  return {
    name,
    base: 'ArrayBuffer',
    read(source, builtInMethods) {
      const extent = extentOf(source, builtInMethods, isTyped ? 'length' : 'byteLength');
      const [buffer, offset] = extent;
      // Nothing tells whether a view grows with its buffer, so we assume it of one that ends with it.
      return buffer.resizable && offset + source.byteLength === buffer.byteLength
        ? [buffer, offset]
        : extent;
    },
    whyUncopyable(source, builtInMethods) {
      if (!attempt(() => Reflect.get(builtInMethods, 'buffer', source).resizable)) return undefined;
      // A view that is out of bounds reports an offset and a length of 0. Only these calls throw.
      const probe = () =>
        isTyped
          ? builtInMethods.keys.call(source)
          : Reflect.get(builtInMethods, 'byteLength', source);
      return attempt(probe) === undefined
        ? 'is out of bounds, since its buffer shrank, and so hides its offset and length'
        : undefined;
    },
    names: isTyped ? namesAfterElements : undefined,
    allocate: (contents, count) => new (globalClass(name))(...contents.slice(0, count)) as View,
    step: () => '.buffer',
  };
}

/** Node's Buffer takes only its own bytes: the pool behind it holds other Buffers' data. */
export const nodeBufferKind: Kind<View> = {
  name: 'Buffer',
  read: (source, builtInMethods) => [new Uint8Array(...extentOf(source, builtInMethods, 'length'))],
  names: namesAfterElements,
  allocate(contents) {
    const bytes = contents[0] as View;
    const copy = (globalClass('Buffer') as unknown as { alloc(size: number): View }).alloc(
      bytes.length,
    );
    copy.set(bytes);
    return copy;
  },
  reset: (buffer, [bytes]) =>
    overwrite(
      () => new Uint8Array(...extentOf(buffer, Uint8Array.prototype as View, 'length')),
      bytes as View,
    ),
};

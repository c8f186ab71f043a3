import { type Kind, namesExcept } from './kind.js';

const { __lookupGetter__: getterOf } = Object.prototype as unknown as {
  __lookupGetter__(this: object, key: number): unknown;
};

/** An array whose every element is plain data, with no other key. */
export const arrayKind: Kind<unknown[]> = {
  name: 'Array',
  read(source) {
    if (!Array.isArray(source)) return undefined;
    // Indices are listed first and `length` next, so this rules out holes and extra keys at once.
    const keys = Reflect.ownKeys(source);
    const { length } = source;
    if (keys.length !== length + 1 || keys[length] !== 'length') return undefined;
    // Both tests are quicker than reading a descriptor for each element. `Object.values` leaves out
    // elements that are not enumerable, so the length of its result shows them.
    for (let index = 0; index < length; index++) if (getterOf.call(source, index)) return undefined;
    const elements = Object.values(source);
    if (elements.length !== length) return undefined;
    const hasSetter =
      elements.includes(undefined) &&
      elements.some((_, index) => Object.getOwnPropertyDescriptor(source, index)?.set);
    return hasSetter ? undefined : elements;
  },
  allocate: (_, count) => new Array(count),
  reset: (array, _, count) => array.length === count || Reflect.set(array, 'length', count),
  fill(copy, elements, count) {
    for (let index = 0; index < count; index++) copy[index] = elements[index];
  },
};

/** Any other array. Its elements are copied as properties, so that its holes cost nothing. */
export const keyedArrayKind: Kind<unknown[]> = {
  name: 'KeyedArray',
  read: (source) => [source.length],
  names: (source) => namesExcept(source, (name) => name === 'length'),
  allocate([length]) {
    // Setting `length` would reserve memory for every hole. Assigning to the last index does not.
    const copy: unknown[] = [];
    const last = (length as number) - 1;
    copy[last] = 0;
    delete copy[last];
    return copy;
  },
  reset: (array, [length]) => Reflect.set(array, 'length', length),
};

export function isIndex(key: PropertyKey): boolean {
  return typeof key === 'string' && `${Number(key) >>> 0}` === key && key !== '4294967295';
}

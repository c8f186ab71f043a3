import { type Bag, isObject, own } from '../kinds/reflection.js';
import type { CopyFunction } from './copy-hook.js';

/** What is known of one library's objects. */
interface Foreign {
  readonly library: string;
  /** Plain objects are shared below the root if they hold, under `key`, a symbol that is described so. */
  readonly sharedBrand?: { readonly key: string; readonly description: RegExp };
  /** Whether a hidden property is the library's bookkeeping, which a copy leaves out. */
  readonly isBookkeeping?: (key: PropertyKey, property: PropertyDescriptor) => boolean;
  /** Whether an array with bookkeeping has a prototype of the library's, above the ordinary one. */
  readonly patchesArrays?: boolean;
  /** Instances are copied by `method` if a prototype of theirs has `brand`. */
  readonly copiesItself?: { readonly brand: string; readonly method: string };
}

/**
 * The one place that names other libraries. It takes only objects whose structural copy is certain
 * to be broken, and knows each by its public brand.
 */
const foreigners: readonly Foreign[] = [
  {
    library: 'React',
    sharedBrand: { key: '$$typeof', description: /^react\./ },
    isBookkeeping: (_, { get }) => !!get && own(get, 'isReactWarning') === true,
  },
  {
    library: 'Solid',
    isBookkeeping: (key) =>
      typeof key === 'symbol' &&
      /^(solid-proxy|store-(node|has|name))$/.test(key.description ?? ''),
  },
  {
    library: 'Vue 2',
    isBookkeeping: (key, { value }) => key === '__ob__' && isObject(value) && 'vmCount' in value,
    patchesArrays: true,
  },
  {
    library: 'Mongoose',
    copiesItself: { brand: '$isMongooseDocumentPrototype', method: '$clone' },
  },
];

const sharedBrands = foreigners.flatMap(({ sharedBrand }) => sharedBrand ?? []);

/** Whether a property with this key and this symbol marks its object as one to share. */
export function isSharedBrand(key: PropertyKey, value: symbol): boolean {
  return sharedBrands.some(
    (brand) => brand.key === key && brand.description.test(Symbol.keyFor(value) ?? ''),
  );
}

export function hasSharedBrand(object: object): boolean {
  for (const { key } of sharedBrands) {
    const value = Object.hasOwn(object, key) && own(object, key);
    if (typeof value === 'symbol' && isSharedBrand(key, value)) return true;
  }
  return false;
}

export function isBookkeeping(key: PropertyKey, property: PropertyDescriptor): boolean {
  return !property.enumerable && foreigners.some((row) => row.isBookkeeping?.(key, property));
}

/** The prototype that an array's copy is to have. */
export function prototypeOfArray(array: unknown[]): object | null {
  const prototype = Object.getPrototypeOf(array);
  if (!prototype || Array.isArray(prototype) || Object.hasOwn(prototype, 'constructor')) {
    return prototype;
  }
  const isPatched = Object.getOwnPropertyNames(array).some((key) => {
    const property = Object.getOwnPropertyDescriptor(array, key) ?? {};
    return foreigners.some((row) => row.patchesArrays && row.isBookkeeping?.(key, property));
  });
  return isPatched ? Object.getPrototypeOf(prototype) : prototype;
}

export function foreignCopyFunction(prototype: object): CopyFunction | undefined {
  const { method } =
    foreigners.find(({ copiesItself }) => copiesItself && own(prototype, copiesItself.brand))
      ?.copiesItself ?? {};
  if (!method || !(method in prototype)) return undefined;
  return (source) => ((source as Bag)[method] as () => unknown).call(source);
}

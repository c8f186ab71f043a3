import { isFunction, isObject, own } from '../kinds/reflection.js';
import type { CopyFunction } from './copy-hook.js';
import { copyMongooseDocument } from './mongoose.js';

/** What is known of one library's objects. */
interface ForeignLibrary {
  readonly library: string;
  /** Plain objects are shared below the root if they hold, under `key`, a symbol that is described so. */
  readonly sharedBrand?: { readonly key: string; readonly description: RegExp };
  /** The fields that stay shared where such an object is the very value that is copied. */
  readonly sharedFields?: readonly string[];
  /** Whether the instances of a prototype never change, and so are shared. */
  readonly isImmutable?: (prototype: object) => boolean;
  /** Whether a hidden property is the library's bookkeeping, which a copy leaves out. */
  readonly isBookkeeping?: (key: PropertyKey, property: PropertyDescriptor) => boolean;
  /** Whether an array with bookkeeping has a prototype of the library's, above the ordinary one. */
  readonly patchesArrays?: boolean;
  /** Instances are copied by `copy` if a prototype of theirs has `brand` and `method`. */
  readonly copiesItself?: {
    readonly brand: string;
    readonly method: string;
    readonly copy: CopyFunction;
  };
}

function hasOwnMethods(prototype: object, ...keys: string[]): boolean {
  return keys.every((key) => isFunction(own(prototype, key)));
}

/** zod 4 makes its classes by a function, which names each and gives it these two members. */
function isZod4Schema(prototype: object): boolean {
  const type = own(prototype, 'constructor');
  return (
    isFunction(type) &&
    /^\$?Zod(?!.*Error)/.test(String(own(type, 'name'))) &&
    Object.hasOwn(type, 'init') &&
    Object.hasOwn(type, Symbol.hasInstance)
  );
}

/**
 * The one place that names other libraries. It takes only objects whose structural copy is certain
 * to be broken, and knows each by its brand. test/foreign holds each row to the real package.
 */
const foreignLibraries: readonly ForeignLibrary[] = [
  {
    library: 'React',
    sharedBrand: { key: '$$typeof', description: /^react\./ },
    // The component that made the element, and what a development build keeps of the call stack.
    sharedFields: ['_owner', '_debugInfo', '_debugStack', '_debugTask'],
    isBookkeeping: (_, { get }) => !!get && own(get, 'isReactWarning') === true,
  },
  {
    library: 'Solid',
    isBookkeeping: (key) =>
      typeof key === 'symbol' &&
      /^(solid-proxy|store-(node|has|name|self))$/.test(key.description ?? ''),
  },
  {
    library: 'Vue 2',
    isBookkeeping: (key, { value }) => key === '__ob__' && isObject(value) && 'vmCount' in value,
    patchesArrays: true,
  },
  {
    library: 'Vue 2.7',
    // The marks of a ref and of a read-only view, and the way from data to its view.
    isBookkeeping: (key, { value }) =>
      key === 'dep'
        ? isObject(value) && 'subs' in value && 'depend' in value
        : /^__v_(isRef|isShallow|isReadonly|raw(To\w+)?)$/.test(String(key)),
  },
  {
    library: 'Mongoose',
    copiesItself: {
      brand: '$isMongooseDocumentPrototype',
      method: '$clone',
      copy: copyMongooseDocument,
    },
  },
  {
    library: 'yup',
    isImmutable: (prototype) =>
      hasOwnMethods(prototype, 'validateSyncAt', 'isValidSync', 'resolve'),
  },
  {
    library: 'zod',
    isImmutable: (prototype) =>
      hasOwnMethods(prototype, 'safeParse', '_parseSync', '_refinement') || isZod4Schema(prototype),
  },
];

const sharedBrands = foreignLibraries.flatMap(({ sharedBrand }) => sharedBrand ?? []);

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

/** For an object with a shared brand, as a rule's `fields` would say it. */
export const fieldsOfBranded: ReadonlyMap<PropertyKey, 'share'> = new Map(
  foreignLibraries.flatMap(({ sharedFields = [] }) =>
    sharedFields.map((key) => [key, 'share'] as const),
  ),
);

/** Whether a prototype is that of a library's values which never change. */
export function isForeignImmutable(prototype: object): boolean {
  return foreignLibraries.some((row) => row.isImmutable?.(prototype));
}

export function isBookkeeping(key: PropertyKey, property: PropertyDescriptor): boolean {
  return !property.enumerable && foreignLibraries.some((row) => row.isBookkeeping?.(key, property));
}

/** The prototype that an array's copy is to have. */
export function prototypeOfArray(array: unknown[]): object | null {
  const prototype = Object.getPrototypeOf(array);
  if (!prototype || Array.isArray(prototype) || Object.hasOwn(prototype, 'constructor')) {
    return prototype;
  }
  const isPatched = Object.getOwnPropertyNames(array).some((key) => {
    const property = Object.getOwnPropertyDescriptor(array, key) ?? {};
    return foreignLibraries.some((row) => row.patchesArrays && row.isBookkeeping?.(key, property));
  });
  return isPatched ? Object.getPrototypeOf(prototype) : prototype;
}

export function foreignCopyFunction(prototype: object): CopyFunction | undefined {
  const { method, copy } =
    foreignLibraries.find(({ copiesItself }) => copiesItself && own(prototype, copiesItself.brand))
      ?.copiesItself ?? {};
  return method && method in prototype ? copy : undefined;
}

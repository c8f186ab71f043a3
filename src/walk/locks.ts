/** What `frozen: 'keep'` carries from an object to its copy. */
export interface Lock {
  readonly level: 'frozen' | 'sealed' | 'closed' | 'open';
  /** The properties that are more firmly fixed than the level says. */
  readonly fixed: readonly [PropertyKey, PropertyDescriptor][];
}

/** Copies that are still open to overrides, each with the lock that it is to get. */
export type Locks = Map<object, Lock>;

const FROZEN: Lock = { level: 'frozen', fixed: [] };

/** `keys` are those that the copy is to have, besides an array's. */
export function lockOf(source: object, keys: readonly PropertyKey[]): Lock | undefined {
  const isOpen = Object.isExtensible(source);
  // A view's elements cannot be fixed, whatever an engine answers.
  const canBeSealed = !isOpen && !ArrayBuffer.isView(source);
  const isArray = Array.isArray(source);
  const isSealed = canBeSealed && Object.isSealed(source);
  const fixed: [PropertyKey, PropertyDescriptor][] = [];
  let hasWritable = false;
  const hasOwnKeys = isArray || source instanceof RegExp;
  for (const key of hasOwnKeys ? Reflect.ownKeys(source) : keys) {
    const { writable, configurable } = Object.getOwnPropertyDescriptor(source, key) ?? {};
    hasWritable ||= !!writable;
    const isAlwaysFixed = hasOwnKeys && key === (isArray ? 'length' : 'lastIndex');
    if (writable === false) fixed.push([key, { writable, configurable }]);
    else if (configurable === false && !isSealed && !isAlwaysFixed)
      fixed.push([key, { configurable }]);
  }
  if (isSealed && !hasWritable) return FROZEN;
  if (isOpen) return fixed.length > 0 ? { level: 'open', fixed } : undefined;
  return { level: isSealed ? 'sealed' : 'closed', fixed };
}

export function applyLocks(locks: Locks | undefined): void {
  if (!locks) return;
  for (const [copy, { level, fixed }] of locks) {
    for (const [key, attributes] of fixed) {
      const property = Object.getOwnPropertyDescriptor(copy, key);
      if (property) Reflect.defineProperty(copy, key, attributes);
    }
    if (level === 'frozen') Object.freeze(copy);
    else if (level === 'sealed') Object.seal(copy);
    else if (level === 'closed') Object.preventExtensions(copy);
  }
  locks.clear();
}

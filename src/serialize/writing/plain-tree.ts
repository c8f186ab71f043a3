import { arrayKind } from '../../kinds/arrays.js';
import { attempt, type Bag } from '../../kinds/reflection.js';
import { hasSharedBrand } from '../../rules/foreign.js';
import type { Settings } from '../../rules/settings.js';
import { needsEscape, SAFE_DEPTH } from '../format.js';

/**
 * The fast path of writing: whether a value is its own `json`, with no marker and no annotation, so
 * that `JSON.stringify` can take it as it is. It gives up at the first thing that is not.
 */
export function isPlainTree(root: unknown, settings: Settings): boolean {
  const { shared, maxNodes } = settings;
  const seen = new Set<object>();

  const isPlain = (value: unknown, depth: number): boolean => {
    if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
    if (typeof value !== 'object') return typeof value === 'string' || typeof value === 'boolean';
    if (value === null) return true;
    const prototype = Object.getPrototypeOf(value);
    const isArray = Array.isArray(value);
    if (prototype !== (isArray ? Array.prototype : Object.prototype)) return false;
    const count = seen.size;
    if (depth >= SAFE_DEPTH || count >= maxNodes || seen.add(value).size === count) return false;
    if ((shared.size > 0 && shared.has(value)) || hasSharedBrand(value as Bag)) return false;
    // A Proxy may answer to any key, and `JSON.stringify` asks for this one.
    if ((value as Bag).toJSON !== undefined) return false;
    if (isArray)
      return !!arrayKind.read(value, value)?.every((element) => isPlain(element, depth + 1));
    for (const key of Object.getOwnPropertyNames(value)) {
      const descriptor = Object.getOwnPropertyDescriptor(value, key);
      if (!descriptor?.enumerable || descriptor.writable === undefined) return false;
      if (needsEscape(key) || !isPlain((value as Bag)[key], depth + 1)) return false;
    }
    return Object.getOwnPropertySymbols(value).length === 0;
  };

  if (settings.valueRules.length > 0) return false;
  if (settings.rules.has(Object.prototype) || settings.rules.has(Array.prototype)) return false;
  // A Proxy may throw. The general path then says where.
  return attempt(() => isPlain(root, 0)) ?? false;
}

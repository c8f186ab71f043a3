import { arrayKind } from '../kinds/arrays.js';
import { type Bag, define } from '../kinds/reflection.js';
import { ACCESSOR, HIDDEN, type Node } from './node.js';

/** An object of the node's kind and prototype, without children. No user's code runs. */
export function allocate({ kind, count, plan: { prototype } }: Node, values: unknown[]): object {
  if (!kind) return prototype === Object.prototype ? {} : Object.create(prototype);
  if (kind === arrayKind && prototype === Array.prototype) return new Array(count);
  const copy = kind.allocate(values, count);
  return Object.getPrototypeOf(copy) === prototype ? copy : Object.setPrototypeOf(copy, prototype);
}

/** Gives an allocated object its children and properties. `values` is laid out as the node's. */
export function fill(copy: object, { kind, count, keys, traits }: Node, values: unknown[]): void {
  kind?.fill?.(copy, values, count);
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index] as PropertyKey;
    const value = values[count + index];
    const trait = traits?.[count + index] ?? 0;
    if (trait & ACCESSOR) {
      Object.defineProperty(copy, key, { ...(value as PropertyDescriptor), configurable: true });
    } else if (trait & HIDDEN || key in copy) {
      // An assignment to an inherited key could run a setter, `__proto__`'s among them.
      define(copy, key, value, !(trait & HIDDEN));
    } else (copy as Bag)[key] = value;
  }
}

import { arrayKind } from '../kinds/arrays.js';
import type { Kind } from '../kinds/kind.js';
import { type AnyObject, define } from '../kinds/reflection.js';
import type { Plan } from '../rules/plan.js';
import type { Lock } from './locks.js';

/** How a property differs from enumerable data that is copied. */
export interface PropertyFlags {
  /** The property is not enumerable. */
  readonly isHidden: boolean;
  /** The value goes into the copy as it is. */
  readonly isShared?: boolean;
  /** The value is an accessor's descriptor. */
  readonly isAccessor?: boolean;
}

/**
 * All that describes an object but its values. Those are listed beside it: first the contents of its
 * kind, and then one for each of `keys`.
 */
export interface Shape {
  readonly plan: Plan;
  readonly kind: Kind | undefined;
  readonly keys: readonly PropertyKey[];
  /** By index in `keys`. Absent where no property has one. */
  readonly flagsByKey: readonly (PropertyFlags | undefined)[] | undefined;
  readonly lock: Lock | undefined;
}

const noKeys: readonly PropertyKey[] = [];

export function shapeOf(
  plan: Plan,
  kind?: Kind,
  keys: readonly PropertyKey[] = noKeys,
  flagsByKey?: Shape['flagsByKey'],
  lock?: Lock,
): Shape {
  return { plan, kind, keys, flagsByKey, lock };
}

/** How many of the values are the kind's contents. */
export function countOf(shape: Shape, values: readonly unknown[]): number {
  return values.length - shape.keys.length;
}

/** An object of the shape's kind and prototype, without children. No user's code runs. */
export function allocate(shape: Shape, values: unknown[]): object {
  const { kind, plan } = shape;
  const { prototype } = plan;
  if (!kind) return prototype === Object.prototype ? {} : Object.create(prototype);
  if (kind === arrayKind && prototype === Array.prototype) return new Array(values.length);
  const copy = kind.allocate(values, countOf(shape, values));
  return Object.getPrototypeOf(copy) === prototype ? copy : Object.setPrototypeOf(copy, prototype);
}

/** Gives an allocated object its children and properties. */
export function fill(copy: object, shape: Shape, values: unknown[]): void {
  const { kind, keys, flagsByKey } = shape;
  const count = countOf(shape, values);
  kind?.fill?.(copy, values, count);
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index] as PropertyKey;
    const value = values[count + index];
    const flags = flagsByKey?.[index];
    if (flags?.isAccessor) {
      Object.defineProperty(copy, key, { ...(value as PropertyDescriptor), configurable: true });
    } else if (flags?.isHidden || key in copy) {
      // An assignment to an inherited key could run a setter, `__proto__`'s among them.
      define(copy, key, value, !flags?.isHidden);
    } else (copy as AnyObject)[key] = value;
  }
}

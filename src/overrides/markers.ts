import type { Bag } from '../kinds/reflection.js';
import { copyHook } from '../rules/copy-hook.js';

const markerKey: symbol = Symbol.for('protoclone.marker');

/** A marker in a template would otherwise be copied, as a useless object. */
function mark(content: unknown): unknown {
  return {
    [markerKey]: content,
    [copyHook]() {
      throw new Error('ref() and replace() are for overrides');
    },
  };
}

declare const held: unique symbol;

/** What {@link replace} returns. */
export interface Replacement<T> {
  readonly [held]: T;
}

/**
 * In an override, puts a value in as it is, at any depth. Every other value is copied.
 * It has the value's own type, so that it fits inside arrays, Maps and instances too.
 *
 * @example
 * registry.create('order', { customer: ref(customer) }).customer === customer;
 */
export function ref<T>(value: T): T {
  // Behind a function, so that the value stays itself when the override is copied.
  return mark(() => value) as T;
}

/**
 * In an override, replaces what is there, where a plain object would merge into it.
 *
 * @example
 * registry.create('request', { headers: replace({}) });
 */
export function replace<T>(value: T): Replacement<T> {
  return mark([value]) as Replacement<T>;
}

export function isMarker(value: object): boolean {
  return Object.hasOwn(value, markerKey);
}

export function isRef(marker: object): boolean {
  return typeof (marker as Bag)[markerKey] === 'function';
}

export function markedValue(marker: object): unknown {
  const content = (marker as Bag)[markerKey] as unknown[] | (() => unknown);
  return typeof content === 'function' ? content() : content[0];
}

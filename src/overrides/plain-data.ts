import { arrayKind } from '../kinds/arrays.js';
import type { AnyObject } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import type { MadeCopies } from './ownership.js';

/*
 * The fast path for the values of an override: small trees of lists, records and Dates. The one of
 * `clone` needs a walk, and to set one up takes longer than all the rest of a usual `create`.
 */

/** The answer for a value that only a walk can copy. */
export const NOT_PLAIN: unique symbol = Symbol('not plain');

/** Up to this many objects, a search of a list tells whether one is held twice. */
const MAX_OBJECTS = 64;

const plainPrototypes: object[] = [Object.prototype, Array.prototype, Date.prototype];

/** Whether no rule, lock or shared value has a say in a copy of plain data. */
export function leavesPlainDataAlone(settings: Settings): boolean {
  const isPlain = (value: unknown): boolean =>
    plainPrototypes.includes(Object.getPrototypeOf(Object(value)));
  return (
    settings.frozen === 'thaw' &&
    settings.valueRules.length === 0 &&
    settings.maxNodes > MAX_OBJECTS &&
    plainPrototypes.every((prototype) => settings.planFor(prototype).isOrdinary) &&
    ![...settings.shared].some(isPlain)
  );
}

/** A marker has one, as do the values of some libraries. This question is the dearest part of a merge. */
export function hasSymbols(object: object): boolean {
  return Object.getOwnPropertySymbols(object).length > 0;
}

function copyItem(value: unknown, copied: object[], made?: MadeCopies): unknown {
  if (typeof value === 'symbol') return NOT_PLAIN;
  if (typeof value !== 'object' || value === null || made?.has(value)) return value;
  return copyPlainData(value, copied, made);
}

/** A copy of a value, or `NOT_PLAIN`. `copied` lists the objects that were met before. */
export function copyPlainData(
  source: object,
  copied: object[],
  made: MadeCopies | undefined,
): unknown {
  if (copied.includes(source) || copied.push(source) > MAX_OBJECTS) return NOT_PLAIN;
  const prototype = Object.getPrototypeOf(source);
  if (prototype === Array.prototype) {
    const items = arrayKind.read(source as unknown[], source as unknown[]);
    if (!items) return NOT_PLAIN;
    for (let index = 0; index < items.length; index++) {
      const item = copyItem(items[index], copied, made);
      if (item === NOT_PLAIN) return item;
      items[index] = item;
    }
    return items;
  }
  if (hasSymbols(source)) return NOT_PLAIN;
  const keys = Object.getOwnPropertyNames(source);
  if (prototype === Date.prototype && keys.length === 0)
    return new Date(Date.prototype.getTime.call(source));
  if (prototype !== Object.prototype) return NOT_PLAIN;
  for (const key of keys) {
    const property = Object.getOwnPropertyDescriptor(source, key);
    if (!property?.enumerable || property.writable === undefined) return NOT_PLAIN;
  }
  // A spread takes the shape over at once, where assignments would look up each step towards it.
  const record: AnyObject = { ...source };
  for (const key in record) {
    const value = record[key];
    if (typeof value === 'symbol') return NOT_PLAIN;
    if (typeof value !== 'object' || !Object.hasOwn(record, key)) continue;
    record[key] = copyItem(value, copied, made);
    if (record[key] === NOT_PLAIN) return NOT_PLAIN;
  }
  return record;
}

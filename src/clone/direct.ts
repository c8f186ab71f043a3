import { CloneError } from '../errors/clone-error.js';
import { arrayKind } from '../kinds/arrays.js';
import { isRawJson } from '../kinds/recognise.js';
import { type Bag, define } from '../kinds/reflection.js';
import { dateKind } from '../kinds/scalars.js';
import { copyHook } from '../rules/copy-hook.js';
import { isSharedBrand } from '../rules/foreign.js';
import type { Plan } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { PASS, type Walk } from '../walk/walk.js';

/*
 * The fast path of the one-off copy. It copies ordinary records, arrays and Dates straight into their
 * copies, with no frame, and hands all else to the walk, which hands back what lies under that.
 *
 * Built-in functions are spelt out in full: V8 inlines those, but not a bundle's variables for them.
 */

/** It recurses, so below this depth the walk takes over, which does not. */
const MAX_DEPTH = 100;
/** A longer array with holes may be so sparse that a loop over its indices would never end. */
const MAX_LENGTH_WITH_HOLES = 64;

export function allowsDirectCopy({ valueRules, frozen }: Settings): boolean {
  return valueRules.length === 0 && frozen === 'thaw';
}

function hasOwnHook(source: object): boolean {
  return Object.hasOwn(source, copyHook);
}

/** Whether the enumerable string keys of an object, read as data, are all that its copy is to have. */
function isPlainlyKeyed(source: Bag, { properties }: Settings): boolean {
  if (properties === 'data') return !hasOwnHook(source);
  if (Object.getOwnPropertySymbols(source).length > 0) return false;
  if (properties === 'enumerable') return true;
  const names = Object.getOwnPropertyNames(source);
  for (let index = 0; index < names.length; index++) {
    const property = Object.getOwnPropertyDescriptor(source, names[index] as string);
    if (!property?.enumerable || property.writable === undefined) return false;
  }
  return true;
}

/** Whether the elements and holes of an array are all that its copy is to have. */
function isPlainList(source: unknown[], { properties }: Settings): boolean {
  if (properties === 'all') return arrayKind.read(source, source) !== undefined;
  if (properties === 'data') {
    const isShort = source.length <= MAX_LENGTH_WITH_HOLES;
    return !hasOwnHook(source) && (isShort || !Array.prototype.includes.call(source, undefined));
  }
  const { length } = source;
  const keys = Object.keys(source);
  const isDense = keys.length === length && (length === 0 || keys[length - 1] === `${length - 1}`);
  return isDense && Object.getOwnPropertySymbols(source).length === 0;
}

/** The copy of a child, whose holder and key are on the trail. */
function copyChild(child: object, walk: Walk): unknown {
  if (typeof child === 'function') return walk.visit(child);
  const copy = copyObject(child as Bag, walk);
  return typeof copy === 'symbol' ? walk.visitGenerally(child as Bag) : copy;
}

function copyList(source: unknown[], walk: Walk): unknown[] {
  const { trail, seen } = walk;
  const { length } = source;
  const copy = new Array(length);
  seen.add(source, copy);
  const level = trail.depth++;
  trail.holders[level] = source;
  for (let index = 0; index < length; index++) {
    const value = source[index];
    if ((typeof value === 'object' && value !== null) || typeof value === 'function') {
      trail.steps[level] = index;
      copy[index] = copyChild(value, walk);
    } else if (value !== undefined || Object.hasOwn(source, index)) copy[index] = value;
  }
  trail.depth = level;
  return copy;
}

function copyRecord(source: Bag, plan: Plan, walk: Walk): unknown {
  const { prototype, guardedKeys } = plan;
  const copy: Bag = prototype === Object.prototype ? {} : Object.create(prototype);
  const hasGuards = guardedKeys.size > 1;
  const { trail, seen } = walk;
  seen.add(source, copy);
  const { size } = seen;
  const level = trail.depth++;
  trail.holders[level] = source;
  for (const key in source) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: in this form, and in a for-in loop, it is free.
    if (!Object.prototype.hasOwnProperty.call(source, key)) continue;
    let value = source[key];
    if ((typeof value === 'object' && value !== null) || typeof value === 'function') {
      trail.steps[level] = key;
      value = copyChild(value, walk);
    } else if (typeof value === 'symbol' && isSharedBrand(key, value)) {
      if (seen.size > size) throw new Error('The brand came after children that may lead back.');
      seen.delete(source);
      trail.depth = level;
      return PASS;
    }
    if (key === '__proto__' || (hasGuards && guardedKeys.has(key))) define(copy, key, value);
    else copy[key] = value;
  }
  trail.depth = level;
  return copy;
}

/** Nothing for a mere heir of the prototype, or a Proxy. */
function timeOf(date: object): number | undefined {
  try {
    return Date.prototype.getTime.call(date);
  } catch {
    return undefined;
  }
}

function copyDate(source: Bag, walk: Walk): unknown {
  const { properties } = walk.settings;
  const hasKeys =
    properties === 'data'
      ? Object.keys(source).length > 0 || hasOwnHook(source)
      : Object.getOwnPropertyNames(source).length + Object.getOwnPropertySymbols(source).length > 0;
  const time = hasKeys ? undefined : timeOf(source);
  if (time === undefined) return PASS;
  const copy = new Date(time);
  walk.seen.add(source, copy);
  return copy;
}

function copyObject(source: Bag, walk: Walk): unknown {
  const { seen, settings } = walk;
  const known = seen.get(source);
  if (known !== undefined) return known ?? PASS;
  if (walk.trail.depth > MAX_DEPTH || seen.size >= settings.maxNodes) return PASS;
  if (settings.shared.size > 0 && settings.shared.has(source)) return PASS;
  const prototype = Object.getPrototypeOf(source);
  const plan = settings.planFor(prototype);
  if (!plan.isOrdinary || (prototype === null && isRawJson(source))) return PASS;
  if (Array.isArray(source)) {
    return prototype === Array.prototype && isPlainList(source, settings)
      ? copyList(source, walk)
      : PASS;
  }
  if (plan.kind)
    return plan.kind === dateKind && prototype === Date.prototype ? copyDate(source, walk) : PASS;
  if (settings.constants === 'share' && !plan.builtIn) return PASS;
  return isPlainlyKeyed(source, settings) ? copyRecord(source, plan, walk) : PASS;
}

/** The copy of an object, or `PASS`. */
export function copyDirectly(source: Bag, walk: Walk): unknown {
  if (!walk.takesShortcuts) return PASS;
  try {
    return copyObject(source, walk);
  } catch (error) {
    // A getter or a trap threw. The general path knows whether that is an error, and where.
    if (!(error instanceof CloneError)) walk.takesShortcuts = false;
    throw error;
  }
}

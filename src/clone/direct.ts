import { CloneError } from '../errors/clone-error.js';
import { attempt, type Bag, define } from '../kinds/reflection.js';
import { dateKind } from '../kinds/scalars.js';
import { copyHook } from '../rules/copy-hook.js';
import { isSharedBrand } from '../rules/foreign.js';
import type { Plan } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { PASS, type Walk } from '../walk/walk.js';

/*
 * The fast path of the one-off copy. It copies ordinary records, arrays and Dates straight into their
 * copies, with no frame, and hands all else to the walk, which hands back what lies under that.
 */

/** It recurses, so below this depth the walk takes over, which does not. */
const MAX_DEPTH = 100;

const { getOwnPropertyDescriptor, getOwnPropertyNames, getOwnPropertySymbols, getPrototypeOf } =
  Object;
const { hasOwnProperty: hasOwn } = Object.prototype;
const { includes, slice } = Array.prototype;

export function allowsDirectCopy({ valueRules, frozen }: Settings): boolean {
  return valueRules.length === 0 && frozen === 'thaw';
}

/** Whether the enumerable string keys of an object, read as data, are all that its copy is to have. */
function isPlainlyKeyed(source: Bag, { properties }: Settings): boolean {
  if (properties === 'data') return !hasOwn.call(source, copyHook);
  if (getOwnPropertySymbols(source).length > 0) return false;
  if (properties === 'enumerable') return true;
  const names = getOwnPropertyNames(source);
  for (let index = 0; index < names.length; index++) {
    const property = getOwnPropertyDescriptor(source, names[index] as string);
    if (!property?.enumerable || property.writable === undefined) return false;
  }
  return true;
}

/** Whether the elements of an array, without a hole, are all that its copy is to have. */
function isPlainList(source: unknown[], { properties }: Settings): boolean {
  if (properties === 'data') {
    // `slice` asks the array for its constructor.
    return (
      source.constructor === Array &&
      !hasOwn.call(source, copyHook) &&
      !includes.call(source, undefined)
    );
  }
  const { length } = source;
  if (properties === 'enumerable') {
    const keys = Object.keys(source);
    const isDense =
      keys.length === length && (length === 0 || keys[length - 1] === `${length - 1}`);
    return isDense && source.constructor === Array && getOwnPropertySymbols(source).length === 0;
  }
  // Indices are listed first and `length` next, so this rules out holes and extra keys at once.
  const keys = Reflect.ownKeys(source);
  if (keys.length !== length + 1 || keys[length] !== 'length') return false;
  for (let index = 0; index < length; index++) {
    const property = getOwnPropertyDescriptor(source, index);
    if (!property?.enumerable || property.writable === undefined) return false;
  }
  return true;
}

function copyChild(holder: object, key: PropertyKey, child: object, walk: Walk): unknown {
  const { trail } = walk;
  const level = trail.depth++;
  trail.holders[level] = holder;
  trail.steps[level] = key;
  let copy = typeof child === 'function' ? walk.visit(child) : copyObject(child as Bag, walk);
  if (copy === PASS) copy = walk.visitGenerally(child as Bag);
  trail.depth = level;
  return copy;
}

function copyList(source: unknown[], walk: Walk): unknown[] {
  const copy = slice.call(source);
  walk.seen.add(source, copy);
  for (let index = 0; index < copy.length; index++) {
    const value = copy[index];
    if ((typeof value === 'object' && value !== null) || typeof value === 'function') {
      copy[index] = copyChild(source, index, value, walk);
    }
  }
  return copy;
}

function copyRecord(source: Bag, plan: Plan, walk: Walk): unknown {
  const { prototype, guardedKeys } = plan;
  const copy: Bag = prototype === Object.prototype ? {} : Object.create(prototype);
  const hasGuards = guardedKeys.size > 1;
  const { seen } = walk;
  seen.add(source, copy);
  const { size } = seen;
  for (const key in source) {
    if (!hasOwn.call(source, key)) continue;
    let value = source[key];
    if ((typeof value === 'object' && value !== null) || typeof value === 'function') {
      value = copyChild(source, key, value, walk);
    } else if (typeof value === 'symbol' && isSharedBrand(key, value)) {
      if (seen.size > size) throw new Error('The brand came after children that may lead back.');
      seen.delete(source);
      return PASS;
    }
    if (key === '__proto__' || (hasGuards && guardedKeys.has(key))) define(copy, key, value);
    else copy[key] = value;
  }
  return copy;
}

function copyDate(source: Bag, plan: Plan, walk: Walk): unknown {
  const { properties } = walk.settings;
  const hasKeys =
    properties === 'data'
      ? Object.keys(source).length > 0 || hasOwn.call(source, copyHook)
      : getOwnPropertyNames(source).length + getOwnPropertySymbols(source).length > 0;
  const contents = !hasKeys && attempt(() => dateKind.read(source as never, plan.via as Date));
  if (!contents) return PASS;
  const copy = dateKind.allocate(contents, 1);
  walk.seen.add(source, copy);
  return copy;
}

function copyObject(source: Bag, walk: Walk): unknown {
  const { seen, settings } = walk;
  const known = seen.get(source);
  if (known !== undefined) return known ?? PASS;
  if (walk.trail.depth > MAX_DEPTH || seen.size >= settings.maxNodes) return PASS;
  if (settings.shared.size > 0 && settings.shared.has(source)) return PASS;
  const prototype = getPrototypeOf(source);
  const plan = settings.planFor(prototype);
  if (!plan.isOrdinary) return PASS;
  if (Array.isArray(source)) {
    return prototype === Array.prototype && isPlainList(source, settings)
      ? copyList(source, walk)
      : PASS;
  }
  if (plan.kind)
    return plan.kind === dateKind && prototype === plan.via ? copyDate(source, plan, walk) : PASS;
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

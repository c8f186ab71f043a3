import {
  type AnyObject,
  attempt,
  isFunction,
  isObject,
  lookUpProperty,
  own,
  textOf,
} from '../kinds/reflection.js';
import { planOf } from '../rules/object-plan.js';
import type { Settings } from '../rules/settings.js';
import { Frame } from '../walk/frame.js';
import { read } from '../walk/read.js';
import { type KeyMask, MAX_MASK_DEPTH } from './key-mask.js';
import { unmarked } from './markers.js';
import { keysOf, mergePlan, merges } from './mergeable.js';

/* Finds by comparison which places a variant has set. */

/** For an override that is a function: notes the fields now, to tell later which ones it assigned. */
export function watchAssignments(
  object: unknown,
  settings: Settings,
  seen = new Set<object>(),
  depth = 0,
): () => KeyMask {
  const mask: KeyMask = new Map();
  const isWatched = isObject(object) && !seen.has(object) && depth <= MAX_MASK_DEPTH;
  if (!isWatched || !mergePlan(object, settings)) return () => mask;
  seen.add(object);
  const before = new Map(
    keysOf(object).map((key) => {
      const value = own(object, key);
      return [key, [value, watchAssignments(value, settings, seen, depth + 1)] as const];
    }),
  );
  return () => {
    for (const key of keysOf(object)) {
      const [value, below] = before.get(key) ?? [];
      const assigned = (Object.is(value, own(object, key)) && below?.()) || true;
      if (assigned === true || assigned.size > 0) mask.set(key, assigned);
    }
    return mask;
  };
}

/** All that an object holds, as a list: its class, its keys and its values. */
function stateOf(object: AnyObject, settings: Settings): unknown[] {
  const plan = planOf(object, settings);
  if (plan.codec) return [plan.prototype, plan.codec.encode.call(undefined, object)];
  if (plan.sharedType) return [plan.prototype, attempt(() => JSON.stringify(object))];
  const frame = attempt(() => read(object, plan, settings));
  // What cannot be read is like nothing else.
  if (!(frame instanceof Frame)) return [Symbol()];
  const bytes = object instanceof ArrayBuffer ? new Uint8Array(object).join() : undefined;
  return [plan.prototype, ...frame.shape.keys, ...(bytes === undefined ? frame.values : [bytes])];
}

function areAlike(first: unknown, second: unknown, settings: Settings): boolean {
  const paired = new Set<object>();
  const pending = [[first, second]];
  for (const [ours, theirs] of pending) {
    if (Object.is(ours, theirs) || paired.has(ours as object)) continue;
    // Each copy has bound methods and arrow functions of its own.
    if (isFunction(ours) && textOf(ours) === textOf(theirs)) continue;
    if (!isObject(ours) || !isObject(theirs) || settings.shared.has(ours)) return false;
    paired.add(ours);
    const [[type, ...state], [otherType, ...other]] = [ours, theirs].map((object) =>
      stateOf(object, settings),
    ) as [unknown[], unknown[]];
    if (type !== otherType || state.length !== other.length) return false;
    for (const [index, value] of state.entries()) pending.push([value, other[index]]);
  }
  return true;
}

/** The places where a variant's template differs from its base's. Nothing if there are none. */
export function differences(
  base: unknown,
  variant: unknown,
  settings: Settings,
  seen = new Set<unknown>(),
  depth = 0,
): KeyMask | true | undefined {
  if (base === variant || seen.has(variant)) return undefined;
  const plan = mergePlan(variant, settings);
  const isMergeable =
    !!plan && !plan.codec && !plan.kind && plan.prototype === mergePlan(base, settings)?.prototype;
  if (!isMergeable || depth > MAX_MASK_DEPTH || settings.shared.has(variant))
    return areAlike(variant, base, settings) ? undefined : true;
  const [ours, theirs] = [variant as AnyObject, base as AnyObject];
  // No merge takes a key away.
  if (keysOf(theirs).some((key) => !Object.hasOwn(ours, key))) return true;
  seen.add(variant);
  const mask: KeyMask = new Map();
  for (const key of keysOf(ours)) {
    const below =
      !Object.hasOwn(theirs, key) ||
      differences(own(theirs, key), own(ours, key), settings, seen, depth + 1);
    if (below) mask.set(key, below);
  }
  return mask.size > 0 ? mask : undefined;
}

/** Whether a copy has all that an override sets, outside `mask`. A key with only a setter counts as set. */
export function hasOverride(
  copy: unknown,
  override: unknown,
  mask: KeyMask | undefined,
  settings: Settings,
): boolean {
  const seen = new Map<object, Set<object>>();
  const pending: [unknown, unknown, KeyMask | undefined][] = [[copy, override, mask]];
  for (const [value, given, skipped] of pending) {
    if (!merges(given, settings)) {
      if (!areAlike(unmarked(given), value, settings)) return false;
      continue;
    }
    if (!isObject(value) || !mergePlan(value, settings)) return false;
    const holders = seen.get(given) ?? new Set();
    if (holders.has(value)) continue;
    seen.set(given, holders.add(value));
    for (const key of keysOf(given)) {
      const [below, property] = [skipped?.get(key), lookUpProperty(value, key)];
      if (below === true || (property?.set && !property.get)) continue;
      if (!property) return false;
      pending.push([attempt(() => value[key]), given[key], below]);
    }
  }
  return true;
}

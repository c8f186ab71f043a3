import { type AnyObject, attempt, isFunction, isObject, own, textOf } from '../kinds/reflection.js';
import { planOf } from '../rules/object-plan.js';
import type { Settings } from '../rules/settings.js';
import { Frame } from '../walk/frame.js';
import { read } from '../walk/read.js';
import { isObjectOrFunction } from '../walk/traverse.js';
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

/**
 * Whether a value may be a copy of the given one, which a rule has then worked on. It looks only one
 * level down, and not at a key that a rule may have added or has linked to another object.
 */
function isCopyOf(given: unknown, value: unknown, settings: Settings): boolean {
  const resemble = (ours: unknown, theirs: unknown): boolean =>
    isObjectOrFunction(ours) && isObjectOrFunction(theirs)
      ? Object.getPrototypeOf(ours) === Object.getPrototypeOf(theirs)
      : Object.is(ours, theirs);
  if (!resemble(given, value)) return false;
  if (given === value || !isObject(given) || !isObject(value)) return true;
  const plan = planOf(given, settings);
  if (plan.afterCopy) return true;
  if (!plan.kind && !plan.codec)
    return keysOf(given).every(
      (key) => isObject(own(value, key)) || resemble(own(given, key), own(value, key)),
    );
  const [ours, theirs] = [stateOf(given, settings), stateOf(value, settings)];
  return (
    ours.length === theirs.length && ours.every((part, index) => resemble(part, theirs[index]))
  );
}

/** The places of an override that a copy still has. */
export function intactPlaces(
  copy: unknown,
  override: unknown,
  settings: Settings,
  seen = new Map<object, Set<object>>(),
  depth = 0,
): KeyMask | true | undefined {
  if (!merges(override, settings)) return isCopyOf(unmarked(override), copy, settings) || undefined;
  if (!isObject(copy) || !mergePlan(copy, settings)) return undefined;
  const holders = seen.get(override) ?? new Set();
  if (holders.has(copy) || depth > MAX_MASK_DEPTH) return true;
  seen.set(override, holders.add(copy));
  const keys = keysOf(override);
  const mask: KeyMask = new Map();
  for (const key of keys) {
    const value = attempt(() => copy[key]);
    const intact = key in copy && intactPlaces(value, override[key], settings, seen, depth + 1);
    if (intact) mask.set(key, intact);
  }
  return keys.every((key) => mask.get(key) === true) || mask;
}

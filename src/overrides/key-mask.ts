import { type AnyObject, define, lookUpProperty } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import { ref, replace } from './markers.js';
import { keysOf, mergePlan, merges } from './mergeable.js';

/** Some places of an object: `true` for all that is under a key, or a mask of the places below it. */
export type KeyMask = Map<PropertyKey, KeyMask | true>;

/** Below this depth a key counts whole. */
export const MAX_MASK_DEPTH = 64;

/** The places that an override sets. */
export function maskOf(
  override: unknown,
  settings: Settings,
  seen = new Map<object, KeyMask>(),
  depth = 0,
): KeyMask | true {
  if (!merges(override, settings) || depth > MAX_MASK_DEPTH) return true;
  const known = seen.get(override);
  if (known) return known;
  const mask: KeyMask = new Map();
  seen.set(override, mask);
  for (const key of keysOf(override))
    mask.set(key, maskOf(override[key], settings, seen, depth + 1));
  return mask;
}

/** The places that the plain ones among some overrides set. */
export function maskOfAll(overrides: readonly unknown[], settings: Settings): KeyMask | undefined {
  return overrides
    .map((override) => maskOf(override, settings))
    .filter((mask) => mask !== true)
    .reduce<KeyMask | undefined>((union, mask) => unionOf(union, mask), undefined);
}

/** The mask of some places, each given by its keys. */
export function maskOfPaths(paths: readonly (readonly PropertyKey[])[]): KeyMask | undefined {
  const root: KeyMask = new Map();
  for (const path of paths) {
    let mask: KeyMask | true = root;
    for (const [depth, key] of path.entries()) {
      if (mask === true) break;
      const below: KeyMask | true = depth === path.length - 1 || (mask.get(key) ?? new Map());
      mask.set(key, below);
      mask = below;
    }
  }
  return root.size > 0 ? root : undefined;
}

export function unionOf(
  first: KeyMask | undefined,
  second: KeyMask | undefined,
  depth = 0,
): KeyMask | undefined {
  if (!first || !second) return first ?? second;
  const union = new Map(first);
  for (const [key, below] of second) {
    const other = union.get(key);
    const isWhole = other === true || below === true || depth > MAX_MASK_DEPTH;
    union.set(key, isWhole || (unionOf(other, below, depth + 1) as KeyMask));
  }
  return union;
}

/** The override that sets the masked places to what a finished template, or a copy of it, has there. */
export function overrideFrom(
  value: unknown,
  mask: KeyMask | true,
  settings: Settings,
  above: KeyMask[] = [],
): unknown {
  if (settings.shared.has(value)) return ref(value);
  if (mask === true || !mergePlan(value, settings)) return replace(value);
  const holder = value as AnyObject;
  const override = {};
  const trail = [...above, mask];
  for (const [key, below] of mask) {
    if (!Object.hasOwn(holder, key) && (key === '__proto__' || !lookUpProperty(holder, key)?.get))
      continue;
    // A key that leads back up has nothing new to say.
    if (below !== true && trail.includes(below)) continue;
    define(override, key, overrideFrom(holder[key], below, settings, trail));
  }
  return override;
}

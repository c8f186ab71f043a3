import { type Bag, define, isObject, lookUpProperty, own } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import { ref, replace } from './markers.js';
import { keysOf, mergePlan, merges } from './mergeable.js';

/** The keys that a variant sets, and that its base's `fresh` therefore leaves alone. */
export type KeyMask = Map<PropertyKey, KeyMask | true>;

/** Below this depth a key is claimed whole. */
const MAX_DEPTH = 64;

export function maskOf(
  override: unknown,
  settings: Settings,
  seen = new Map<object, KeyMask>(),
  depth = 0,
): KeyMask | true {
  if (!merges(override, settings) || depth > MAX_DEPTH) return true;
  const known = seen.get(override);
  if (known) return known;
  const claims: KeyMask = new Map();
  seen.set(override, claims);
  for (const key of keysOf(override)) {
    claims.set(key, maskOf(override[key], settings, seen, depth + 1));
  }
  return claims;
}

/** For an override that is a function: notes the fields now, to tell later which ones it changed. */
export function watch(
  object: unknown,
  settings: Settings,
  seen = new Set<object>(),
  depth = 0,
): () => KeyMask {
  const claims: KeyMask = new Map();
  if (!isObject(object) || !mergePlan(object, settings) || seen.has(object) || depth > MAX_DEPTH) {
    return () => claims;
  }
  seen.add(object);
  const before = new Map(
    keysOf(object).map((key) => {
      const value = own(object, key);
      return [key, [value, watch(value, settings, seen, depth + 1)] as const];
    }),
  );
  return () => {
    for (const key of keysOf(object)) {
      const [value, below] = before.get(key) ?? [];
      const claim = (Object.is(value, own(object, key)) && below?.()) || true;
      if (claim === true || claim.size > 0) claims.set(key, claim);
    }
    return claims;
  };
}

/** The override that sets the claimed keys to what a finished template, or a copy of it, has there. */
export function overrideFrom(
  value: unknown,
  claims: KeyMask | true,
  settings: Settings,
  above: KeyMask[] = [],
): unknown {
  if (settings.shared.has(value)) return ref(value);
  if (claims === true || !mergePlan(value, settings)) return replace(value);
  const holder = value as Bag;
  const override = {};
  const trail = [...above, claims];
  for (const [key, below] of claims) {
    if (!Object.hasOwn(holder, key) && (key === '__proto__' || !lookUpProperty(holder, key)?.get))
      continue;
    // A key that leads back up has nothing new to say.
    if (below !== true && trail.includes(below)) continue;
    define(override, key, overrideFrom(holder[key], below, settings, trail));
  }
  return override;
}

export function unionOf(a: KeyMask, b: KeyMask): KeyMask {
  const union = new Map(a);
  const add = (into: KeyMask, from: KeyMask, depth: number): KeyMask => {
    for (const [key, below] of from) {
      const other = into.get(key);
      const isWhole = other === true || below === true || depth > MAX_DEPTH;
      into.set(key, isWhole || (other ? add(new Map(other), below, depth + 1) : below));
    }
    return into;
  };
  return add(union, b, 0);
}

import { isObject, own } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import { keysOf, mergePlan, merges } from './mergeable.js';

/** The keys that a variant sets, and that its base's `fresh` therefore leaves alone. */
export type Claims = Map<PropertyKey, Claims | true>;

/** Below this depth a key is claimed whole. */
const MAX_DEPTH = 64;

export function claimsOf(
  override: unknown,
  settings: Settings,
  seen = new Map<object, Claims>(),
  depth = 0,
): Claims | true {
  if (!merges(override, settings) || depth > MAX_DEPTH) return true;
  const known = seen.get(override);
  if (known) return known;
  const claims: Claims = new Map();
  seen.set(override, claims);
  for (const key of keysOf(override)) {
    claims.set(key, claimsOf(override[key], settings, seen, depth + 1));
  }
  return claims;
}

/** For an override that is a function: notes the fields now, to tell later which ones it changed. */
export function watch(
  object: unknown,
  settings: Settings,
  seen = new Set<object>(),
  depth = 0,
): () => Claims {
  const claims: Claims = new Map();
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

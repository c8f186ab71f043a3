import { define } from '../../kinds/reflection.js';
import { type KeyMask, maskOf } from '../../overrides/key-mask.js';
import { keysOf, merges } from '../../overrides/mergeable.js';
import type { Settings } from '../../rules/settings.js';

/* The `sets` of a variant that is saved whole: nested objects whose leaves are `true`. */

export function setsToData(sets: KeyMask | true, seen = new Map<KeyMask, object>()): unknown {
  if (sets === true) return true;
  if (seen.has(sets)) return seen.get(sets);
  const data = {};
  seen.set(sets, data);
  for (const [key, below] of sets) define(data, key, setsToData(below, seen));
  return data;
}

/** A person may write `false` for a key that is not set. The data is used up. */
export function setsFromData(data: unknown, settings: Settings): KeyMask | true {
  const parts = new Set([data]);
  for (const part of parts) {
    if (!merges(part, settings)) continue;
    for (const key of keysOf(part)) {
      if (part[key]) parts.add(part[key]);
      else delete part[key];
    }
  }
  return maskOf(data || {}, settings);
}

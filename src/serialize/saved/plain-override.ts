import { define } from '../../kinds/reflection.js';
import { unmarked } from '../../overrides/markers.js';
import { keysOf, merges } from '../../overrides/mergeable.js';
import type { Settings } from '../../rules/settings.js';

/** An override from `overrideFrom` as a person would write it: only a plain object needs `replace`. */
export function withoutNeedlessReplace(override: unknown, settings: Settings): unknown {
  if (!merges(override, settings))
    return merges(unmarked(override), settings) ? override : unmarked(override);
  const plain = {};
  for (const key of keysOf(override))
    define(plain, key, withoutNeedlessReplace(override[key], settings));
  return plain;
}

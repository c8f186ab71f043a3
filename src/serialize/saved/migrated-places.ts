import { type AnyObject, attempt, isObject, own } from '../../kinds/reflection.js';
import { differences } from '../../overrides/changes.js';
import { type KeyMask, unionOf } from '../../overrides/key-mask.js';
import { mergePlan } from '../../overrides/mergeable.js';
import type { Settings } from '../../rules/settings.js';
import { alterJson, type MergedJson } from './json-merge.js';

/*
 * A variant may set a key to the very value that its base has, and must still win over `fresh` and over
 * an edit of the base. No comparison with the base shows where `migrate` takes such a key. So the key is
 * given another value, and the places that change with it are noted. No made-up value is kept.
 */

function otherPrimitive(json: unknown): unknown {
  if (typeof json === 'string') return `_${json}_`;
  if (typeof json === 'number') return json + 1;
  if (typeof json === 'boolean') return !json;
  return json ?? 0;
}

/** It is tried apart from the primitives, as a `migrate` is more likely to throw on it. */
function withoutObject(json: unknown): unknown {
  return isObject(json) ? null : json;
}

/** The part of a mask that is under a key. */
export function maskUnder(mask: KeyMask | undefined, key: PropertyKey): KeyMask | undefined {
  const below = mask?.get(key);
  return below === true ? undefined : below;
}

/** The places of a mask that another lacks. */
export function without(mask: KeyMask, other: KeyMask | undefined): KeyMask {
  if (!other) return mask;
  const rest: KeyMask = new Map();
  for (const [key, below] of mask) {
    if (other.get(key) === true) continue;
    const left = below === true || without(below, maskUnder(other, key));
    if (left === true || left.size > 0) rest.set(key, left);
  }
  return rest;
}

/** Whether a value has every place of a mask. */
export function hasPlaces(value: unknown, mask: KeyMask, seen = new Set<KeyMask>()): boolean {
  if (!isObject(value) || seen.has(mask)) return true;
  seen.add(mask);
  return [...mask].every(
    ([key, below]) => key in value && (below === true || hasPlaces(own(value, key), below, seen)),
  );
}

/** The places of `wanted` that differ in `other`. An object that only has other keys there does not count. */
function changedValues(other: unknown, wanted: unknown, settings: Settings): KeyMask {
  const valuesIn = (
    mask: KeyMask | true | undefined,
    theirs: AnyObject,
    ours: AnyObject,
  ): KeyMask => {
    const values: KeyMask = new Map();
    for (const [key, below] of mask === true ? [] : (mask ?? [])) {
      const pair = [own(theirs, key), own(ours, key)] as [AnyObject, AnyObject];
      const left = !pair.every((part) => mergePlan(part, settings)) || valuesIn(below, ...pair);
      if (left === true || left.size > 0) values.set(key, left);
    }
    return values;
  };
  return valuesIn(differences(other, wanted, settings), other as AnyObject, wanted as AnyObject);
}

export interface MigratedPlaces {
  /** Today's places that take their values from the old ones. */
  readonly dependent: KeyMask | undefined;
  /** Those that differ from one run of `migrate` to the next, such as a new id. No variant sets them. */
  readonly unsteady: KeyMask | undefined;
}

/** Follows some places of a saved template through `migrate`. `wanted` is what `read` gives of its JSON. */
export function migratedPlaces(
  places: KeyMask,
  wanted: unknown,
  newJson: () => MergedJson,
  read: (json: MergedJson) => unknown,
  settings: Settings,
): MigratedPlaces {
  const unsteady = changedValues(read(newJson()), wanted, settings);
  let dependent: KeyMask | undefined;
  for (const alter of [otherPrimitive, withoutObject]) {
    const json = newJson();
    if (!alterJson(json, places, alter)) continue;
    const changed = attempt(() => changedValues(read(json), wanted, settings));
    dependent = unionOf(dependent, changed && without(changed, unsteady));
  }
  return { dependent, unsteady };
}

import { type AnyObject, define } from '../../kinds/reflection.js';
import { type KeyMask, MAX_MASK_DEPTH } from '../../overrides/key-mask.js';
import { CLASS, DATA, ID, isJsonObject, isMarkerKey, KIND, REF, writtenKey } from '../format.js';
import { AS_IS, REPLACE } from '../override-markers.js';
import { applyLeafMarkers } from '../reading/leaf-markers.js';
import { indexTree } from '../reading/tree-index.js';

/*
 * Applies saved overrides to a saved template before either is read. That is how an override reaches
 * the fields of a class's old version, which exist only in the text.
 */

export interface MergedJson {
  /** The template's JSON, with the overrides in it. */
  readonly template: unknown;
  /** The objects with an id, also those that an override has displaced. */
  readonly definitions: ReadonlyMap<unknown, AnyObject>;
  /** The places where the last override met a codec's data, which has no fields to merge into. */
  readonly encodedPlaces: string[][];
}

/** Whether a key stands for a property. A marker has no second colon. */
function isProperty(key: string): boolean {
  return !isMarkerKey(key) || key.includes(':', 2);
}

function isPlainJson(json: unknown): json is AnyObject {
  const fits = (key: string): boolean =>
    isProperty(key) || key === ID || (key === CLASS && (json as AnyObject)[key] === null);
  return isJsonObject(json) && Object.keys(json).every(fits);
}

function hasFields(json: unknown): json is AnyObject {
  return (
    isPlainJson(json) || (isJsonObject(json) && (CLASS in json || /Error$/.test(`${json[KIND]}`)))
  );
}

function resolved(json: unknown, definitions: MergedJson['definitions']): unknown {
  return isJsonObject(json) && REF in json ? definitions.get(json[REF]) : json;
}

/**
 * `texts` are entries: one with a template, and then those with the overrides, in order. What an
 * override has at a `used` place is meant for another template, so it is put there and not merged.
 */
export function mergeJson(texts: readonly string[], used: KeyMask | undefined): MergedJson {
  // Each entry counts its ids from 1.
  const entries: AnyObject[] = texts.map((text, index) =>
    JSON.parse(text, (key, value) =>
      key === ID || key === REF ? value * texts.length + index : value,
    ),
  );
  const { definitions } = indexTree(applyLeafMarkers({ entries }).root, true);
  const unmarked = (json: unknown): unknown => {
    const marker = [REPLACE, AS_IS].find((key) => isJsonObject(json) && key in json);
    return marker ? (json as AnyObject)[marker] : json;
  };
  const entry = entries[0] as AnyObject;
  let encodedPlaces: string[][] = [];
  /** For each part of an override, what it has been merged into, so that a cycle ends. */
  const met = new Map<AnyObject, Set<unknown>>();
  const merge = (
    holder: AnyObject,
    key: string,
    json: unknown,
    path: string[],
    mask?: KeyMask | true,
  ): void => {
    const part = resolved(json, definitions);
    const target = Object.hasOwn(holder, key) && resolved(holder[key], definitions);
    if (mask === true || !isPlainJson(part) || !hasFields(target))
      define(holder, key, unmarked(json));
    else if (DATA in target) encodedPlaces.push(path);
    else if (!met.get(part)?.has(target) && path.length <= MAX_MASK_DEPTH) {
      met.set(part, (met.get(part) ?? new Set()).add(target));
      for (const inner of Object.keys(part).filter(isProperty))
        merge(target, inner, part[inner], [...path, inner], mask?.get(inner));
    }
  };
  for (const { override } of entries) {
    encodedPlaces = [];
    met.clear();
    if (override !== undefined) merge(entry, 'template', override, [], used);
  }
  return { template: entry.template, definitions, encodedPlaces };
}

/** Puts other values at some places of a template's JSON. Returns whether that changed any. */
export function alterJson(
  { template, definitions }: MergedJson,
  places: KeyMask,
  alter: (json: unknown) => unknown,
): boolean {
  let hasChanged = false;
  const pending = new Map([[resolved(template, definitions), places]]);
  for (const [holder, mask] of pending) {
    if (!hasFields(holder)) continue;
    for (const [key, below] of mask) {
      const written = typeof key === 'string' && writtenKey(key);
      if (written === false || !Object.hasOwn(holder, written)) continue;
      const json = holder[written];
      const target = resolved(json, definitions);
      if (below === true) define(holder, written, alter(json));
      else if (!pending.has(target)) pending.set(target, below);
      hasChanged ||= holder[written] !== json;
    }
  }
  return hasChanged;
}

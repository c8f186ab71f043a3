import { isObject, lookUpProperty, own } from '../kinds/reflection.js';
import { type KeyMask, unionOf } from '../overrides/key-mask.js';
import type { Pipeline } from './pipeline.js';
import type { Snapshot } from './template.js';

/*
 * Beside `fresh` or a relation, a variant's override is merged into a copy of its base. Where `afterCopy`
 * has frozen that, the variant starts from the template that has its override in it already.
 */

/** Whether one of the places cannot be assigned. */
function hasLockedPlace(value: unknown, places: KeyMask, seen = new Set<object>()): boolean {
  if (!isObject(value) || seen.has(value)) return false;
  seen.add(value);
  for (const [key, below] of places) {
    const held = own(value, key);
    if (below !== true && isObject(held)) {
      if (hasLockedPlace(held, below, seen)) return true;
    } else if (Object.hasOwn(value, key)) {
      if (Object.getOwnPropertyDescriptor(value, key)?.writable === false) return true;
    } else if (!Object.isExtensible(value) && !lookUpProperty(value, key)?.set) return true;
  }
  return false;
}

/** Each layer keeps its position, and leaves alone what it or a later variant has put into the template. */
function startingFromWhole(pipeline: Pipeline): Pipeline {
  let inTemplate: KeyMask | undefined;
  const layers = pipeline.layers.toReversed().map((layer) => {
    inTemplate = unionOf(inTemplate, layer.sets as KeyMask | undefined);
    return { ...layer, mask: unionOf(layer.mask, inTemplate) };
  });
  return { ...pipeline, template: pipeline.whole as Snapshot, layers: layers.reverse() };
}

/** The pipeline to run instead, if this bare copy cannot take a variant's override. */
export function pipelineForFrozenBase(pipeline: Pipeline, copy: unknown): Pipeline | undefined {
  const { layers } = pipeline;
  const isNeeded =
    layers.every(({ sets }) => sets !== true) &&
    layers.some(
      ({ sets, restoring }) => !!sets && !restoring && hasLockedPlace(copy, sets as KeyMask),
    );
  return isNeeded ? startingFromWhole(pipeline) : undefined;
}

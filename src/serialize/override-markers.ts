import { show } from '../errors/arguments.js';
import type { AnyObject } from '../kinds/reflection.js';
import { contentOf, mark, passOn, ref, replace } from '../overrides/markers.js';

/* How a saved override spells `replace`, `ref`, `copyOf` and `copiesOf`. */

export const REPLACE = '$:replace';
/** For `ref`. `$:ref` is taken: it stands for the object with an id. */
export const AS_IS = '$:asIs';
/** A config's list at a place where `uses` has a list: an override for each copy there. */
export const ELEMENTS = '$:elements';
export const COPY_OF = '$:copyOf';
export const COPIES_OF = '$:copiesOf';

/** Each marker, with the keys that may stand beside it. */
export const overrideMarkers: ReadonlyMap<string, readonly string[]> = new Map([
  [REPLACE, []],
  [AS_IS, []],
  [ELEMENTS, []],
  [COPY_OF, ['overrides']],
  [COPIES_OF, ['count', 'overrides']],
]);

/** The keys and values that spell a marker. Nothing for any other value. */
export function fieldsOfMarker(value: unknown): AnyObject | undefined {
  const content = contentOf(value);
  if (!content) return undefined;
  if ('ref' in content) return { [AS_IS]: content.ref() };
  if ('replace' in content) return { [content.isPassedOn ? ELEMENTS : REPLACE]: content.replace };
  if (!('pending' in content)) return undefined;
  const { name, count, overrides } = content.pending;
  return {
    ...(count === undefined ? { [COPY_OF]: name } : { [COPIES_OF]: name, count }),
    ...(overrides.length > 0 && { overrides: [...overrides] }),
  };
}

/** What is wrong with the keys and values that were read for a marker, if anything. */
export function markerProblem(
  marker: string,
  fields: AnyObject,
  maxCount: number,
): string | undefined {
  const known = [marker, ...(overrideMarkers.get(marker) ?? [])];
  const stray = Object.keys(fields).find((key) => !known.includes(key));
  if (stray !== undefined) return `${marker} has the key ${show(stray)} beside it`;
  const { [marker]: held, count, overrides = [] } = fields;
  if (marker === REPLACE || marker === AS_IS) return undefined;
  if (marker === ELEMENTS) return Array.isArray(held) ? undefined : `${marker} holds no list`;
  if (typeof held !== 'string' || !held) return `${marker} holds no name`;
  const isCount = typeof count === 'number' && Number.isInteger(count) && count >= 0;
  if (marker === COPIES_OF && !(isCount && count <= maxCount))
    return `the count of ${marker} is ${show(count)}, and not a whole number from 0 to ${maxCount}`;
  return Array.isArray(overrides) ? undefined : `the overrides of ${marker} are not a list`;
}

/** The marker that sound keys and values spell. */
export function markerFrom(marker: string, fields: AnyObject): unknown {
  const { [marker]: held, count, overrides = [] } = fields;
  if (marker === REPLACE) return replace(held);
  if (marker === AS_IS) return ref(held);
  if (marker === ELEMENTS) return passOn(held as unknown[]);
  return mark({ pending: { name: held, count, overrides } as never });
}

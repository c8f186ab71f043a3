import { show } from '../../errors/arguments.js';
import { type AnyObject, isObject } from '../../kinds/reflection.js';
import { ID, isMarkerKey, malformed } from '../format.js';
import { MAX_DEPTH, tooDeep } from '../input/json.js';
import { Annotated } from './annotated.js';
import { located } from './error-location.js';

interface TreeIndex {
  /** The objects with an id. Keys may be in any order, so a reference can precede its object. */
  readonly definitions: ReadonlyMap<unknown, AnyObject>;
  readonly hasMarkers: boolean;
  readonly containers: number;
}

/** One quick pass over a document's tree, level by level, before anything is built. */
export function indexTree(root: unknown, readsMarkers: boolean): TreeIndex {
  const definitions = new Map<unknown, AnyObject>();
  const annotated = new Set<Annotated>();
  let hasMarkers = false;
  let containers = 0;
  let level: unknown[] = isObject(root) ? [root] : [];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > MAX_DEPTH) throw tooDeep(MAX_DEPTH);
    const next: unknown[] = [];
    for (let json of level) {
      if (json instanceof Annotated) {
        if (annotated.has(json)) continue;
        annotated.add(json);
        json = json.json;
      }
      if (Array.isArray(json)) {
        containers++;
        for (const child of json) if (isObject(child)) next.push(child);
      } else if (Object.getPrototypeOf(json) === Object.prototype) {
        containers++;
        const record = json as AnyObject;
        for (const key in record) {
          // biome-ignore lint/suspicious/noPrototypeBuiltins: in this form, and in a for-in loop, it is free.
          if (!Object.prototype.hasOwnProperty.call(record, key)) continue;
          const child = record[key];
          if (isObject(child)) next.push(child);
          if (!readsMarkers || !isMarkerKey(key)) continue;
          hasMarkers = true;
          if (key !== ID) continue;
          if (!Number.isSafeInteger(child) || definitions.has(child)) {
            const problem = `the id ${show(child)} is not a whole number, or is given twice`;
            throw located(malformed(problem), { json: record });
          }
          definitions.set(child, record);
        }
      }
    }
    level = next;
  }
  return { definitions, hasMarkers, containers };
}

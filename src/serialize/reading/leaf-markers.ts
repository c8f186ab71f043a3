import { keyStep, toPath } from '../../errors/path.js';
import { type AnyObject, isObject } from '../../kinds/reflection.js';
import { isMarkerKey, malformed } from '../format.js';
import { leafMarkers } from '../leaves.js';
import { Annotated, type DecodedTree } from './annotated.js';
import { located } from './error-location.js';
import { INVALID_LEAF, invalidLeafProblem, leafOf } from './leaf-value.js';

const typesByMarker: ReadonlyMap<string, string> = new Map(
  Object.entries(leafMarkers).map(([type, marker]) => [marker, type]),
);

/** A container of the JSON, and the way to it. */
interface Container {
  readonly json: AnyObject;
  readonly key?: string;
  readonly above?: Container;
}

function pathTo(holder: Container, key: string): string {
  let steps = keyStep(key);
  for (let link: Container | undefined = holder; link?.key !== undefined; link = link.above) {
    if (!isMarkerKey(link.key)) steps = keyStep(link.key) + steps;
  }
  return toPath(steps);
}

/** Decodes, in place, the values under an object that a saved registry marks where they stand. */
export function applyLeafMarkers(root: AnyObject): DecodedTree {
  let hasAnnotated = false;
  let leafObjects = 0;
  const pending: Container[] = [{ json: root }];
  for (let holder = pending.pop(); holder; holder = pending.pop()) {
    for (const key of Object.keys(holder.json)) {
      const json = holder.json[key];
      if (!isObject(json)) continue;
      const keys = Array.isArray(json) ? [] : Object.keys(json);
      const marker = keys.find((name) => typesByMarker.has(name));
      if (marker === undefined) {
        pending.push({ json, key, above: holder });
        continue;
      }
      const type = typesByMarker.get(marker);
      const content = json[marker];
      const isCollection = (type === 'map' || type === 'set') && Array.isArray(content);
      const value = isCollection ? new Annotated(type, content, marker) : leafOf(type, content);
      if (value === INVALID_LEAF || keys.length > 1) {
        const problem =
          keys.length > 1
            ? `${marker} has other keys beside it`
            : invalidLeafProblem(type, content);
        throw located(malformed(problem, pathTo(holder, key)), { json });
      }
      holder.json[key] = value;
      if (isCollection) {
        hasAnnotated = true;
        pending.push({ json: content as object as AnyObject, key, above: holder });
      } else if (isObject(value)) leafObjects++;
    }
  }
  return { root, hasAnnotated, leafObjects };
}

import { isIndex } from '../../kinds/arrays.js';
import type { AnyObject } from '../../kinds/reflection.js';
import type { LeafType } from '../leaves.js';

/** The annotation of one place of the JSON tree, and those of the places below it. */
export interface Annotation {
  type: LeafType | undefined;
  below: ChildAnnotation[] | undefined;
}

type ChildAnnotation = readonly [key: string | number, annotation: Annotation];

/** Past this length a path starts again one level in, or deep trees would repeat it per leaf. */
const MAX_PATH = 100;

/** The annotations of a holder, with that of its child under `key` added. */
export function withChild(
  annotations: Annotation | undefined,
  key: string | number,
  annotation: Annotation | undefined,
): Annotation | undefined {
  if (!annotation) return annotations;
  if (!annotations) return { type: undefined, below: [[key, annotation]] };
  annotations.below?.push([key, annotation]);
  return annotations;
}

/** A key or an index, as one step of a path in `meta`. */
function annotationStep(key: string | number): string | number {
  const needsEscape = typeof key === 'string' && (key.includes('.') || key.includes('\\'));
  return needsEscape ? key.replace(/[\\.]/g, '\\$&') : key;
}

function flatten({ below }: Annotation, prefix: string, paths: AnyObject): AnyObject {
  for (const [key, annotation] of below ?? []) {
    const path = prefix + annotationStep(key);
    if (annotation.type || path.length > MAX_PATH) paths[path] = annotationJson(annotation);
    else flatten(annotation, `${path}.`, paths);
  }
  return paths;
}

/** The annotation in the form of superjson's `meta.values`. */
export function annotationJson(annotation: Annotation): unknown {
  if (!annotation.type) return flatten(annotation, '', {});
  return annotation.below ? [annotation.type, flatten(annotation, '', {})] : [annotation.type];
}

/** Adds the members for one child to `text`. `prefix` is JSON already, and `length` is its path's. */
function withMembers(
  text: string,
  [key, annotation]: ChildAnnotation,
  prefix: string,
  length: number,
): string {
  const isPlain = typeof key === 'number' || /^\w*$/.test(key);
  const step = `${isPlain ? key : annotationStep(key)}`;
  const path = prefix + (isPlain ? step : JSON.stringify(step).slice(1, -1));
  if (annotation.type || length + step.length > MAX_PATH)
    return `${text}${text ? ',"' : '"'}${path}":${annotationText(annotation)}`;
  const inner = `${path}.`;
  for (const child of annotation.below ?? [])
    text = withMembers(text, child, inner, length + step.length + 1);
  return text;
}

/** The JSON of `annotationJson(annotation)`, without the objects in between. */
export function annotationText({ type, below }: Annotation): string {
  if (!below) return `["${type}"]`;
  // An object lists its indices before all other keys.
  let indices = '';
  let others = '';
  for (const child of below) {
    const [key, annotation] = child;
    if (annotation.type && (typeof key === 'number' || isIndex(key)))
      indices = withMembers(indices, child, '', 0);
    else others = withMembers(others, child, '', 0);
  }
  const paths = `{${indices}${indices && others && ','}${others}}`;
  return type ? `["${type}",${paths}]` : paths;
}

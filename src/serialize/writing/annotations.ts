import { isIndex } from '../../kinds/arrays.js';
import type { Bag } from '../../kinds/reflection.js';
import type { LeafType } from '../leaves.js';

/** The annotation of one place of the JSON tree, and those of the places below it. */
export interface Note {
  type: LeafType | undefined;
  below: Child[] | undefined;
}

type Child = readonly [key: string | number, note: Note];

/** Past this length a path starts again one level in, or deep trees would repeat it per leaf. */
const MAX_PATH = 100;

/** The notes of a holder, with that of its child under `key` added. */
export function withNote(
  notes: Note | undefined,
  key: string | number,
  note: Note | undefined,
): Note | undefined {
  if (!note) return notes;
  if (!notes) return { type: undefined, below: [[key, note]] };
  notes.below?.push([key, note]);
  return notes;
}

/** A key or an index, as one step of a path in `meta`. */
function annotationStep(key: string | number): string | number {
  const needsEscape = typeof key === 'string' && (key.includes('.') || key.includes('\\'));
  return needsEscape ? key.replace(/[\\.]/g, '\\$&') : key;
}

function flatten({ below }: Note, prefix: string, paths: Bag): Bag {
  for (const [key, note] of below ?? []) {
    const path = prefix + annotationStep(key);
    if (note.type || path.length > MAX_PATH) paths[path] = annotationOf(note);
    else flatten(note, `${path}.`, paths);
  }
  return paths;
}

/** The note in the form of superjson's `meta.values`. */
export function annotationOf(note: Note): unknown {
  if (!note.type) return flatten(note, '', {});
  return note.below ? [note.type, flatten(note, '', {})] : [note.type];
}

/** Adds the members for one child to `text`. `prefix` is JSON already, and `length` is its path's. */
function withMembers(text: string, [key, note]: Child, prefix: string, length: number): string {
  const isPlain = typeof key === 'number' || /^\w*$/.test(key);
  const step = `${isPlain ? key : annotationStep(key)}`;
  const path = prefix + (isPlain ? step : JSON.stringify(step).slice(1, -1));
  if (note.type || length + step.length > MAX_PATH)
    return `${text}${text ? ',"' : '"'}${path}":${annotationText(note)}`;
  const inner = `${path}.`;
  for (const child of note.below ?? [])
    text = withMembers(text, child, inner, length + step.length + 1);
  return text;
}

/** The JSON of `annotationOf(note)`, without the objects in between. */
export function annotationText({ type, below }: Note): string {
  if (!below) return `["${type}"]`;
  // An object lists its indices before all other keys.
  let indices = '';
  let others = '';
  for (const child of below) {
    const [key, note] = child;
    if (note.type && (typeof key === 'number' || isIndex(key)))
      indices = withMembers(indices, child, '', 0);
    else others = withMembers(others, child, '', 0);
  }
  const paths = `{${indices}${indices && others && ','}${others}}`;
  return type ? `["${type}",${paths}]` : paths;
}

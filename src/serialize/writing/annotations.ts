import type { Bag } from '../../kinds/reflection.js';

/** What superjson must do to one place of the JSON tree, and to the places below it. */
export interface Note {
  type: unknown;
  below: [key: string | number, note: Note][] | undefined;
}

/** Past this length a path starts again one level in, or deep trees would repeat it per leaf. */
export const MAX_PATH = 100;

/** A key or an index, as one step of a path in `meta`. */
export function annotationStep(key: string | number): string | number {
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

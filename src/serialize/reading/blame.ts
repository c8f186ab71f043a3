import { CloneError, originalOf } from '../../errors/clone-error.js';
import { isObject } from '../../kinds/reflection.js';
import { type Steps, withLine } from '../input/places.js';
import { Annotated } from './annotated.js';

/* Reading keeps no positions. An error only notes what it is about, and its line is looked up then. */

/** The part of a document that is at fault: by its steps, or as the object that it was parsed into. */
type Culprit = { readonly steps: Steps } | { readonly json: object };

const culprits: WeakMap<CloneError, Culprit> = new WeakMap();

/** The first to blame an error knows best. */
export function blame<E>(error: E, culprit: Culprit | undefined): E {
  const original = error instanceof CloneError && originalOf(error);
  if (original && culprit && !culprits.has(original)) culprits.set(original, culprit);
  return error;
}

/** Blames a loop or a missing name, whose path is the name of an entry, on that entry. */
export function blameEntry<E>(error: E, stepsOf: (name: string) => Steps | undefined): E {
  const isAboutNames =
    error instanceof CloneError && ['MALFORMED', 'UNKNOWN_NAME'].includes(error.code);
  const steps = isAboutNames && stepsOf(error.path);
  return steps ? blame(error, { steps }) : error;
}

interface Link {
  readonly value: unknown;
  readonly step?: string | undefined;
  readonly from?: Link;
}

function stepsTo(wanted: object, document: unknown): Steps {
  const links: Link[] = [{ value: document }];
  const seen = new Set<unknown>();
  for (const from of links) {
    const { value } = from;
    if (value === wanted) {
      const steps: string[] = [];
      for (let link: Link | undefined = from; link; link = link.from) {
        if (link.step !== undefined) steps.push(link.step);
      }
      return steps.reverse();
    }
    if (!isObject(value) || ArrayBuffer.isView(value) || seen.has(value)) continue;
    seen.add(value);
    if (value instanceof Annotated) links.push({ value: value.json, step: value.marker, from });
    else {
      for (const [step, child] of Object.entries(value)) {
        if (isObject(child)) links.push({ value: child, step, from });
      }
    }
  }
  return [];
}

/** Reads a parsed document, and gives whatever is wrong with it a line and a column of its text. */
export function withLines<T>(text: string, document: unknown, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const culprit = error instanceof CloneError && culprits.get(originalOf(error));
    if (!culprit) throw error;
    throw withLine(
      error,
      text,
      'steps' in culprit ? culprit.steps : stepsTo(culprit.json, document),
    );
  }
}

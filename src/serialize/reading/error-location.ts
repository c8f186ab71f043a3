import { CloneError, originalOf } from '../../errors/clone-error.js';
import { isObject } from '../../kinds/reflection.js';
import { type Steps, withLine } from '../input/places.js';
import { Annotated } from './annotated.js';

/* Reading keeps no positions. An error only notes what it is about, and its line is looked up then. */

/** The part of a document that is at fault: by its steps, or as the object that it was parsed into. */
type FaultyPart = { readonly steps: Steps } | { readonly json: object };

const faultyParts: WeakMap<CloneError, FaultyPart> = new WeakMap();

/** Notes which part of the file an error is about. The first note stands, as it is the most exact. */
export function located<E>(error: E, part: FaultyPart | undefined): E {
  const original = error instanceof CloneError && originalOf(error);
  if (original && part && !faultyParts.has(original)) faultyParts.set(original, part);
  return error;
}

/** The same for a loop or a missing name, whose path is the name of the entry that it is about. */
export function locatedInEntry<E>(error: E, stepsOf: (name: string) => Steps | undefined): E {
  const isAboutNames =
    error instanceof CloneError && ['MALFORMED', 'UNKNOWN_NAME'].includes(error.code);
  const steps = isAboutNames && stepsOf(error.path);
  return steps ? located(error, { steps }) : error;
}

interface JsonLink {
  readonly value: unknown;
  readonly step?: string | undefined;
  readonly from?: JsonLink;
}

function stepsTo(wanted: object, document: unknown): Steps {
  const links: JsonLink[] = [{ value: document }];
  const seen = new Set<unknown>();
  for (const from of links) {
    const { value } = from;
    if (value === wanted) {
      const steps: string[] = [];
      for (let link: JsonLink | undefined = from; link; link = link.from) {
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
    const part = error instanceof CloneError && faultyParts.get(originalOf(error));
    if (!part) throw error;
    throw withLine(error, text, 'steps' in part ? part.steps : stepsTo(part.json, document));
  }
}

import { CloneError } from '../../errors/clone-error.js';
import { reasonOf } from '../../errors/path.js';
import { malformed } from '../format.js';
import { withTrueKeys } from './escaped-keys.js';
import { firstSyntaxFault } from './places.js';
import { lineAndColumn } from './text.js';

/** Deeper than superjson can write, and far deeper than our own documents go. */
export const MAX_DEPTH = 10_000;

/** Shorter text cannot make `JSON.parse` take much memory, whatever it holds. */
const UNCHECKED_LENGTH = 4_000_000;

export function tooDeep(limit: number): CloneError {
  return new CloneError('LIMIT', `The text nests more than ${limit} levels deep.\nFlatten it.`);
}

export function tooMany(maxNodes: number): CloneError {
  return new CloneError('LIMIT', `The text holds more than ${maxNodes} objects.\nRaise maxNodes.`);
}

/** Markers, annotations and Map entries are brackets too, so this only bounds the damage. */
export function maxBrackets(maxNodes: number): number {
  return 3 * Math.max(maxNodes, 5_000_000);
}

/** Counts brackets, so that a flood of them is refused before it becomes objects. */
function checkBrackets(text: string, maxNodes: number): void {
  let allowed = maxBrackets(maxNodes);
  let depth = 0;
  let inString = false;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit === 34) inString = !inString;
    else if (inString) index += unit === 92 ? 1 : 0;
    else if (unit === 93 || unit === 125) depth--;
    else if (unit === 91 || unit === 123) {
      if (++depth > MAX_DEPTH) throw tooDeep(MAX_DEPTH);
      if (--allowed < 0) throw tooMany(maxNodes);
    }
  }
}

/**
 * Whether a text surely has no marker and at most `limit` objects, so that nobody need look. It errs
 * towards `false`: what is in a string counts too.
 */
export function isSmallAndUnmarked(text: string, limit: number): boolean {
  if (text.includes('$:')) return false;
  let count = 0;
  for (const bracket of '[{') {
    for (let at = text.indexOf(bracket); at >= 0; at = text.indexOf(bracket, at + 1)) {
      if (++count > limit) return false;
    }
  }
  return !text.includes('\\u00');
}

export function notJsonAt(
  place: string,
  problem: string,
  isCut: boolean,
  options?: ErrorOptions,
): CloneError {
  return malformed(
    `it is ${isCut ? 'cut short' : 'not JSON'} at ${place} (${problem})`,
    '',
    options,
  );
}

function notJson(text: string, cause: unknown): CloneError {
  const reason = reasonOf(cause);
  // The host's own message has a position for some faults only.
  const { offset, problem } = firstSyntaxFault(text) ?? {
    offset: Number(/position (\d+)/.exec(reason)?.[1] ?? text.length),
    problem: reason,
  };
  const isCut = /end of|EOF|Unterminated/i.test(reason) || offset === text.length;
  return notJsonAt(lineAndColumn(text, offset), problem, isCut, { cause });
}

export function parseJson(text: string, maxNodes: number): unknown {
  if (text.length > UNCHECKED_LENGTH) checkBrackets(text, maxNodes);
  try {
    return withTrueKeys(text, JSON.parse(text));
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw notJson(text, cause);
    throw new CloneError('LIMIT', 'The text nests too deep for this runtime.\nFlatten it.');
  }
}

import { CloneError } from '../../errors/clone-error.js';
import { reasonOf } from '../../errors/path.js';
import { malformed } from '../format.js';

export function toJson(document: unknown, indent?: number | string): string {
  try {
    return JSON.stringify(document, undefined, indent) ?? 'null';
  } catch (cause) {
    if (!(cause instanceof RangeError))
      throw malformed(`it is not JSON (${reasonOf(cause)})`, '', { cause });
    const message = `The document is too large or too deep (${reasonOf(cause)}).\nSplit it.`;
    throw new CloneError('LIMIT', message, '', { cause });
  }
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: those are what JSON escapes.
const hasEscapes: RegExp = /["\\\0-\x1f\ud800-\udfff]/;

/** A string as JSON. Most need no escape, and are written much sooner so. */
export function quote(text: string): string {
  return hasEscapes.test(text) ? JSON.stringify(text) : `"${text}"`;
}

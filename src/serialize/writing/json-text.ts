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

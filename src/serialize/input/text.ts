import { invalidArgument, show } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';

export const DEFAULT_MAX_BYTES = 256 * 1024 * 1024;

function tooLarge(maxBytes: number): CloneError {
  return new CloneError('LIMIT', `The text is over ${maxBytes} bytes.\nRaise maxBytes.`);
}

/** Checks the size that the text has in UTF-8. */
export function checkSize(text: string, maxBytes: number): void {
  if (text.length * 3 <= maxBytes) return;
  let bytes = text.length;
  for (let index = 0; index < text.length && bytes <= maxBytes; index++) {
    const unit = text.charCodeAt(index);
    if (unit >= 0x80) bytes += unit < 0x800 || (unit >= 0xd800 && unit < 0xe000) ? 1 : 2;
  }
  if (bytes > maxBytes) throw tooLarge(maxBytes);
}

export function lineAndColumn(text: string, offset: number): string {
  const lineEnd = /\r\n?|\n/g;
  let line = 1;
  let start = 0;
  for (; lineEnd.test(text) && lineEnd.lastIndex <= offset; line++) start = lineEnd.lastIndex;
  return `line ${line}, column ${offset - start + 1}`;
}

function wrongEncoding(problem: string): CloneError {
  return new CloneError(
    'MALFORMED',
    `Cannot read the text: its encoding is ${problem}.\nSave the file as UTF-8.`,
  );
}

/** JSON starts with an ASCII character, so zero bytes show the encoding where no mark does. */
function encodingOf([a, b, c, d]: Uint8Array): string {
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) {
    throw wrongEncoding('UTF-32, or it is not text');
  }
  if (a === 0 || (a === 0xfe && b === 0xff)) return 'UTF-16BE';
  return b === 0 || (a === 0xff && b === 0xfe) ? 'UTF-16LE' : 'UTF-8';
}

function decodeBytes(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    const offset = text.indexOf('\ufffd');
    const guess =
      offset === text.length - 1 ? 'It may be cut short' : 'It may be a legacy code page';
    throw wrongEncoding(`not valid ${encoding} at ${lineAndColumn(text, offset)}. ${guess}`);
  }
}

/** The text of a user's file, without its byte-order mark. */
export function readText(input: unknown, maxBytes: number): string {
  let text: string;
  if (typeof input === 'string') {
    checkSize(input, maxBytes);
    text = input;
  } else if (ArrayBuffer.isView(input)) {
    if (input.byteLength > maxBytes) throw tooLarge(maxBytes);
    text = decodeBytes(new Uint8Array(input.buffer, input.byteOffset, input.byteLength));
  } else throw invalidArgument(`The input must be a string or a Uint8Array, not ${show(input)}.`);
  if (text.slice(0, 4).includes('\0')) {
    throw new CloneError(
      'MALFORMED',
      'Cannot read the text: it looks like UTF-16 that was decoded in another encoding.\nPass the bytes of the file, not a string.',
    );
  }
  return text.startsWith('\ufeff') ? text.replace(/^\ufeff+/, '') : text;
}

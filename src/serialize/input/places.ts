import { printParseErrorCode, visit } from 'jsonc-parser';
import { show } from '../../errors/arguments.js';
import { type CloneError, reworded } from '../../errors/clone-error.js';
import { attempt } from '../../kinds/reflection.js';
import { lineAndColumn } from './text.js';

/* Finds places in a text. This is slow beside `JSON.parse`, so it runs once something is wrong. */

/** The keys and indices that lead from the top of a JSON text to one of its values. */
export type Steps = readonly (string | number)[];

/** The parser's complaint in words, with what stands at that place. */
export function syntaxProblem(text: string, code: number, offset: number, length: number): string {
  const words = printParseErrorCode(code)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  const found = text.slice(offset, offset + Math.min(length, 30));
  if (/^(<{7}|={7}|>{7})/.test(found)) return 'a merge conflict has not been resolved';
  const unit = text.charCodeAt(offset);
  // Such as a no-break space or a curly quote, which look like the right character.
  const odd = unit > 126 ? ` (U+${unit.toString(16).toUpperCase().padStart(4, '0')})` : '';
  return `${words}, found ${found ? show(found) : 'the end'}${odd}`;
}

export interface SyntaxFault {
  readonly offset: number;
  readonly problem: string;
}

/** Where a text stops being JSON. Nothing if it nests too deep to tell. */
export function firstSyntaxFault(text: string): SyntaxFault | undefined {
  let fault: SyntaxFault | undefined;
  const onError = (code: number, offset: number, length: number): never => {
    fault = { offset, problem: syntaxProblem(text, code, offset, length) };
    // The parser would go on to the end.
    throw fault;
  };
  attempt(() => visit(text, { onError }, { disallowComments: true }));
  return fault;
}

/** Where the steps lead, or the last place on their way that the text has. A property starts at its key. */
function offsetAt(text: string, steps: Steps): number {
  /** The key or the index that is being read, at each level. */
  const position: (string | number)[] = [];
  let matched = 0;
  let deepest = 0;
  let found = Math.max(text.search(/\S/), 0);
  const arrive = (offset: number): void => {
    const level = position.length - 1;
    matched = Math.min(matched, level);
    if (matched < level || level >= steps.length) return;
    if (String(position[level]) !== String(steps[level])) return;
    // Of a repeated key the last counts.
    if (++matched >= deepest) [deepest, found] = [matched, offset];
  };
  const value = (offset: number): void => {
    const index = position.at(-1);
    if (typeof index !== 'number') return;
    position[position.length - 1] = index + 1;
    arrive(offset);
  };
  const begin =
    (first: string | number) =>
    (offset: number): void => {
      value(offset);
      position.push(first);
    };
  const end = (): void => void position.pop();
  attempt(() =>
    visit(
      text,
      {
        onObjectBegin: begin(''),
        onArrayBegin: begin(-1),
        onObjectEnd: end,
        onArrayEnd: end,
        onLiteralValue: (_, offset) => value(offset),
        onObjectProperty(key, offset) {
          position[position.length - 1] = key;
          arrive(offset);
        },
      },
      { allowTrailingComma: true },
    ),
  );
  return found;
}

/** The same error, with the line and column of a value at the end of its first sentence. */
export function withLine(error: CloneError, text: string, steps: Steps): CloneError {
  const place = ` (${lineAndColumn(text, offsetAt(text, steps))})`;
  return reworded(
    error,
    error.message.replace(/\.?(\n|$)/, (end) => place + end),
  );
}

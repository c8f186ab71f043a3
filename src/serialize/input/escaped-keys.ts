import { isJsonObject } from '../format.js';

/*
 * The JSON.parse of some V8 versions, Node 24's among them, can take a key with an escape for a key
 * that it has met before: "\n" for a backslash. There, such keys are parsed apart from their objects.
 */

let isAffected: boolean | undefined;

function misreadsKeys(): boolean {
  const [, second] = ['\\', 'n'].map((letter) => JSON.parse(`{"probe":0,"\\${letter}":0}`));
  return !('\n' in second);
}

/** The value of a valid JSON text, given what `JSON.parse` made of it. */
export function withTrueKeys(text: string, parsed: unknown): unknown {
  isAffected ??= misreadsKeys();
  if (!isAffected) return parsed;
  const keys = new Map<string, string>();
  const prefix = `${Math.random()}:`;
  const colon = /\s*:/y;
  let rewritten = '';
  let copied = 0;
  for (let end = text.indexOf('\\'); end >= 0; end = text.indexOf('\\', end)) {
    const start = text.lastIndexOf('"', end);
    while (text[end] !== '"') end += text[end] === '\\' ? 2 : 1;
    colon.lastIndex = ++end;
    if (!colon.test(text)) continue;
    const standIn = prefix + keys.size;
    keys.set(standIn, JSON.parse(text.slice(start, end)));
    rewritten += `${text.slice(copied, start)}"${standIn}"`;
    copied = end;
  }
  if (keys.size === 0) return parsed;
  return JSON.parse(rewritten + text.slice(copied), (_, value: unknown) =>
    isJsonObject(value)
      ? Object.fromEntries(Object.entries(value).map(([key, held]) => [keys.get(key) ?? key, held]))
      : value,
  );
}

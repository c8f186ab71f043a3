import { visit } from 'jsonc-parser';
import { show } from '../../errors/arguments.js';
import { malformed } from '../format.js';
import { tooDeep } from '../input/json.js';
import { lineAndColumn } from '../input/text.js';

/** The parser recurses. What `save` writes stays under half of this. */
const MAX_SAVED_DEPTH = 2000;

/**
 * The names of a saved registry of format 2, in the file's order. A key that is repeated anywhere is
 * refused: a merge can leave one, and `JSON.parse` would drop a value in silence.
 */
export function entryNames(text: string): string[] {
  const open: (Set<string> | undefined)[] = [];
  const names: string[] = [];
  const begin = (keys?: Set<string>): void => {
    if (open.push(keys) > MAX_SAVED_DEPTH) throw tooDeep(MAX_SAVED_DEPTH);
  };
  const end = (): void => void open.pop();
  visit(text, {
    onObjectBegin: () => begin(new Set()),
    onArrayBegin: () => begin(),
    onObjectEnd: end,
    onArrayEnd: end,
    onObjectProperty(key, offset) {
      const keys = open.at(-1) as Set<string>;
      const isName = open.length === 2;
      if (keys.has(key)) {
        const place = lineAndColumn(text, offset);
        throw malformed(`the ${isName ? 'name' : 'key'} ${show(key)} is given twice (${place})`);
      }
      keys.add(key);
      if (isName) names.push(key);
    },
  });
  return names;
}

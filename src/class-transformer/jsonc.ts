import { visit } from 'jsonc-parser';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { define } from '../kinds/reflection.js';
import { tooDeep, tooMany } from '../serialize/input/json.js';
import { syntaxProblem } from '../serialize/input/places.js';
import { lineAndColumn } from '../serialize/input/text.js';
import { MAX_CONFIG_DEPTH, MAX_CONFIG_VALUES, tooManyValues } from './limits.js';

/** JSON with comments and trailing commas. A repeated key is an error, as one value would be lost. */
export function parseJsonc(text: string, maxNodes: number): unknown {
  const top: unknown[] = [];
  const open: object[] = [top];
  let key = '';
  let containers = 0;
  let values = 0;
  const maxValues = Math.max(maxNodes, MAX_CONFIG_VALUES);
  const fail = (problem: string, offset: number): never => {
    const place = lineAndColumn(text, offset);
    throw new CloneError(
      'MALFORMED',
      `Cannot read the config at ${place}: ${problem}.\nCorrect it there.`,
    );
  };
  const add = (value: unknown): void => {
    if (++values > maxValues) throw tooManyValues(maxValues);
    const holder = open.at(-1) as object;
    if (Array.isArray(holder)) holder.push(value);
    else define(holder, key, value);
  };
  const begin = (container: object): void => {
    add(container);
    if (open.push(container) > MAX_CONFIG_DEPTH) throw tooDeep(MAX_CONFIG_DEPTH);
    if (++containers > maxNodes) throw tooMany(maxNodes);
  };
  const end = (): void => void open.pop();
  visit(
    text,
    {
      onObjectBegin: () => begin({}),
      onArrayBegin: () => begin([]),
      onObjectEnd: end,
      onArrayEnd: end,
      onLiteralValue: add,
      onObjectProperty(name, offset) {
        if (Object.hasOwn(open.at(-1) as object, name))
          fail(`the key ${show(name)} is repeated`, offset);
        key = name;
      },
      onError: (code, offset, length) => fail(syntaxProblem(text, code, offset, length), offset),
    },
    { allowTrailingComma: true },
  );
  return top[0];
}

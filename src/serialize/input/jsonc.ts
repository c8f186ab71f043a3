import { visit } from 'jsonc-parser';
import { show } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';
import { define } from '../../kinds/reflection.js';
import { DEFAULT_MAX_NODES } from '../../rules/settings.js';
import { notJsonAt, tooDeep, tooMany } from './json.js';
import { syntaxProblem } from './places.js';
import { lineAndColumn } from './text.js';

export interface JsoncOptions {
  /** What messages call the file. */
  readonly subject: 'config' | 'document';
  /** The most levels of objects and lists. The parser recurses, so keep it to a few thousand. */
  readonly maxDepth: number;
  /** The most objects and lists. */
  readonly maxNodes: number;
  /** The most values of any type. A short text can hold many, so its size does not bound them. */
  readonly maxValues?: number;
  /** The key of the top object under which the keys are the names of entries. */
  readonly namesUnder?: string;
}

export interface Jsonc {
  readonly value: unknown;
  /** The keys under `namesUnder`, in the file's order. An object would list "404" first. */
  readonly names: readonly string[];
}

/**
 * Reads JSON with comments and trailing commas, as people write it in configs and saved registries.
 * A repeated key is an error: a merge can leave one, and one of its values would be lost.
 */
export function parseJsonc(text: string, options: JsoncOptions): Jsonc {
  const { subject, maxDepth, maxNodes, namesUnder } = options;
  const { maxValues = Math.max(maxNodes, DEFAULT_MAX_NODES) } = options;
  const top: unknown[] = [];
  const open: object[] = [top];
  const names: string[] = [];
  let key = '';
  let topKey = '';
  let containers = 0;
  let values = 0;
  const fail = (problem: string, fix = 'Correct it there'): never => {
    throw new CloneError('MALFORMED', `Cannot read the ${subject}${problem}.\n${fix}.`);
  };
  const add = (value: unknown): void => {
    if (++values > maxValues) {
      const problem = `The ${subject} holds more than ${maxValues} values.`;
      throw new CloneError('LIMIT', `${problem}\nSplit it, or raise maxNodes.`);
    }
    const holder = open.at(-1) as object;
    if (Array.isArray(holder)) holder.push(value);
    else define(holder, key, value);
  };
  const begin = (container: object): void => {
    add(container);
    if (open.length > maxDepth) throw tooDeep(maxDepth);
    if (++containers > maxNodes) throw tooMany(maxNodes);
    open.push(container);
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
        if (open.length === 2) topKey = name;
        const isName = open.length === 3 && topKey === namesUnder;
        if (Object.hasOwn(open.at(-1) as object, name)) {
          const place = lineAndColumn(text, offset);
          const problem =
            subject === 'document'
              ? `: the ${isName ? 'name' : 'key'} ${show(name)} is given twice (${place})`
              : ` at ${place}: the key ${show(name)} is repeated`;
          fail(problem, 'Remove or rename one of the two');
        }
        if (isName) names.push(name);
        key = name;
      },
      onError(code, offset, length) {
        const problem = syntaxProblem(text, code, offset, length);
        const isCut = offset + length >= text.length && /end/.test(problem);
        const place = lineAndColumn(text, offset);
        if (subject === 'document') throw notJsonAt(place, problem, isCut);
        fail(`${isCut ? ', which is cut short' : ''} at ${place}: ${problem}`);
      },
    },
    { allowTrailingComma: true },
  );
  return { value: top[0], names };
}

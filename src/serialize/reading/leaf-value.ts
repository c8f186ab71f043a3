import { SuperJSON } from 'superjson';
import { show } from '../../errors/arguments.js';
import { attempt } from '../../kinds/reflection.js';
import { dateOf } from '../iso-date.js';

const oddNumber: RegExp = /^(NaN|-?Infinity|-0)$/;
const integer: RegExp = /^-?\d+$/;

/** The text that each of superjson's leaves must have. It would turn any other into something. */
const leafTexts: ReadonlyMap<unknown, RegExp> = new Map([
  ['bigint', integer],
  ['number', oddNumber],
  ['regexp', /^\/.+\/[a-z]*$/s],
  ['URL', /:/],
]);

function fitsLeaf(type: unknown, json: unknown): boolean {
  const has = (text: unknown, pattern: RegExp | undefined): boolean =>
    typeof text === 'string' && !!pattern?.test(text);
  if (!Array.isArray(type)) return has(json, leafTexts.get(type));
  const [family, name] = type;
  return (
    family === 'typed-array' &&
    has(name, /^\w+\d\w*Array$/) &&
    Array.isArray(json) &&
    json.every((element) =>
      name.startsWith('Big')
        ? has(element, integer)
        : typeof element === 'number' || has(element, oddNumber),
    )
  );
}

function regExpOf(literal: string): RegExp {
  const end = literal.lastIndexOf('/');
  return new RegExp(literal.slice(1, end), literal.slice(end + 1));
}

let superjson: SuperJSON | undefined;

/** What `leafOf` gives for JSON that its type cannot have. */
export const INVALID_LEAF: unique symbol = Symbol('invalid leaf');

/** The value that a type and its JSON stand for. */
export function leafOf(type: unknown, json: unknown): unknown {
  if (type === 'Date') return (typeof json === 'string' && dateOf(json)) || INVALID_LEAF;
  if (type === 'undefined') return json === null ? undefined : INVALID_LEAF;
  if (!fitsLeaf(type, json)) return INVALID_LEAF;
  if (type === 'bigint') return BigInt(json as string);
  if (type === 'number') return Number(json);
  if (type === 'URL') return attempt(() => new URL(json as string)) ?? INVALID_LEAF;
  if (type === 'regexp') return attempt(() => regExpOf(json as string)) ?? INVALID_LEAF;
  // What is left is superjson's form of typed arrays.
  // Our own instance, so that what the program registers with superjson changes nothing here.
  superjson ??= new SuperJSON();
  const document = { json, meta: { values: [type], v: 1 } } as never;
  return attempt(() => superjson?.deserialize(document, { inPlace: true })) ?? INVALID_LEAF;
}

export function invalidLeafProblem(type: unknown, json: unknown): string {
  return `${show(json)} cannot be read as ${show(Array.isArray(type) ? type[1] : type)}`;
}

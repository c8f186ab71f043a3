import { CloneError } from './clone-error.js';

/** A test of an argument, and the words for what passes it. */
export type Expectation = readonly [test: (value: unknown) => boolean, words: string];

export const aFunction: Expectation = [(value) => typeof value === 'function', 'a function'];
export const aBoolean: Expectation = [(value) => typeof value === 'boolean', 'true or false'];
export const aName: Expectation = [(value) => typeof value === 'string', 'a string'];
export const anArray: Expectation = [Array.isArray, 'an array'];
export const aRecord: Expectation = [
  (value) => typeof value === 'object' && value !== null && !(Symbol.iterator in value),
  'a plain object',
];

export function aCountFrom(least: number): Expectation {
  return [
    (value) => Number.isSafeInteger(value) && (value as number) >= least,
    `a whole number, ${least} or more`,
  ];
}

export function oneOf(...choices: string[]): Expectation {
  return [(value) => choices.includes(value as string), `'${choices.join("' or '")}'`];
}

export function invalidArgument(message: string): CloneError {
  return new CloneError('INVALID_ARGUMENT', message);
}

export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 100));
  if (Array.isArray(value)) return 'an array';
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value ? 'an object' : String(value);
}

export function check(what: string, value: unknown, [test, words]: Expectation): void {
  if (!test(value)) throw invalidArgument(`${what} must be ${words}, not ${show(value)}.`);
}

/** Unknown options are refused too: a misspelt one would otherwise be ignored in silence. */
export function checkOptions(
  caller: string,
  options: unknown,
  expected: Record<string, Expectation>,
): void {
  check(`The options of ${caller}`, options, aRecord);
  for (const [key, value] of Object.entries(options as object)) {
    if (!Object.hasOwn(expected, key)) {
      throw invalidArgument(
        `${caller} has no option ${show(key)}. It takes ${Object.keys(expected).join(', ')}.`,
      );
    }
    if (value !== undefined) check(`${key} of ${caller}`, value, expected[key] as Expectation);
  }
}

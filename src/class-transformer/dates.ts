import { show } from '../errors/arguments.js';
import { readDate } from './date-text.js';
import type { Decorators } from './decorators.js';
import type { Pair } from './pairs.js';

/** `@Type(() => Date)` turns a mistyped date into a wrong or an invalid one without a word. */
export function dateProblem(
  { given, made, field }: Pair,
  decorators: Decorators,
): string | undefined {
  if (!(made instanceof Date) || !field) return undefined;
  const isValid = !Number.isNaN(made.getTime());
  const isClear =
    typeof given === 'string'
      ? readDate(given)?.getTime() === made.getTime()
      : typeof given === 'number' || given instanceof Date;
  if ((isValid && isClear) || decorators.conversionOf(field) !== 'toDate') return undefined;
  const problem = isValid
    ? `is the unclear date ${show(given)}`
    : `is not a valid date: ${show(given)}`;
  return `${problem}.\nWrite a real day as 2026-01-31, or a time with its zone as 2026-01-31T09:00:00Z.`;
}

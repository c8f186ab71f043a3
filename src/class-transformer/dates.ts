import { show } from '../errors/arguments.js';
import { dateOf, isRealDay } from '../serialize/leaves.js';
import type { Decorators } from './decorators.js';
import type { Pair } from './pairs.js';

const months: readonly string[] = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** A month in words and a time with its zone, as `toUTCString` and `toString` write them. */
const worded: RegExp =
  /^(?:[A-Z][a-z]{2},? )?(?:(\d\d?) ([A-Z][a-z]{2})|([A-Z][a-z]{2}) (\d\d?),?) (\d{4}) \d\d:\d\d(?::\d\d)? (?:(?:GMT|UTC)(?:[+-]\d{4})?|[+-]\d{4})(?: \([^()]*\))?$/;

/** Whether a text means the same moment to every reader, in every time zone. */
function hasOneMeaning(text: string): boolean {
  if (dateOf(text) || /^\d{4}(-(0[1-9]|1[0-2]))?$/.test(text)) return true;
  const [, dayFirst, monthSecond, month = monthSecond, day = dayFirst, year] =
    worded.exec(text) ?? [];
  return isRealDay(Number(year), months.indexOf(month ?? '') + 1, Number(day));
}

/** `@Type(() => Date)` turns a mistyped date into a wrong or an invalid one without a word. */
export function dateProblem(
  { given, made, field }: Pair,
  decorators: Decorators,
): string | undefined {
  if (!(made instanceof Date) || !field) return undefined;
  const isValid = !Number.isNaN(made.getTime());
  const isClear =
    typeof given === 'string'
      ? hasOneMeaning(given)
      : typeof given === 'number' || given instanceof Date;
  if ((isValid && isClear) || decorators.conversionOf(field) !== 'toDate') return undefined;
  const problem = isValid
    ? `is the unclear date ${show(given)}`
    : `is not a valid date: ${show(given)}`;
  return `${problem}.\nWrite a real day as 2026-01-31, or a time with its zone as 2026-01-31T09:00:00Z.`;
}

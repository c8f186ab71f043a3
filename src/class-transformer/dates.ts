import { type Blueprint, placeOf } from '../blueprint/blueprint.js';
import { capture } from '../blueprint/capture.js';
import { show } from '../errors/arguments.js';
import { inEntry } from '../errors/user-function.js';
import type { Settings } from '../rules/settings.js';
import { pathOf } from '../walk/trail.js';
import { badEntry } from './config-entries.js';

/** Whether `new Date` has to guess at a text: which number is the day, or what 30 February means. */
function isGuessed(text: string): boolean {
  const [, first, second] = /^(\d\d?)[./-](\d\d?)[./-]\d\d/.exec(text) ?? [];
  if (first) return Number(first) <= 12 && Number(second) <= 12 && Number(first) !== Number(second);
  const [day] = /^\d{4}-\d\d-\d\d/.exec(text) ?? [];
  return !!day && !new Date(day).toJSON()?.startsWith(day);
}

/** `@Type(() => Date)` turns a mistyped date into a wrong or an invalid one without a word. */
export function checkDates(
  name: string,
  plain: unknown,
  template: unknown,
  settings: Settings,
): void {
  const blueprintOf = (value: unknown): Blueprint => inEntry(name, () => capture(value, settings));
  const blueprint = blueprintOf(template);
  const dates = blueprint.parts.filter(({ shape }) => shape.kind?.name === 'Date');
  if (dates.length === 0) return;
  const guesses = new Map(
    blueprintOf(plain)
      .parts.flatMap(({ values }) => values)
      .filter((value): value is string => typeof value === 'string' && isGuessed(value))
      .map((text) => [Date.parse(text), text]),
  );
  for (const date of dates) {
    const time = date.values[0] as number;
    if (!Number.isNaN(time) && !guesses.has(time)) continue;
    const problem = Number.isNaN(time)
      ? 'is not a valid date'
      : `is the unclear date ${show(guesses.get(time))}`;
    throw badEntry(
      name,
      `${pathOf(placeOf(blueprint, date))} ${problem}.\nWrite it as 2026-01-31.`,
      'value',
    );
  }
}

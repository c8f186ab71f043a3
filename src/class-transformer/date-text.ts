import { dateOf, isRealDay } from '../serialize/leaves.js';

/* `new Date(text)` guesses, and each host guesses in its own way. So the spellings are read here. */

const months: readonly string[] =
  'january february march april may june july august september october november december'.split(
    ' ',
  );

const weekday = /(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? )?/
  .source;
const time =
  /(?:t|,? (?:at )?)(?<hour>\d\d?)(?::?(?<minute>\d\d)(?::?(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?)?(?: ?(?<half>[ap])\.?m\.?)?/
    .source;
/** After an offset, Go writes the zone's name. `toString` writes it in brackets. */
const zone =
  / ?(?:z|utc?|gmt|(?<region>[ecmp])(?<season>[sd])t|(?:utc?|gmt)?(?<sign>[+-])(?<zoneHours>\d\d?)(?::?(?<zoneMinutes>\d\d)(?: [a-z]{3,5})?)?)(?: \([^()]*\))?/
    .source;

const spellings: readonly RegExp[] = [
  /(?<year>\d{4})[-/.](?<month>\d\d?|[a-z]+)[-/.](?<day>\d\d?)/,
  /(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)/,
  /(?<year>\d{4}) (?<month>[a-z]+) (?<day>\d\d?)/,
  /(?<day>\d\d?)(?:st|nd|rd|th|\.)?[ /-](?<month>[a-z]+)\.?,?[ /-](?<year>\d{4})/,
  /(?<month>[a-z]+)\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})/,
  /(?<first>\d\d?)[-/.](?<next>\d\d?)[-/.](?<year>\d{4})/,
  // Without a time, "-05" after the day could as well be an hour.
].map(({ source }) => new RegExp(`^${weekday}${source}(?:${time}|(?= ?[a-z]))${zone}$`));

/** Java and Unix's `date` write the year last. */
const yearAfterTime: RegExp = /( \d\d?:\d\d.*)( \d{4})$/;

type DateParts = Partial<Record<string, string>>;

/** Two bare numbers have one meaning only if they are equal, or if one is too large for a month. */
function monthAndDay({ month = '', day, first, next }: DateParts): [month: number, day: number] {
  if (first) {
    const [low, high] = [Number(first), Number(next)].sort((a, b) => a - b) as [number, number];
    return [high > 12 || low === high ? low : 0, high];
  }
  const named = months.findIndex((name) => month.length > 2 && name.startsWith(month)) + 1;
  return [named || Number(month), Number(day)];
}

function dateFrom(parts: DateParts): Date | undefined {
  const number = (name: string): number => Number(parts[name] ?? 0);
  const [month, day] = monthAndDay(parts);
  const { half, fraction = '', sign, region, season } = parts;
  if (!isRealDay(number('year'), month, day) || (half && number('hour') > 12)) return undefined;
  const hour = half ? (number('hour') % 12) + (half === 'p' ? 12 : 0) : number('hour');
  const pad = (value: number): string => String(value).padStart(2, '0');
  const clock = [hour, number('minute'), number('second')].map(pad).join(':');
  // The zones of North America, as RFC 2822 defines them.
  const behind = region && 5 + 'ecmp'.indexOf(region) - (season === 'd' ? 1 : 0);
  const offset = `${sign ?? '-'}${pad(behind || number('zoneHours'))}:${pad(number('zoneMinutes'))}`;
  const milliseconds = fraction.padEnd(3, '0').slice(0, 3);
  return dateOf(`${parts.year}-${pad(month)}-${pad(day)}T${clock}.${milliseconds}${offset}`);
}

/**
 * The moment that a text means to every reader, in every time zone. Nothing if there is no such moment.
 *
 * @example
 * readDate('31 January 2026 10:00 +0100'); // 2026-01-31T09:00:00Z
 * readDate('01/02/2026'); // undefined
 */
export function readDate(text: string): Date | undefined {
  if (/^\d{4}(-(0[1-9]|1[0-2]))?$/.test(text)) return new Date(text);
  const standard = dateOf(text);
  if (standard) return standard;
  const words = text.trim().replace(/\s+/g, ' ').toLowerCase().replace(yearAfterTime, '$2$1');
  for (const spelling of spellings) {
    const parts = spelling.exec(words)?.groups;
    if (parts) return dateFrom(parts);
  }
  return undefined;
}

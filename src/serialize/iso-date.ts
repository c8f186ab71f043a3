/* Dates as text. Those of the years 1000 to 9999 take a third of the time that the built-in functions need. */

const isoDate: RegExp =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d))?$/;

/** What `toISOString` writes. */
const usualDate: RegExp = /^[1-9]\d{3}-\d\d-\d\dT(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d{3}Z$/;

const DAY = 86_400_000;

/** Whether a month has such a day. `new Date` would go on into the next month. */
export function isRealDay(year: number, month: number, day: number): boolean {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const isShort = month === 4 || month === 6 || month === 9 || month === 11;
  const length = month === 2 ? (isLeap ? 29 : 28) : isShort ? 30 : 31;
  return month >= 1 && month <= 12 && day >= 1 && day <= length;
}

function digitsAt(text: string, from: number, count: number): number {
  let number = 0;
  for (let at = from; at < from + count; at++) number = number * 10 + text.charCodeAt(at) - 48;
  return number;
}

/** The Date that a text means wherever it is read. Nothing if it is no real day and time. */
export function dateOf(text: string): Date | undefined {
  if (usualDate.test(text)) {
    const year = digitsAt(text, 0, 4);
    const month = digitsAt(text, 5, 2);
    const day = digitsAt(text, 8, 2);
    if (!isRealDay(year, month, day)) return undefined;
    const seconds =
      digitsAt(text, 11, 2) * 3600 + digitsAt(text, 14, 2) * 60 + digitsAt(text, 17, 2);
    return new Date(Date.UTC(year, month - 1, day) + seconds * 1000 + digitsAt(text, 20, 3));
  }
  const parts = isoDate.exec(text);
  if (!parts || !isRealDay(Number(parts[1]), Number(parts[2]), Number(parts[3]))) return undefined;
  // Only the standard spelling is read alike everywhere. In any other, V8 takes the year 50 for 1950.
  const date = new Date(text.replace(' ', 'T').replace(/(?<=:.*[+-]\d\d)(?=\d\d$)/, ':'));
  return Number.isNaN(date.getTime()) ? undefined : date;
}

/** The character code of one decimal digit of a number. */
function digit(number: number, unit: number): number {
  return 48 + (((number / unit) | 0) % 10);
}

/** The `toISOString` of a valid time. */
export function isoText(time: number): string {
  const date = new Date(time);
  const year = date.getUTCFullYear();
  if (year < 1000 || year > 9999) return date.toISOString();
  const month = date.getUTCMonth() + 1;
  const day = date.getUTCDate();
  const ms = (time - Math.floor(time / DAY) * DAY) | 0;
  const hour = (ms / 3_600_000) | 0;
  const minute = ((ms / 60_000) | 0) % 60;
  const second = ((ms / 1000) | 0) % 60;
  // biome-ignore format: a line for each field, with the character that follows it: - - T : : . Z
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), 45,
    digit(month, 10), digit(month, 1), 45,
    digit(day, 10), digit(day, 1), 84,
    digit(hour, 10), digit(hour, 1), 58,
    digit(minute, 10), digit(minute, 1), 58,
    digit(second, 10), digit(second, 1), 46,
    digit(ms, 100), digit(ms, 10), digit(ms, 1), 90,
  );
}

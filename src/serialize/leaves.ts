/*
 * The values that JSON lacks, and that are written as a string or a list with a *type* beside it: in
 * `meta` in format 1, and on the spot in format 2. The types and their spellings are superjson's.
 */

/** The marker under which format 2 writes each type. */
export const leafMarkers = {
  undefined: '$:undefined',
  number: '$:number',
  bigint: '$:bigint',
  Date: '$:Date',
  regexp: '$:RegExp',
  URL: '$:URL',
  set: '$:Set',
  map: '$:Map',
} as const;

export type LeafType = keyof typeof leafMarkers;

const isoDate: RegExp =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d))?$/;

/** Whether a month has such a day. `new Date` would go on into the next month. */
export function isRealDay(year: number, month: number, day: number): boolean {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const length = month === 2 ? (isLeap ? 29 : 28) : [4, 6, 9, 11].includes(month) ? 30 : 31;
  return month >= 1 && month <= 12 && day >= 1 && day <= length;
}

/** The Date that a text means wherever it is read. Nothing if it is no real day and time. */
export function dateOf(text: string): Date | undefined {
  const parts = isoDate.exec(text);
  if (!parts || !isRealDay(Number(parts[1]), Number(parts[2]), Number(parts[3]))) return undefined;
  const date = new Date(text);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

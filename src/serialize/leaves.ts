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

export { dateOf, isRealDay } from './iso-date.js';

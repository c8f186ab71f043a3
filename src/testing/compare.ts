import { checkOptions } from '../errors/arguments.js';
import { at } from '../errors/path.js';
import type { Difference } from './comparison.js';
import { type CompareOptions, CopyCheck, compareOptions } from './copy-check.js';

/** A difference under any of the five laws. */
export type Violation = Omit<Difference, 'law'> & { law: Difference['law'] | 'untouched' };

const MAX_LISTED = 10;

export function listViolations(violations: readonly Violation[]): string {
  const lines = violations
    .slice(0, MAX_LISTED)
    .map(({ law, path, message }) => `  ${law}${at(path) || ' at the root'}: ${message}`);
  if (violations.length > MAX_LISTED) lines.push(`  and ${violations.length - MAX_LISTED} more`);
  return lines.join('\n');
}

/**
 * Every way in which `copy` is not an exact, independent copy of `source`. Empty if it is one.
 *
 * @example
 * compareCopy(order, { ...order }); // [{ law: 'independent', path: 'lines', message: … }]
 */
export function compareCopy<T = unknown>(
  source: T,
  copy: unknown,
  options: CompareOptions<T> = {},
): Difference[] {
  checkOptions('compareCopy', options, compareOptions);
  return CopyCheck.run(options, (check) => check.differences(source, copy));
}

/**
 * Throws, listing the differences, unless `copy` is an exact, independent copy of `source`.
 *
 * @example
 * assertCopy(order, order.clone());
 */
export function assertCopy<T = unknown>(
  source: T,
  copy: unknown,
  options: CompareOptions<T> = {},
): void {
  const differences = compareCopy(source, copy, options);
  if (differences.length > 0) throw new Error(`Not a true copy:\n${listViolations(differences)}`);
}

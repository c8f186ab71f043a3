import type { Cloner } from '../cloner/cloner.js';
import { checkOptions } from '../errors/arguments.js';
import { at } from '../errors/path.js';
import { aCloner, settingsOf } from '../rules/options.js';
import { Comparison, type Difference } from './comparison.js';
import { ExpectedRules } from './expected-rules.js';

/**
 * The options of {@link compareCopy} and {@link assertCopy}.
 *
 * @example
 * assertCopy(source, cloner.clone(source), { cloner });
 */
export interface CompareOptions {
  /** Its rules say what is shared or omitted on purpose. */
  cloner?: Cloner;
}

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
export function compareCopy(
  source: unknown,
  copy: unknown,
  options: CompareOptions = {},
): Difference[] {
  checkOptions('compareCopy', options, { cloner: aCloner });
  return new Comparison(new ExpectedRules(settingsOf(options.cloner))).run(source, copy);
}

/**
 * Throws, listing the differences, unless `copy` is an exact, independent copy of `source`.
 *
 * @example
 * assertCopy(order, order.clone());
 */
export function assertCopy(source: unknown, copy: unknown, options: CompareOptions = {}): void {
  const differences = compareCopy(source, copy, options);
  if (differences.length > 0) throw new Error(`Not a true copy:\n${listViolations(differences)}`);
}

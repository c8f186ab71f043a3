import { compareCopy, listViolations } from './compare.js';
import type { CompareOptions } from './copy-check.js';

interface CopyMatchers<R> {
  /** Passes if the value is an exact, independent copy of `source`. */
  toBeCopyOf<Source = unknown>(source: Source, options?: CompareOptions<Source>): R;
}

declare global {
  // Up to Vitest 4, its assertions extend this interface too.
  namespace jest {
    interface Matchers<R> extends CopyMatchers<R> {}
  }
}

// @ts-expect-error: the types behind `@jest/globals`. Where they are absent, this has no effect.
declare module 'expect' {
  interface Matchers<R> extends CopyMatchers<R> {}
}

// The type parameters differ between the majors of Vitest. All have defaults, so they are left out.
// biome-ignore lint/suspicious/noTsIgnore: it is an error only in a program that has not loaded Vitest.
// @ts-ignore
declare module 'vitest' {
  interface Matchers extends CopyMatchers<void> {}
}

/**
 * Matchers for Vitest and Jest.
 *
 * @example
 * expect.extend(matchers);
 * expect(order.clone()).toBeCopyOf(order);
 */
export const matchers = {
  toBeCopyOf(
    copy: unknown,
    source: unknown,
    options?: CompareOptions,
  ): { pass: boolean; message: () => string } {
    const differences = compareCopy(source, copy, options);
    const pass = differences.length === 0;
    const message = (): string =>
      pass
        ? 'Expected the value not to be a true copy, but it is one.'
        : `Expected a true copy:\n${listViolations(differences)}`;
    return { pass, message };
  },
};

import { aFunction, check, checkOptions, invalidArgument, oneOf } from '../errors/arguments.js';
import type { CopyContext } from './copy-hook.js';

/**
 * The options of {@link valueRule}.
 *
 * @example
 * valueRule(isReactive, { copy: (state, { clone }) => reactive(clone(toRaw(state))) });
 */
export interface ValueRuleOptions<T> {
  /** `'share'` never copies a value that passes the test, and `'forbid'` throws `FORBIDDEN`. */
  instances?: 'share' | 'forbid';
  /** Makes the copy in the library's place. */
  copy?: (source: T, context: CopyContext) => T;
}

/**
 * What {@link valueRule} returns, for a cloner's `rules`.
 *
 * @example
 * const rules: ValueRule[] = [valueRule(Object.isFrozen, { instances: 'share' })];
 */
export interface ValueRule {
  /** @internal */
  readonly test: (value: object) => boolean;
  /** @internal */
  readonly options: Readonly<ValueRuleOptions<object>>;
  readonly [Symbol.toStringTag]: 'ValueRule';
}

/**
 * Says how to copy the objects that pass a test: plain sentinels, branded values, and instances of
 * classes that cannot be imported.
 *
 * @example
 * const cloner = createCloner({
 *   rules: [valueRule((value) => 'isConnection' in value, { instances: 'share' })],
 * });
 */
// biome-ignore lint/suspicious/noExplicitAny: such an object has no type, unless the test gives it one.
export function valueRule<T extends object = any>(
  test: ((value: object) => value is T) | ((value: object) => boolean),
  options: ValueRuleOptions<T>,
): ValueRule {
  check('The first argument of valueRule', test, aFunction);
  checkOptions('valueRule', options, { instances: oneOf('share', 'forbid'), copy: aFunction });
  if (!options.instances && !options.copy) {
    throw invalidArgument('valueRule needs instances or copy, or it would do nothing.');
  }
  return Object.freeze({
    test,
    options: Object.freeze({ ...options }) as unknown as ValueRuleOptions<object>,
    [Symbol.toStringTag]: 'ValueRule' as const,
  });
}

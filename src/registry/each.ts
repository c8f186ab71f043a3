import { aFunction, check } from '../errors/arguments.js';
import { mark } from '../overrides/markers.js';
import type { Context, Each, Overrides, Untyped } from './copy-types.js';

/**
 * A whole override that is worked out anew for each copy, in a variant too. What the context's
 * `create` returns goes into the copy as it is. Only `persist` awaits a Promise.
 *
 * @example
 * registry.createMany('user', 2, each(({ sequence }) => ({ name: 'Guest ' + sequence })));
 */
export function each<
  T = Untyped,
  Templates = Untyped,
  Result extends Overrides<T> | undefined = Overrides<T>,
>(make: (context: Context<T, Templates>) => Result | Promise<Result>): Each<T, Templates, Result> {
  check('The argument of each', make, aFunction);
  return mark({ each: make }) as Each<T, Templates, Result>;
}

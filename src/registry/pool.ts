import {
  aCountFrom,
  aFunction,
  check,
  checkOptions,
  invalidArgument,
  show,
} from '../errors/arguments.js';
import { callUser } from '../errors/user-function.js';
import { isObject } from '../kinds/reflection.js';
import type { Pool, PoolOptions } from './types.js';

export function createPool(
  name: string,
  createMany: (count: number) => unknown[],
  options: PoolOptions<unknown>,
): Pool<unknown> {
  checkOptions('pool', options, { size: aCountFrom(0), reset: aFunction });
  const { size, reset } = options;
  check('size of pool', size, aCountFrom(0));
  const idle = createMany(size);
  // Weak, so that an object which never comes back is freed.
  const lent = new WeakSet<object>();
  return {
    get available() {
      return idle.length;
    },
    acquire() {
      const object = idle.pop() ?? createMany(1)[0];
      if (!isObject(object)) throw invalidArgument(`A pool needs objects, not ${show(object)}.`);
      lent.add(object);
      return object;
    },
    release(object) {
      if (!lent.delete(object as object)) {
        throw invalidArgument(
          `The object is not from the pool of ${show(name)}, or was already released.`,
        );
      }
      try {
        if (reset) callUser(name, 'reset', () => reset(object));
        if (idle.length < size) idle.push(reset ? object : createMany(1)[0]);
      } catch (error) {
        lent.add(object as object);
        throw error;
      }
    },
  };
}

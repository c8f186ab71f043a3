import {
  aCountFrom,
  checkOptions,
  type Expectation,
  invalidArgument,
  show,
} from '../errors/arguments.js';
import { isThenable } from '../errors/user-function.js';
import { isObject } from '../kinds/reflection.js';
import { checkCount } from './apply.js';
import type { Entry } from './entry.js';
import { bareCopies, finishedCopies, type PoolStrategy } from './pool-strategies.js';
import type { Scope } from './scope.js';
import type { Pool, PoolOptions } from './types.js';

const aReset: Expectation = [
  (value) => value === 'template' || typeof value === 'function',
  "'template' or a function",
];

/** An object whose reset failed is dropped. Nobody is left to tell, as `release` has returned. */
function ignore(): void {}

function poolOf<Member>(
  name: string,
  { size, reset }: PoolOptions<unknown>,
  strategy: PoolStrategy<Member>,
): Pool<unknown> {
  const idle = strategy.make(size);
  // Weak, so that an object which never comes back is freed. One that is in the pool has no member here.
  const lent = new WeakMap<object, Member | undefined>();
  const keep = (member: Member): void => {
    if (idle.length < size) idle.push(member);
  };
  const takeBack = (member: Member): void => {
    // A user's function is always told. The pool's own work is only done for what it keeps.
    if (typeof reset !== 'function' && idle.length >= size) return;
    const outcome = strategy.reset(member);
    if (!isThenable(outcome)) keep(member);
    else keepAfter(outcome, member);
  };
  const keepAfter = (outcome: PromiseLike<unknown>, member: Member): void =>
    void Promise.resolve(outcome).then(() => keep(member), ignore);
  const acquire = (overrides: readonly unknown[]): unknown => {
    const last = idle.at(-1);
    const member =
      last && strategy.isCurrent(last) ? last : (strategy.make(1, overrides)[0] as Member);
    if (last) idle.pop();
    try {
      const object = strategy.lend(member, overrides);
      if (!isObject(object)) throw invalidArgument(`A pool needs objects, not ${show(object)}.`);
      lent.set(object, member);
      return object;
    } catch (error) {
      if (last) takeBack(member);
      throw error;
    }
  };
  const none: readonly unknown[] = [];
  return {
    get available() {
      return idle.length;
    },
    acquire: () => acquire(none),
    acquireWith: (...overrides) => acquire(overrides),
    release(object) {
      const member = lent.get(object as object);
      if (!member) {
        const problem = `The object is not from the pool of ${show(name)}, or was already released.`;
        throw invalidArgument(problem);
      }
      lent.set(object as object, undefined);
      try {
        takeBack(member);
      } catch (error) {
        lent.set(object as object, member);
        throw error;
      }
    },
  };
}

export function createPool(
  scope: Scope,
  entry: Entry,
  options: PoolOptions<unknown>,
): Pool<unknown> {
  checkOptions('pool', options, { size: aCountFrom(0), reset: aReset });
  const { size, reset } = options;
  checkCount(size, scope, 'size of pool');
  return reset === 'template'
    ? poolOf(entry.name, options, bareCopies(scope, entry))
    : poolOf(entry.name, options, finishedCopies(scope, entry, reset));
}

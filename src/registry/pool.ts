import { Copier } from '../blueprint/copier.js';
import { Restorer } from '../blueprint/restore.js';
import { locksFor } from '../clone/copy-maker.js';
import {
  aCountFrom,
  check,
  checkOptions,
  type Expectation,
  invalidArgument,
  show,
} from '../errors/arguments.js';
import { callUser, isThenable } from '../errors/user-function.js';
import { isObject } from '../kinds/reflection.js';
import type { Locks } from '../walk/locks.js';
import { checkCount, create, createMany, overrideLater, requestOf } from './create.js';
import type { Entry } from './entry.js';
import type { Scope } from './scope.js';
import { Snapshot } from './snapshot.js';
import type { Pool, PoolOptions } from './types.js';

/** One object of a pool. */
interface Member {
  value: unknown;
  /** The object that is out with a user, if it is. */
  lent: unknown;
  /** What it was made under, to tell when an update has outdated it. */
  version: unknown;
  /** Under `reset: 'template'`: its parts, and the locks that they get when it is lent. */
  parts?: unknown[] | undefined;
  locks?: Locks | undefined;
}

/** How a pool makes its objects, lends them, and takes them back. */
interface Keeping {
  version(): unknown;
  make(count: number): Member[];
  /** Gives the object to lend. */
  lend(member: Member, overrides: readonly unknown[]): unknown;
  /** Readies a member for its next use. A Promise says that this takes a while. */
  reset(member: Member): unknown;
}

/** The pool holds finished copies. */
function finishedCopies(
  scope: Scope,
  entry: Entry,
  reset: ((object: unknown) => unknown) | undefined,
): Keeping {
  // What it uses may have been updated too.
  const version = (): unknown => (entry.recipe().uses ? scope.family.updates : entry.recipe());
  return {
    version,
    make: (count) =>
      createMany(scope, entry, count, []).map((value) => ({
        value,
        lent: undefined,
        version: version(),
      })),
    lend: ({ value }, overrides) =>
      overrides.length > 0 ? overrideLater(requestOf(scope, entry, overrides), value) : value,
    reset(member) {
      if (reset) return callUser(entry.name, 'reset', () => reset(member.value));
      member.value = createMany(scope, entry, 1, [])[0];
      member.version = version();
      return undefined;
    },
  };
}

/** The pool holds bare copies of the template, and finishes each when it is lent. */
function bareCopies(scope: Scope, entry: Entry): Keeping {
  let restorer: Restorer | undefined;
  const reset = (member: Member): undefined => {
    const { start } = entry.recipe();
    const copier = start instanceof Snapshot && start.copier;
    if (member.version !== start) member.parts = undefined;
    member.version = start;
    // What a builder or the `copy` option makes has no blueprint to go back to, so it is made when lent.
    if (!(copier instanceof Copier)) return undefined;
    if (restorer?.copier !== copier) restorer = new Restorer(copier);
    member.parts ??= new Array(copier.blueprint.parts.length);
    member.locks = locksFor(start.settings);
    member.value = restorer.restore(member.parts, member.locks);
    return undefined;
  };
  return {
    version: () => entry.recipe().start,
    make: (count) =>
      Array.from({ length: count }, () => {
        const member: Member = {
          value: undefined,
          lent: undefined,
          version: undefined,
          parts: undefined,
          locks: undefined,
        };
        reset(member);
        return member;
      }),
    lend(member, overrides) {
      const { value, parts, locks } = member;
      const isFinished = parts && !locks && overrides.length === 0 && entry.recipe().copier;
      return isFinished
        ? value
        : create(requestOf(scope, entry, overrides), parts && { value, locks });
    },
    reset,
  };
}

const aReset: Expectation = [
  (value) => value === 'template' || typeof value === 'function',
  "'template' or a function",
];

export function createPool(
  scope: Scope,
  entry: Entry,
  options: PoolOptions<unknown>,
): Pool<unknown> {
  checkOptions('pool', options, { size: aCountFrom(0), reset: aReset });
  const { size, reset } = options;
  check('size of pool', size, aCountFrom(0));
  checkCount(size, scope);
  const keeping =
    reset === 'template' ? bareCopies(scope, entry) : finishedCopies(scope, entry, reset);
  const idle = keeping.make(size);
  // Weak, so that an object which never comes back is freed.
  const members = new WeakMap<object, Member>();

  const keep = (member: Member): void => {
    if (idle.length < size) idle.push(member);
  };
  const takeBack = (member: Member): void => {
    // A user's function is always told. The pool's own work is only done for what it keeps.
    if (typeof reset !== 'function' && idle.length >= size) return;
    const outcome = keeping.reset(member);
    if (!isThenable(outcome)) keep(member);
    else Promise.resolve(outcome).then(() => keep(member), ignore);
  };
  const acquire = (overrides: readonly unknown[]): unknown => {
    const last = idle.at(-1);
    const member =
      last && last.version === keeping.version() ? last : (keeping.make(1)[0] as Member);
    if (last) idle.pop();
    let object: unknown;
    try {
      object = keeping.lend(member, overrides);
      if (!isObject(object)) throw invalidArgument(`A pool needs objects, not ${show(object)}.`);
    } catch (error) {
      if (last) takeBack(member);
      throw error;
    }
    if (members.get(object) !== member) members.set(object, member);
    if (!member.parts) member.value = object;
    member.lent = object;
    return object;
  };
  const none: readonly unknown[] = [];

  return {
    get available() {
      return idle.length;
    },
    acquire: () => acquire(none),
    acquireWith: (...overrides) => acquire(overrides),
    release(object) {
      const member = members.get(object as object);
      if (!member || member.lent !== object) {
        throw invalidArgument(
          `The object is not from the pool of ${show(entry.name)}, or was already released.`,
        );
      }
      member.lent = undefined;
      try {
        takeBack(member);
      } catch (error) {
        member.lent = object;
        throw error;
      }
    },
  };
}

/** An object whose reset failed is dropped. Nobody is left to tell, as `release` has returned. */
function ignore(): void {}

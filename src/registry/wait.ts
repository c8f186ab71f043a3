import { awaitUser, callUser, isPromise, refusePromise } from '../errors/user-function.js';
import type { Build, Waiting } from './build.js';

/*
 * `create` and `persist` run the same steps. A step returns a Promise only if it had to wait, which
 * only a build that is being saved does. So `create` makes no Promise and no closure.
 */

export type Step = (build: Build, position: number) => Waiting;

async function resume(
  waiting: Promise<void>,
  step: Step,
  build: Build,
  count: number,
  from: number,
): Promise<void> {
  await waiting;
  for (let position = from; position < count; position++) await step(build, position);
}

/** Runs a step for each position up to `count`, one after another. */
export function repeat(step: Step, build: Build, count: number): Waiting {
  for (let position = 0; position < count; position++) {
    const waiting = step(build, position);
    if (waiting) return resume(waiting, step, build, count, position + 1);
  }
  return undefined;
}

// A function of its own, as a closure in `thenStep` would be allocated for every call.
function later(
  waiting: Promise<void>,
  step: (build: Build) => Waiting,
  build: Build,
): Promise<void> {
  return waiting.then(() => step(build));
}

/** Runs a step once the one before it is done. */
export function thenStep(waiting: Waiting, step: (build: Build) => Waiting, build: Build): Waiting {
  return waiting ? later(waiting, step, build) : step(build);
}

/** The same for any function, where a closure is needed anyway. */
export function thenCall(waiting: Waiting, action: () => Waiting): Waiting {
  return waiting ? waiting.then(action) : action();
}

/** What is done with the result of one of the user's functions. */
type Taker = (build: Build, result: unknown, position: number) => Waiting;

async function takeLater(
  build: Build,
  role: string,
  result: unknown,
  take: Taker,
  position: number,
): Promise<void> {
  await take(build, await awaitUser(build.entry.name, role, () => result), position);
}

type CallbackRole = 'fresh' | 'each' | 'builder';

/** Hands on what a function of the context gave, which may be a Promise only under `persist`. */
export function takeResult(
  build: Build,
  role: CallbackRole,
  result: unknown,
  take: Taker,
  position: number,
): Waiting {
  if (!isPromise(result, role)) return take(build, result, position);
  if (build.strategy.saves) return takeLater(build, role, result, take, position);
  throw refusePromise(build.entry.name, role, result, 'Only persist() awaits it.');
}

export function callWithContext(
  build: Build,
  role: CallbackRole,
  make: (context: never) => unknown,
  take: Taker,
  position: number,
): Waiting {
  return takeResult(
    build,
    role,
    callUser(build.entry.name, role, make, build.context),
    take,
    position,
  );
}

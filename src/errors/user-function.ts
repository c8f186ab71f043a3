import { invalidArgument, show } from './arguments.js';
import { CloneError, reworded } from './clone-error.js';
import { reasonOf } from './path.js';

function userFailure(name: string, role: string, cause: unknown): CloneError {
  if (cause instanceof CloneError) return cause;
  const message = `The ${role} of ${show(name)} threw (${reasonOf(cause)}).\nMend that function, or what it is given.`;
  return new CloneError('RULE_FAILED', message, '', { cause });
}

/** Calls one of the user's functions for an entry. */
export function callUser<T>(
  name: string,
  role: string,
  action: (argument: never) => T,
  argument?: unknown,
): T {
  try {
    return action(argument as never);
  } catch (cause) {
    throw userFailure(name, role, cause);
  }
}

/** The same, for a function that may take a while. */
export async function awaitUser<T>(
  name: string,
  role: string,
  action: () => T,
): Promise<Awaited<T>> {
  try {
    return await action();
  } catch (cause) {
    throw userFailure(name, role, cause);
  }
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

export function isPromise(result: unknown, role: string): result is Promise<unknown> {
  // A builder may make any object, also a query that only looks like a Promise.
  return role === 'builder' ? result instanceof Promise : isThenable(result) && 'catch' in result;
}

export function refusePromise(
  name: string,
  role: string,
  promise: Promise<unknown>,
  hint = '',
): CloneError {
  // Nobody will await it, and its rejection would end the process.
  promise.catch(() => {});
  const problem = `The ${role} of ${show(name)} must be synchronous, not return a Promise.`;
  return invalidArgument(hint ? `${problem}\n${hint}` : problem);
}

/** Calls a function whose work must be done when it returns. */
export function callNow<T>(name: string, role: string, action: () => T): T {
  const result = callUser(name, role, action);
  if (isPromise(result, role)) throw refusePromise(name, role, result);
  return result;
}

/** Says which entry an error is about. */
export function inEntry<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof CloneError
      ? reworded(error, `In ${show(name)}: ${error.message}`)
      : error;
  }
}

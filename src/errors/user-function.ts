import { invalidArgument, show } from './arguments.js';
import { CloneError } from './clone-error.js';
import { reasonOf } from './path.js';

/** Calls one of the user's functions for an entry. */
export function callUser<T>(name: string, role: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    if (cause instanceof CloneError) throw cause;
    const message = `The ${role} of ${show(name)} threw (${reasonOf(cause)}).\nSee this error's cause.`;
    throw new CloneError('RULE_FAILED', message, '', { cause });
  }
}

/** Calls a function whose work must be done when it returns. */
export function callNow<T>(name: string, role: string, action: () => T): T {
  const result = callUser(name, role, action);
  if (typeof (result as Promise<T> | undefined)?.catch !== 'function') return result;
  // Nobody will await it, and its rejection would end the process.
  (result as Promise<T>).catch(() => {});
  throw invalidArgument(`The ${role} of ${show(name)} must be synchronous, not return a Promise.`);
}

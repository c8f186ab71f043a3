import { CloneError, type CloneErrorCode } from '../errors/clone-error.js';
import { at, reasonOf } from '../errors/path.js';
import { className, isObject } from '../kinds/reflection.js';
import type { Plan } from '../rules/plan.js';
import { type Place, pathOf } from './trail.js';

/** An object that an error may be about. Its place is asked for only then. */
export interface ErrorSubject {
  readonly plan: Plan;
  place(): Place | undefined;
}

export function failure(
  code: CloneErrorCode,
  { plan, place }: ErrorSubject,
  problem: string,
  options?: ErrorOptions,
): CloneError {
  const path = pathOf(place());
  const name = className(plan.prototype);
  return new CloneError(code, `Cannot copy ${name}${at(path)}: ${problem}`, path, options);
}

export function ruleFailure(subject: ErrorSubject, role: string, cause: unknown): CloneError {
  const problem = `its ${role} threw (${reasonOf(cause)}).\nMend that function, so that it takes this value.`;
  return failure('RULE_FAILED', subject, problem, { cause });
}

/** Calls one of the user's functions for an object. */
export function runRule<T>(subject: ErrorSubject, role: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw ruleFailure(subject, role, cause);
  }
}

/** Checks what a copy function, an `instantiate` or a `decode` returned. */
export function checkResult(subject: ErrorSubject, result: unknown, isInherited: boolean): object {
  if (!isObject(result)) {
    throw failure('RULE_FAILED', subject, 'its rule made no object.\nReturn the copy from it.');
  }
  if (isInherited && Object.getPrototypeOf(result) !== subject.plan.prototype) {
    const made = className(Object.getPrototypeOf(result));
    const problem = `the rule that it inherits made a ${made}, which would lose its class.`;
    throw failure('SLICED', subject, `${problem}\nGive it a rule of its own.`);
  }
  return result;
}

import { CloneError } from 'protoclone';
import { expect } from 'vitest';

/** The CloneError that an action throws. */
export function errorOf(action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof CloneError)) throw error;
    return error;
  }
  return expect.unreachable('Expected a CloneError');
}

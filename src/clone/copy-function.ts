import type { AnyObject } from '../kinds/reflection.js';
import type { CopyFunction } from '../rules/copy-hook.js';
import type { Plan } from '../rules/plan.js';
import { checkResult, type ErrorSubject, failure, ruleFailure } from '../walk/failure.js';
import { Frame } from '../walk/frame.js';
import { shapeOf } from '../walk/shape.js';
import type { Walk } from '../walk/walk.js';
import { copyInto } from './blank.js';

/** What one call of a copy function did with its context. */
export interface CopyCall {
  readonly source: object;
  readonly copy: object;
  /** What it asked `context.clone` for, and what it got. */
  readonly children: unknown[];
  readonly copies: unknown[];
  /** Whether it called `context.copyInto`. */
  readonly hasBlank: boolean;
}

/** Copy functions call one another, so they alone can use up the call stack. */
function explainOverflow(error: Error, subject: ErrorSubject): Error {
  const { message } = Object(error.cause ?? error);
  return /^(Maximum call|too much rec)/.test(message)
    ? failure(
        'LIMIT',
        subject,
        'copy functions nest too deep.\nUse encode and decode, which do not nest.',
      )
    : error;
}

export function checkRemembered(subject: ErrorSubject, result: unknown, remembered: unknown): void {
  if (result === (remembered ?? result)) return;
  const problem = 'its copy function remembered one object and did not return it.';
  const fix = 'Return the one that it gives to context.copyInto or context.remember.';
  throw failure('RULE_FAILED', subject, `${problem}\n${fix}`);
}

/** Has an object's copy function copy it, as a part of the walk's graph. */
export function callCopyFunction(source: AnyObject, plan: Plan, walk: Walk): CopyCall {
  const { seen, trail } = walk;
  const { depth } = trail;
  const frame = new Frame(source, shapeOf(plan), [], true);
  const copies: unknown[] = [];
  const subject = walk.subject(plan);
  seen.add(source, null);
  trail.push(frame);
  let blank: object | undefined;
  let remembered: unknown;
  let childError: unknown;
  let result: unknown;
  let thrown: { cause: unknown } | undefined;
  try {
    result = (plan.copy as CopyFunction)(source, {
      clone<T>(child: T): T {
        if (childError) throw childError;
        frame.cursor = frame.values.push(child) - 1;
        try {
          const copy = walk.visit(child);
          copies.push(copy);
          return copy as T;
        } catch (error) {
          childError = error;
          throw error;
        }
      },
      remember<T>(made: T): T {
        if (blank) return made;
        remembered = made;
        seen.set(source, made as object);
        return made;
      },
      copyInto<T extends object>(made: T): T {
        if (childError) throw childError;
        if (blank) return blank as T;
        // The frame of the source's properties takes the place of this call's for a while.
        trail.depth = depth;
        try {
          checkRemembered(subject, made, remembered);
          copyInto(source, made, plan, walk);
        } catch (error) {
          childError = walk.asCloneError(error);
          throw childError;
        }
        trail.push(frame);
        blank = made;
        remembered = made;
        return made;
      },
    });
  } catch (cause) {
    thrown = { cause };
  }
  trail.depth = depth;
  // Also where the function caught it: the graph now holds objects that were never filled.
  const error = childError ?? (thrown && ruleFailure(subject, 'copy function', thrown.cause));
  if (error) throw trail.isAtRoot ? error : explainOverflow(error as Error, subject);
  checkRemembered(subject, result, remembered);
  const copy = checkResult(subject, result, plan.isRuleInherited);
  seen.set(source, copy);
  if (blank) walk.noteBlank(source, frame.values);
  return { source, copy, children: frame.values, copies, hasBlank: !!blank };
}

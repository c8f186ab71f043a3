import { checkRemembered } from '../clone/copy-function.js';
import type { CopyContext, CopyFunction } from '../rules/copy-hook.js';
import { checkResult, type ErrorSubject, ruleFailure } from '../walk/failure.js';
import { isObjectOrFunction } from '../walk/traverse.js';
import type { ReplayedBlank } from './replayed-blank.js';

/** A child that a copy function is known to ask for, and what builds its copy. */
export type ExpectedChild = readonly [child: unknown, build: () => unknown];

/** The call of one object's copy function, made again for each copy. Generated code spells `run` out. */
export class ReplayedCall {
  readonly copy: CopyFunction;
  readonly context: CopyContext;
  /** Whether there is more to check of the result than that it is an object. */
  needsReview: boolean;
  private next = 0;
  private remembered: unknown = undefined;
  private hasBlank = false;
  private childError: unknown = undefined;

  constructor(
    readonly source: object,
    private readonly subject: ErrorSubject,
    private readonly expected: readonly ExpectedChild[],
    /** Absent where the copy function was not seen to call `context.copyInto`. */
    private readonly replayedBlank: ReplayedBlank | undefined,
    /** Gives up the replay, and copies a child that was not expected. */
    private readonly depart: (child?: object) => unknown,
  ) {
    this.copy = subject.plan.copy as CopyFunction;
    this.needsReview = subject.plan.isRuleInherited;
    this.context = {
      clone: <T>(child: T): T => (isObjectOrFunction(child) ? (this.copyChild(child) as T) : child),
      remember: (made) => {
        this.needsReview = true;
        if (!this.hasBlank) this.remembered = made;
        return made;
      },
      copyInto: <T>(blank: T): T => this.copyInto(blank) as T,
    };
  }

  readonly run = (): unknown => {
    const { copy } = this;
    let result: unknown;
    try {
      result = copy(this.source, this.context);
    } catch (cause) {
      return this.fail(cause);
    }
    return typeof result === 'object' && result !== null && !this.needsReview
      ? result
      : this.review(result);
  };

  /** Checks a result, and makes ready for the next call. */
  review(result: unknown): unknown {
    const { subject, childError, remembered } = this;
    const { isRuleInherited } = subject.plan;
    this.next = 0;
    this.childError = undefined;
    this.remembered = undefined;
    this.hasBlank = false;
    this.needsReview = isRuleInherited;
    if (childError !== undefined) throw childError;
    if (remembered !== undefined) checkRemembered(subject, result, remembered);
    return checkResult(subject, result, isRuleInherited);
  }

  fail(cause: unknown): unknown {
    this.childError ??= ruleFailure(this.subject, 'copy function', cause);
    return this.review(undefined);
  }

  private copyInto(blank: unknown): unknown {
    if (this.hasBlank) return this.remembered;
    const hasOtherCopy = (this.remembered ?? blank) !== blank;
    this.needsReview = true;
    this.hasBlank = true;
    this.remembered = blank;
    try {
      if (hasOtherCopy || !this.replayedBlank?.fill(blank)) this.depart();
    } catch (error) {
      this.childError ??= error;
      throw error;
    }
    return blank;
  }

  private copyChild(child: object): unknown {
    this.needsReview = true;
    const expected = this.expected[this.next];
    try {
      if (expected?.[0] !== child) return this.depart(child);
      this.next++;
      return expected[1]();
    } catch (error) {
      this.childError ??= error;
      throw error;
    }
  }
}

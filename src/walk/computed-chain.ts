import { attempt, own } from '../kinds/reflection.js';
import { Frame } from './frame.js';
import { countOf } from './shape.js';
import type { Trail } from './trail.js';

/** The most objects on one path that may each come from a getter or a Proxy's trap. */
export const MAX_COMPUTED_CHAIN = 100_000;

/**
 * Counts the objects on a trail that no property holds, since only they can make a graph endless.
 * It is asked only of trails that are long enough, so that other graphs pay nothing.
 */
export class ComputedChain {
  /** By level: the child that was looked at, and the count down to it. */
  private readonly children: object[] = [];
  private readonly counts: number[] = [];

  isTooLong(trail: Trail): boolean {
    const { children, counts } = this;
    const last = trail.depth - 2;
    let level = last;
    while (level >= 0 && children[level] !== trail.holders[level + 1]) level--;
    while (++level <= last) {
      children[level] = trail.holders[level + 1] as object;
      counts[level] = (counts[level - 1] ?? 0) + (isComputed(trail, level) ? 1 : 0);
    }
    return (counts[last] ?? 0) > MAX_COMPUTED_CHAIN;
  }
}

function isComputed(trail: Trail, level: number): boolean {
  const holder = trail.holders[level] as object;
  const step = trail.steps[level];
  let key = trail.keyAt(level);
  if (key === undefined && step instanceof Frame) {
    const { shape, values, cursor, isByRule } = step;
    if (isByRule) return false;
    if (!Array.isArray(holder)) {
      // A collection that does not answer to its kind's own methods was read through a Proxy.
      return (
        countOf(shape, values) > 0 &&
        !attempt(() => shape.kind?.read(holder, shape.plan.builtInMethods as object))
      );
    }
    key = cursor;
  }
  return key !== undefined && own(holder, key) !== trail.holders[level + 1];
}

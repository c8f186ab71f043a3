import type { Frame } from './frame.js';
import { countOf } from './shape.js';
import type { Trail } from './trail.js';

/** What the traversal is handed. */
export interface Visitor {
  readonly trail: Trail;
  /** What an object or a function becomes. If it has children to walk, its frame is pushed. */
  enter(value: object): unknown;
  /** The same for a value that its holder shares. */
  keep(value: object): unknown;
  /** Completes an object, now that its frame holds what its children became, and returns it. */
  leave(frame: Frame): unknown;
}

export function isObjectOrFunction(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

/**
 * The one traversal: depth first, and with no use of the call stack. It walks the frames above
 * `floor`, and returns what the lowest became. Depth first matters to copy functions: whatever they
 * ask for is complete, unless it leads back to them.
 */
export function traverse(visitor: Visitor, floor: number): unknown {
  const { trail } = visitor;
  for (;;) {
    const { depth } = trail;
    const frame = trail.steps[depth - 1] as Frame;
    const { shape, values } = frame;
    const count = countOf(shape, values);
    // The contents of a kind without `fill` went into the object when it was allocated.
    if (shape.kind && !shape.kind.fill && frame.cursor < count) frame.cursor = count - 1;
    while (trail.depth === depth && ++frame.cursor < values.length) {
      const value = values[frame.cursor];
      if (!isObjectOrFunction(value)) continue;
      const isShared = shape.flagsByKey?.[frame.cursor - count]?.isShared;
      values[frame.cursor] = isShared ? visitor.keep(value) : visitor.enter(value);
    }
    if (trail.depth !== depth) continue;
    trail.depth--;
    const target = visitor.leave(frame);
    if (trail.depth === floor) return target;
    // A codec's target did not exist yet when its holder asked for it.
    const holder = trail.steps[depth - 2] as Frame;
    holder.values[holder.cursor] = target;
  }
}

/** What a value becomes, complete with all that is under it. */
export function complete(visitor: Visitor, value: object): unknown {
  const floor = visitor.trail.depth;
  const target = visitor.enter(value);
  return visitor.trail.depth === floor ? target : traverse(visitor, floor);
}

/** What the object that another is built on becomes. It need only exist, not be complete. */
export function enterBase(visitor: Visitor, frame: Frame): unknown {
  const floor = visitor.trail.depth;
  frame.cursor = 0;
  const target = visitor.enter(frame.values[0] as object);
  return target ?? (visitor.trail.depth === floor ? undefined : traverse(visitor, floor));
}

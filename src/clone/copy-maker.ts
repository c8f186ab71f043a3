import type { Bag } from '../kinds/reflection.js';
import type { Plan } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { runRule, type Subject } from '../walk/failure.js';
import type { Frame } from '../walk/frame.js';
import { applyLocks, type Locks } from '../walk/locks.js';
import { allocate, fill } from '../walk/shape.js';
import { type Maker, PASS, Walk } from '../walk/walk.js';
import { beginEncoded, decode } from './codec.js';
import { type CallListener, callCopyFunction } from './copy-function.js';
import { allowsDirectCopy, copyDirectly } from './direct.js';
import { beginInstance, fillInstance } from './instantiate.js';

/** What those who make copies for some purpose of their own may add. */
export interface CopyOptions {
  /** Takes the locks that the copies are to get. Needed under `frozen: 'keep'`. */
  readonly locks?: Locks | undefined;
  /** Takes each object that goes into the copy as it is. */
  readonly kept?: Set<object>;
  /** Copies that were made for this very graph, and so go into it as they are. */
  readonly made?: ReadonlySet<unknown> | undefined;
  /** Is asked first about each object that has a rule or a symbol key. Gives its copy, or `PASS`. */
  readonly intercept?: (source: Bag, walk: Walk) => unknown;
  /** Is told what each of the user's functions was given, and what it made. */
  readonly onRule?: (object: unknown) => void;
  readonly onCopyFunction?: CallListener | undefined;
}

interface Awaiting extends Subject {
  readonly source: object;
  readonly copy: object;
}

const noOptions: CopyOptions = {};

export function runAfterCopy(subject: Subject, copy: object): void {
  runRule(subject, 'afterCopy', () => subject.plan.afterCopy?.(copy));
}

/** Makes copies: allocate, remember, fill. */
export class CopyMaker implements Maker {
  private awaiting: Awaiting[] | undefined = undefined;

  constructor(private readonly options: CopyOptions = noOptions) {}

  /** Runs each `afterCopy`, children first. Call it once the whole graph is linked. */
  finish(): void {
    const { awaiting } = this;
    this.awaiting = undefined;
    if (awaiting) for (const subject of awaiting) runAfterCopy(subject, subject.copy);
  }

  shortcut(source: Bag, walk: Walk): unknown {
    const { made } = this.options;
    if (made) return made.has(source) ? source : PASS;
    return allowsDirectCopy(walk.settings) ? copyDirectly(source, walk) : PASS;
  }

  byRule(source: Bag, plan: Plan, walk: Walk): unknown {
    const { intercept, onRule, onCopyFunction } = this.options;
    const made = intercept ? intercept(source, walk) : PASS;
    if (made !== PASS) return made;
    if (plan.copy) {
      const copy = callCopyFunction(source, plan, walk, onCopyFunction);
      onRule?.(copy);
      return this.completed(source, copy, plan, walk);
    }
    if (plan.instantiate) return beginInstance(source, plan, walk);
    return plan.codec ? beginEncoded(source, plan, walk) : PASS;
  }

  open({ shape, values }: Frame): object {
    return allocate(shape, values);
  }

  close(frame: Frame, walk: Walk): object {
    const { source, shape, values } = frame;
    const { plan } = shape;
    const copy = frame.target ?? decode(walk.subject(plan), values[0]);
    if (frame.isByRule) walk.seen.set(source, copy);
    else if (plan.instantiate) fillInstance(frame, walk);
    else fill(copy, shape, values);
    if (frame.isByRule || plan.instantiate) {
      for (const object of [copy, ...values]) this.options.onRule?.(object);
    }
    if (shape.lock) this.options.locks?.set(copy, shape.lock);
    return this.completed(source, copy, plan, walk);
  }

  keep(source: object): void {
    this.options.kept?.add(source);
  }

  rewind({ seen }: Walk): void {
    this.awaiting = this.awaiting?.filter(({ source }) => seen.get(source));
  }

  private completed(source: object, copy: object, plan: Plan, walk: Walk): object {
    if (copy === source) this.keep(source);
    else if (plan.afterCopy) {
      const place = walk.trail.here();
      this.awaiting ??= [];
      this.awaiting.push({ source, copy, plan, place: () => place });
    }
    return copy;
  }
}

export function locksFor({ frozen }: Settings): Locks | undefined {
  return frozen === 'keep' ? new Map() : undefined;
}

/** The one-off copy of a whole graph. */
export function copyGraph<T>(value: T, settings: Settings): T {
  const locks = locksFor(settings);
  const maker = new CopyMaker(locks && { locks });
  const copy = new Walk(settings, maker).run(value);
  maker.finish();
  applyLocks(locks);
  return copy as T;
}

/** A copy to keep, and to copy from later: it has its locks, but no `afterCopy` has run on it. */
export function snapshotOf(
  value: unknown,
  settings: Settings,
  options: CopyOptions = noOptions,
): unknown {
  const locks = locksFor(settings);
  const snapshot = new Walk(settings, new CopyMaker({ ...options, locks })).run(value);
  applyLocks(locks);
  return snapshot;
}

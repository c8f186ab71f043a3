import { type AnyObject, isFunction } from '../kinds/reflection.js';
import type { Plan } from '../rules/plan.js';
import { alsoSharing, type Settings } from '../rules/settings.js';
import { type ErrorSubject, runRule } from '../walk/failure.js';
import type { Frame } from '../walk/frame.js';
import { applyLocks, type Locks } from '../walk/locks.js';
import { uncopyable } from '../walk/refusal.js';
import { allocate, fill } from '../walk/shape.js';
import { findHeldTies } from '../walk/ties.js';
import { type Maker, PASS, Walk } from '../walk/walk.js';
import { beginInstance, fillBlank } from './blank.js';
import { beginEncoded, decode } from './codec.js';
import { type CopyCall, callCopyFunction } from './copy-function.js';
import { allowsDirectCopy, DirectCopier } from './direct.js';

/** What those who make copies for some purpose of their own may add. */
export interface CopyMakerOptions {
  /** Takes the locks that the copies are to get. Needed under `frozen: 'keep'`. */
  readonly locks?: Locks | undefined;
  /** Takes each object that goes into the copy as it is. */
  readonly kept?: Set<object>;
  /** Copies that were made for this very graph, and so go into it as they are. */
  readonly made?: Pick<WeakSet<object>, 'has'> | undefined;
  /** Is asked first about each object that has a rule or a symbol key. Gives its copy, or `PASS`. */
  readonly intercept?: (source: AnyObject, walk: Walk) => unknown;
  /** Is told what each of the user's functions was given, and what it made. */
  readonly onRule?: (object: unknown) => void;
  readonly onCopyFunction?: ((call: CopyCall) => void) | undefined;
  /** Takes each source whose finished copy is still tied to it, which is otherwise an error. */
  readonly stillTied?: object[] | undefined;
}

/** A copy that has an `afterCopy` to come, or whose ties are judged once it is finished. */
interface Unfinished extends ErrorSubject {
  readonly source: object;
  readonly copy: object;
  readonly walk: Walk;
  /** The copies that its copy function was given, and may have put into private fields. */
  readonly hidden: readonly unknown[];
}

const noOptions: CopyMakerOptions = {};

export function runAfterCopy(subject: ErrorSubject, copy: object): void {
  runRule(subject, 'afterCopy', () => subject.plan.afterCopy?.(copy));
}

/** Makes copies: allocate, remember, fill. */
export class CopyMaker implements Maker {
  private direct: DirectCopier | undefined = undefined;
  private unfinished: Unfinished[] | undefined = undefined;

  constructor(private readonly options: CopyMakerOptions = noOptions) {}

  /**
   * Runs each `afterCopy`, children first, and refuses a copy that then still holds a function which
   * is tied to its source. Call it once the whole graph is linked.
   */
  finish(): void {
    const { unfinished } = this;
    if (!unfinished) return;
    this.unfinished = undefined;
    for (const subject of unfinished) runAfterCopy(subject, subject.copy);
    const suspects = unfinished.filter(({ source, walk }) => walk.openTies?.has(source));
    for (const walk of new Set(suspects.map((suspect) => suspect.walk))) {
      const copies = suspects.flatMap(({ copy, hidden }) => [copy, ...hidden]);
      const held = findHeldTies(walk.openTies ?? new Map(), copies, walk.seen, walk.settings);
      for (const { source, plan, place } of suspects) {
        const refusal = held.get(source);
        if (!refusal) continue;
        if (this.options.stillTied) this.options.stillTied.push(source);
        else throw uncopyable({ source, plan, refusal, place: place() }, walk.settings);
      }
    }
  }

  fastPath(source: AnyObject, walk: Walk): unknown {
    const { made } = this.options;
    if (made) return made.has(source) ? source : PASS;
    if (!allowsDirectCopy(walk.settings)) return PASS;
    if (this.direct?.walk !== walk) this.direct = new DirectCopier(walk);
    return this.direct.copy(source);
  }

  byRule(source: AnyObject, plan: Plan, walk: Walk): unknown {
    const { intercept, onRule, onCopyFunction } = this.options;
    const made = intercept ? intercept(source, walk) : PASS;
    if (made !== PASS) return made;
    if (plan.copy) {
      const call = callCopyFunction(source, plan, walk);
      onCopyFunction?.(call);
      onRule?.(call.copy);
      return this.completed(source, call.copy, plan, walk, call.hasBlank ? call.copies : undefined);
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
    const isBlank = !frame.isByRule && !!(plan.copy ?? plan.instantiate) && !isFunction(source);
    if (frame.isByRule) walk.seen.set(source, copy);
    else if (isBlank) fillBlank(frame, walk);
    else fill(copy, shape, values);
    if (frame.isByRule || isBlank) {
      for (const object of [copy, ...values]) this.options.onRule?.(object);
    }
    if (shape.lock) this.options.locks?.set(copy, shape.lock);
    // A copy function is still at work on its blank.
    return isBlank && plan.copy ? copy : this.completed(source, copy, plan, walk);
  }

  keep(source: object): void {
    this.options.kept?.add(source);
  }

  rewind({ seen }: Walk): void {
    this.unfinished = this.unfinished?.filter(({ source }) => seen.get(source));
  }

  private completed(
    source: object,
    copy: object,
    plan: Plan,
    walk: Walk,
    hidden?: unknown[],
  ): object {
    if (copy === source) this.keep(source);
    else if (plan.afterCopy || hidden) {
      const place = walk.trail.here();
      this.unfinished ??= [];
      this.unfinished.push({ source, copy, plan, place: () => place, walk, hidden: hidden ?? [] });
    }
    return copy;
  }
}

export function locksFor({ frozen }: Settings): Locks | undefined {
  return frozen === 'keep' ? new Map() : undefined;
}

function copyOnce(value: unknown, settings: Settings, stillTied?: object[]): unknown {
  const locks = locksFor(settings);
  const maker = new CopyMaker(locks || stillTied ? { locks, stillTied } : noOptions);
  const copy = new Walk(settings, maker).run(value);
  maker.finish();
  applyLocks(locks);
  return copy;
}

/** The one-off copy of a whole graph. */
export function copyGraph<T>(value: T, settings: Settings): T {
  if (settings.uncopyable === 'throw') return copyOnce(value, settings) as T;
  const stillTied: object[] = [];
  const copy = copyOnce(value, settings, stillTied);
  return (stillTied.length > 0 ? copyOnce(value, alsoSharing(settings, stillTied)) : copy) as T;
}

/** For `uncopyable: 'share'`: makes a trial copy, and also shares each object that stayed tied in it. */
export function sharingStillTied(value: unknown, settings: Settings): Settings {
  const stillTied: object[] = [];
  copyOnce(value, settings, stillTied);
  return alsoSharing(settings, stillTied);
}

/** A copy to keep, and to copy from later: it has its locks, but no `afterCopy` has run on it. */
export function snapshotOf(
  value: unknown,
  settings: Settings,
  options: CopyMakerOptions & { readonly isBelowRoot?: boolean } = noOptions,
): unknown {
  const locks = locksFor(settings);
  const walk = new Walk(settings, new CopyMaker({ ...options, locks }));
  if (options.isBelowRoot) walk.trail.origin = () => undefined;
  const snapshot = walk.run(value);
  applyLocks(locks);
  return snapshot;
}

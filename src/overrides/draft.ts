import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { at, keyStep, reasonOf, toPath } from '../errors/path.js';
import { type Bag, define, isObject, lookUpProperty } from '../kinds/reflection.js';
import type { Plan } from '../rules/plan.js';
import type { Claims } from './claims.js';
import { isMarker } from './markers.js';
import { keysOf, mergePlan, merges } from './mergeable.js';
import { OverrideWalk } from './override-walk.js';
import type { Snapshot } from './snapshot.js';
import { callNow } from './user-function.js';

/** One plain object of an override, on its way into one object of the copy. */
interface Merge {
  readonly override: Bag;
  readonly target: Bag;
  readonly plan: Plan;
  readonly keys: PropertyKey[];
  /** What each variant has set here. */
  readonly claims: Claims[] | undefined;
  readonly parent: Merge | undefined;
  cursor: number;
}

/** Merges are only remembered, to end cycles, once an override has more than most do. */
const UNTRACKED_MERGES = 16;

/** Whether an assignment would meet an accessor. `__proto__` is only ever an own key. */
function isAccessor(object: object, key: PropertyKey): boolean {
  const descriptor = key !== '__proto__' && lookUpProperty(object, key);
  return !!descriptor && descriptor.writable === undefined;
}

/** A new copy, while overrides are applied to it. */
export class Draft {
  /** The objects that overrides put in as they are. */
  kept: Set<object> | undefined = undefined;
  /** The walk that copied the last override's values, if it had any to copy. */
  walk: OverrideWalk | undefined = undefined;
  private top: Merge | undefined = undefined;

  constructor(
    public value: unknown,
    private readonly name: string,
    private readonly snapshot: Snapshot,
  ) {}

  apply(override: unknown, index: number, claims?: Claims[]): void {
    const { value, snapshot } = this;
    this.walk = undefined;
    if (override === undefined) return;
    try {
      if (typeof override === 'function') {
        if (isObject(value)) this.checkOwned(value);
        callNow(this.name, 'override', () => override(value, index));
      } else if (merges(override, snapshot.settings) && this.descend(override, value, claims)) {
        this.merge();
      } else {
        // Anything else must be of the template's own sort: a list is no override for a record.
        const fits = isObject(override)
          ? isMarker(override) ||
            (mergePlan(value, snapshot.settings)
              ? mergePlan(override, snapshot.settings)
              : Object.getPrototypeOf(override) === Object.getPrototypeOf(Object(value)))
          : !isObject(value);
        if (!fits) throw this.invalid(`${show(override)} does not fit it.\nUse replace().`);
        this.value = this.copyOf(override);
      }
    } catch (cause) {
      if (cause instanceof CloneError) throw cause;
      throw this.invalid(`setting it threw (${reasonOf(cause)}).\nSee this error's cause.`, {
        cause,
      });
    }
  }

  private merge(): void {
    const { settings } = this.snapshot;
    let count = 0;
    let merged: Map<object, Set<unknown>> | undefined;
    for (let merge = this.top; merge; merge = this.top) {
      const { target, override } = merge;
      const key = merge.keys[++merge.cursor];
      if (key === undefined) {
        this.walk?.merging.delete(override);
        this.top = merge.parent;
        continue;
      }
      const value = override[key];
      const claims = merge.claims?.flatMap((claimed) => claimed.get(key) ?? []);
      const isPlain = merges(value, settings);
      if (claims?.some((claim) => claim === true || !isPlain)) continue;
      const isOwn = Object.hasOwn(target, key);
      if (isPlain && (isOwn || isAccessor(target, key))) {
        const inner = target[key];
        if (++count > UNTRACKED_MERGES && isObject(inner)) {
          merged ??= new Map();
          const targets = merged.get(value) ?? new Set();
          if (targets.has(inner) && mergePlan(inner, settings)) continue;
          merged.set(value, targets.add(inner));
        }
        if (this.descend(value, inner, claims as Claims[], merge)) continue;
      }
      // A setter is the class's way to take the value. A getter alone makes the assignment throw.
      if (isOwn || isAccessor(target, key)) target[key] = this.copyOf(value);
      else define(target, key, this.copyOf(value));
    }
  }

  /** Starts to merge into a value, if it is one to merge into. */
  private descend(
    override: Bag,
    target: unknown,
    claims: Claims[] | undefined,
    parent?: Merge,
  ): boolean {
    const plan = mergePlan(target, this.snapshot.settings);
    if (!plan) return false;
    const key = parent?.keys[parent.cursor] as PropertyKey;
    if (parent && parent.target[key] !== target) {
      throw this.invalid('its getter makes a new object each time.\nUse replace().');
    }
    const isShared = plan.instances === 'share' || parent?.plan.fields?.get(key) === 'share';
    this.checkOwned(
      target as Bag,
      isShared,
      parent && !Object.hasOwn(parent.target, key) ? key : undefined,
    );
    this.top = {
      override,
      target: target as Bag,
      plan,
      keys: keysOf(override),
      claims,
      parent,
      cursor: -1,
    };
    this.walk?.merging.set(override, target as Bag);
    return true;
  }

  private checkOwned(target: Bag, isShared?: boolean, getter?: PropertyKey): void {
    if (isShared || this.kept?.has(target) || this.snapshot.holds(target, getter)) {
      throw this.invalid('it is shared.\nUse replace() or ref().');
    }
  }

  private copyOf(value: unknown): unknown {
    if (!isObject(value)) return value;
    if (!this.walk) {
      this.kept ??= new Set();
      this.walk = new OverrideWalk(this.snapshot.settings, this.kept, () => this.steps());
      for (let merge = this.top; merge; merge = merge.parent) {
        this.walk.merging.set(merge.override, merge.target);
      }
    }
    return this.walk.visit(value);
  }

  private steps(): string {
    let steps = '';
    for (let merge = this.top; merge; merge = merge.parent) {
      steps = keyStep(merge.keys[merge.cursor] as PropertyKey) + steps;
    }
    return steps;
  }

  private invalid(problem: string, options?: ErrorOptions): CloneError {
    const path = toPath(this.steps());
    const message = `Cannot override ${show(this.name)}${at(path)}: ${problem}`;
    return new CloneError('INVALID_OVERRIDE', message, path, options);
  }
}

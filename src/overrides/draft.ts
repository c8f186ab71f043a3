import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { at, reasonOf } from '../errors/path.js';
import { callNow } from '../errors/user-function.js';
import {
  attempt,
  type Bag,
  className,
  define,
  isObject,
  lookUpProperty,
} from '../kinds/reflection.js';
import { isSharedByRule, planOf } from '../rules/object-plan.js';
import type { Plan } from '../rules/plan.js';
import { type Place, pathOf, placeUnder } from '../walk/trail.js';
import type { Custody, Origin } from './custody.js';
import { type KeyMask, overrideFrom, unionOf } from './key-mask.js';
import { isMarker, unmarked } from './markers.js';
import { isPlainPlan, isSharedEverywhere, keysOf, mergePlan, merges } from './mergeable.js';
import { OverrideValues } from './values.js';

/** One plain object of an override, on its way into one object of the copy. */
interface Merge {
  readonly override: Bag;
  readonly target: Bag;
  readonly plan: Plan;
  readonly keys: PropertyKey[];
  /** What has been set here that the override must leave alone. */
  readonly claims: readonly KeyMask[] | undefined;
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
  /** For each copy that was made for a place in this one, the overrides that it was made with. */
  passedOn: Map<unknown, readonly unknown[]> | undefined = undefined;
  /** For the values of overrides, the copies that a builder was given to read. */
  shown: ReadonlyMap<unknown, unknown> | undefined = undefined;
  /** What copies the present override's values, once it has had one to copy. */
  private values: OverrideValues | undefined = undefined;
  private top: Merge | undefined = undefined;

  constructor(
    public value: unknown,
    private readonly name: string,
    private readonly origin: Origin,
    private readonly custody: Custody,
  ) {}

  apply(override: unknown, index: number, claims?: readonly KeyMask[]): void {
    const { value } = this;
    this.values = undefined;
    if (override === undefined) return;
    try {
      if (typeof override === 'function') {
        if (isObject(value)) this.checkOwned(value);
        callNow(this.name, 'override', () => override(value, index));
      } else if (this.merges(override) && this.descend(override, value, claims)) this.merge();
      else this.replaceWhole(override);
    } catch (cause) {
      if (cause instanceof CloneError) throw cause;
      throw this.invalid(`setting it threw (${reasonOf(cause)}).\nSee this error's cause.`, {
        cause,
      });
    }
  }

  /** Runs `afterCopy` on the values that the last override brought. */
  finishValues(): void {
    this.values?.finish();
  }

  private merges(value: unknown): value is Bag {
    return merges(value, this.origin.settings) && !this.custody.made?.has(value);
  }

  /** Anything but a marker must be of the template's own sort: a list is no override for a record. */
  private replaceWhole(override: unknown): void {
    const { value } = this;
    const { settings } = this.origin;
    const fits = isObject(override)
      ? isMarker(override) ||
        (mergePlan(value, settings)
          ? mergePlan(override, settings)
          : Object.getPrototypeOf(override) === Object.getPrototypeOf(Object(value)))
      : !isObject(value);
    if (!fits) {
      const fix = "To put it in the template's place all the same, write replace(value).";
      throw this.invalid(`${show(override)} is of another sort than the template.\n${fix}`);
    }
    this.value = this.copyOf(override);
  }

  private merge(): void {
    const { settings } = this.origin;
    let count = 0;
    let merged: Map<object, Set<unknown>> | undefined;
    for (let merge = this.top; merge; merge = this.top) {
      const { target, override } = merge;
      const key = merge.keys[++merge.cursor];
      if (key === undefined) {
        this.values?.standIn(override, undefined);
        this.top = merge.parent;
        continue;
      }
      const value = override[key];
      const claimed = merge.claims?.flatMap((claims) => claims.get(key) ?? []);
      if (claimed?.includes(true)) continue;
      const claims = claimed as KeyMask[] | undefined;
      const isPresent = Object.hasOwn(target, key) || isAccessor(target, key);
      if (isPresent && this.merges(value)) {
        const inner = target[key];
        // A builder has put it there.
        if (isObject(inner) && inner === this.shown?.get(value) && !Object.isExtensible(inner))
          continue;
        if (this.passedOn?.get(inner)?.includes(value)) continue;
        if (++count > UNTRACKED_MERGES && isObject(inner)) {
          merged ??= new Map();
          const targets = merged.get(value) ?? new Set();
          if (targets.has(inner) && mergePlan(inner, settings)) continue;
          merged.set(value, targets.add(inner));
        }
        if (this.descend(value, inner, claims, merge)) continue;
      }
      if (claims?.length && isPresent) this.replaceBeneath(merge, key, value, claims);
      else this.put(merge, key, value, isPresent);
    }
  }

  /** Replaces an object in which some keys are claimed, and carries those over to the new one. */
  private replaceBeneath(merge: Merge, key: PropertyKey, value: unknown, claims: KeyMask[]): void {
    const { settings } = this.origin;
    const old = merge.target[key];
    this.put(merge, key, value, true);
    if (!mergePlan(old, settings)) return;
    const carried = overrideFrom(old, claims.reduce(unionOf), settings) as Bag;
    if (!this.descend(carried, merge.target[key], undefined, merge))
      this.put(merge, key, carried, true);
  }

  private put({ target, plan }: Merge, key: PropertyKey, value: unknown, isPresent: boolean): void {
    const property = isPresent && key !== '__proto__' ? lookUpProperty(target, key) : undefined;
    const isFrozen = !isPlainPlan(plan) && this.custody.locks?.get(target)?.level === 'frozen';
    if (isFrozen || (property && !property.writable && !property.set)) {
      const present = attempt(() => target[key]);
      const isThere =
        Object.is(present, unmarked(value)) ||
        (isObject(present) && present === this.shown?.get(value));
      if (isPresent && isThere) return;
      const problem =
        isFrozen || !property?.get
          ? `the ${className(plan.prototype)} that holds it is frozen`
          : 'it has only a getter';
      throw this.invalid(
        `${problem}.\nGive a new instance in its holder's place, or build one in registerFactory.`,
      );
    }
    // A setter is the class's way to take the value.
    if (isPresent) target[key] = this.copyOf(value);
    else define(target, key, this.copyOf(value));
  }

  /** Starts to merge into a value, if it is one to merge into. */
  private descend(
    override: Bag,
    target: unknown,
    claims: readonly KeyMask[] | undefined,
    parent?: Merge,
  ): boolean {
    const { settings } = this.origin;
    const plan = mergePlan(target, settings);
    if (!plan) return false;
    const object = target as Bag;
    const key = parent?.keys[parent.cursor] as PropertyKey;
    if (parent && parent.target[key] !== target) {
      throw this.invalid(
        'its getter makes a new object each time, so a change would be lost.\nGive the whole value, as replace(value).',
      );
    }
    const isShared = parent
      ? parent.plan.fields?.get(key) === 'share' || isSharedEverywhere(object, settings)
      : isSharedByRule(object, planOf(object, settings), settings);
    this.checkOwned(
      object,
      isShared,
      parent && !Object.hasOwn(parent.target, key) ? key : undefined,
    );
    this.top = {
      override,
      target: object,
      plan,
      keys: keysOf(override),
      claims,
      parent,
      cursor: -1,
    };
    this.values?.standIn(override, object);
    return true;
  }

  private checkOwned(target: Bag, isShared?: boolean, getter?: PropertyKey): void {
    if (isShared || this.custody.isShared(target, getter) || this.origin.holds(target, getter)) {
      const fix =
        'To give this copy an object of its own, write replace(value), or ref(value) for one that exists.';
      throw this.invalid(`it is shared, so a change to it would show in every copy.\n${fix}`);
    }
  }

  private copyOf(value: unknown): unknown {
    if (!isObject(value) || this.custody.made?.has(value)) return value;
    if (!this.values) {
      this.values = new OverrideValues(this.origin.settings, this.custody, () => this.place());
      for (let merge = this.top; merge; merge = merge.parent)
        this.values.standIn(merge.override, merge.target);
    }
    return this.values.copy(value);
  }

  private place(): Place | undefined {
    const merges: Merge[] = [];
    for (let merge = this.top; merge; merge = merge.parent) merges.push(merge);
    return merges.reduceRight<Place | undefined>(
      (parent, { keys, cursor }) => placeUnder(parent, undefined, keys[cursor] as PropertyKey),
      undefined,
    );
  }

  private invalid(problem: string, options?: ErrorOptions): CloneError {
    const path = pathOf(this.place());
    return new CloneError(
      'INVALID_OVERRIDE',
      `Cannot override ${show(this.name)}${at(path)}: ${problem}`,
      path,
      options,
    );
  }
}

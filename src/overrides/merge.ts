import { locksFor } from '../clone/copy-maker.js';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { at, reasonOf } from '../errors/path.js';
import { callNow } from '../errors/user-function.js';
import {
  type AnyObject,
  attempt,
  className,
  define,
  isObject,
  lookUpProperty,
  own,
} from '../kinds/reflection.js';
import { isSharedByRule, planOf } from '../rules/object-plan.js';
import type { Plan } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { applyLocks } from '../walk/locks.js';
import { type Place, pathOf, placeUnder } from '../walk/trail.js';
import { isObjectOrFunction } from '../walk/traverse.js';
import { type KeyMask, overrideFrom } from './key-mask.js';
import { isMarker, unmarked } from './markers.js';
import { isPlainPlan, isSharedEverywhere, keysOf, mergePlan, merges } from './mergeable.js';
import { Ownership } from './ownership.js';
import { surveyOf } from './survey.js';
import { OverrideValues, type ValueSource } from './values.js';

/** All that the applying of one override needs, besides the override and the copy. */
export interface MergeOptions {
  /** The template's name, for messages. */
  readonly name: string;
  readonly settings: Settings;
  readonly ownership: Ownership;
  readonly values: ValueSource;
  /** The places that the override must leave alone. */
  readonly mask?: KeyMask | undefined;
  /** The merged overrides that a builder has read, and may have put into the copy itself. */
  readonly contextOverrides?: unknown;
  /** What an override that is a function gets as its second argument. */
  readonly index?: number;
}

/** One plain object of an override, on its way into one object of the copy. */
interface Level {
  readonly override: AnyObject;
  readonly target: AnyObject;
  readonly plan: Plan;
  readonly keys: PropertyKey[];
  readonly mask: KeyMask | undefined;
  readonly contextOverrides: unknown;
  readonly parent: Level | undefined;
  cursor: number;
}

/** Merges are only remembered, to end cycles, once an override has more than most do. */
const UNTRACKED_MERGES = 16;

/** Whether an assignment would meet an accessor. `__proto__` is only ever an own key. */
function isAccessor(object: object, key: PropertyKey): boolean {
  const descriptor = key !== '__proto__' && lookUpProperty(object, key);
  return !!descriptor && descriptor.writable === undefined;
}

function contextValueUnder({ contextOverrides }: Level, key: PropertyKey): unknown {
  return isObject(contextOverrides) ? own(contextOverrides, key) : undefined;
}

/** Applies one override. It keeps its own stack, so an override may be of any depth. */
class OverrideMerger {
  private top: Level | undefined = undefined;
  /** Set once a value has needed copying. Only from then on is it told of the levels. */
  private values: ValueSource | undefined = undefined;

  constructor(private readonly options: MergeOptions) {}

  run(copy: unknown, override: unknown): unknown {
    const { name, mask, contextOverrides, index = 0 } = this.options;
    try {
      if (typeof override === 'function') {
        if (isObject(copy)) this.checkOwned(copy);
        callNow(name, 'override', () => override(copy, index));
      } else if (this.merges(override) && this.descend(override, copy, mask, contextOverrides))
        this.merge();
      else return this.replaceWhole(copy, override);
      return copy;
    } catch (cause) {
      if (cause instanceof CloneError) throw cause;
      const fix = 'Give a value that the property takes, and whose getters do not throw.';
      throw this.invalid(`reading or setting it threw (${reasonOf(cause)}).\n${fix}`, { cause });
    }
  }

  private merges(value: unknown): value is AnyObject {
    const { settings, ownership } = this.options;
    return merges(value, settings) && !ownership.made.has(value);
  }

  /** Anything but a marker must be of the template's own sort: a list is no override for a record. */
  private replaceWhole(copy: unknown, override: unknown): unknown {
    const { settings } = this.options;
    const fits = isObject(override)
      ? isMarker(override) ||
        (mergePlan(copy, settings)
          ? mergePlan(override, settings)
          : Object.getPrototypeOf(override) === Object.getPrototypeOf(Object(copy)))
      : !isObject(copy);
    if (fits) return this.copyOf(override);
    const fix = "To put it in the template's place all the same, write replace(value).";
    throw this.invalid(`${show(override)} is of another sort than the template.\n${fix}`);
  }

  private merge(): void {
    const { settings } = this.options;
    let count = 0;
    let merged: Map<object, Set<unknown>> | undefined;
    for (let level = this.top; level; level = this.top) {
      const { target, override } = level;
      const key = level.keys[++level.cursor];
      if (key === undefined) {
        this.values?.standIn?.(override, undefined);
        this.top = level.parent;
        continue;
      }
      const mask = level.mask?.get(key);
      if (mask === true) continue;
      const value = override[key];
      const isPresent = Object.hasOwn(target, key) || isAccessor(target, key);
      if (isPresent && this.merges(value)) {
        const inner = target[key];
        const contextOverrides = contextValueUnder(level, key);
        if (isObject(inner) && inner === contextOverrides && !Object.isExtensible(inner)) continue;
        if (++count > UNTRACKED_MERGES && isObject(inner)) {
          merged ??= new Map();
          const targets = merged.get(value) ?? new Set();
          if (targets.has(inner) && mergePlan(inner, settings)) continue;
          merged.set(value, targets.add(inner));
        }
        if (this.descend(value, inner, mask, contextOverrides, level)) continue;
      }
      if (mask && isPresent) this.replaceAround(level, key, value, mask);
      else this.put(level, key, value, isPresent);
    }
  }

  /** Replaces an object that has masked places, and carries what is at those over to the new one. */
  private replaceAround(level: Level, key: PropertyKey, value: unknown, mask: KeyMask): void {
    const { settings } = this.options;
    const old = level.target[key];
    this.put(level, key, value, true);
    if (!mergePlan(old, settings)) return;
    const carried = overrideFrom(old, mask, settings) as AnyObject;
    if (!this.descend(carried, level.target[key], undefined, undefined, level))
      this.put(level, key, carried, true);
  }

  private put(level: Level, key: PropertyKey, value: unknown, isPresent: boolean): void {
    const { target, plan } = level;
    const property = isPresent && key !== '__proto__' ? lookUpProperty(target, key) : undefined;
    const isFrozen =
      !isPlainPlan(plan) && this.options.ownership.locks?.get(target)?.level === 'frozen';
    if (isFrozen || (property && !property.writable && !property.set)) {
      const present = attempt(() => target[key]);
      const isThere =
        Object.is(present, unmarked(value)) ||
        (present !== undefined && present === contextValueUnder(level, key));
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
    override: AnyObject,
    value: unknown,
    mask: KeyMask | undefined,
    contextOverrides: unknown,
    parent?: Level,
  ): boolean {
    const { settings } = this.options;
    const plan = mergePlan(value, settings);
    if (!plan) return false;
    const target = value as AnyObject;
    const key = parent?.keys[parent.cursor] as PropertyKey;
    if (parent && parent.target[key] !== target) {
      throw this.invalid(
        'its getter makes a new object each time, so a change would be lost.\nGive the whole value, as replace(value).',
      );
    }
    const isShared = parent
      ? parent.plan.fields?.get(key) === 'share' || isSharedEverywhere(target, settings)
      : isSharedByRule(target, planOf(target, settings), settings);
    const getter = parent && !Object.hasOwn(parent.target, key) ? key : undefined;
    this.checkOwned(target, isShared, getter);
    this.top = {
      override,
      target,
      plan,
      keys: keysOf(override),
      mask,
      contextOverrides,
      parent,
      cursor: -1,
    };
    this.values?.standIn?.(override, target);
    return true;
  }

  private checkOwned(target: AnyObject, isShared?: boolean, getter?: PropertyKey): void {
    if (!isShared && !this.options.ownership.isShared(target, getter)) return;
    const fix =
      'To give this copy an object of its own, write replace(value), or ref(value) for one that exists.';
    throw this.invalid(`it is shared, so a change to it would show in every copy.\n${fix}`);
  }

  private copyOf(value: unknown): unknown {
    if (!isObjectOrFunction(value) || this.options.ownership.made.has(value)) return value;
    if (!this.values) {
      this.values = this.options.values;
      for (let level = this.top; level; level = level.parent)
        this.values.standIn?.(level.override, level.target);
    }
    return this.values.copy(value, () => this.place());
  }

  private place(): Place | undefined {
    const levels: Level[] = [];
    for (let level = this.top; level; level = level.parent) levels.push(level);
    return levels.reduceRight<Place | undefined>(
      (parent, { keys, cursor }) => placeUnder(parent, undefined, keys[cursor] as PropertyKey),
      undefined,
    );
  }

  private invalid(problem: string, options?: ErrorOptions): CloneError {
    const path = pathOf(this.place());
    const message = `Cannot override ${show(this.options.name)}${at(path)}: ${problem}`;
    return new CloneError('INVALID_OVERRIDE', message, path, options);
  }
}

/** The one merge. It returns the copy, or what has taken its place. */
export function applyOverride(copy: unknown, override: unknown, options: MergeOptions): unknown {
  return override === undefined ? copy : new OverrideMerger(options).run(copy, override);
}

/** Applies an override to a template in the making. No `afterCopy` runs: it does on the template's copies. */
export function mergeIntoTemplate(
  name: string,
  template: unknown,
  override: unknown,
  settings: Settings,
  ownership: Ownership = new Ownership(locksFor(settings)),
  mask?: KeyMask,
): unknown {
  const values = new OverrideValues(settings, ownership);
  values.copyFirst(surveyOf(override, settings, mask).functionOwners, override, template);
  const options = { name, settings, ownership, mask, values };
  const result = applyOverride(template, override, options);
  applyLocks(ownership.locks);
  return result;
}

/**
 * Some plain overrides as one object, for the user's functions to read. An override that has `values`
 * shows the very objects that it will put into the copy, so that a builder may keep them.
 */
export function mergeForReading(
  name: string,
  overrides: readonly { override: unknown; values?: OverrideValues | undefined }[],
  settings: Settings,
  ownership: Ownership,
): AnyObject {
  const merged = {};
  // Whether a value can be copied is decided when it is applied, if it ever has to be.
  const lenient = new OverrideValues(
    { ...settings, uncopyable: 'share', frozen: 'thaw' },
    ownership,
  );
  for (const { override, values } of overrides) {
    const copy: ValueSource['copy'] = (value, place) =>
      values?.tryToCopy(value) ?? lenient.copy(value, place);
    applyOverride(merged, override, { name, settings, ownership, values: { copy } });
    values?.finish();
  }
  return merged;
}

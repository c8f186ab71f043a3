import { CloneError } from '../errors/clone-error.js';
import { arrayKind } from '../kinds/arrays.js';
import { isRawJson } from '../kinds/recognise.js';
import { type AnyObject, define } from '../kinds/reflection.js';
import { copyHook } from '../rules/copy-hook.js';
import { isSharedBrand } from '../rules/foreign.js';
import type { Plan } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import type { IdentityMap } from '../walk/identity-map.js';
import type { Trail } from '../walk/trail.js';
import { isObjectOrFunction } from '../walk/traverse.js';
import { PASS, type Walk } from '../walk/walk.js';

/*
 * The fast path of the one-off copy. It copies ordinary records, arrays, Dates and collections of
 * primitives straight into their copies, with no frame. It hands all else to the walk, which hands
 * back what lies under that.
 *
 * Built-in functions are spelt out in full: V8 inlines those, but not a bundle's variables for them.
 * A for-in loop and a loop over indices measure quicker here than `Object.keys` and `slice`.
 */

/** It recurses, so below this depth the walk takes over, which does not. */
const MAX_DEPTH = 100;
/** A longer array with holes may be so sparse that a loop over its indices would never end. */
const MAX_LENGTH_WITH_HOLES = 64;

export function allowsDirectCopy({ valueRules, frozen }: Settings): boolean {
  return valueRules.length === 0 && frozen === 'thaw';
}

/**
 * Whether the enumerable string keys of an object, read as data, are all that its copy is to have.
 * V8 is slow to list hidden keys and to describe properties, which is why `cloneData` does not ask.
 */
function isPlainlyKeyed(source: AnyObject, properties: Settings['properties']): boolean {
  if (Object.getOwnPropertySymbols(source).length > 0) return false;
  if (properties === 'enumerable') return true;
  const names = Object.getOwnPropertyNames(source);
  for (let index = 0; index < names.length; index++) {
    const property = Object.getOwnPropertyDescriptor(source, names[index] as string);
    if (!property?.enumerable || property.writable === undefined) return false;
  }
  return true;
}

/** Whether the elements and holes of an array are all that its copy is to have. */
function isPlainList(source: unknown[], properties: Settings['properties']): boolean {
  if (properties === 'all') return arrayKind.read(source, source) !== undefined;
  const { length } = source;
  const keys = Object.keys(source);
  const isDense = keys.length === length && (length === 0 || keys[length - 1] === `${length - 1}`);
  return isDense && Object.getOwnPropertySymbols(source).length === 0;
}

/** Whether a Date or a collection has a property that its copy is to have, or a hook of its own. */
function hasProperties(source: object, takesOnlyData: boolean): boolean {
  if (!takesOnlyData) {
    return (
      Object.getOwnPropertyNames(source).length + Object.getOwnPropertySymbols(source).length > 0
    );
  }
  for (const _ in source) return true;
  return copyHook in source;
}

/** The keys that cannot be assigned, if there are any. */
function guardsOf({ guardedKeys }: Plan): Plan['guardedKeys'] | undefined {
  return guardedKeys.size > 0 ? guardedKeys : undefined;
}

/** The copy of a Date, or of a collection of primitives. Nothing for any other object. */
function copyLeaf(source: object, prototype: object | null): object | undefined {
  try {
    if (prototype === Date.prototype) return new Date(Date.prototype.getTime.call(source));
    if (prototype === Set.prototype) {
      const copy = new Set();
      for (const member of Set.prototype.values.call(source)) {
        if (isObjectOrFunction(member)) return undefined;
        copy.add(member);
      }
      return copy;
    }
    if (prototype !== Map.prototype) return undefined;
    const copy = new Map();
    for (const [key, value] of Map.prototype.entries.call(source)) {
      if (isObjectOrFunction(key) || isObjectOrFunction(value)) return undefined;
      copy.set(key, value);
    }
    return copy;
  } catch {
    // A mere heir of the prototype, or a Proxy.
    return undefined;
  }
}

/** The fast path of one walk. Its methods give `undefined` for an object that they leave to the walk. */
export class DirectCopier {
  private readonly seen: IdentityMap;
  private readonly trail: Trail;
  private readonly takesOnlyData: boolean;
  private readonly maxNodes: number;
  private readonly shared: ReadonlySet<unknown> | undefined;
  /** Whether no rule has a say in plain objects and arrays, which then need no plan of their own. */
  private readonly isPlainOrdinary: boolean;
  private readonly plainGuards: Plan['guardedKeys'] | undefined;

  constructor(readonly walk: Walk) {
    const { properties, maxNodes, shared, planFor } = walk.settings;
    this.seen = walk.seen;
    this.trail = walk.trail;
    this.takesOnlyData = properties === 'data';
    this.maxNodes = maxNodes;
    this.shared = shared.size > 0 ? shared : undefined;
    const plain = planFor(Object.prototype);
    // A frozen Object.prototype guards keys such as `toString`.
    this.plainGuards = guardsOf(plain);
    this.isPlainOrdinary = plain.isOrdinary && planFor(Array.prototype).isOrdinary;
  }

  /** The copy of an object, or `PASS`. */
  copy(source: AnyObject): unknown {
    const { walk } = this;
    if (!walk.usesFastPath) return PASS;
    try {
      return this.copyObject(source) ?? PASS;
    } catch (error) {
      // A getter or a trap threw. The general path knows whether that is an error, and where.
      if (!(error instanceof CloneError)) walk.usesFastPath = false;
      throw error;
    }
  }

  private copyObject(source: AnyObject): object | undefined {
    const { seen } = this;
    const known = seen.get(source);
    if (known !== undefined) return known ?? undefined;
    if (this.trail.depth > MAX_DEPTH || seen.size >= this.maxNodes) return undefined;
    if (this.shared?.has(source)) return undefined;
    if (Array.isArray(source)) return this.copyList(source);
    const prototype = Object.getPrototypeOf(source);
    if (prototype === Object.prototype && this.isPlainOrdinary)
      return this.copyRecord(source, {}, this.plainGuards);
    return this.copyByPlan(source, this.walk.settings.planFor(prototype));
  }

  private copyByPlan(source: AnyObject, plan: Plan): object | undefined {
    const { prototype } = plan;
    if (!plan.isOrdinary || (prototype === null && isRawJson(source))) return undefined;
    if (plan.kind) {
      const copy = copyLeaf(source, prototype);
      if (!copy || hasProperties(source, this.takesOnlyData)) return undefined;
      this.seen.add(source, copy);
      return copy;
    }
    if (!plan.builtIn) {
      if (this.walk.settings.constants === 'share') return undefined;
      this.walk.hasInstances = true;
    }
    return this.copyRecord(source, Object.create(prototype), guardsOf(plan));
  }

  private copyList(source: unknown[]): object | undefined {
    // Read first: V8 then knows the array's shape, and so its prototype without a call.
    const { length } = source;
    if (Object.getPrototypeOf(source) !== Array.prototype || !this.isPlainOrdinary)
      return undefined;
    if (this.takesOnlyData) {
      if (copyHook in source) return undefined;
      if (length > MAX_LENGTH_WITH_HOLES && Array.prototype.includes.call(source, undefined))
        return undefined;
    } else if (!isPlainList(source, this.walk.settings.properties)) return undefined;
    const copy = new Array(length);
    this.seen.add(source, copy);
    for (let index = 0; index < length; index++) {
      const value = source[index];
      if ((typeof value === 'object' && value !== null) || typeof value === 'function') {
        copy[index] = this.copyChild(source, index, value);
      } else if (value !== undefined || Object.hasOwn(source, index)) copy[index] = value;
    }
    return copy;
  }

  private copyRecord(
    source: AnyObject,
    copy: AnyObject,
    guardedKeys: Plan['guardedKeys'] | undefined,
  ): object | undefined {
    const isPlain = this.takesOnlyData
      ? !(copyHook in source)
      : isPlainlyKeyed(source, this.walk.settings.properties);
    if (!isPlain) return undefined;
    const { seen } = this;
    seen.add(source, copy);
    const { size } = seen;
    for (const key in source) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: in this form, and in a for-in loop, it is free.
      if (!Object.prototype.hasOwnProperty.call(source, key)) continue;
      let value = source[key];
      if ((typeof value === 'object' && value !== null) || typeof value === 'function') {
        value = this.copyChild(source, key, value);
      } else if (typeof value === 'symbol' && isSharedBrand(key, value)) {
        if (seen.size > size) throw new Error('The brand came after children that may lead back.');
        seen.delete(source);
        return undefined;
      }
      if (key === '__proto__' || guardedKeys?.has(key)) define(copy, key, value);
      else copy[key] = value;
    }
    return copy;
  }

  private copyChild(holder: object, key: PropertyKey, child: object): unknown {
    const { trail } = this;
    const level = trail.depth++;
    trail.holders[level] = holder;
    trail.steps[level] = key;
    const copy =
      typeof child === 'function'
        ? this.walk.visit(child)
        : (this.copyObject(child as AnyObject) ?? this.walk.visitGenerally(child as AnyObject));
    trail.depth = level;
    return copy;
  }
}

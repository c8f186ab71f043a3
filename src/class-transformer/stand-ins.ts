import { isErrorKind } from '../kinds/errors.js';
import { type Bag, define, isObject, own, textOf } from '../kinds/reflection.js';
import { isPlainPlan } from '../overrides/mergeable.js';
import type { Plan } from '../rules/plan.js';
import { defaultSettings } from '../rules/settings.js';

/*
 * class-transformer deletes and adds discriminators in its input, calls the functions that it finds,
 * and drops some keys. So it is never given the user's objects, but a stand-in for each. They are
 * made as it asks for them, one for each place, as it works on trees.
 */

/** It crashes on a key named `constructor`, and drops `toString` and the like. It sees this instead. */
const DISGUISE = '\0protoclone:';

/** The objects between the root and a place, with their stand-ins, on which a cycle closes. */
interface Ancestry {
  readonly source: object;
  readonly standIn: object;
  readonly above: Ancestry | undefined;
}

/** How one transformation's stand-ins are made. */
export interface Staging {
  readonly direction: 'toInstance' | 'toPlain';
  /** The objects that become Maps, so that keys such as `size` need the disguise too. */
  readonly maps?: ReadonlySet<object>;
  /** Is told of each stand-in for a plain object or an array, and may throw. */
  readonly watch?: ((standIn: object) => void) | undefined;
}

/** Whether a constructor will make this function again, so that it is no data. */
function isOwnCode(value: unknown, { chain }: Plan): boolean {
  if (typeof value !== 'function') return false;
  const text = textOf(value);
  const isWrittenIn = (link: object): boolean => textOf(own(link, 'constructor')).includes(text);
  return (!!text && chain.some(isWrittenIn)) || String(own(value, 'name')).startsWith('bound ');
}

function defineLazily(holder: object, key: string, make: () => unknown): void {
  Object.defineProperty(holder, key, {
    enumerable: true,
    configurable: true,
    get() {
      const value = make();
      define(holder, key, value);
      return value;
    },
    set: (value) => define(holder, key, value),
  });
}

export class StandIns {
  /** Whether a key was seen that a Map has as a member, such as `size`. */
  hasMemberOfMap = false;
  private readonly sources: Map<unknown, object> = new Map();
  private readonly disguises: Map<unknown, string> = new Map();
  private readonly trueKeys: Map<unknown, unknown> = new Map();

  constructor(private readonly staging: Staging) {}

  for(value: unknown, above?: Ancestry): unknown {
    if (!isObject(value)) return value;
    for (let link = above; link; link = link.above) if (link.source === value) return link.standIn;
    const plan = defaultSettings.planFor(Object.getPrototypeOf(value));
    const kind = Array.isArray(value) ? 'Array' : plan.kind?.name;
    if (kind === 'Date') return new Date(Date.prototype.getTime.call(value));
    if (kind === 'Array' || kind === 'Set')
      return this.forList(value as object as Iterable<unknown>, above);
    if (kind === 'Map') return this.forMap(value as object as Map<unknown, unknown>, above);
    // Other built-ins it only reads.
    if (plan.sharedType || (plan.kind && !isErrorKind(plan.kind))) return value;
    return this.forRecord(value, plan, above);
  }

  /** Takes the disguises and the stand-ins out of a result, in place. */
  restore(result: unknown): void {
    const found = new Set([result]);
    const real = (value: unknown): unknown => {
      // A `@Transform` may have passed one on.
      if (this.sources.has(value)) return this.sources.get(value);
      if (isObject(value)) found.add(value);
      return value;
    };
    for (const holder of found) {
      if (!isObject(holder) || ArrayBuffer.isView(holder)) continue;
      if (Array.isArray(holder)) {
        holder.forEach((item, index) => {
          const value = real(item);
          if (!Object.is(value, item)) Reflect.set(holder, index, value);
        });
      } else if (holder instanceof Set) {
        const members = [...holder];
        const reals = members.map(real);
        if (reals.every((member, index) => Object.is(member, members[index]))) continue;
        holder.clear();
        for (const member of reals) holder.add(member);
      } else this.restoreEntries(holder, real);
    }
  }

  private restoreEntries(holder: Bag, real: (value: unknown) => unknown): void {
    const isMap = holder instanceof Map;
    const entries: [unknown, unknown][] = isMap
      ? [...holder]
      : Object.keys(holder).map((key) => [key, own(holder, key)]);
    // Once a key is renamed, those after it move too, to keep their order.
    let moves = false;
    for (const [key, held] of entries) {
      const value = real(held);
      moves ||= this.trueKeys.has(key);
      if (!moves && Object.is(value, held)) continue;
      const name = this.trueKeys.has(key) ? this.trueKeys.get(key) : key;
      if (isMap) {
        if (moves) holder.delete(key);
        holder.set(name, value);
      } else {
        const property = Object.getOwnPropertyDescriptor(holder, key as string);
        if (moves && !Reflect.deleteProperty(holder, key as string)) continue;
        Reflect.defineProperty(holder, name as string, {
          ...property,
          ...(!property?.get && { value }),
        });
      }
    }
  }

  private keyFor(key: unknown, isOfMap: boolean): string {
    if (typeof key === 'string') {
      const isMember = key in Map.prototype;
      this.hasMemberOfMap ||= isMember;
      if (!(key in Object.prototype) && !(isMember && isOfMap)) return key;
    }
    const disguise = this.disguises.get(key) ?? DISGUISE + this.disguises.size;
    this.disguises.set(key, disguise);
    this.trueKeys.set(disguise, key);
    return disguise;
  }

  private forList(source: Iterable<unknown>, above: Ancestry | undefined): object {
    const standIn = Array.isArray(source) ? [] : new Set();
    this.staging.watch?.(standIn);
    const ancestry = { source, standIn, above };
    for (const item of source) {
      if (Array.isArray(standIn)) (standIn as unknown[]).push(this.for(item, ancestry));
      else standIn.add(this.for(item, ancestry));
    }
    return standIn;
  }

  private forMap(source: Map<unknown, unknown>, above: Ancestry | undefined): object {
    const standIn = new Map<unknown, unknown>();
    const ancestry = { source, standIn, above };
    const isToPlain = this.staging.direction === 'toPlain';
    for (const [key, held] of source) {
      const value = this.for(held, ancestry);
      if (isToPlain) standIn.set(typeof key === 'string' ? this.keyFor(key, false) : key, value);
      else {
        // In this direction it reads a Map's values as properties.
        const name = this.keyFor(key, true);
        define(standIn.set(name, value), name, value);
      }
    }
    this.sources.set(standIn, source);
    return standIn;
  }

  private forRecord(source: Bag, plan: Plan, above: Ancestry | undefined): object {
    const isPlain = isPlainPlan(plan);
    const standIn: object = isPlain ? {} : Object.create(this.forwarderTo(source, () => ancestry));
    const ancestry: Ancestry = { source, standIn, above };
    const isOfMap = !!this.staging.maps?.has(source);
    for (const key of Object.keys(source)) {
      const held = own(source, key);
      // A function under `constructor` is the class's own doing, as with decimal types.
      if (
        !isPlain &&
        (isOwnCode(held, plan) || (key === 'constructor' && typeof held === 'function'))
      )
        continue;
      const name = this.keyFor(key, isOfMap);
      const make = (): unknown => {
        const value = source[key];
        // It takes what a function returns for the function.
        const isCalled = typeof value === 'function' && this.staging.direction === 'toPlain';
        return isCalled ? () => value : this.for(value, ancestry);
      };
      if (isObject(held) || held === undefined) defineLazily(standIn, name, make);
      else define(standIn, name, make());
    }
    if (isPlain) this.staging.watch?.(standIn);
    this.sources.set(standIn, source);
    return standIn;
  }

  /** The prototype of an instance's stand-in. Getters and methods may need the real object's private fields. */
  private forwarderTo(source: Bag, ancestry: () => Ancestry): object {
    const answers = new Map<PropertyKey, unknown>();
    const answer = (key: PropertyKey): unknown => {
      const value = source[key];
      if (key === 'constructor') return value;
      if (typeof value !== 'function') return this.for(value, ancestry());
      return (...given: unknown[]) => {
        const reals = given.map((item) => this.sources.get(item) ?? item);
        return this.for(value.apply(source, reals), ancestry());
      };
    };
    return new Proxy(Object.create(Object.getPrototypeOf(source)), {
      get(_, key) {
        if (!answers.has(key)) answers.set(key, answer(key));
        return answers.get(key);
      },
      set(_, key, value, standIn) {
        define(standIn, key, value);
        return true;
      },
    });
  }
}

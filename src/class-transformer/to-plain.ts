import { type ClassTransformOptions, instanceToPlain } from 'class-transformer';
import { snapshotOf } from '../clone/copy-maker.js';
import { isErrorKind } from '../kinds/errors.js';
import { type AnyObject, define, isObject, own, textOf } from '../kinds/reflection.js';
import { isPlainPlan } from '../overrides/mergeable.js';
import type { Plan } from '../rules/plan.js';
import { defaultSettings, type Settings } from '../rules/settings.js';
import { OUR_KEY } from './decorators.js';

/*
 * `instanceToPlain` writes discriminators into its input, calls the functions that it finds, and drops keys
 * such as `constructor`. So it goes through a stand-in for each object, made as it asks for them.
 */

/** The objects between the root and a place, with their stand-ins, on which a cycle closes. */
interface Ancestry {
  readonly source: object;
  readonly standIn: object;
  readonly above: Ancestry | undefined;
}

/** Whether a constructor will make this function again, so that it is no data. */
function isOwnCode(value: unknown, { chain }: Plan): boolean {
  if (typeof value !== 'function') return false;
  const text = textOf(value);
  const isWrittenIn = (link: object): boolean => textOf(own(link, 'constructor')).includes(text);
  return (!!text && chain.some(isWrittenIn)) || String(own(value, 'name')).startsWith('bound ');
}

/**
 * Whether a `@Transform` gets a value itself, and not its stand-in: a function, an instance of a subclass of a
 * built-in such as Array, or an instance that holds nothing which class-transformer could call or write into.
 */
function isShownItself(value: unknown): boolean {
  if (!isObject(value)) return typeof value === 'function';
  const plan = defaultSettings.planFor(Object.getPrototypeOf(value));
  if (plan.builtIn) return false;
  const isPrimitive = (key: string): boolean => own(value, key) !== Object(own(value, key));
  return (!!plan.kind && !isErrorKind(plan.kind)) || Object.keys(value).every(isPrimitive);
}

function disguised(key: unknown): unknown {
  return typeof key === 'string' && key in Object.prototype ? OUR_KEY + key : key;
}

class StandIns {
  private readonly sources: Map<unknown, object> = new Map();

  for(value: unknown, above?: Ancestry): unknown {
    if (!isObject(value)) return value;
    for (let link = above; link; link = link.above) if (link.source === value) return link.standIn;
    const plan = defaultSettings.planFor(Object.getPrototypeOf(value));
    const kind = Array.isArray(value) ? 'Array' : plan.kind?.name;
    if (kind === 'Date') return new Date(Date.prototype.getTime.call(value));
    if (kind === 'Array' || kind === 'Set' || kind === 'Map') {
      const standIn = kind === 'Array' ? [] : kind === 'Set' ? new Set() : new Map();
      this.fillCollection({ source: value, standIn, above });
      return standIn;
    }
    // Other built-ins it only reads.
    if (plan.sharedType || (plan.kind && !isErrorKind(plan.kind))) return value;
    return this.forRecord(value, plan, above);
  }

  private fillCollection(ancestry: Ancestry): void {
    const { source, standIn } = ancestry;
    for (const item of source as Iterable<[unknown, unknown]>) {
      if (standIn instanceof Map) standIn.set(disguised(item[0]), this.for(item[1], ancestry));
      else if (standIn instanceof Set) standIn.add(this.for(item, ancestry));
      else (standIn as unknown[]).push(this.for(item, ancestry));
    }
  }

  private forRecord(source: AnyObject, plan: Plan, above: Ancestry | undefined): object {
    const isPlain = isPlainPlan(plan);
    const isLeftOut = (key: string, held: unknown): boolean =>
      // A function under `constructor` is the class's own doing, as with decimal types.
      !isPlain && (isOwnCode(held, plan) || (key === 'constructor' && typeof held === 'function'));
    const keys = Object.keys(source).filter((key) => !isLeftOut(key, own(source, key)));
    const shown = Object.fromEntries(keys.map((key) => [disguised(key), undefined]));
    const answers = new Map<PropertyKey, readonly [real: unknown, safe: unknown]>();
    const answer = (name: string): readonly [unknown, unknown] => {
      const isData = Object.hasOwn(shown, name);
      const value = source[isData ? name.replace(OUR_KEY, '') : name];
      if (name === 'constructor') return [value, isPlain ? Object : value];
      if (typeof value !== 'function') return [value, this.for(value, ancestry)];
      // It calls a function, and takes the result for the field's value. That is right only for a method.
      if (isData) return [value, () => value];
      const method = (...given: unknown[]): unknown => {
        const reals = given.map((item) => this.sources.get(item) ?? item);
        return this.for(value.apply(source, reals), ancestry);
      };
      return [method, method];
    };
    // For each key it asks whether the object is a Map, and then reads the key twice for its own use. It
    // reads the key once more for a `@Transform`, and goes on with its own value if that returns the same.
    let ownReads = 0;
    const standIn: object = new Proxy(shown, {
      getPrototypeOf() {
        ownReads = 2;
        return Object.getPrototypeOf(source);
      },
      has: (_, name) => name in source || Object.hasOwn(shown, name),
      get(_, name: string) {
        if (!answers.has(name)) answers.set(name, answer(name));
        const [real, safe] = answers.get(name) as readonly [unknown, unknown];
        return ownReads-- <= 0 && name !== 'constructor' && isShownItself(real) ? real : safe;
      },
      set(_, name, value) {
        define(shown, name, undefined);
        answers.set(name, [value, value]);
        return true;
      },
    });
    const ancestry: Ancestry = { source, standIn, above };
    this.sources.set(standIn, source);
    return standIn;
  }
}

/** Gives the disguised keys of a result their names back, in their order. */
function restoreKeys(result: unknown): void {
  const found = new Set([result]);
  for (const holder of found) {
    if (!isObject(holder) || ArrayBuffer.isView(holder)) continue;
    const entries = Object.entries(holder);
    const hasDisguise = entries.some(([key]) => key.startsWith(OUR_KEY));
    for (const [key, value] of entries) {
      if (isObject(value)) found.add(value);
      if (!hasDisguise) continue;
      delete holder[key];
      define(holder, key.replace(OUR_KEY, ''), value);
    }
  }
}

const sharingUncopyables: Settings = { ...defaultSettings, uncopyable: 'share' };

/** What `instanceToPlain` gives, but with every key kept, no function of a field called, and the source unchanged. */
export function toPlain(instance: object, options: ClassTransformOptions | undefined): unknown {
  // Exposed getters and methods run on a copy, where one can be made.
  const copy = snapshotOf(instance, sharingUncopyables, {});
  const result = instanceToPlain(new StandIns().for(copy), options);
  restoreKeys(result);
  return result;
}

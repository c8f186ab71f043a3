import { type AnyObject, attempt, define, isObject, own } from '../kinds/reflection.js';
import { isPlainPlan, merges } from '../overrides/mergeable.js';
import { defaultSettings, type Settings } from '../rules/settings.js';
import { tooMany } from '../serialize/input/json.js';

/** A class whose constructor is called with no arguments, as class-transformer calls it. */
export type Constructor = new () => AnyObject;

export function isPlain(value: unknown): value is AnyObject {
  return merges(value, defaultSettings);
}

/** The class of an instance. Nothing for a plain object or a built-in. */
export function classOf(value: unknown): Constructor | undefined {
  if (!isObject(value)) return undefined;
  const plan = defaultSettings.planFor(Object.getPrototypeOf(value));
  if (isPlainPlan(plan) || (plan.kind && plan.builtIn) || value instanceof Map) return undefined;
  return plan.chain
    .map((link) => own(link, 'constructor'))
    .find((type): type is Constructor => typeof type === 'function');
}

/** What an object has under a key. Nothing if it is no object, if its getter throws, or if all objects have that. */
export function valueAt(holder: unknown, key: string): unknown {
  if (!isObject(holder)) return undefined;
  return key in Object.prototype ? own(holder, key) : attempt(() => holder[key]);
}

/** Settings for a working copy. Whether a value can be copied is decided when its template is registered. */
export function lenient(settings: Settings): Settings {
  return { ...settings, uncopyable: 'share', frozen: 'thaw' };
}

/**
 * Copies plain objects and lists, with a copy for each place that holds one, as class-transformer works on
 * trees. Other objects stay as they are, and a cycle stays a cycle.
 */
export function copyAsTree(
  data: unknown,
  settings: Settings,
  keeps: (key: string, value: unknown) => boolean = () => true,
): unknown {
  const open = new Map<unknown, unknown>();
  let count = 0;
  const copyOf = (value: unknown): unknown => {
    const isList = Array.isArray(value) && value.constructor === Array;
    if (!isList && !merges(value, settings)) return value;
    if (open.has(value)) return open.get(value);
    if (++count > settings.maxNodes) throw tooMany(settings.maxNodes);
    const copy: unknown[] | AnyObject = isList ? [] : {};
    open.set(value, copy);
    if (Array.isArray(copy)) for (const item of value as unknown[]) copy.push(copyOf(item));
    else {
      for (const [key, held] of Object.entries(value)) {
        if (keeps(key, held)) define(copy, key, copyOf(held));
      }
    }
    open.delete(value);
    return copy;
  };
  return copyOf(data);
}

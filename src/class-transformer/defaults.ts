import { snapshotOf } from '../clone/copy-maker.js';
import { type AnyObject, attempt, isObject, lookUpProperty, own } from '../kinds/reflection.js';
import { mergeIntoTemplate } from '../overrides/merge.js';
import { mergePlan, merges } from '../overrides/mergeable.js';
import { alsoSharing, type Settings } from '../rules/settings.js';
import type { Field } from './decorators.js';
import { lenient } from './values.js';

/* How a value of a config meets the default that its class gives the field. */

/** The objects that a value holds at any depth, itself among them, short of those that are shared. */
function objectsIn(value: unknown, settings: Settings): Set<unknown> {
  const found = new Set<unknown>();
  const add = (item: unknown): void => {
    if (isObject(item) && !ArrayBuffer.isView(item) && !settings.shared.has(item)) found.add(item);
  };
  add(value);
  for (const holder of found) {
    if (holder instanceof Map || holder instanceof Set) holder.forEach(add);
    for (const key of Object.keys(holder as AnyObject)) add(own(holder as AnyObject, key));
  }
  return found;
}

/**
 * Merges an override into a field's default, and sets the field. The default may be a constant that all
 * instances hold, so it is copied first, together with the other fields that hold a part of it.
 */
export function mergeIntoDefault(
  name: string,
  { instance, property }: Field,
  override: unknown,
  settings: Settings,
): void {
  const copying = alsoSharing(lenient(settings), [instance]);
  const rules = settings.planFor(Object.getPrototypeOf(instance)).fields;
  const present = instance[property];
  const parts = objectsIn(present, copying);
  const others = Object.keys(instance).filter(
    (key) =>
      key !== property &&
      !rules?.has(key) &&
      [...objectsIn(own(instance, key), copying)].some((object) => parts.has(object)),
  );
  const [copy, ...copies] = snapshotOf(
    [present, ...others.map((key) => instance[key])],
    copying,
  ) as unknown[];
  for (const [index, key] of others.entries()) Reflect.set(instance, key, copies[index]);
  const holder = { [property]: copy };
  mergeIntoTemplate(name, holder, { [property]: override }, settings);
  instance[property] = holder[property];
}

/** What a field shows once it is set. A setter may convert the value, so it is tried on an instance of its own. */
export function asStored(field: Field | undefined, value: unknown): unknown {
  if (!field || !lookUpProperty(field.instance, field.property)?.set) return value;
  const trial = attempt(() => Object.assign(new field.type(), { [field.property]: value }));
  return trial ? attempt(() => trial[field.property]) : value;
}

/**
 * JSON has no Map, so an object stands for one where the default is one, unless a setter takes the object.
 * Its keys are strings, so it cannot stand for a Map that has others.
 */
export function standsForMap(
  given: unknown,
  current: unknown,
  settings: Settings,
  field: Field | undefined,
): boolean {
  return (
    current instanceof Map &&
    !mergePlan(current, settings) &&
    merges(given, settings) &&
    [...current.keys()].every((key) => typeof key === 'string') &&
    !(asStored(field, given) instanceof Map)
  );
}

/** A Set of the same class as a default, with other members. */
export function setLike(model: Set<unknown>, members: unknown[]): Set<unknown> {
  const set = attempt(() => new (model.constructor as SetConstructor)()) ?? new Set();
  set.clear();
  for (const member of members) set.add(member);
  return set;
}

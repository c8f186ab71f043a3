import { show } from '../errors/arguments.js';
import { suggest } from '../errors/nearest.js';
import { type AnyObject, attempt, isObject, lookUpProperty, own } from '../kinds/reflection.js';
import {
  applyType,
  discriminatorOf,
  type Field,
  type Filling,
  fieldsOf,
  type Typed,
} from './decorators.js';
import { asStored } from './defaults.js';
import { type Constructor, classOf, isPlain, valueAt } from './values.js';

/* The checks of the option `strict`. Each gives a problem and its fix, or nothing. */

function typeOf(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return String(value);
  if (Array.isArray(value)) return 'an array';
  if (!isObject(value)) return `a ${typeof value}`;
  const builtIn = [Date, Map, Set].find((type) => value instanceof type);
  if (builtIn) return `a ${builtIn.name}`;
  return isPlain(value) ? 'a plain object' : 'an instance of a class';
}

/** Says what to write in JSON, or else which decorator would make the type from JSON. */
function fixFor(expected: unknown, field: Field | undefined): string {
  if (expected instanceof Set) return 'Write an array.';
  if (expected instanceof Date) {
    return field?.hasType
      ? 'Write a date, as "2026-01-31".'
      : 'Give the field a @Type(() => Date).';
  }
  if (expected instanceof Map) {
    return 'Write an object if its keys are strings, or else give the field a @Transform that makes the Map.';
  }
  if (Array.isArray(expected)) return 'Write an array.';
  if (isPlain(expected)) return 'Write an object.';
  if (classOf(expected)) return 'Write an object, or give the field a @Transform that makes it.';
  return ['string', 'number', 'boolean'].includes(typeof expected)
    ? `Write a ${typeof expected}.`
    : 'Give the field a @Transform that makes it.';
}

/** Holds a converted value against its default. */
export function typeProblem(
  given: unknown,
  value: unknown,
  expected: unknown,
  field?: Field,
): string | undefined {
  if (expected === undefined || expected === null || typeof expected === 'function') return;
  const wanted = Number.isNaN(expected) ? 'a number' : typeOf(expected);
  const fits = (actual: unknown): boolean =>
    typeOf(actual) === wanted || (isPlain(expected) && !!classOf(actual));
  if (field && lookUpProperty(field.instance, field.property)?.set) {
    const stored = asStored(field, value);
    if (fits(stored) || (stored === undefined && given !== undefined)) return;
  } else if (fits(value)) return;
  return `is ${show(given)}, and its default is ${wanted}.\n${fixFor(expected, field)}`;
}

export function discriminatorProblem(
  field: Field,
  given: AnyObject,
  typed: Typed,
): string | undefined {
  const key = typed.discriminator?.key;
  if (key === undefined || !Object.hasOwn(given, key)) return;
  const [name, names] = [given[key], discriminatorOf(field)];
  // An unknown name gets the class that no name gets.
  const isKnown = names
    ? names.includes(name)
    : classOf(typed.value) !== classOf(attempt(() => applyType(field, {}).value));
  if (isKnown) return;
  const fix = names
    ? suggest(String(name), names.map(String))
    : 'Write the name of one of its subTypes.';
  return `is ${show(name)}, which names no class.\n${fix}`;
}

/** Holds the path of a place that `uses` fills against the classes on its way. */
export function usedPlaceProblem(
  template: unknown,
  path: readonly (string | number)[],
): { steps: (string | number)[]; text: string } | undefined {
  let holder = template;
  for (const [index, step] of path.entries()) {
    if (isObject(holder) && classOf(holder) && !(step in holder)) {
      const text = `is not a key of its class.\n${suggest(String(step), Object.keys(holder))}`;
      return { steps: path.slice(0, index + 1), text };
    }
    holder = valueAt(holder, String(step));
  }
  return undefined;
}

/** What the checks know of the classes of one config. */
export class KnownClasses {
  private readonly defaults: Map<Constructor, AnyObject | undefined> = new Map();
  private readonly exposed: Map<Constructor, Map<string, string>> = new Map();

  /** A new instance, unless the constructor needs arguments. */
  defaultsOf(type: Constructor): AnyObject | undefined {
    if (!this.defaults.has(type)) {
      this.defaults.set(
        type,
        attempt(() => new type()),
      );
    }
    return this.defaults.get(type);
  }

  /** Holds a key against its class. `field` is absent where the class does not take the key. */
  keyProblem(filling: Filling, key: string, field: Field | undefined): string | undefined {
    const { instance } = filling;
    const exposed = this.exposedBy(filling);
    if (field && exposed.has(key)) return;
    const [name] =
      [...exposed].find(([other, property]) => property === key && other !== key) ?? [];
    if (name) return `has another name in a file.\nDid you mean ${show(name)}?`;
    const found = lookUpProperty(instance, exposed.get(key) ?? key);
    if (!field && found) {
      return 'cannot be set: its class excludes it, or has a method or a getter there.\nRemove it.';
    }
    if (field && (field.hasType || (found && !(key in Object.prototype)))) return;
    if (field && Object.hasOwn(instance, key)) return;
    const renamed = new Set(exposed.values());
    const keys = Object.keys(instance).filter(
      (other) => !renamed.has(other) && typeof own(instance, other) !== 'function',
    );
    return `is not a key of its class.\n${suggest(key, [...keys, ...exposed.keys()])}`;
  }

  /** By each key that `@Expose` names, its property. */
  private exposedBy(filling: Filling): Map<string, string> {
    let exposed = this.exposed.get(filling.type);
    if (!exposed) {
      // The data is still there for `@Type` functions to read, but none of its keys is listed.
      const fields = attempt(() => [
        ...fieldsOf({ ...filling, data: Object.create(filling.data) }),
      ]);
      exposed = new Map(fields?.map(({ key, property }) => [key, property]));
      this.exposed.set(filling.type, exposed);
    }
    return exposed;
  }
}

import { type AnyObject, attempt, define, isObject, lookUpProperty } from '../kinds/reflection.js';
import { declaredClassOf, type Field, type Typed } from './decorators.js';
import { type Constructor, classOf, isPlain } from './values.js';

/* What class-transformer does around the decorators of a field, for configs and `transformerRule` alike. */

/** A method, or a getter with no setter, is left out, also where it is inherited. */
export function isSettable({ instance, property }: Field): boolean {
  if (property === 'constructor' || property === '__proto__') return true;
  const found = lookUpProperty(instance, property);
  if (!found || found.value === (Object.prototype as AnyObject)[property])
    return !found?.get || !!found.set;
  return found.get ? !!found.set : typeof found.value !== 'function';
}

/** The value that the data has for a field. */
export function givenFor({ data, key }: Field): unknown {
  return Object.hasOwn(data, key) ? data[key] : undefined;
}

/** Whether a field that the data lacks keeps its default, so that its decorators do not run. */
export function keepsDefault(field: Field): boolean {
  return givenFor(field) === undefined && !!field.options.exposeDefaultValues;
}

export function setField({ instance, property, options }: Field, value: unknown): void {
  if (value === undefined && options.exposeUnsetFields === false) return;
  const hasSetter = property !== '__proto__' && lookUpProperty(instance, property)?.set;
  if (property in Object.prototype && !hasSetter) define(instance, property, value);
  else instance[property] = value;
}

/** Whether a `@Type`, or an option that stands for one, may apply. */
export function mayHaveType({ hasType, key, options }: Field): boolean {
  const hasOption = !!options.targetMaps || !!options.enableImplicitConversion;
  return (hasType || hasOption) && !(key in Object.prototype);
}

/** Whether a field's value is a list or a Map, so that `@Type` applies to each item of it. */
export function hasItems(field: Field, given: unknown): boolean {
  return isCollection(given) || (isPlain(given) && declaredClassOf(field) === Map);
}

function isCollection(value: unknown): boolean {
  return Array.isArray(value) || value instanceof Set || value instanceof Map;
}

/** The list or the Map that a field is declared as, with each item converted. */
export function mapItems(
  field: Field,
  given: unknown,
  convert: (item: unknown, steps: (string | number)[]) => unknown,
  steps: (string | number)[] = [],
): unknown {
  const each = (item: unknown, step: string | number): unknown =>
    isCollection(item)
      ? mapItems(field, item, convert, [...steps, step])
      : convert(item, [...steps, step]);
  if (!Array.isArray(given) && !(given instanceof Set)) {
    const entries = given instanceof Map ? [...given] : Object.entries(given as AnyObject);
    return new Map(entries.map(([key, item]) => [key, each(item, String(key))]));
  }
  const items = [...given].map(each);
  const declared = steps.length === 0 && declaredClassOf(field);
  const list = declared && attempt(() => new (declared as Constructor)());
  if (list instanceof Set) for (const item of items) list.add(item);
  else if (isObject(list) && typeof list.push === 'function')
    for (const item of items) list.push(item);
  else return items;
  return list;
}

/** The class of what `@Type` made, if that is a new instance for an object's keys to go into. */
export function classToFill({ value }: Typed): Constructor | undefined {
  if (value instanceof Date || ArrayBuffer.isView(value)) return undefined;
  const type = isObject(value) ? value.constructor : undefined;
  if (typeof type !== 'function' || type === Array || value instanceof Map) return undefined;
  return isPlain(value) ? undefined : (classOf(value) ?? (type as Constructor));
}

/** The value of an item for which `@Type` made no instance. An object stays as it is, or becomes a Map. */
export function typedValue({ value }: Typed, item: unknown): unknown {
  if (!isPlain(item)) return value;
  if (value instanceof Map) return new Map(Object.entries(item));
  return isPlain(value) || Array.isArray(value) ? item : value;
}

/** The keys of an object that go into its new instance. */
export function dataFor({ discriminator }: Typed, item: AnyObject): AnyObject {
  const data = { ...item };
  if (discriminator && !discriminator.isKept) delete data[discriminator.key];
  return data;
}

import { define, isObject } from '../../kinds/reflection.js';
import { type ErrorSubject, failure, runRule } from '../../walk/failure.js';
import type { Frame } from '../../walk/frame.js';
import { fill } from '../../walk/shape.js';

/** Takes an instance's saved data to its rule's version. */
export type Migration = (data: unknown) => unknown;

/** An object's saved fields, as a plain object. */
export function savedFieldsOf({ shape, values }: Frame): object {
  const fields = {};
  fill(fields, { ...shape, kind: undefined }, values);
  return fields;
}

/** Swaps the fields of an instance in place, as others in the graph already hold it. */
export function migrateFields(
  frame: Frame,
  subject: ErrorSubject,
  data: unknown,
  migration: Migration,
): void {
  const target = frame.target as object;
  const fields = runRule(subject, 'migrate', () => migration(data));
  if (!isObject(fields) || Array.isArray(fields) || fields instanceof Promise) {
    throw failure(
      'RULE_FAILED',
      subject,
      'its migrate returned no fields.\nReturn them, as an object.',
    );
  }
  for (const key of frame.shape.keys.toReversed()) Reflect.deleteProperty(target, key);
  for (const key of Reflect.ownKeys(fields)) {
    if (subject.plan.fields?.get(key) === 'omit') continue;
    const enumerable = Object.prototype.propertyIsEnumerable.call(fields, key);
    runRule(subject, 'migrate', () => define(target, key, fields[key], enumerable));
  }
}

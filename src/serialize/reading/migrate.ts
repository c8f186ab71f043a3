import { fill } from '../clone/construct.js';
import { failure, Node, runRule } from '../clone/node.js';
import { define, isObject } from '../kinds/reflection.js';

/** Takes an instance's saved data to its rule's version. */
export type Migration = (data: unknown) => unknown;

/** The node's saved fields, as a plain object. */
export function fieldsOf(node: Node): object {
  const fields = {};
  const { count, keys, traits } = node;
  fill(fields, Object.assign(new Node(node.plan, undefined), { count, keys, traits }), node.values);
  return fields;
}

/** Swaps the fields of an instance in place, as others in the graph already hold it. */
export function migrateFields(node: Node, data: unknown, migration: Migration): void {
  const target = node.target as object;
  const fields = runRule(node, 'migrate', () => migration(data));
  if (!isObject(fields) || Array.isArray(fields) || fields instanceof Promise) {
    throw failure(
      'RULE_FAILED',
      node,
      'its migrate returned no fields.\nReturn them, as an object.',
    );
  }
  for (const key of [...node.keys].reverse()) Reflect.deleteProperty(target, key);
  for (const key of Reflect.ownKeys(fields)) {
    if (node.plan.fields?.get(key) === 'omit') continue;
    const enumerable = Object.prototype.propertyIsEnumerable.call(fields, key);
    runRule(node, 'migrate', () => define(target, key, fields[key], enumerable));
  }
}

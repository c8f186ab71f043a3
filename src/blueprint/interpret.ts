import { allocate, fill } from '../walk/shape.js';
import type { Table } from './assemble.js';
import { type Blueprint, Part } from './blueprint.js';

/*
 * The general way to build a copy, straight from the blueprint. The table has an object for each part.
 */

/** A part's values, with the table's object in place of each child. */
export function valuesIn(table: Table, { values }: Part): unknown[] {
  let resolved = values;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (!(value instanceof Part)) continue;
    if (resolved === values) resolved = values.slice();
    resolved[index] = table[value.index];
  }
  return resolved;
}

/** Puts a new, empty object for a part into the table, unless it has one. */
export function allocateIn(table: Table, part: Part): void {
  if (table[part.index] !== undefined) return;
  const { shape, values } = part;
  const base = shape.kind?.base ? values[0] : undefined;
  if (base instanceof Part) allocateIn(table, base);
  table[part.index] = allocate(shape, base ? valuesIn(table, part) : values);
}

export function rootIn(table: Table, { root }: Blueprint): unknown {
  return root instanceof Part ? table[root.index] : root;
}

/** Builds all but the unread parts, whose copies the table must hold already. */
export function interpret(blueprint: Blueprint, table: Table): unknown {
  for (const part of blueprint.parts) allocateIn(table, part);
  for (const part of blueprint.parts) {
    if (!part.source) fill(table[part.index] as object, part.shape, valuesIn(table, part));
  }
  return rootIn(table, blueprint);
}

import type { AnyObject } from '../kinds/reflection.js';
import { allocate, fill, type Shape } from '../walk/shape.js';
import { BuildStep, type Layout } from './layout.js';

/** The objects of one copy that have a slot. */
export type Table = unknown[];

/** Builds one value of a copy. It has a `row` if all that it does is to slice that. */
export type ValueBuilder = ((table: Table) => unknown) & { row?: unknown[] };

/** For each of an object's values, what builds it, unless it is a constant. */
export type ChildBuilders = (ValueBuilder | undefined)[];

/** Gives the builder of a record or a list. `constants` has `null` where a child has a builder. */
export type LiteralCompiler = (
  constants: unknown[],
  builders: ChildBuilders,
  step: BuildStep,
) => ValueBuilder;

/*
 * Each closure is made by a function of its own, so that it keeps alive only what it uses, and the
 * layout can be freed.
 */

function sliceOf(row: unknown[]): ValueBuilder {
  return Object.assign(() => row.slice(), { row });
}

/** Quicker than a closure per row, as those lie scattered in memory. */
function matrixOf(rows: unknown[][]): ValueBuilder {
  return () => rows.map((row) => row.slice());
}

function fromSlot(slot: number): ValueBuilder {
  return (table) => table[slot];
}

function constantOf(value: unknown): ValueBuilder {
  return () => value;
}

function lateAssignmentOf(holder: number, key: PropertyKey, held: number): ValueBuilder {
  return (table) => {
    (table[holder] as AnyObject)[key] = table[held];
  };
}

export function listBuilder(constants: unknown[], builders: ChildBuilders): ValueBuilder {
  if (!builders.some(Boolean)) return sliceOf(constants);
  const rows = builders.map((make) => make?.row);
  if (rows.every(Boolean)) return matrixOf(rows as unknown[][]);
  return (table) => {
    const list = constants.slice();
    for (let index = 0; index < list.length; index++) {
      const make = builders[index];
      if (make) list[index] = make(table);
    }
    return list;
  };
}

function collectionBuilder(shape: Shape, children: ValueBuilder): ValueBuilder {
  return (table) => {
    const values = children(table) as unknown[];
    const collection = allocate(shape, values);
    fill(collection, shape, values);
    return collection;
  };
}

function generalBuilder(
  { part, form, slot }: BuildStep,
  children: ValueBuilder,
  fills: ValueBuilder[],
): ValueBuilder {
  const { shape, values } = part;
  fills.push((table) => fill(table[slot as number] as object, shape, children(table) as unknown[]));
  // Each child of a step with a base has a slot, so listing them early builds nothing twice.
  return (table) => allocate(shape, form === 'general' ? values : (children(table) as unknown[]));
}

/** Builds the objects that have a slot, links them, and then builds the root. */
function inTurn(slots: ValueBuilder[], fills: ValueBuilder[], root: ValueBuilder): ValueBuilder {
  if (slots.length === 0) return root;
  return (table) => {
    for (let slot = 0; slot < slots.length; slot++)
      table[slot] = (slots[slot] as ValueBuilder)(table);
    for (const fillOne of fills) fillOne(table);
    return root(table);
  };
}

/** Joins one closure per step into the function that builds a whole copy. */
export function assemble(
  { root, steps, slotted, lateAssignments }: Layout,
  compileLiteral: LiteralCompiler,
): ValueBuilder {
  const inPlace: ValueBuilder[] = [];
  const fills = lateAssignments.map(([holder, key, held]) =>
    lateAssignmentOf(holder.slot as number, key, held.slot as number),
  );
  const builderOf = (value: unknown): ValueBuilder | undefined => {
    if (!(value instanceof BuildStep)) return undefined;
    return value.slot === undefined ? inPlace[value.part.index] : fromSlot(value.slot);
  };
  for (const step of steps) {
    const { part, form, values } = step;
    const builders = values.map(builderOf);
    const constants = values.map((value, index) => (builders[index] ? null : value));
    if (form === 'walked') inPlace.push(fromSlot(step.slot as number));
    else if (form === 'ready') inPlace.push(step.create as ValueBuilder);
    else if (form === 'literal') inPlace.push(compileLiteral(constants, builders, step));
    else if (form === 'collection')
      inPlace.push(collectionBuilder(part.shape, listBuilder(constants, builders)));
    else inPlace.push(generalBuilder(step, listBuilder(constants, builders), fills));
  }
  const slots = slotted.map(({ part }) => inPlace[part.index] as ValueBuilder);
  return inTurn(slots, fills, builderOf(root) ?? constantOf(root));
}

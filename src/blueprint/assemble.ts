import type { Bag } from '../kinds/reflection.js';
import { allocate, fill, type Shape } from '../walk/shape.js';
import { type Layout, Step } from './layout.js';

/** The objects of one copy that have a slot. */
export type Table = unknown[];

/** Builds one value of a copy. It has a `row` if all that it does is to slice that. */
export type Make = ((table: Table) => unknown) & { row?: unknown[] };

/** For each of an object's values, what builds it, unless it is a constant. */
export type Makers = (Make | undefined)[];

/** The maker of a record or a list. `constants` has `null` where a maker is. */
export type LiteralMaker = (constants: unknown[], makers: Makers, step: Step) => Make;

/*
 * Each closure is made by a function of its own, so that it keeps alive only what it uses, and the
 * layout can be freed.
 */

function sliceOf(row: unknown[]): Make {
  return Object.assign(() => row.slice(), { row });
}

/** Quicker than a closure per row, as those lie scattered in memory. */
function matrixOf(rows: unknown[][]): Make {
  return () => rows.map((row) => row.slice());
}

function fromSlot(slot: number): Make {
  return (table) => table[slot];
}

function constantOf(value: unknown): Make {
  return () => value;
}

function patchOf(holder: number, key: PropertyKey, held: number): Make {
  return (table) => {
    (table[holder] as Bag)[key] = table[held];
  };
}

export function listMaker(constants: unknown[], makers: Makers): Make {
  if (!makers.some(Boolean)) return sliceOf(constants);
  const rows = makers.map((make) => make?.row);
  if (rows.every(Boolean)) return matrixOf(rows as unknown[][]);
  return (table) => {
    const list = constants.slice();
    for (let index = 0; index < list.length; index++) {
      const make = makers[index];
      if (make) list[index] = make(table);
    }
    return list;
  };
}

function collectionMaker(shape: Shape, children: Make): Make {
  return (table) => {
    const values = children(table) as unknown[];
    const collection = allocate(shape, values);
    fill(collection, shape, values);
    return collection;
  };
}

function generalMaker({ part, form, slot }: Step, children: Make, fills: Make[]): Make {
  const { shape, values } = part;
  fills.push((table) => fill(table[slot as number] as object, shape, children(table) as unknown[]));
  // Each child of a step with a base has a slot, so listing them early builds nothing twice.
  return (table) => allocate(shape, form === 'general' ? values : (children(table) as unknown[]));
}

function inTurn(slots: Make[], fills: Make[], root: Make): Make {
  if (slots.length === 0) return root;
  return (table) => {
    for (let slot = 0; slot < slots.length; slot++) table[slot] = (slots[slot] as Make)(table);
    for (const fillOne of fills) fillOne(table);
    return root(table);
  };
}

/** Joins one closure per step into the function that builds a whole copy. */
export function assemble(
  { root, steps, slotted, patches }: Layout,
  literalMaker: LiteralMaker,
): Make {
  const inPlace: Make[] = [];
  const fills = patches.map(([holder, key, held]) =>
    patchOf(holder.slot as number, key, held.slot as number),
  );
  const makerOf = (value: unknown): Make | undefined => {
    if (!(value instanceof Step)) return undefined;
    return value.slot === undefined ? inPlace[value.part.index] : fromSlot(value.slot);
  };
  for (const step of steps) {
    const { part, form, values } = step;
    const makers = values.map(makerOf);
    const constants = values.map((value, index) => (makers[index] ? null : value));
    if (form === 'walked') inPlace.push(fromSlot(step.slot as number));
    else if (form === 'ready') inPlace.push(step.create as Make);
    else if (form === 'literal') inPlace.push(literalMaker(constants, makers, step));
    else if (form === 'collection')
      inPlace.push(collectionMaker(part.shape, listMaker(constants, makers)));
    else inPlace.push(generalMaker(step, listMaker(constants, makers), fills));
  }
  const slots = slotted.map(({ part }) => inPlace[part.index] as Make);
  return inTurn(slots, fills, makerOf(root) ?? constantOf(root));
}

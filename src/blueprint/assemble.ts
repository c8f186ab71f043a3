import { allocate, fill } from '../clone/construct.js';
import type { Node } from '../clone/node.js';
import type { Bag } from '../kinds/reflection.js';
import { BASED, type Layout, LITERAL, SCALAR, Step, WALKED } from './layout.js';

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
 * blueprint can be freed once the template is hot.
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

function scalarMaker({ kind, values, count }: Node): Make {
  return () => kind?.allocate(values, count);
}

function generalMaker({ node, form, slot }: Step, children: Make, fills: Make[]): Make {
  fills.push((table) => fill(table[slot] as object, node, children(table) as unknown[]));
  // Each child of a based step has a slot, so listing them early builds nothing twice.
  return (table) => allocate(node, form === BASED ? (children(table) as unknown[]) : node.values);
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
  const fills = patches.map(
    ([{ slot }, key, held]): Make =>
      (table) => {
        (table[slot] as Bag)[key] = table[held.slot];
      },
  );
  const makerOf = (value: unknown): Make | undefined => {
    if (!(value instanceof Step)) return undefined;
    return value.slot < 0 ? inPlace[value.node.index] : fromSlot(value.slot);
  };
  for (const step of steps) {
    const { node, form, values } = step;
    const makers = values.map(makerOf);
    const constants = values.map((value, index) => (makers[index] ? null : value));
    if (form === WALKED) inPlace.push(fromSlot(step.slot));
    else if (form === SCALAR) inPlace.push(scalarMaker(node));
    else if (form === LITERAL) inPlace.push(literalMaker(constants, makers, step));
    else inPlace.push(generalMaker(step, listMaker(constants, makers), fills));
  }
  const slots = slotted.map(({ node }) => inPlace[node.index] as Make);
  return inTurn(slots, fills, makerOf(root) ?? (() => root));
}

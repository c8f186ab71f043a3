import { Node, SHARED } from '../clone/node.js';
import { arrayKind } from '../kinds/arrays.js';
import { lookUpProperty } from '../kinds/reflection.js';
import type { Plan } from '../rules/plan.js';
import type { Blueprint } from './capture.js';

/*
 * How an object is built, in the order of building.
 */
/** By a walk, which runs the user's copy functions. */
export const WALKED = 0;
/** By its kind's `allocate` alone. */
export const SCALAR = 1;
/** Allocated now, and filled once every other object exists. */
const GENERAL = 2;
/** The same, on top of another object, as a view is on its buffer. */
export const BASED = 3;
/** In one step from its children: a record, which has a shape, or a list. */
export const LITERAL = 4;

/** A prototype with an ordered list of keys. */
export interface Shape {
  readonly prototype: object;
  readonly keys: string[];
  /** The keys as text. */
  readonly signature: string;
}

/** The building of one object. */
export class Step {
  readonly node: Node;
  readonly form: number;
  /** The same object for all records of one shape. */
  shape: Shape | undefined = undefined;
  /** The node's values, with a Step for each child, and `null` where a patch comes later. */
  values: unknown[] = [];
  /** Its place in a copy's table, or -1 if it is built right where its one holder needs it. */
  slot = -1;
  /** Of the tree of steps without a slot that it builds. */
  height = 1;
  /** Roughly, how many objects it holds. */
  weight = 1;

  constructor(node: Node) {
    this.node = node;
    this.form = formOf(node);
  }
}

/** A field or element of a literal that closes a cycle, and so is set last. */
type Patch = readonly [holder: Step, key: PropertyKey, held: Step];

/** The order of building, which both builders follow. */
export interface Layout {
  readonly root: unknown;
  /** Children first. */
  readonly steps: readonly Step[];
  /** The steps with a slot, in its order. */
  readonly slotted: readonly Step[];
  readonly patches: readonly Patch[];
  /** The number of objects and values, as a measure of the work in one copy. */
  readonly size: number;
}

/** A step builds its children by calling them, so a taller tree is cut into slots. */
const MAX_HEIGHT = 48;

function formOf({ source, kind, keys, traits, values, count, plan: { prototype } }: Node): number {
  if (source) return WALKED;
  if (kind?.base) return BASED;
  if (kind === arrayKind && prototype === Array.prototype) return LITERAL;
  if (kind) {
    const isScalar =
      !(keys.length || kind.fill) &&
      Object.getPrototypeOf(kind.allocate(values, count)) === prototype;
    return isScalar ? SCALAR : GENERAL;
  }
  // A plain assignment must create each property as it was.
  const isAssignable = (key: PropertyKey): boolean =>
    typeof key === 'string' &&
    (lookUpProperty(prototype, key) ?? { writable: true }).writable === true;
  return prototype && !traits?.some((trait) => trait !== SHARED) && keys.every(isAssignable)
    ? LITERAL
    : GENERAL;
}

export function layOut({ root, nodes }: Blueprint): Layout {
  const steps = nodes.map((node) => new Step(node));
  const stepOf = (value: unknown): unknown => (value instanceof Node ? steps[value.index] : value);
  const shapes = new Map<Plan, Map<string, Shape>>();
  const patches: Patch[] = [];
  let size = 0;
  for (const step of steps) {
    const { node, form } = step;
    const { plan, keys } = node;
    step.values = node.values.map((value, place) => {
      const child = stepOf(value);
      if (!(child instanceof Step)) return child;
      if (form === BASED) child.slot = 0;
      if (form === LITERAL && child.form === LITERAL && child.node.index >= node.index) {
        step.slot = 0;
        patches.push([step, keys[place] ?? place, child]);
        return null;
      }
      step.weight += child.weight;
      if (child.slot < 0) step.height = Math.max(step.height, child.height + 1);
      return child;
    });
    const isInPlace = form === LITERAL || form === SCALAR;
    if (!isInPlace || node.holders > 1 || step.height > MAX_HEIGHT || plan.afterCopy) step.slot = 0;
    if (form === LITERAL && !node.kind) {
      const signature = JSON.stringify(keys);
      const known = shapes.get(plan) ?? new Map();
      step.shape = known.get(signature) ?? { prototype: plan.prototype, keys, signature };
      shapes.set(plan, known.set(signature, step.shape));
    }
    size += node.values.length + 1;
  }
  const slotted = steps.filter(({ slot }) => slot === 0).sort((a, b) => a.form - b.form);
  for (const [slot, step] of slotted.entries()) step.slot = slot;
  return { root: stepOf(root), steps, slotted, patches, size };
}

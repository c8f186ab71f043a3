import { CloneError, type CloneErrorCode } from '../errors/clone-error.js';
import { at, keyStep, reasonOf, toPath } from '../errors/path.js';
import type { Kind } from '../kinds/kind.js';
import { className, own } from '../kinds/reflection.js';
import type { Plan } from '../rules/plan.js';

/** The property is not enumerable. */
export const HIDDEN = 1;
/** The value goes into the copy as it is. */
export const SHARED = 2;
/** The value is an accessor's descriptor. */
export const ACCESSOR = 4;

const none: never[] = [];

/** One object of a graph, as read. A walk replaces each child in `values` with what it made of it. */
export class Node {
  readonly plan: Plan;
  /** Where the walk first met the object. The parents are the walk's stack, and give the path. */
  readonly parent: Node | undefined;
  readonly place: number;
  kind: Kind | undefined;
  /** The kind's contents, `count` of them, and then the value of each of `keys`. */
  values: unknown[];
  count: number;
  keys: PropertyKey[];
  /** Flags by index in `values`. Absent where every property is enumerable data. */
  traits: number[] | undefined;
  /** The index in `values` that the walk has reached. */
  cursor: number;
  /** What the walk makes of the object. */
  target: object | undefined;
  /** Set only where a copy function or a codec stands in for the reading. */
  source: object | undefined;
  /** In a blueprint: the node's position, and the number of places that hold it. */
  index: number;
  holders: number;

  constructor(plan: Plan, parent: Node | undefined) {
    this.plan = plan;
    this.parent = parent;
    this.place = parent ? parent.cursor : 0;
    this.kind = undefined;
    this.values = none;
    this.count = 0;
    this.keys = none;
    this.traits = undefined;
    this.cursor = -1;
    this.target = undefined;
    this.source = undefined;
    this.index = 0;
    this.holders = 0;
  }
}

function stepOf({ kind, keys, count, values, source }: Node, place: number): string {
  if (place < count && kind) return kind.step?.(place, values) ?? keyStep(place);
  // A rule does not say where it found a child, so look for a field that holds it.
  const key = source
    ? Reflect.ownKeys(source).find((key) => own(source, key) === values[0])
    : keys[place - count];
  return key === undefined ? '' : keyStep(key);
}

/** The path to the value at `place` in `parent`. */
export function pathTo(parent: Node | undefined, place: number): string {
  let steps = '';
  for (let node = parent; node; place = node.place, node = node.parent) {
    steps = stepOf(node, place) + steps;
  }
  return toPath(steps);
}

export function failure(
  code: CloneErrorCode,
  node: Node,
  problem: string,
  options?: ErrorOptions,
): CloneError {
  const path = pathTo(node.parent, node.place);
  const name = className(node.plan.prototype);
  return new CloneError(code, `Cannot copy ${name}${at(path)}: ${problem}`, path, options);
}

export function ruleFailure(node: Node, role: string, cause: unknown): CloneError {
  const problem = `its ${role} threw (${reasonOf(cause)}).\nSee this error's cause.`;
  return failure('RULE_FAILED', node, problem, { cause });
}

/** Calls one of the user's functions for a node. */
export function runRule<T>(node: Node, role: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw ruleFailure(node, role, cause);
  }
}

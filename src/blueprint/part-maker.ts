import type { CloneError } from '../errors/clone-error.js';
import type { AnyObject } from '../kinds/reflection.js';
import type { Plan } from '../rules/plan.js';
import type { Frame } from '../walk/frame.js';
import type { Refused } from '../walk/refusal.js';
import { countOf, type Shape, shapeOf } from '../walk/shape.js';
import type { Maker, Walk } from '../walk/walk.js';
import { type Blueprint, Part } from './blueprint.js';

/** A smaller blueprint would gain less from sharing its shapes than looking for them costs. */
const MIN_PARTS_TO_SHARE = 32;
/** Bounds the search among shapes with the same middle key. */
const MAX_CANDIDATES = 12;

function isSameShape(a: Shape, b: Shape): boolean {
  if (a.plan !== b.plan || a.kind !== b.kind || a.keys.length !== b.keys.length) return false;
  for (let index = 0; index < a.keys.length; index++)
    if (a.keys[index] !== b.keys[index]) return false;
  return true;
}

/** Makes the parts of one blueprint. What it does with rules depends on what that is for. */
export class PartMaker implements Maker {
  private parts: Part[] = [];
  private opened = 0;
  private readonly kept: Set<object> = new Set();
  private shapes: Map<unknown, Shape[]> | undefined = undefined;

  constructor(
    private readonly onRule: (
      source: AnyObject,
      plan: Plan,
      walk: Walk,
      maker: PartMaker,
    ) => unknown,
    readonly refuse?: (refused: Refused) => CloneError,
  ) {}

  blueprintOf(value: unknown, walk: Walk): Blueprint {
    const root = walk.run(value);
    if (root instanceof Part) root.holders++;
    return { root, parts: this.parts, kept: this.kept };
  }

  /** A part for an object that is left unread. */
  addUnread(source: object, plan: Plan, walk: Walk): Part {
    const part = this.add(new Part(shapeOf(plan), [], source));
    walk.seen.set(source, part);
    return part;
  }

  add(part: Part): Part {
    part.index = this.parts.push(part) - 1;
    return part;
  }

  byRule(source: AnyObject, plan: Plan, walk: Walk): unknown {
    return this.onRule(source, plan, walk, this);
  }

  open({ shape, values }: Frame): object {
    // Bytes are read as a view on the source, which may change later.
    const first = values[0];
    if (
      shape.kind &&
      !shape.kind.fill &&
      countOf(shape, values) > 0 &&
      first instanceof Uint8Array
    ) {
      values[0] = first.slice();
    }
    return new Part(this.shared(shape), values);
  }

  close({ source, shape, values, target }: Frame, walk: Walk): object {
    const part = (target as Part | undefined) ?? new Part(shape, values, source);
    if (!target) walk.seen.set(source, part);
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      if (value instanceof Part) value.holders++;
    }
    return this.add(part);
  }

  keep(source: object): void {
    this.kept.add(source);
  }

  rewind(): void {
    this.parts = [];
  }

  private shared(shape: Shape): Shape {
    if (this.opened++ < MIN_PARTS_TO_SHARE || shape.flagsByKey || shape.lock) return shape;
    this.shapes ??= new Map();
    const clue = shape.keys[shape.keys.length >> 1] ?? shape.plan.prototype;
    const candidates = this.shapes.get(clue) ?? [];
    for (const candidate of candidates) if (isSameShape(candidate, shape)) return candidate;
    if (candidates.push(shape) > MAX_CANDIDATES) candidates.shift();
    this.shapes.set(clue, candidates);
    return shape;
  }
}

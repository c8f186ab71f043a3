import { keyAt, stepAt } from '../walk/frame.js';
import type { Shape } from '../walk/shape.js';
import type { Place } from '../walk/trail.js';

/** One object of a blueprint. In `values`, a Part stands for each child. */
export class Part {
  /** Its position in the blueprint. */
  index = 0;
  /** The number of places that hold it. */
  holders = 0;

  constructor(
    readonly shape: Shape,
    readonly values: unknown[],
    /** Set where a rule deals with the object, which was therefore not read. */
    readonly source: object | undefined = undefined,
  ) {}
}

/** A graph as a flat list. */
export interface Blueprint {
  /** A Part, unless the graph is a primitive or is shared. */
  readonly root: unknown;
  /** Children come before their holders, except along an edge that closes a cycle. */
  readonly parts: readonly Part[];
  /** The objects that it holds as they are. */
  readonly kept: ReadonlySet<object>;
}

export function placeIn(holder: Part, index: number, parent: Place | undefined): Place {
  const { shape, values, source } = holder;
  const step = (): string => (source ? '' : stepAt(shape, values, index));
  return { parent, holder: undefined, key: keyAt(shape, values, index), step };
}

/** Where a part first stands. Parts do not know, so that they stay small: this searches, for an error. */
export function placeOf({ root }: Blueprint, wanted: Part, origin?: Place): Place | undefined {
  const seen = new Set<Part>();
  const pending: [unknown, Place | undefined][] = [[root, origin]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [part, place] = next;
    if (part === wanted) return place;
    if (!(part instanceof Part) || seen.has(part)) continue;
    seen.add(part);
    for (let index = part.values.length - 1; index >= 0; index--) {
      const child = part.values[index];
      if (child instanceof Part) pending.push([child, placeIn(part, index, place)]);
    }
  }
  return origin;
}

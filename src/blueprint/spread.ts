import type { AnyObject } from '../kinds/reflection.js';
import type { RecordShape } from './layout.js';

type Spread = (model: AnyObject) => AnyObject;

/*
 * V8 turns a spread into a block copy, seven times faster than setting keys, but only while that
 * place in the code has met at most four shapes. Without generated code, more places is the one
 * way to serve more shapes, so these must stay separate functions. Measured on six workloads of plain
 * data by swapping them out, they make copies 1.4 times as fast as one spread does, and 1.5 times as
 * fast as assignments. A spread makes no class instance, so those do not gain.
 */
// biome-ignore format: a table.
const spreads: Spread[] = [
  (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }),
  (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }),
  (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }),
  (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }),
  (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }),
  (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }),
  (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }),
  (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }), (o) => ({ ...o }),
];

/** Mirrors what V8 remembers of the places, so it is as small, and changes nothing but speed. */
const assigned: Map<string, Spread | undefined> = new Map();

/** The spread for a shape, while there is one left that would stay fast. */
export function spreadFor({ signature }: RecordShape): Spread | undefined {
  if (assigned.size < 4 * spreads.length && !assigned.has(signature)) {
    assigned.set(signature, spreads[assigned.size % spreads.length]);
  }
  return assigned.get(signature);
}

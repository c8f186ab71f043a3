import { Part } from '../blueprint/blueprint.js';
import type { Bag } from '../kinds/reflection.js';

/*
 * The fast path of overrides. Most only put primitives under keys that the template has, and the
 * blueprint says that those are plain data in objects of the copy's own. `Draft` does all the rest.
 */

/** What is known of one record of every copy. */
export class Guide {
  private known: Map<string, Guide | null> | undefined = undefined;

  constructor(
    private readonly part: Part,
    /** Whether more than one path leads to the record. */
    readonly hasOtherPaths: boolean,
  ) {}

  /** By key: the guide of the record that is there, or `null` for any other value. */
  get fields(): Map<string, Guide | null> {
    if (!this.known) {
      const { shape, values } = this.part;
      const fields = shape.keys.map((key, index): [string, Guide | null] => [
        key as string,
        guideFor(values[index], this) ?? null,
      ]);
      this.known = new Map(fields);
    }
    return this.known;
  }
}

/** The guide for a value of a blueprint whose copies no rule and no lock has a hand in. */
export function guideFor(value: unknown, holder?: Guide): Guide | undefined {
  const isRecord = value instanceof Part && !value.shape.kind && !value.shape.traits;
  return isRecord ? new Guide(value, value.holders > 1 || !!holder?.hasOtherPaths) : undefined;
}

/** Ends the recursion, where both the template and the override have a cycle. */
const MAX_DEPTH = 16;

/**
 * Applies an override, unless it has anything that needs the general path. What it has set by then
 * does no harm, as that path sets it again. That needs the records where they were, so none is taken
 * from a place that an earlier key may have passed through.
 */
export function mergeKnown(guide: Guide, target: unknown, override: unknown, depth = 0): boolean {
  if (
    typeof override !== 'object' ||
    override === null ||
    typeof target !== 'object' ||
    target === null
  )
    return false;
  if (Object.getPrototypeOf(override) !== Object.prototype || depth > MAX_DEPTH) return false;
  if (Object.getOwnPropertySymbols(override).length > 0) return false;
  const { fields } = guide;
  for (const key in override) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: in this form, and in a for-in loop, it is free.
    if (!Object.prototype.hasOwnProperty.call(override, key)) continue;
    const below = fields.get(key);
    if (below === undefined) return false;
    const value = (override as Bag)[key];
    if (typeof value === 'object' && value !== null) {
      if (!below || !mergeKnown(below, (target as Bag)[key], value, depth + 1)) return false;
    } else if (typeof value === 'symbol' || (below && guide.hasOtherPaths)) return false;
    else (target as Bag)[key] = value;
  }
  return true;
}

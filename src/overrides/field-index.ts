import { Part } from '../blueprint/blueprint.js';
import type { Bag } from '../kinds/reflection.js';
import type { KeyMask } from './key-mask.js';
import { copyPlainData, NOT_PLAIN } from './plain-data.js';

/*
 * The fast path of overrides. Most only put primitives, Dates and short lists under keys that the
 * template has, and its blueprint says that those are plain data in objects of the copy's own.
 * `applyOverride` does all the rest.
 */

/** What is known of one record of every copy. */
export class FieldIndex {
  private known: Map<string, FieldIndex | null> | undefined = undefined;

  constructor(
    private readonly part: Part,
    /** Whether more than one path leads to the record. */
    readonly hasOtherPaths: boolean,
  ) {}

  /** By key: the index of the record that is there, or `null` for any other value. */
  get fields(): Map<string, FieldIndex | null> {
    if (!this.known) {
      const { shape, values } = this.part;
      const fields = shape.keys.map((key, index): [string, FieldIndex | null] => [
        key as string,
        fieldIndexOf(values[index], this) ?? null,
      ]);
      this.known = new Map(fields);
    }
    return this.known;
  }
}

/** The index of a value of a blueprint whose copies no rule and no lock has a hand in. */
export function fieldIndexOf(value: unknown, holder?: FieldIndex): FieldIndex | undefined {
  const isRecord = value instanceof Part && !value.shape.kind && !value.shape.traits;
  return isRecord ? new FieldIndex(value, value.holders > 1 || !!holder?.hasOtherPaths) : undefined;
}

/** Ends the recursion, where both the template and the override have a cycle. */
const MAX_DEPTH = 16;

/** The objects that the present override's lists and Dates have brought so far. */
let copied: object[] | undefined;

function mergeRecord(
  index: FieldIndex,
  target: Bag,
  override: Bag,
  mask: KeyMask | undefined,
  made: ReadonlySet<unknown> | undefined,
  depth: number,
): boolean {
  if (depth > MAX_DEPTH || Object.getOwnPropertySymbols(override).length > 0) return false;
  const { fields } = index;
  for (const key in override) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: in this form, and in a for-in loop, it is free.
    if (!Object.prototype.hasOwnProperty.call(override, key)) continue;
    const masked = mask?.get(key);
    if (masked === true) continue;
    const below = fields.get(key);
    if (below === undefined && !Object.hasOwn(target, key) && key in target) return false;
    let value = override[key];
    if (typeof value === 'object' && value !== null && !made?.has(value)) {
      if (below) {
        const inner = target[key];
        const isOwn = typeof inner === 'object' && inner !== null && !made?.has(inner);
        if (!isOwn || Object.getPrototypeOf(value) !== Object.prototype) return false;
        if (mergeRecord(below, inner as Bag, value as Bag, masked, made, depth + 1)) continue;
        return false;
      }
      if (Object.getPrototypeOf(value) === Object.prototype) return false;
      copied ??= [];
      value = copyPlainData(value, copied, made);
      if (value === NOT_PLAIN) return false;
    } else if (typeof value === 'symbol') return false;
    if (masked || (below && index.hasOtherPaths)) return false;
    target[key] = value;
  }
  return true;
}

/**
 * Applies an override, unless it has anything that needs the general path. What it has set by then
 * does no harm, as that path sets it again. That needs the records where they were, so none is taken
 * from a place that an earlier key may have passed through.
 */
export function mergeKnown(
  index: FieldIndex,
  copy: unknown,
  override: unknown,
  mask: KeyMask | undefined,
  made: ReadonlySet<unknown> | undefined,
): boolean {
  if (typeof override !== 'object' || override === null) return false;
  if (Object.getPrototypeOf(override) !== Object.prototype || made?.has(override)) return false;
  // A getter of the override may make another copy in the middle of this one.
  const outer = copied;
  copied = undefined;
  try {
    return mergeRecord(index, copy as Bag, override as Bag, mask, made, 0);
  } catch {
    // The general path knows where the getter that threw stands.
    return false;
  } finally {
    copied = outer;
  }
}

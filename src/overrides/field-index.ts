import { Part } from '../blueprint/blueprint.js';
import { GeneratedCode } from '../blueprint/generated-code.js';
import { tryToGenerate } from '../blueprint/hot.js';
import type { AnyObject } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import { isObjectOrFunction } from '../walk/traverse.js';
import type { KeyMask } from './key-mask.js';
import type { MadeCopies } from './ownership.js';
import { copyPlainData, hasSymbols } from './plain-data.js';

/*
 * The fast path of overrides. Most only put primitives, Dates and short lists under keys that the
 * template has, and its blueprint says that those are plain data in objects of the copy's own.
 * `applyOverride` does all the rest.
 */

/** Merges a plain object into one record of a copy, or gives up and returns false. */
type RecordMerge = (
  target: AnyObject,
  override: AnyObject,
  mask: KeyMask | undefined,
  made: MadeCopies | undefined,
  depth: number,
) => boolean;

/** A record gets a merge of its own after this many, unless it has too many keys for a `switch`. */
const HOT_MERGES = 100;
const MAX_SWITCH_KEYS = 64;

/** Ends the recursion, where both the template and the override have a cycle. */
const MAX_DEPTH = 16;

/** The objects that the present override's lists and Dates have brought so far. */
let copied: object[] | undefined;
/** Where it has put a record in the place of a primitive, and that primitive. */
let displaced: [target: AnyObject, key: string, primitive: unknown][] | undefined;

/** What is known of one record of every copy. */
export class FieldIndex {
  /** It is replaced once the record is hot, so read it for each call. */
  merge: RecordMerge = this.mergeByLookUp;
  private known: Map<string, FieldIndex | null> | undefined = undefined;
  private untilHot = HOT_MERGES;

  constructor(
    private readonly part: Part,
    private readonly settings: Settings,
    /** Whether more than one path leads to the record. */
    private readonly hasOtherPaths: boolean,
  ) {}

  /** The index of a value of a blueprint whose copies no rule and no lock changes. */
  static of(value: unknown, settings: Settings, isShared = false): FieldIndex | undefined {
    const isRecord = value instanceof Part && !value.shape.kind && !value.shape.flagsByKey;
    return isRecord ? new FieldIndex(value, settings, isShared || value.holders > 1) : undefined;
  }

  /** By key: the index of the record that is there, or `null` for any other value. */
  private get fields(): Map<string, FieldIndex | null> {
    if (!this.known) {
      const { shape, values } = this.part;
      const fields = shape.keys.map((key, index): [string, FieldIndex | null] => [
        key as string,
        FieldIndex.of(values[index], this.settings, this.hasOtherPaths) ?? null,
      ]);
      this.known = new Map(fields);
    }
    return this.known;
  }

  /** Assigns a value that needs no copying, unless the key is an accessor or the value could be taken for the template's own. */
  put(target: AnyObject, key: string, value: unknown, made: MadeCopies | undefined): boolean {
    const below = this.fields.get(key);
    if (below === undefined && key in target && !Object.hasOwn(target, key)) return false;
    if (below && typeof value === 'object' && value !== null && !made?.has(value)) return false;
    target[key] = value;
    return true;
  }

  /** Merges the value of one key. It is public for the generated code. */
  mergeField(
    target: AnyObject,
    key: string,
    given: unknown,
    mask: KeyMask | undefined,
    made: MadeCopies | undefined,
    depth: number,
  ): boolean {
    const masked = mask?.get(key);
    if (masked === true) return true;
    const below = this.fields.get(key);
    let value = given;
    if (typeof value === 'object' && value !== null && !made?.has(value)) {
      if (below) return below.mergeInto(target[key], value, masked, made, depth + 1);
      if (Object.getPrototypeOf(value) === Object.prototype) {
        // A record would merge into an object, and only replaces a primitive.
        if (below !== null || isObjectOrFunction(target[key])) return false;
        displaced ??= [];
        displaced.unshift([target, key, target[key]]);
      }
      copied ??= [];
      value = copyPlainData(value, copied, made);
    }
    // `NOT_PLAIN` is a symbol too.
    if (typeof value === 'symbol' || masked || (below && this.hasOtherPaths)) return false;
    return this.put(target, key, value, made);
  }

  /** `target` is what the copy has at this record's place, which an earlier override may have replaced. */
  mergeInto(
    target: unknown,
    override: object,
    mask: KeyMask | undefined,
    made: MadeCopies | undefined,
    depth: number,
  ): boolean {
    if (typeof target !== 'object' || target === null || depth > MAX_DEPTH) return false;
    if (made && ((depth > 0 && made.has(target)) || made.has(override))) return false;
    return this.merge(target as AnyObject, override as AnyObject, mask, made, depth);
  }

  private mergeByLookUp(
    target: AnyObject,
    override: AnyObject,
    mask: KeyMask | undefined,
    made: MadeCopies | undefined,
    depth: number,
  ): boolean {
    if (this.untilHot > 0 && --this.untilHot === 0 && this.fields.size <= MAX_SWITCH_KEYS)
      this.merge = tryToGenerate(this.settings, () => this.generateMerge()) ?? this.merge;
    if (Object.getPrototypeOf(override) !== Object.prototype || hasSymbols(override)) return false;
    for (const key in override) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: in this form, and in a for-in loop, it is free.
      if (!Object.prototype.hasOwnProperty.call(override, key)) continue;
      if (!this.mergeField(target, key, override[key], mask, made, depth)) return false;
    }
    return true;
  }

  /**
   * The same loop, in which the two usual cases of `mergeField` have a statement for each key. Reading
   * `constructor` tells V8 the override's shape, so that it need not ask for the prototype at run time.
   */
  private generateMerge(): RecordMerge {
    const code = new GeneratedCode();
    const cases = [...this.fields].flatMap(([key, below]) => {
      if (typeof key !== 'string' || key === '__proto__') return [];
      const quoted = JSON.stringify(key);
      const merged =
        below &&
        `${code.constant(below)}.mergeInto(target[${quoted}], value, undefined, made, depth + 1)`;
      return merged
        ? `case ${quoted}: if (!isObject || made?.has(value)) break; if (${merged}) continue; return false;`
        : `case ${quoted}: if (isObject || typeof value === "symbol") break; target[${quoted}] = value; continue;`;
    });
    return code.evaluate(`(target, override, mask, made, depth) => {
      if (override.constructor !== Object || Object.getPrototypeOf(override) !== Object.prototype) return false;
      if (${code.constant(hasSymbols)}(override)) return false;
      for (const key in override) {
        if (!Object.prototype.hasOwnProperty.call(override, key)) continue;
        const value = override[key], isObject = typeof value === "object" && value !== null;
        if (!mask?.has(key)) switch (key) { ${cases.join('\n')} }
        if (!${code.constant(this)}.mergeField(target, key, value, mask, made, depth)) return false;
      }
      return true;
    }`);
  }
}

/**
 * Applies an override, unless it has anything that needs the general path. What it has set by then
 * does no harm, as that path sets it again. That needs the records where they were, so none is taken
 * from a place that an earlier key may have passed through.
 */
export function mergeDirectly(
  index: FieldIndex,
  copy: unknown,
  override: unknown,
  mask: KeyMask | undefined,
  made: MadeCopies | undefined,
): boolean {
  if (typeof override !== 'object' || override === null) return false;
  // A getter of the override may make another copy in the middle of this one.
  const outerCopied = copied;
  const outerDisplaced = displaced;
  if (outerCopied) copied = displaced = undefined;
  let isMerged = false;
  try {
    isMerged = index.mergeInto(copy, override, mask, made, 0);
  } catch {
    // The general path knows where the getter that threw stands.
  }
  if (copied !== outerCopied) {
    // The general path would merge into those records, and so lose what the override shares.
    if (!isMerged) for (const [target, key, primitive] of displaced ?? []) target[key] = primitive;
    copied = outerCopied;
    displaced = outerDisplaced;
  }
  return isMerged;
}

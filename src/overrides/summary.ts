import { type Bag, define, isObject, own } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import { Custody } from './custody.js';
import { keysOf, merges } from './mergeable.js';
import { OverrideValues } from './values.js';

/** Below this depth, a plain object is taken whole. */
const MAX_DEPTH = 64;

/** The plain overrides of one copy, merged, for the user's functions to read. */
export class Summary {
  readonly merged: Bag = {};
  /** What it holds in place of each object. A builder may keep these, so each copy gets its own. */
  readonly copies: Map<unknown, unknown> = new Map();
  private readonly ours: Set<unknown> = new Set();
  private readonly values: OverrideValues;

  constructor(
    overrides: readonly unknown[],
    private readonly settings: Settings,
    private readonly custody: Custody,
  ) {
    // Whether a value can be copied is decided when it is applied, if it ever has to be.
    const lenient: Settings = { ...settings, uncopyable: 'share', frozen: 'thaw' };
    const apart = Object.assign(new Custody(undefined), { made: custody.made });
    this.values = new OverrideValues(lenient, apart, () => undefined);
    for (const override of overrides)
      if (this.merges(override)) this.merge(this.merged, override, []);
  }

  private merges(value: unknown): value is Bag {
    return merges(value, this.settings) && !this.custody.made?.has(value);
  }

  private merge(into: Bag, override: Bag, above: Bag[]): void {
    const trail = [...above, override];
    for (const key of keysOf(override)) {
      const value = override[key];
      if (this.merges(value) && trail.length < MAX_DEPTH && !trail.includes(value)) {
        const present = own(into, key);
        const inner = this.ours.has(present) ? (present as Bag) : {};
        this.ours.add(inner);
        this.copies.set(value, inner);
        define(into, key, inner);
        this.merge(inner, value, trail);
      } else define(into, key, isObject(value) ? this.copyOf(value) : value);
    }
  }

  private copyOf(value: object): unknown {
    const copy = this.values.copy(value);
    this.copies.set(value, copy);
    return copy;
  }
}

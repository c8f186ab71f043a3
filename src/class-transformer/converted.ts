import { type AnyObject, define } from '../kinds/reflection.js';
import { replace } from '../overrides/markers.js';
import { OUR_KEY } from './decorators.js';
import { isPlain } from './values.js';

/* A config says what it sets by the file's keys. The registry needs an override, by properties. */

/** What became of one value of a config. */
export interface Converted {
  readonly value: unknown;
  /** For an object that is set key by key: each key's property and value. */
  readonly keys?: Map<string, readonly [property: string, Converted]>;
  /** Set where the value merges into what is there. A new instance has keys too, but takes its place. */
  readonly merges?: boolean;
  /** The key that chooses the class of a new instance. */
  readonly discriminator?: string | undefined;
  /** What a `@Transform` made of the given object by editing it. */
  readonly edited?: unknown;
  /** For a place that `uses` fills: converts a value for that template, which may come later in the file. */
  readonly passOn?: (given: unknown) => unknown;
}

/** Which of an entry's values an override is to have: those for its own template, those that are passed on, or both. */
export type Selection = 'template' | 'passed on' | 'all';

/** Stands for a value that a selection leaves out. */
export const nothing: unique symbol = Symbol('nothing');

/**
 * The override that sets what `data` sets. `converted` may have more, where it comes from the data of an
 * entry and its bases together.
 */
export function overrideOf(converted: Converted, data: unknown, selection: Selection): unknown {
  const { value, keys, merges, discriminator, passOn, edited: given = data } = converted;
  if (passOn) return selection === 'template' ? nothing : passOn(given);
  const choosesClass = discriminator !== undefined && Object.hasOwn(Object(given), discriminator);
  if (!keys || !isPlain(given) || (choosesClass && selection !== 'passed on')) {
    if (selection === 'passed on') return nothing;
    if (merges) return given;
    return isPlain(value) ? replace(value) : value;
  }
  const override: AnyObject = {};
  for (const [key, [property, below]] of keys) {
    // A key of ours stands for what a `@Transform` has edited.
    const isGiven = Object.hasOwn(given, key) || key.startsWith(OUR_KEY);
    const part = isGiven ? overrideOf(below, given[key], selection) : nothing;
    if (part !== nothing) define(override, property, part);
  }
  return selection === 'passed on' && Object.keys(override).length === 0 ? nothing : override;
}

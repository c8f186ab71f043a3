import { show } from '../errors/arguments.js';
import { mapKind } from '../kinds/collections.js';
import { type AnyObject, attempt } from '../kinds/reflection.js';
import { planOf } from '../rules/object-plan.js';
import type { Settings } from '../rules/settings.js';
import { Frame, keyAt } from '../walk/frame.js';
import { read } from '../walk/read.js';
import { countOf } from '../walk/shape.js';
import { isObjectOrFunction } from '../walk/traverse.js';

/** One property, element or entry of an object. */
export interface Slot {
  /** Absent for the contents of a kind. */
  readonly key: PropertyKey | undefined;
  readonly step: () => string;
  /** Absent for an accessor that a copy keeps as one. */
  readonly value?: unknown;
  readonly get?: unknown;
  readonly set?: unknown;
}

/** What a copy would take from one object under the cloner's rules. `childrenOf` applies no rule. */
export interface Slots {
  readonly frame: Frame;
  /** A label finds the same slot in another build: it is a key, or else a position. */
  readonly byLabel: Map<unknown, Slot>;
}

/** Nothing for an object that cannot be read. */
export function slotsOf(object: AnyObject, settings: Settings): Slots | undefined {
  const frame = attempt(() => read(object, planOf(object, settings), settings));
  if (!(frame instanceof Frame)) return undefined;
  const { shape, values } = frame;
  const count = countOf(shape, values);
  const byLabel = new Map<unknown, Slot>();
  for (const [index, value] of values.entries()) {
    const key = keyAt(shape, values, index);
    const step = (): string => frame.stepAt(index);
    if (key === undefined) {
      // Other contents, such as a date's time, only describe the object.
      const isChild = shape.kind?.fill || (shape.kind?.base && index === 0);
      if (isChild) byLabel.set(Array.isArray(object) ? String(index) : index, { key, step, value });
      continue;
    }
    const flags = shape.flagsByKey?.[index - count];
    if (flags?.isShared && !flags.isAccessor) continue;
    const { get, set } =
      (settings.properties === 'all' && Object.getOwnPropertyDescriptor(object, key)) || {};
    byLabel.set(key, { key, step, get, set, value: flags?.isAccessor ? undefined : value });
  }
  return { frame, byLabel };
}

function keysOf({ shape, values }: Frame): unknown[] {
  const contents = shape.kind === mapKind ? values.slice(0, countOf(shape, values)) : [];
  return [
    ...contents.filter((key, index) => index % 2 === 0 && !isObjectOrFunction(key)),
    ...shape.keys,
  ];
}

/** In words, how the keys or the sizes of two objects differ. */
export function differenceInKeys({ frame: a }: Slots, { frame: b }: Slots): string | undefined {
  const [ours, theirs] = [keysOf(a), keysOf(b)];
  const index = ours.findIndex((key, position) => !Object.is(key, theirs[position]));
  if (index >= 0 || ours.length !== theirs.length)
    return `its keys differ between builds, first at ${show(index >= 0 ? ours[index] : theirs[ours.length])}`;
  const isSameSize =
    a.shape.kind === b.shape.kind && (!a.shape.kind?.fill || a.values.length === b.values.length);
  return isSameSize ? undefined : 'its size differs between builds';
}

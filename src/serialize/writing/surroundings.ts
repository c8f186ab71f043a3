import { type Blueprint, Part, placeIn } from '../../blueprint/blueprint.js';
import { isFunction } from '../../kinds/reflection.js';
import { keyAt } from '../../walk/frame.js';
import { countOf } from '../../walk/shape.js';
import type { Place } from '../../walk/trail.js';
import type { Vocabulary } from '../vocabulary.js';
import { type Ancestor, isInnerKey } from './unserializable.js';

/* Looks above and below a part that cannot be written, to find the fix that will work. */

interface PartLink {
  readonly part: Part;
  readonly place: Place | undefined;
  readonly from: PartLink | undefined;
}

/** Where a part first stands, and the objects on the way to it, outermost first. */
export function wayTo({ root }: Blueprint, wanted: Part): [Place | undefined, Ancestor[]] {
  const seen = new Set<Part>();
  const pending: PartLink[] = [{ part: root as Part, place: undefined, from: undefined }];
  let way = pending.pop();
  for (; way && way.part !== wanted; way = pending.pop()) {
    const { part, place } = way;
    if (seen.has(part)) continue;
    seen.add(part);
    for (let index = part.values.length - 1; index >= 0; index--) {
      const child = part.values[index];
      if (child instanceof Part)
        pending.push({ part: child, place: placeIn(part, index, place), from: way });
    }
  }
  const holders: Ancestor[] = [];
  for (let link = way; link?.from; link = link.from) {
    holders.push({ plan: link.from.part.shape.plan, place: link.from.place, key: link.place?.key });
  }
  return [way?.place, holders.reverse()];
}

/**
 * The key of an instance that would stop it from being written even if its class had a name: one that
 * holds code, or inner state with code or with classes that have no name.
 */
export function unwritableKey(instance: Part, vocabulary: Vocabulary): PropertyKey | undefined {
  const holdsCode = ({ shape, values }: Part, index: number): boolean =>
    (isFunction(values[index]) && !vocabulary.sharedNames.has(values[index])) ||
    !!shape.flagsByKey?.[index - countOf(shape, values)]?.isAccessor;
  const seen = new Set([instance]);
  const isUnwritable = (state: unknown): boolean => {
    const pending = [state];
    for (const part of pending) {
      if (!(part instanceof Part) || seen.has(part)) continue;
      seen.add(part);
      const { plan } = part.shape;
      if (plan.classes.length > 0 && !vocabulary.ruleFor(plan)) return true;
      if (part.values.some((_, index) => holdsCode(part, index))) return true;
      for (const child of part.values) pending.push(child);
    }
    return false;
  };
  const { shape, values } = instance;
  const index = values.findIndex(
    (value, index) =>
      holdsCode(instance, index) ||
      (isInnerKey(keyAt(shape, values, index)) && isUnwritable(value)),
  );
  return index < 0 ? undefined : keyAt(shape, values, index);
}

import { attempt, type Bag, define, isObject } from '../kinds/reflection.js';
import type { KeyMask } from '../overrides/key-mask.js';
import { replace } from '../overrides/markers.js';
import { mergePlan } from '../overrides/mergeable.js';
import { defaultSettings } from '../rules/settings.js';
import type { Decorators } from './decorators.js';
import { isPlain, type Pair, pairsUnder } from './pairs.js';

/* An entry that extends another says what it sets by the file's keys. The registry needs properties. */

/** The parts of a pair that can be set one by one. Nothing if it only makes sense whole. */
function partsOf(pair: Pair, decorators: Decorators): Pair[] | undefined {
  const { given, made, field, above } = pair;
  if (!isPlain(given) || !isObject(made) || !mergePlan(made, defaultSettings)) return undefined;
  for (let link = above; link; link = link.above) if (link.given === given) return undefined;
  if (field) {
    const [key] = decorators.discriminatorOf(field, given) ?? [];
    const choosesClass = key !== undefined && Object.hasOwn(given, key);
    if (choosesClass || decorators.conversionOf(field) === 'custom') return undefined;
  }
  return [...pairsUnder(pair, decorators)].filter(({ property }) => property !== undefined);
}

/** What an entry's own value sets in its finished template. */
export function claimsOfPair(pair: Pair, decorators: Decorators): KeyMask | true {
  const parts = partsOf(pair, decorators);
  if (!parts) return true;
  return new Map(parts.map((part) => [part.property as string, claimsOfPair(part, decorators)]));
}

/** The override that gives a template from code an entry's converted values. `uses` is what fills it. */
export function overrideOfPair(
  pair: Pair,
  base: unknown,
  uses: unknown,
  decorators: Decorators,
): unknown {
  const { made, above } = pair;
  // Where there is nothing to merge into, a new instance keeps its class.
  const hasPlace =
    !above || uses !== undefined || !!mergePlan(base, defaultSettings) || isPlain(made);
  const parts = hasPlace && partsOf(pair, decorators);
  if (!parts) return isPlain(made) ? replace(made) : made;
  const under = (holder: unknown, key: string): unknown =>
    isObject(holder) && !(key in Object.prototype) ? attempt(() => holder[key]) : undefined;
  const override: Bag = {};
  for (const part of parts) {
    const key = part.property as string;
    const usesBelow = typeof uses === 'string' ? undefined : under(uses, key);
    define(override, key, overrideOfPair(part, under(base, key), usesBelow, decorators));
  }
  return override;
}

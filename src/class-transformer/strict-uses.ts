import { suggest } from '../errors/nearest.js';
import { attempt, isObject } from '../kinds/reflection.js';
import type { Use } from '../registry/relations.js';
import { classOf, isPlain } from './pairs.js';

/** A key that its class does not have: under the entry's `uses` or its `value`. */
export interface StrayKey {
  readonly steps: readonly [part: 'uses' | 'value', ...keys: string[]];
  readonly problem: string;
}

function strayIn(template: unknown, keys: string[], steps: StrayKey['steps']): StrayKey[] {
  if (!isObject(template) || !classOf(template)) return [];
  return keys
    .filter((key) => !(key in template))
    .map((key) => ({
      steps: [...steps, key],
      problem: `is not a key of its class.\n${suggest(key, Object.keys(template))}`,
    }));
}

/**
 * The strict check of the places that `uses` fills, and of the plain values that are passed on to them.
 * `made` is the entry's own template at that place.
 */
export function strayKeysOfUses(
  use: Use | undefined,
  made: unknown,
  templateNamed: (name: string) => unknown,
  keys: string[] = [],
): StrayKey[] {
  if (typeof use === 'string') {
    return isPlain(made) ? strayIn(templateNamed(use), Object.keys(made), ['value', ...keys]) : [];
  }
  if (!isPlain(use) || !isObject(made)) return [];
  return [
    ...strayIn(made, Object.keys(use), ['uses', ...keys]),
    ...Object.entries(use).flatMap(([key, below]) =>
      strayKeysOfUses(
        below as Use,
        attempt(() => made[key]),
        templateNamed,
        [...keys, key],
      ),
    ),
  ];
}

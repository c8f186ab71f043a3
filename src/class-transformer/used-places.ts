import { relationsOf, type UsesSpec } from '../registry/relations.js';
import { isPlain } from './values.js';

/** A place that `uses` fills, by its path from the value at hand. */
export interface UsedPlace {
  readonly path: readonly (string | number)[];
  readonly name: string;
  /** Whether it takes a list of any length, as a `hasMany` does. */
  readonly isMany: boolean;
}

export function usedPlacesOf(uses: UsesSpec | undefined): UsedPlace[] {
  return relationsOf(uses).flatMap(({ path, name, kind }) =>
    name === undefined ? [] : { path, name, isMany: kind === 'hasMany' },
  );
}

export function usedUnder(used: readonly UsedPlace[], step: string | number): UsedPlace[] {
  return used
    .filter(({ path }) => path[0] === step)
    .map((place) => ({ ...place, path: place.path.slice(1) }));
}

/** The template that fills this very place, or else the length of the list that `uses` has here. */
export function usedAt(used: readonly UsedPlace[]): Partial<UsedPlace> & { length?: number } {
  const last = used.at(-1);
  const [index] = last?.path ?? [];
  if (typeof index === 'number') return { length: index + 1 };
  return index === undefined ? (last ?? {}) : {};
}

/** Whether a value is meant for the copies that fill its place. Others, such as `null` or `[]`, take that place. */
export function isPassedOn(value: unknown, used: readonly UsedPlace[]): boolean {
  const { name, isMany, length } = usedAt(used);
  if (isPlain(value)) return name !== undefined;
  return (!!isMany || length !== undefined) && Array.isArray(value) && value.flat().some(isPlain);
}

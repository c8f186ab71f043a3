import { show } from '../errors/arguments.js';
import { keyStep } from '../errors/path.js';
import { type Bag, define } from '../kinds/reflection.js';
import { type KeyMask, maskOf, unionOf } from '../overrides/key-mask.js';
import { merges } from '../overrides/mergeable.js';
import { defaultSettings, type Settings } from '../rules/settings.js';

/** The places of a copy that other templates fill: a name, a list, or more places by key. */
export type Use = string | readonly Use[] | Uses;
export type Uses = { readonly [key: string]: Use };

const MAX_DEPTH = 64;

function isList(use: Use): use is readonly Use[] {
  return Array.isArray(use);
}

/** Checks the user's `uses`, and takes a copy. */
export function readUses(uses: unknown, fail: (problem: string) => Error): Uses {
  const read = (use: unknown, path: string, depth: number): Use => {
    if (depth > MAX_DEPTH) throw fail(`uses nests over ${MAX_DEPTH} levels deep.\nFlatten it.`);
    if (depth > 0 && typeof use === 'string') return use;
    if (depth > 0 && Array.isArray(use)) {
      return Array.from(use, (item, index) => read(item, path + keyStep(index), depth + 1));
    }
    if (!merges(use, defaultSettings) || Object.getOwnPropertySymbols(use).length > 0) {
      const wanted =
        depth > 0 ? "a template's name, or a list or an object of names" : 'an object of names';
      throw fail(`${path} is ${show(use)}.\nWrite ${wanted}.`);
    }
    const given = Object.entries(use).filter(([, below]) => below !== undefined);
    return Object.fromEntries(
      given.map(([key, below]) => [key, read(below, path + keyStep(key), depth + 1)]),
    );
  };
  return read(uses, 'uses', 0) as Uses;
}

/** A variant's `uses` add to its base's, key by key. */
export function mergeUses(base: Uses | undefined, added: Uses | undefined): Uses | undefined {
  if (!base || !added) return base ?? added;
  const isRecord = (use: Use | undefined): use is Uses => typeof use === 'object' && !isList(use);
  const merged = { ...base };
  for (const [key, use] of Object.entries(added)) {
    const before = Object.hasOwn(base, key) ? base[key] : undefined;
    define(merged, key, isRecord(before) && isRecord(use) ? mergeUses(before, use) : use);
  }
  return merged;
}

export function namesIn(use: Use | undefined): string[] {
  return typeof use === 'string' ? [use] : Object.values(use ?? {}).flatMap(namesIn);
}

/** A copy that a place is waiting for. */
export interface Vacancy {
  readonly name: string;
  /** The plain overrides that were given for the place. */
  readonly overrides: unknown[];
  /** Puts the copy into the `filling`. */
  fill(copy: unknown): void;
}

/** The places of one copy that `uses` is to fill, given its overrides. */
export class Vacancies {
  readonly list: Vacancy[] = [];
  /** An override with each new copy in its place, once all are filled. */
  readonly filling: Bag = {};
  /** The keys that the overrides set in those copies. */
  readonly claims: KeyMask;

  constructor(
    uses: Uses,
    overrides: readonly unknown[],
    private readonly merges: (value: unknown) => boolean,
    private readonly settings: Settings,
  ) {
    const given = overrides.filter(
      (override) => override !== undefined && typeof override !== 'function',
    );
    // Whatever is not plain takes the place of all that was there.
    this.claims = given.every(merges)
      ? this.addRecord(uses, given as Bag[], this.filling)
      : new Map();
  }

  private addRecord(uses: Uses, overrides: Bag[], into: Bag): KeyMask {
    const claims: KeyMask = new Map();
    for (const key of Object.keys(uses)) {
      const given = overrides
        .filter((override) => Object.hasOwn(override, key))
        .map((override) => override[key]);
      const below = this.add(uses[key] as Use, given, into, key);
      if (below?.size) claims.set(key, below);
    }
    return claims;
  }

  private add(use: Use, given: unknown[], into: object, key: PropertyKey): KeyMask | undefined {
    if (isList(use) ? given.length > 0 : !given.every(this.merges)) return undefined;
    const place = typeof use === 'string' ? undefined : isList(use) ? [] : {};
    define(into, key, place);
    if (typeof use === 'string') {
      this.list.push({ name: use, overrides: given, fill: (copy) => define(into, key, copy) });
      return given
        .map((override) => maskOf(override, this.settings) as KeyMask)
        .reduce(unionOf, new Map());
    }
    if (!isList(use)) return this.addRecord(use, given as Bag[], place as Bag);
    for (const [index, item] of use.entries()) this.add(item, [], place as object, index);
    return undefined;
  }
}

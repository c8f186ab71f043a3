import { aCountFrom, aName, aRecord, type Expectation, show } from '../errors/arguments.js';
import { suggest } from '../errors/nearest.js';
import { pathOfKeys } from '../errors/path.js';
import { type AnyObject, define, isObject } from '../kinds/reflection.js';
import { merges } from '../overrides/mergeable.js';
import { copyHook } from '../rules/copy-hook.js';
import { defaultSettings } from '../rules/settings.js';

/** The options that each kind of relation takes. */
const optionsByKind = {
  belongsTo: ['foreignKey', 'references'],
  idOf: ['references'],
  hasMany: ['count', 'foreignKey', 'inverse', 'references'],
  hasOne: ['foreignKey', 'inverse', 'references'],
} as const;

export type RelationKind = keyof typeof optionsByKind;

interface RelationOptions {
  readonly foreignKey?: string | undefined;
  readonly references?: string | undefined;
  readonly inverse?: string | undefined;
  readonly count?: number | undefined;
}

const specKey: unique symbol = Symbol.for('protoclone.relation');

/** What `belongsTo` and its likes return. */
class RelationSpec {
  readonly [specKey]: RelationKind;

  constructor(
    kind: RelationKind,
    readonly name: string,
    readonly options: RelationOptions,
  ) {
    this[specKey] = kind;
  }

  /** In a template or an override, it would otherwise be taken for data. */
  [copyHook](): never {
    throw new Error(`${this[specKey]}() is for the uses option. In an override, write copyOf()`);
  }
}

/** The places of a copy that other templates fill: a name, a relation, a list, or more places by key. */
export type UseSpec = string | RelationSpec | readonly UseSpec[] | UsesSpec;
export type UsesSpec = { readonly [key: string]: UseSpec };

/** One place that `uses` fills. A list and a record are places too, and come before those in them. */
export interface Relation extends RelationOptions {
  readonly kind: RelationKind | 'name' | 'list' | 'record';
  readonly path: readonly (string | number)[];
  /** The template that fills the place. A list and a record have none. */
  readonly name: string | undefined;
  readonly references: string;
  /** The place that gets a parent's id: that of an `idOf`, or the foreign key beside a `belongsTo`. */
  readonly keyPath: Relation['path'] | undefined;
  /** Whether its copies are made after the copy that holds them, and not before. */
  readonly isChild: boolean;
  /** Whether it is one of the four relations that know of ids, and no mere name, list or record. */
  readonly linksByIds: boolean;
}

const MAX_DEPTH = 64;

export function specOf(kind: RelationKind, name: unknown, options: unknown): RelationSpec {
  return new RelationSpec(kind, name as string, options as RelationOptions);
}

function isSpec(use: unknown): use is RelationSpec {
  return isObject(use) && specKey in use;
}

function isRecord(use: UseSpec | undefined): use is UsesSpec {
  return typeof use === 'object' && !Array.isArray(use) && !isSpec(use);
}

/** What is wrong with a relation, if anything. */
function problemOf({ [specKey]: kind, name, options }: RelationSpec): string | undefined {
  const mismatch = (
    what: string,
    value: unknown,
    [test, words]: Expectation,
  ): string | undefined =>
    test(value) ? undefined : `has ${show(value)} as its ${what}.\nWrite ${words}.`;
  const known: readonly string[] = optionsByKind[kind];
  const ofOption = ([key, value]: [string, unknown]): string | undefined => {
    if (!known.includes(key)) return `has no option ${show(key)}.\n${suggest(key, known)}`;
    if (value === undefined) return undefined;
    return mismatch(key, value, key === 'count' ? aCountFrom(0) : aName);
  };
  return (
    mismatch("template's name", name, aName) ??
    mismatch('options', options, aRecord) ??
    Object.entries(options).map(ofOption).find(Boolean)
  );
}

/** Makes the error for a problem. `keys` lead to its place in `uses`. */
type Fail = (problem: string, keys: Relation['path']) => Error;

/** Checks the user's `uses`, and takes a copy. `specIn` finds the relation that a value spells, if any. */
export function readUses(
  uses: unknown,
  fail: Fail,
  specIn = (use: unknown, _keys: Relation['path']): RelationSpec | undefined =>
    isSpec(use) ? use : undefined,
): UsesSpec {
  const read = (use: unknown, keys: (string | number)[]): UseSpec => {
    const place = pathOfKeys(['uses', ...keys]);
    const isBelow = keys.length > 0;
    if (keys.length > MAX_DEPTH)
      throw fail(`uses nests over ${MAX_DEPTH} levels deep.\nFlatten it.`, keys);
    if (isBelow && typeof use === 'string') return use;
    if (isBelow && Array.isArray(use))
      return Array.from(use, (item, index) => read(item, [...keys, index]));
    const spec = isBelow && specIn(use, keys);
    if (spec) {
      const kind = spec[specKey];
      const isInList = keys.some((key) => typeof key === 'number');
      const fitsPlace =
        !isInList || kind === 'idOf' || (kind === 'belongsTo' && typeof keys.at(-1) === 'string');
      const problem = fitsPlace ? problemOf(spec) : 'stands in a list.\nGive it a key of its own.';
      if (problem) throw fail(`the ${kind} at ${place} ${problem}`, keys);
      return specOf(kind, spec.name, { ...spec.options });
    }
    if (!merges(use, defaultSettings) || Object.getOwnPropertySymbols(use).length > 0) {
      const wanted = isBelow
        ? "a template's name, a relation, or a list or an object of those"
        : 'an object of names';
      throw fail(`${place} is ${show(use)}.\nWrite ${wanted}.`, keys);
    }
    const given = Object.entries(use).filter(([, below]) => below !== undefined);
    return Object.fromEntries(given.map(([key, below]) => [key, read(below, [...keys, key])]));
  };
  return read(uses, []) as UsesSpec;
}

/** The `uses` of a file, where a relation is `{ "$:belongsTo": "user", "foreignKey": "userId" }`. */
export function usesFromFile(data: unknown, fail: Fail): UsesSpec {
  return readUses(data, fail, (use, keys) => {
    if (isSpec(use) || !isObject(use)) return isSpec(use) ? use : undefined;
    const markers = Object.keys(optionsByKind).map((kind) => `$:${kind}`);
    const marker = markers.find((key) => Object.hasOwn(use, key));
    if (marker) {
      const { [marker]: name, ...options } = use;
      return specOf(marker.slice(2) as RelationKind, name, options);
    }
    const stray = Object.keys(use).find((key) => /^\$:(belongs|id|has)/i.test(key));
    if (stray) throw fail(`${show(stray)} is no relation.\n${suggest(stray, markers)}`, keys);
    return undefined;
  });
}

export function usesToFile(use: UseSpec): unknown {
  if (typeof use === 'string') return use;
  if (Array.isArray(use)) return use.map(usesToFile);
  const entries = isSpec(use)
    ? [[`$:${use[specKey]}`, use.name], ...Object.entries(use.options)]
    : Object.entries(use).map(([key, below]) => [key, usesToFile(below)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** A variant's `uses` add to its base's, key by key. */
export function mergeUses(
  base: UsesSpec | undefined,
  added: UsesSpec | undefined,
): UsesSpec | undefined {
  if (!base || !added) return base ?? added;
  const merged: AnyObject = { ...base };
  for (const [key, use] of Object.entries(added)) {
    const before = Object.hasOwn(base, key) ? base[key] : undefined;
    define(merged, key, isRecord(before) && isRecord(use) ? mergeUses(before, use) : use);
  }
  return merged as UsesSpec;
}

function keyPathOf(
  kind: Relation['kind'],
  path: Relation['path'],
  foreignKey: string | undefined,
): Relation['keyPath'] {
  if (kind === 'idOf') return path;
  return kind === 'belongsTo' && foreignKey !== undefined ? path.with(-1, foreignKey) : undefined;
}

function relationsAt(use: UseSpec, path: Relation['path']): Relation[] {
  const relation = (
    kind: Relation['kind'],
    name?: string,
    options?: RelationOptions,
  ): Relation => ({
    kind,
    path,
    name,
    foreignKey: options?.foreignKey,
    inverse: options?.inverse,
    count: options?.count,
    references: options?.references ?? 'id',
    keyPath: keyPathOf(kind, path, options?.foreignKey),
    isChild: kind === 'hasMany' || kind === 'hasOne',
    linksByIds: kind in optionsByKind,
  });
  if (typeof use === 'string') return [relation('name', use)];
  if (isSpec(use)) return [relation(use[specKey], use.name, use.options)];
  const entries = isRecord(use) ? Object.entries(use) : [...use.entries()];
  return [
    relation(isRecord(use) ? 'record' : 'list'),
    ...entries.flatMap(([key, below]) => relationsAt(below, [...path, key])),
  ];
}

export function relationsOf(uses: UsesSpec | undefined): Relation[] {
  return uses ? relationsAt(uses, []).slice(1) : [];
}

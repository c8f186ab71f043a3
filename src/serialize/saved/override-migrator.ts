import { show } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';
import { type AnyObject, define, lookUpProperty, own } from '../../kinds/reflection.js';
import { differences } from '../../overrides/changes.js';
import {
  type KeyMask,
  MAX_MASK_DEPTH,
  maskOf,
  maskOfPaths,
  overrideFrom,
  unionOf,
} from '../../overrides/key-mask.js';
import {
  type PendingCopy,
  passedOnIn,
  pendingIn,
  replace,
  unmarked,
} from '../../overrides/markers.js';
import { keysOf, mergePlan, merges } from '../../overrides/mergeable.js';
import { surveyOf } from '../../overrides/survey.js';
import { partAt } from '../../registry/links.js';
import { mergeUses, type Relation, relationsOf, type UsesSpec } from '../../registry/relations.js';
import type { Settings } from '../../rules/settings.js';
import { writtenKey } from '../format.js';
import { Reader } from '../reading/reader.js';
import type { Vocabulary } from '../vocabulary.js';
import type { SavedEntry } from './entries.js';
import { entryWriter } from './entry-writer.js';
import { type MergedJson, mergeJson } from './json-merge.js';
import {
  hasPlaces,
  type MigratedPlaces,
  maskUnder,
  migratedPlaces,
  without,
} from './migrated-places.js';
import { withoutNeedlessReplace } from './plain-override.js';

/**
 * A saved override has the keys of the version that its base was saved at, and `migrate` takes only
 * whole instances. So the base is migrated twice, with the override and without it, and the new
 * override is what turns the one result into the other, with the places that take their values from it.
 */
export class OverrideMigrator {
  private readonly settings: Settings;
  private readonly seen: Set<unknown> = new Set();

  constructor(
    private readonly entries: ReadonlyMap<string, SavedEntry>,
    private readonly vocabulary: Vocabulary,
  ) {
    this.settings = vocabulary.settings;
  }

  overrideOf({ name, fields }: SavedEntry): unknown {
    const { override, derivedFrom } = fields;
    this.migrateParts(name, override);
    if ('template' in fields) return override;
    return this.migrated(derivedFrom as string, override, this.relationsOf(name));
  }

  /** The places that a whole variant sets, with those that `migrate` has moved them to. */
  setsOf({ fields: { template }, text, hasMigrated }: SavedEntry, sets: KeyMask): KeyMask {
    if (!hasMigrated || hasPlaces(template, sets)) return sets;
    // Its `override` is for other templates.
    const templateText = JSON.stringify({ ...JSON.parse(text), override: undefined });
    const { dependent } = this.follow(sets, template, () => mergeJson([templateText], undefined));
    return unionOf(sets, dependent) as KeyMask;
  }

  private follow(places: KeyMask, wanted: unknown, newJson: () => MergedJson): MigratedPlaces {
    return migratedPlaces(places, wanted, newJson, (json) => this.read(json), this.settings);
  }

  /** The entries from a name to its first base. */
  private chainOf(name: string): SavedEntry[] {
    const chain: SavedEntry[] = [];
    for (let entry = this.entries.get(name); entry; ) {
      const { aliasOf, derivedFrom } = entry.fields;
      if (aliasOf === undefined) chain.push(entry);
      entry = this.entries.get((aliasOf ?? derivedFrom) as string);
    }
    return chain;
  }

  /** The relations of an entry that a template fills. */
  private relationsOf(name: string): Relation[] {
    const uses = this.chainOf(name).reduce<UsesSpec | undefined>(
      (later, entry) => mergeUses(entry.uses, later),
      undefined,
    );
    return relationsOf(uses).filter((relation) => relation.name !== undefined);
  }

  /** Migrates, in place, the overrides that an override of `name` has for other templates. */
  private migrateParts(name: string, override: unknown): void {
    const { settings, seen } = this;
    if (seen.has(override)) return;
    seen.add(override);
    const isPlain = (value: unknown): value is AnyObject => merges(value, settings);
    const migrateAt = (holder: object, key: PropertyKey, target: string): void => {
      const part = own(holder, key);
      if (!isPlain(part) || settings.shared.has(holder)) return;
      this.migrateParts(target, part);
      define(holder, key, this.migrated(target, part));
    };
    const migrateEach = (list: readonly unknown[], target: string): void => {
      if (seen.has(list)) return;
      seen.add(list);
      for (const index of list.keys()) migrateAt(list, index, target);
    };
    for (const { marker } of surveyOf(override, settings).markers) {
      const pending = pendingIn(marker) as PendingCopy;
      migrateEach(pending.overrides, pending.name);
    }
    for (const { kind, path, name: target } of this.relationsOf(name)) {
      const part = partAt(override, path, isPlain);
      if (kind === 'hasMany' && Array.isArray(part)) migrateEach(part, target as string);
      else if (isPlain(part)) {
        const above = partAt(override, path.slice(0, -1), isPlain) as object;
        migrateAt(passedOnIn(above) ?? above, path.at(-1) as PropertyKey, target as string);
      }
    }
  }

  /** An override of the entry `name`, in the keys that its classes have today. */
  private migrated(name: string, override: unknown, relations = this.relationsOf(name)): unknown {
    const bases = this.chainOf(name);
    const chain = bases.slice(0, bases.findIndex(({ fields }) => 'template' in fields) + 1);
    if (!merges(override, this.settings) || !chain.some(({ hasMigrated }) => hasMigrated))
      return override;
    const texts = chain.reverse().map(({ text }) => text);
    const written = JSON.stringify(entryWriter(this.vocabulary, true)({ override }));
    const used = maskOfPaths(relations.map(({ path }) => path.map((key) => writtenKey(`${key}`))));
    const newJson = (): MergedJson => mergeJson([...texts, written], used);
    const merged = newJson();
    if (merged.encodedPlaces.some((path) => path.length === 0)) return override;
    const [base, wanted] = [mergeJson(texts, used), merged].map((json) => this.read(json));
    const places = this.follow(maskOf(override, this.settings) as KeyMask, wanted, newJson);
    const encoded = maskOfPaths(merged.encodedPlaces);
    const result = this.corrected(override, base, wanted, encoded, places, 0);
    if (!merges(result, this.settings)) return result;
    // A `migrate` that lists the fields to keep does not know of those that only relations fill.
    const keys = relations.flatMap((relation) => [relation.path[0], relation.keyPath?.[0]]);
    for (const key of keysOf(override)) {
      if (keys.includes(key as string) && !Object.hasOwn(result, key))
        define(result, key, override[key]);
    }
    return result;
  }

  private read({ template, definitions }: MergedJson): unknown {
    return new Reader(this.vocabulary, definitions, true).read(template, false);
  }

  /** A part of an override, changed no more than is needed for it to turn `base` into `wanted`. */
  private corrected(
    part: unknown,
    base: unknown,
    wanted: unknown,
    encoded: KeyMask | true | undefined,
    { dependent, unsteady }: MigratedPlaces,
    depth: number,
  ): unknown {
    const { settings } = this;
    if (encoded === true || depth > MAX_MASK_DEPTH) return part;
    if (!differences(unmarked(part), wanted, settings)) return part;
    const whole = (): unknown => withoutNeedlessReplace(replace(wanted), settings);
    const plan = mergePlan(base, settings);
    if (!merges(part, settings) || !plan) return whole();
    const changed = differences(base, wanted, settings);
    if (changed === true || plan.codec) return changed ? whole() : {};
    const [before, after] = [base as AnyObject, wanted as AnyObject];
    const result: AnyObject = {};
    for (const key of keysOf(part)) {
      const below = encoded?.get(key);
      if (Object.hasOwn(after, key)) {
        const places = { dependent: maskUnder(dependent, key), unsteady: maskUnder(unsteady, key) };
        define(
          result,
          key,
          this.corrected(part[key], own(before, key), after[key], below, places, depth + 1),
        );
      } else if (lookUpProperty(after, key)?.set) define(result, key, part[key]);
      else if (below) {
        const problem = `its override changes an encoded instance under ${show(key)}, a key that migrate has taken away.`;
        throw new CloneError('VERSION', `${problem}\nIn the file, give the whole instance there.`);
      }
    }
    for (const [key, mask] of unionOf(changed && without(changed, unsteady), dependent) ?? []) {
      if (Object.hasOwn(result, key)) continue;
      define(
        result,
        key,
        withoutNeedlessReplace(overrideFrom(after[key], mask, settings), settings),
      );
    }
    return result;
  }
}

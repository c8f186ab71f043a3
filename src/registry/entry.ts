import { aFunction, checkOptions, invalidArgument, show } from '../errors/arguments.js';
import type { KeyMask } from '../overrides/key-mask.js';
import { type Recipe, recipeFor } from './recipe.js';
import type { Scope } from './scope.js';
import type { Snapshot } from './snapshot.js';
import type { EntryOptions } from './types.js';
import { mergeUses, readUses, type Uses } from './uses.js';
import { aSchema } from './validate.js';

export type Options = Omit<EntryOptions<unknown>, 'uses'> & { readonly uses?: unknown };

/** Where an entry's copies come from. */
export type Source =
  /** A template. A variant that came whole, from a file, also says which keys it sets. */
  | {
      readonly sort: 'template';
      /** Dropped once it has run, as it holds the user's original. */
      take: ((copy: Options['copy']) => Snapshot) | undefined;
      readonly claims?: KeyMask | true | undefined;
    }
  | { readonly sort: 'factory'; readonly build: (context: never) => unknown }
  /** The base, with an override. */
  | { readonly sort: 'variant'; readonly override: unknown };

/** All that was said of an entry. `update` and a reload swap it whole. */
export interface Definition {
  readonly source: Source;
  readonly base?: { readonly name: string; readonly entry: Entry } | undefined;
  readonly options: Options & { readonly uses?: Uses | undefined };
  /** The `uses` of a file, which the next reload replaces. */
  readonly fileUses?: Uses | undefined;
  readonly isLazy?: boolean;
}

export function readOptions(options: Options): Definition['options'] {
  checkOptions('register', options, {
    copy: aFunction,
    fresh: aFunction,
    afterCreate: aFunction,
    validate: aSchema,
    uses: [() => true, ''],
    persist: aFunction,
  });
  const fail = (problem: string): Error =>
    invalidArgument(`In the options of register, ${problem}`);
  return {
    ...options,
    uses: options.uses === undefined ? undefined : readUses(options.uses, fail),
  };
}

export function ownUses({ options, fileUses }: Definition): Uses | undefined {
  return mergeUses(options.uses, fileUses);
}

/** What a name stands for. It stays the same object when its definition changes, so that all follow. */
export class Entry {
  /** Absent until a lazy entry is first used. */
  built: Recipe | undefined = undefined;
  /** The family's count of updates when `built` was last known to be current. */
  private checkedAt = -1;
  private isBuilding = false;

  constructor(
    /** The scope that registered it. */
    readonly scope: Scope,
    readonly name: string,
    public definition: Definition,
  ) {
    if (!definition.isLazy) this.recipe();
  }

  /** The entry whose sequence this one counts in: its first base, or itself. */
  get origin(): Entry {
    let entry: Entry = this;
    while (entry.definition.base) entry = entry.definition.base.entry;
    return entry;
  }

  recipe(): Recipe {
    return this.checkedAt === this.scope.family.updates ? (this.built as Recipe) : this.refresh();
  }

  private refresh(): Recipe {
    if (this.isBuilding) {
      throw invalidArgument(
        `${show(this.name)} needs itself, through its builder or its base.\nBreak that loop.`,
      );
    }
    const { definition, built } = this;
    const { updates } = this.scope.family;
    this.isBuilding = true;
    try {
      const base = definition.base?.entry.recipe();
      const isCurrent = built?.definition === definition && built.base === base;
      this.built = isCurrent ? built : recipeFor(this, base);
      this.checkedAt = updates;
      return this.built;
    } finally {
      this.isBuilding = false;
    }
  }
}

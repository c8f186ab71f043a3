import { locksFor } from '../clone/copy-maker.js';
import { aFunction, checkOptions, invalidArgument, show } from '../errors/arguments.js';
import { callNow, callUser } from '../errors/user-function.js';
import type { Claims } from '../overrides/claims.js';
import { Custody } from '../overrides/custody.js';
import { Draft } from '../overrides/draft.js';
import type { Settings } from '../rules/settings.js';
import { applyLocks } from '../walk/locks.js';
import { Snapshot } from './snapshot.js';
import type { EntryOptions } from './types.js';
import { aSchema, type StandardSchema, validate } from './validate.js';

type Options = EntryOptions<unknown>;

/** A `fresh` function, with what the variants after it have set. */
interface Fresh {
  readonly make: NonNullable<Options['fresh']>;
  readonly variants?: readonly Entry[];
}

/** A template with its options. */
export class Entry {
  /** The entry whose sequence this one counts in: its first base, or itself. */
  readonly origin: Entry;
  readonly fresh: readonly Fresh[];
  /** Whether `create` with no overrides is only a copy. */
  readonly isBare: boolean;
  /** What a variant sets, known once it is built. `true` if it replaces its base's template. */
  claims: Claims | true = new Map();
  /** Absent until a lazy entry is first used. */
  built: Snapshot | undefined = undefined;
  readonly copy: Options['copy'];
  private readonly afterCreate: readonly NonNullable<Options['afterCreate']>[];
  private readonly schema: StandardSchema | undefined;
  private building = false;

  constructor(
    /** The scope that registered it. */
    readonly scope: object,
    readonly name: string,
    private build: ((entry: Entry) => Snapshot) | undefined,
    options: Options,
    readonly isLazy: boolean,
    readonly base?: { readonly name: string; readonly entry: Entry },
  ) {
    checkOptions('register', options, {
      copy: aFunction,
      fresh: aFunction,
      afterCreate: aFunction,
      validate: aSchema,
    });
    const parent = base?.entry;
    this.origin = parent?.origin ?? this;
    this.copy = options.copy ?? parent?.copy;
    this.schema = options.validate ?? parent?.schema;
    this.afterCreate = (parent?.afterCreate ?? []).concat(options.afterCreate ?? []);
    this.fresh = (parent?.fresh ?? [])
      .map(({ make, variants = [] }): Fresh => ({ make, variants: [...variants, this] }))
      .concat(options.fresh ? { make: options.fresh } : []);
    this.isBare = !this.schema && this.fresh.length + this.afterCreate.length === 0;
    if (!isLazy) this.snapshot();
  }

  /** Takes a snapshot in this entry's way. */
  take(template: unknown, settings: Settings): Snapshot {
    return new Snapshot(this.name, template, settings, this.copy);
  }

  snapshot(): Snapshot {
    if (this.built) return this.built;
    if (this.building) {
      throw invalidArgument(`The builder of ${show(this.name)} needs itself.`);
    }
    this.building = true;
    try {
      this.built = (this.build as (entry: Entry) => Snapshot)(this);
      // The builder holds the user's original, which can now be freed.
      this.build = undefined;
      return this.built;
    } finally {
      this.building = false;
    }
  }

  create(overrides: readonly unknown[], sequence: number, index: number): unknown {
    const { name } = this;
    const snapshot = this.snapshot();
    const custody = new Custody(locksFor(snapshot.settings));
    const draft = new Draft(snapshot.open(custody.locks), name, snapshot, custody);
    for (const { make, variants } of this.fresh) {
      const claims = variants?.map((variant) => variant.claims);
      if (claims?.includes(true)) continue;
      draft.apply(
        callNow(name, 'fresh', () => make({ sequence })),
        index,
        claims as Claims[],
      );
      draft.finishValues();
    }
    for (const override of overrides) {
      draft.apply(override, index);
      draft.finishValues();
    }
    const copy = draft.value;
    for (const action of this.afterCreate) callUser(name, 'afterCreate', () => action(copy));
    applyLocks(custody.locks);
    if (this.schema) validate(name, this.schema, copy);
    return copy;
  }
}

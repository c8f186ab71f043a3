import { invalidArgument, show } from '../errors/arguments.js';
import type { Definition } from './definition.js';
import { compile, type Pipeline } from './pipeline.js';
import type { UsesSpec } from './relations.js';

/** What a registry has in common with its children and views. */
export interface Family {
  /** Count the changes to names, and to definitions, so that what was looked up can be checked quickly. */
  changes: number;
  updates: number;
  /** While a change is under way, takes what would undo each part of it. */
  undo: (() => void)[] | undefined;
  /** While a pool makes an object, takes each entry that has a part in it. */
  used: Set<Entry> | undefined;
}

/** The base of a variant, and the name by which it was given. */
export interface Base {
  readonly name: string;
  readonly entry: Entry;
}

/** What a name stands for. It stays the same object when its definition changes, so that all follow. */
export class Entry {
  /** Absent until a lazy entry is first used. */
  compiled: Pipeline | undefined = undefined;
  /** Its variants in the same registry, which an update must not break. */
  variants: Set<Entry> | undefined = undefined;
  /** The family's count of updates when `compiled` was last known to be current. */
  private checkedAt = -1;
  private isCompiling = false;
  private readonly family: Family;

  constructor(
    /** The scope that registered it. */
    readonly home: { readonly family: Family },
    readonly name: string,
    public definition: Definition,
    public base: Base | undefined,
  ) {
    this.family = home.family;
    if (!definition.isLazy) this.pipeline();
  }

  /** The entry whose sequence this one counts in: its first base, or itself. */
  get origin(): Entry {
    let entry: Entry = this;
    while (entry.base) entry = entry.base.entry;
    return entry;
  }

  pipeline(): Pipeline {
    const { family } = this;
    family.used?.add(this);
    return this.checkedAt === family.updates ? (this.compiled as Pipeline) : this.refresh();
  }

  /** A new copy of its template with its fixed overrides, unless it is a factory, and all that it uses. */
  describeTemplate(): { template: unknown; uses: UsesSpec | undefined } {
    const { whole, uses } = this.pipeline();
    return { template: whole?.draft(), uses };
  }

  /** Swaps the definition. Call it inside `allOrNothing`. */
  redefine(definition: Definition, base: Base | undefined): void {
    this.noteUndo();
    this.definition = definition;
    this.base = base;
    this.family.updates++;
    this.pipeline();
  }

  private noteUndo(): void {
    const { definition, base, compiled } = this;
    this.family.undo?.push(() => void Object.assign(this, { definition, base, compiled }));
  }

  private refresh(): Pipeline {
    if (this.isCompiling) {
      const problem = `${show(this.name)} needs itself, through its builder or its base.`;
      throw invalidArgument(`${problem}\nBreak that loop.`);
    }
    const { definition, compiled } = this;
    const { updates } = this.family;
    this.isCompiling = true;
    try {
      const base = this.base?.entry.pipeline();
      if (compiled?.definition !== definition || compiled.base !== base) {
        this.noteUndo();
        this.compiled = compile(this.name, definition, base);
      }
      this.checkedAt = updates;
      return this.compiled as Pipeline;
    } finally {
      this.isCompiling = false;
    }
  }
}

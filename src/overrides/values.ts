import { CopyMaker, snapshotOf } from '../clone/copy-maker.js';
import { CloneError } from '../errors/clone-error.js';
import { type AnyObject, isObject } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import type { Place } from '../walk/trail.js';
import { isObjectOrFunction } from '../walk/traverse.js';
import { PASS, Walk } from '../walk/walk.js';
import { contentOf, mark } from './markers.js';
import { merges } from './mergeable.js';
import type { Ownership } from './ownership.js';

/** Where a merge gets the values that it puts into a copy. */
export interface ValueSource {
  /** `place` gives the place of the value, should an error need it. */
  copy(value: object, place: () => Place | undefined): unknown;
  /** While a part of the override is being merged, a cycle back to it closes on the object that takes it. */
  standIn?(part: object, target: object | undefined): void;
}

/** Copies the values of one override, keeping the sharing among them, and resolves its markers. */
export class OverrideValues implements ValueSource {
  /** Made at first use, as most overrides have no value to copy. */
  private copier: { readonly maker: CopyMaker; readonly walk: Walk } | undefined = undefined;
  /** For each `copyOf` and `copiesOf`, what was made for each place where it stands. */
  private madeFor: Map<object, unknown[]> | undefined = undefined;

  constructor(
    private readonly settings: Settings,
    private readonly ownership: Ownership,
  ) {}

  private get walk(): Walk {
    if (!this.copier) {
      this.ownership.kept ??= new Set();
      const { kept, locks, made } = this.ownership;
      const intercept = (source: AnyObject): unknown => this.resolveMarker(source);
      const maker = new CopyMaker({ kept, locks, intercept, made });
      this.copier = { maker, walk: new Walk(this.settings, maker) };
    }
    return this.copier.walk;
  }

  addMadeFor(marker: object, made: unknown): void {
    this.madeFor ??= new Map();
    const all = this.madeFor.get(marker) ?? [];
    this.madeFor.set(marker, all);
    all.push(made);
  }

  copy(value: object, place: () => Place | undefined): unknown {
    this.walk.trail.origin = place;
    return this.walk.run(value);
  }

  /** The same, but a value that cannot be copied gives nothing, and leaves no trace. */
  tryToCopy(value: object): unknown {
    const { walk } = this;
    const { size } = walk.seen;
    try {
      return this.copy(value, () => undefined);
    } catch (error) {
      if (!(error instanceof CloneError)) throw error;
      walk.trail.depth = 0;
      walk.seen.truncate(size);
      this.copier?.maker.rewind(walk);
      return undefined;
    }
  }

  /** Copies the instances that hold functions, so that those are bound anew wherever they stand. */
  copyFirst(functionOwners: object[], override: unknown, target: unknown): void {
    if (functionOwners.length === 0) return;
    const isMerged = merges(override, this.settings) && isObject(target);
    if (isMerged) this.standIn(override, target);
    this.tryToCopy(functionOwners);
    if (isMerged) this.standIn(override, undefined);
  }

  standIn(part: object, target: object | undefined): void {
    if (target) this.walk.seen.set(part, target);
    else this.walk.seen.delete(part);
  }

  /** Runs the `afterCopy` of the values. */
  finish(): void {
    this.copier?.maker.finish();
  }

  private resolveMarker(source: AnyObject): unknown {
    const content = contentOf(source);
    if (!content || 'each' in content) return PASS;
    if ('pending' in content) {
      // The list is rotated, so that a walk which reads its graph twice gets the same copies again.
      const made = this.madeFor?.get(source) ?? [];
      made.push(made.shift());
      return made.at(-1);
    }
    const value = 'ref' in content ? content.ref() : content.replace;
    if (!isObjectOrFunction(value)) return value;
    return 'ref' in content ? this.walk.keep(value) : this.walk.enter(value);
  }
}

/** The records that `persist` has returned. At a relation's place they need no `ref`. */
export const savedRecords: WeakSet<object> = new WeakSet();

/** An override as it is now, with its markers and saved records, to be applied later or many times. */
export function holdOverride(override: unknown, settings: Settings): unknown {
  const intercept = (source: AnyObject, walk: Walk): unknown => {
    const content = contentOf(source);
    if (!content) return PASS;
    if ('replace' in content) return mark({ ...content, replace: walk.visit(content.replace) });
    if (!('pending' in content)) return source;
    const overrides = content.pending.overrides.map((inner) => walk.visit(inner));
    return mark({ pending: { ...content.pending, overrides } });
  };
  // An override's values are never at the root of a copy.
  return isObject(override)
    ? snapshotOf(override, settings, { intercept, made: savedRecords, isBelowRoot: true })
    : override;
}

import { locksFor } from '../clone/copy-maker.js';
import { invalidArgument, show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import type { Bag } from '../kinds/reflection.js';
import { Custody } from '../overrides/custody.js';
import { Draft } from '../overrides/draft.js';
import { type KeyMask, maskOf, overrideFrom, watch } from '../overrides/key-mask.js';
import { eachIn } from '../overrides/markers.js';
import { alsoSharing } from '../rules/settings.js';
import { applyLocks } from '../walk/locks.js';
import { type Definition, type Entry, type Options, ownUses } from './entry.js';
import { Factory } from './factory.js';
import { Snapshot } from './snapshot.js';
import { mergeUses, type Uses } from './uses.js';

/** One override that every copy of an entry gets, before the caller's. */
export interface Layer {
  /** A `fresh` function, or else a variant's override. */
  readonly fresh?: Options['fresh'];
  readonly override?: unknown;
  /** What a variant's override sets, where that is the same for each copy. */
  readonly sets?: KeyMask | true | undefined;
  /** What later variants have set in the template itself, and this must leave alone. */
  readonly masks?: readonly KeyMask[] | undefined;
}

/** What an entry's definition comes to, with those of its bases. */
interface Making {
  /** Where each copy starts. */
  readonly start: Snapshot | Factory;
  readonly layers: readonly Layer[];
  /** Gives the overrides of variants that are in `start` already. */
  readonly applied: readonly (() => unknown)[];
  /** The template with all overrides that are the same for each copy. A factory has none. */
  readonly whole: Snapshot | undefined;
  /** What this variant sets. `true` if it replaces its base's template. */
  readonly claims: KeyMask | true;
}

/** How the copies of an entry are made. It is worked out once, and again after an update. */
export interface Recipe extends Making {
  readonly definition: Definition;
  readonly base: Recipe | undefined;
  /** The entry whose sequence it counts in. */
  readonly origin: Entry;
  readonly uses: Uses | undefined;
  readonly afterCreate: readonly NonNullable<Options['afterCreate']>[];
  readonly schema: Options['validate'];
  readonly copy: Options['copy'];
  readonly persist: Options['persist'];
  /** Whether each copy takes a number, also if nobody reads it. */
  readonly isNumbered: boolean;
  /** Whether a layer is an `each`. */
  readonly hasEach: boolean;
  /** Set where `create` with no overrides is only a copy. */
  readonly copier: Snapshot['copier'] | undefined;
}

const noClaims: KeyMask = new Map();

/** Applies an override once, to a new template. No `afterCopy` runs: it does on the variant's copies. */
function bake(
  name: string,
  base: Snapshot,
  override: unknown,
  copy: Options['copy'],
): [Snapshot, KeyMask | true] {
  const { settings } = base;
  const custody = new Custody(locksFor(settings));
  const draft = new Draft(base.draft(custody.locks), name, base, custody);
  const changes = typeof override === 'function' ? watch(draft.value, settings) : undefined;
  draft.apply(override, 0);
  const claims = override === undefined ? noClaims : (changes?.() ?? maskOf(override, settings));
  applyLocks(custody.locks);
  const kept = [...(custody.kept ?? [])];
  const whole = new Snapshot(name, draft.value, alsoSharing(settings, kept), copy);
  if (
    copy &&
    !kept.every((object) => settings.shared.has(object) || whole.reaches(object as Bag))
  ) {
    const problem = `The copy function of ${show(name)} would copy a ref() of the variant.`;
    throw new CloneError(
      'INVALID_OVERRIDE',
      `${problem}\nReturn that ref() from the variant's fresh instead.`,
    );
  }
  return [whole, claims];
}

/** For a variant that starts from a template of its own, which has all fixed overrides in it. */
function startingWhole(base: Making, whole: Snapshot, claims: KeyMask | true): Making {
  const layers: Layer[] = [];
  const later: (KeyMask | true)[] = [claims];
  for (const layer of base.layers.toReversed()) {
    if (layer.sets) later.push(layer.sets);
    else if (!later.includes(true))
      layers.unshift({ ...layer, masks: [...(layer.masks ?? []), ...(later as KeyMask[])] });
  }
  const overrideOf = (sets: KeyMask | true): (() => unknown) => {
    let override: unknown;
    return () => {
      override ??= overrideFrom(whole.draft(), sets, whole.settings);
      return override;
    };
  };
  return {
    start: whole,
    layers,
    applied: [...base.applied, ...later.toReversed().map(overrideOf)],
    whole,
    claims,
  };
}

/**
 * A variant is its base with an override. Where something runs between the two, such as `fresh`, the
 * override is applied to each copy. Otherwise once is enough, and the variant costs what its base does.
 */
function variantOf({ name, definition }: Entry, base: Recipe, override: unknown): Making {
  const { copy } = definition.options;
  if (!base.whole || eachIn(override)) {
    if (copy)
      throw invalidArgument(
        `${show(name)} has no template of its own to copy.\nLeave out its copy option.`,
      );
    return { ...base, layers: [...base.layers, { override }], claims: noClaims };
  }
  const [whole, claims] = bake(name, base.whole, override, copy ?? base.copy);
  const hasBetween = base.layers.length > 0 || base.uses || ownUses(definition);
  if (copy || typeof override === 'function') return startingWhole(base, whole, claims);
  if (!hasBetween)
    return { start: whole, layers: [], applied: [...base.applied, () => override], whole, claims };
  return { ...base, layers: [...base.layers, { override, sets: claims }], whole, claims };
}

function makingOf(entry: Entry, base: Recipe | undefined): Making {
  const { name, definition, built, scope } = entry;
  const { source, options } = definition;
  if (source.sort === 'variant') return variantOf(entry, base as Recipe, source.override);
  if (source.sort === 'factory') {
    if (options.copy)
      throw invalidArgument(
        `The factory ${show(name)} copies nothing.\nLeave out its copy option.`,
      );
    const start = new Factory(name, source.build, scope.settings);
    return { start, layers: [], applied: [], whole: undefined, claims: noClaims };
  }
  if (!source.take) {
    // A variant that came whole, whose base has been updated since: it sets what it did before.
    const { whole, claims } = built as Recipe & { whole: Snapshot };
    return variantOf(entry, base as Recipe, overrideFrom(whole.draft(), claims, whole.settings));
  }
  const whole = source.take(options.copy ?? base?.copy);
  source.take = undefined;
  if (base) return startingWhole(base, whole, source.claims ?? noClaims);
  return { start: whole, layers: [], applied: [], whole, claims: noClaims };
}

export function recipeFor(entry: Entry, base: Recipe | undefined): Recipe {
  const { definition } = entry;
  const { fresh, afterCreate: action, validate, copy, persist } = definition.options;
  const making = makingOf(entry, base);
  const { start, applied, whole, claims } = making;
  const layers = fresh ? [...making.layers, { fresh }] : making.layers;
  const uses = mergeUses(base?.uses, ownUses(definition));
  const afterCreate = (base?.afterCreate ?? []).concat(action ?? []);
  const schema = validate ?? base?.schema;
  const isNumbered = !!fresh || !!base?.isNumbered;
  const isBare = !uses && !schema && !isNumbered && layers.length + afterCreate.length === 0;
  return {
    start,
    layers,
    applied,
    whole,
    claims,
    definition,
    base,
    origin: base?.origin ?? entry,
    uses,
    afterCreate,
    schema,
    copy: copy ?? base?.copy,
    persist: persist ?? base?.persist,
    isNumbered,
    hasEach: layers.some(({ override }) => eachIn(override)),
    copier: isBare && start instanceof Snapshot ? start.copier : undefined,
  };
}

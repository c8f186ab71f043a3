import { locksFor } from '../clone/copy-maker.js';
import { invalidArgument, show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { type AnyObject, attempt } from '../kinds/reflection.js';
import { differences, watchAssignments } from '../overrides/changes.js';
import { type KeyMask, maskOf, maskOfPaths, overrideFrom, unionOf } from '../overrides/key-mask.js';
import { eachIn } from '../overrides/markers.js';
import { mergeIntoTemplate } from '../overrides/merge.js';
import { Ownership } from '../overrides/ownership.js';
import { surveyOf } from '../overrides/survey.js';
import { alsoSharing } from '../rules/settings.js';
import { type Definition, type Options, ownRelations } from './definition.js';
import { type Link, maskOfLinks, startLinks, touches } from './links.js';
import { mergeUses, type Relation, relationsOf, type UsesSpec } from './relations.js';
import { type CopyOption, Snapshot, type Template } from './template.js';

/** One override that every copy of an entry gets, before the caller's. */
export interface Layer {
  /** A `fresh` function, or else a variant's override. */
  readonly fresh?: Options['fresh'];
  readonly override?: unknown;
  /** What a variant's override sets, where that is the same for each copy. */
  readonly sets?: KeyMask | true | undefined;
  /** Set where the template has this override in it: gives its values again, where a rule has undone them. */
  readonly restoring?: unknown;
  /** What later variants have set in the template itself, and this must leave alone. */
  readonly mask?: KeyMask | undefined;
}

/** A template with the overrides of variants. To *bake* one is to apply it once, to the template. */
interface LayeredTemplate {
  readonly template: Template;
  readonly layers: readonly Layer[];
  /** Give the overrides that are baked into `template`, which relations and contexts still read. */
  readonly baked: readonly (() => unknown)[];
  /** The template with all overrides that are the same for each copy. A factory has none. */
  readonly whole: Snapshot | undefined;
  /** What this variant sets. `true` if it replaces its base's template. */
  readonly sets: KeyMask | true;
}

/** How the copies of an entry are made. It is compiled once, and again after an update. */
export interface Pipeline extends LayeredTemplate {
  readonly definition: Definition;
  readonly base: Pipeline | undefined;
  readonly uses: UsesSpec | undefined;
  /** What its relations come to, and the places that they fill, where no override says otherwise. */
  readonly links: readonly Link[];
  readonly relationMask: KeyMask | undefined;
  /** Whether a variant's override may say something of those. */
  readonly mayTouchLinks: boolean;
  readonly reuse: boolean;
  readonly afterCreate: readonly NonNullable<Options['afterCreate']>[];
  readonly schema: Options['validate'];
  readonly copy: Options['copy'];
  readonly persist: Options['persist'];
  /** Whether it or a base has `fresh`. Each copy then takes a number, also if nobody reads it. */
  readonly hasFresh: boolean;
  readonly hasEach: boolean;
  /** Set where `create` with no overrides is only a copy. */
  readonly copier: Snapshot['copier'] | undefined;
}

/** What the functions below need to know of the entry that is being compiled. */
interface Subject {
  readonly name: string;
  readonly relations: readonly Relation[];
  readonly copy: CopyOption | undefined;
}

const noKeys: KeyMask = new Map();

interface Baked {
  readonly whole: Snapshot;
  /** The places that the override set. */
  readonly sets: KeyMask | true;
  /** Where a rule may undo those: an override with their values, and with what its setters assigned. */
  readonly restoring: unknown;
}

/** A new template with an override in it. */
function bake({ name, relations, copy }: Subject, base: Snapshot, override: unknown): Baked {
  const { settings } = base;
  const ownership = new Ownership(locksFor(settings));
  ownership.addOwner(base);
  const draft = base.draft(ownership.locks);
  const isFunction = typeof override === 'function';
  const assigned =
    isFunction || base.mayUndoValues() ? watchAssignments(draft, settings) : undefined;
  // Rows and lists of children mean something only to their relations.
  const skipped = maskOfPaths(
    relations.filter(({ linksByIds }) => linksByIds).map(({ path }) => path),
  );
  const value = mergeIntoTemplate(name, draft, override, settings, ownership, skipped);
  const kept = [...(ownership.kept ?? [])];
  const whole = new Snapshot(name, value, alsoSharing(settings, kept), copy);
  if (
    copy &&
    !kept.every((object) => settings.shared.has(object) || whole.reaches(object as AnyObject))
  ) {
    const problem = `The copy function of ${show(name)} would copy a ref() of the variant.`;
    const fix = "Return that ref() from the variant's fresh instead.";
    throw new CloneError('INVALID_OVERRIDE', `${problem}\n${fix}`);
  }
  if (isFunction || override === undefined)
    return { whole, sets: assigned?.() ?? noKeys, restoring: undefined };
  const sets = maskOf(override, settings);
  if (!assigned || sets === true || !whole.mayUndoValues())
    return { whole, sets, restoring: undefined };
  const changed = unionOf(sets, assigned()) as KeyMask;
  return { whole, sets, restoring: overrideFrom(value, changed, whole.settings) };
}

/** For a variant that starts from a template of its own, which has all fixed overrides in it. */
function startingFrom(
  whole: Snapshot,
  base: LayeredTemplate,
  sets: KeyMask | true,
  override?: unknown,
): LayeredTemplate {
  const layers: Layer[] = [];
  const baked = [
    (): unknown => {
      override ??= overrideFrom(whole.draft(), sets, whole.settings);
      return override;
    },
  ];
  let later: KeyMask | true = sets;
  for (const layer of base.layers.toReversed()) {
    if (later === true) break;
    if (layer.sets) {
      baked.unshift(() => layer.override);
      later = layer.sets === true || (unionOf(later, layer.sets) as KeyMask);
    } else layers.unshift({ ...layer, mask: unionOf(layer.mask, later) });
  }
  return { template: whole, layers, baked: [...base.baked, ...baked], whole, sets };
}

/** A variant is its base with an override, which wins over `fresh`, relations and rules as a caller's does. */
function withOverride(
  subject: Subject,
  base: LayeredTemplate,
  override: unknown,
  hasOwnCopy: boolean,
): LayeredTemplate {
  const varies = eachIn(override) || surveyOf(override, base.template.settings).markers.length > 0;
  if (!base.whole || varies) {
    if (!hasOwnCopy) return { ...base, layers: [...base.layers, { override }], sets: noKeys };
    const problem = `${show(subject.name)} has no template of its own to copy.`;
    throw invalidArgument(`${problem}\nLeave out its copy option.`);
  }
  const { whole, sets, restoring } = bake(subject, base.whole, override);
  if (typeof override === 'function') return startingFrom(whole, base, sets);
  const isMergedLater =
    subject.relations.length > 0 || base.layers.some((layer) => !layer.restoring);
  if (isMergedLater && !hasOwnCopy)
    return { ...base, layers: [...base.layers, { override, sets }], whole, sets };
  // Once is enough, and the variant costs what its base does. Its rules see its own values.
  if (hasOwnCopy || !restoring) return startingFrom(whole, base, sets, override);
  const changed = maskOf(restoring, whole.settings) as KeyMask;
  const earlier = base.layers.map((layer) => ({ ...layer, mask: unionOf(layer.mask, changed) }));
  const layers = [...earlier, { override, sets, restoring }];
  return { template: whole, layers, baked: base.baked, whole, sets };
}

/** A variant that was given whole keeps what differed from its base then, and follows it elsewhere. */
function followingBase(
  subject: Subject,
  own: Snapshot,
  then: Snapshot | undefined,
  now: Snapshot | undefined,
  sets: KeyMask | true,
): Snapshot {
  if (!then || !now || then === now || sets === true) return own;
  const draft = own.draft();
  const putOn = (base: Snapshot, places: KeyMask): Snapshot =>
    bake({ ...subject, relations: [] }, base, overrideFrom(draft, places, own.settings)).whole;
  // Compared with `sets` put on, as an instance with a codec can only differ as a whole. That also
  // runs the variant's `copy` option, whose own effects, such as dropping a class, are no difference.
  const expected = attempt(() => putOn(then, sets)) ?? then;
  const differing = differences(expected.draft(), draft, own.settings);
  return differing === true ? own : putOn(now, unionOf(sets, differing) as KeyMask);
}

function layeredOf(
  subject: Subject,
  definition: Definition,
  base: Pipeline | undefined,
): LayeredTemplate {
  const { override, options, sets = noKeys, madeFrom } = definition;
  const template = definition.template?.(subject.copy);
  if (!template) return withOverride(subject, base as Pipeline, override, !!options.copy);
  const whole = template instanceof Snapshot ? template : undefined;
  if (!whole && options.copy) {
    const problem = `The factory ${show(subject.name)} copies nothing.`;
    throw invalidArgument(`${problem}\nLeave out its copy option.`);
  }
  const own: LayeredTemplate =
    base && whole
      ? startingFrom(followingBase(subject, whole, madeFrom, base.whole, sets), base, sets)
      : { template, layers: [], baked: [], whole, sets: noKeys };
  if (override === undefined) return own;
  const layered = withOverride(subject, own, override, false);
  const isWhole = own.sets === true || layered.sets === true;
  return { ...layered, sets: isWhole || (unionOf(own.sets, layered.sets) as KeyMask) };
}

/** The pipeline of a definition. It depends on nothing else, and changes nothing. */
export function compile(
  name: string,
  definition: Definition,
  base: Pipeline | undefined,
): Pipeline {
  const { options } = definition;
  const { fresh } = options;
  const own = ownRelations(definition);
  const uses = mergeUses(base?.uses, own.uses);
  const relations = relationsOf(uses);
  const links = startLinks(relations);
  const copy = options.copy ?? base?.copy;
  const layered = layeredOf({ name, relations, copy }, definition, base);
  const { template, baked, whole, sets } = layered;
  const layers = fresh ? [...layered.layers, { fresh }] : layered.layers;
  const afterCreate = (base?.afterCreate ?? []).concat(options.afterCreate ?? []);
  const schema = options.validate ?? base?.schema;
  const hasFresh = !!fresh || !!base?.hasFresh;
  const isBare =
    !schema && !hasFresh && relations.length + layers.length + afterCreate.length === 0;
  return {
    template,
    layers,
    baked,
    whole,
    sets,
    definition,
    base,
    uses,
    links,
    relationMask: maskOfLinks(links),
    mayTouchLinks: baked.length > 0 || layers.some(({ override }) => touches(override, links)),
    reuse: own.reuse ?? base?.reuse ?? false,
    afterCreate,
    schema,
    copy,
    persist: options.persist ?? base?.persist,
    hasFresh,
    hasEach: layers.some(({ override }) => eachIn(override)),
    copier: isBare && template instanceof Snapshot ? template.copier : undefined,
  };
}

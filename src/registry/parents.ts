import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { pathOfKeys } from '../errors/path.js';
import { type AnyObject, isObject } from '../kinds/reflection.js';
import { maskOfAll, unionOf } from '../overrides/key-mask.js';
import { pendingIn, ref, unmarked } from '../overrides/markers.js';
import { savedRecords } from '../overrides/values.js';
import { apply, fillPlace, NO_POSITION } from './apply.js';
import type { Build, Waiting } from './build.js';
import { ABSENT, type Link, linkAfter, maskOfLinks, partAt, touches } from './links.js';
import type { Relation } from './relations.js';
import { repeat, thenCall, thenStep } from './wait.js';

/*
 * The copies that a copy needs before it can be saved. A parent is composed first, but it is finished
 * only once its holder needs that, so that the holder's `fresh` can still change it.
 */

/** Has a saved record go into the result as it is. Gives whether the value is one. */
export function keepIfSaved(build: Build, value: unknown): boolean {
  if (!isObject(value) || !savedRecords.has(value)) return false;
  if (!build.call.made.has(value)) build.call.addKept(value);
  build.call.made.add(value);
  return true;
}

/** Works out what each relation comes to, from all the overrides that are known by now. */
export function splitOverrides(build: Build): void {
  const { pipeline, entry, details } = build;
  const isTouching = (override: unknown): boolean => touches(override, pipeline.links);
  if (!pipeline.mayTouchLinks && !details.resolvedOverrides && !build.overrides.some(isTouching))
    return;
  const overrides = [...pipeline.baked.map((overrideOf) => overrideOf()), ...build.allOverrides()];
  if (!overrides.some(isTouching)) return;
  const isPlain = build.isPlain.bind(build);
  details.links = pipeline.links.map((start) =>
    overrides.reduce<Link>(
      (link, override) => linkAfter(entry.name, link, override, isPlain),
      start,
    ),
  );
  details.mask = maskOfLinks(details.links);
  build.call.sharesNumbers ||= !!details.resolvedOverrides;
  for (const { relation, value } of details.links)
    if (relation.linksByIds || (relation.kind === 'name' && isPlain(value)))
      keepIfSaved(build, value);
}

/** Whether the `fresh` of this copy, or of one that holds it, is yet to run. */
function awaitsFresh(build: Build | undefined): boolean {
  for (let link = build; link && !link.isFinished; link = link.details.holder)
    if (link.pipeline.hasFresh) return true;
  return false;
}

function buildParent(build: Build, position: number): Waiting {
  const { strategy, call, details } = build;
  const { relation, state, name, overrides } = details.links[position] as Link;
  if (state !== 'build' || relation.isChild || name === undefined) return undefined;
  const entry = build.scope.resolveFor(build.entry, name, relation.path);
  const reused = overrides.length === 0 ? call.reused?.get(entry) : undefined;
  const parent = reused ?? build.buildFor(entry, overrides, 0, relation);
  details.parents[position] = parent;
  if (reused) {
    reused.details.isHeldTwice = true;
    return undefined;
  }
  const composed = strategy.compose(parent);
  return awaitsFresh(build) ? composed : thenStep(composed, strategy.finish, parent);
}

/** The id of a record, as an override gives it. Under `persist` it must have one. */
export function idOfRecord(build: Build, relation: Relation, record: unknown, of?: Build): unknown {
  const { references, path } = relation;
  const id = isObject(record) ? record[references] : undefined;
  if (!build.strategy.saves || (id !== undefined && id !== null))
    return isObject(id) ? ref(id) : id;
  const place = pathOfKeys(path);
  const problem = `Cannot save ${show(build.entry.name)} at ${place}: ${of ? show(of.entry.name) : 'the record that was given'} has no ${references}.`;
  const fix = of
    ? `Have the persist option of ${show(of.entry.name)} return the saved row, or name its key with references.`
    : 'Persist it first, and have its persist option return the saved row.';
  throw new CloneError(of ? 'RULE_FAILED' : 'INVALID_OVERRIDE', `${problem}\n${fix}`, place);
}

/** The foreign key for what an override has put at a relation's place. */
function keyOfGiven(build: Build, { relation, value }: Link): unknown {
  const given = unmarked(value);
  if (!isObject(given)) return given;
  // An id may be an object too, but it has no id of its own.
  const isId =
    relation.kind === 'idOf' &&
    !savedRecords.has(given) &&
    !Object.hasOwn(given, relation.references);
  return isId ? value : idOfRecord(build, relation, given);
}

/** Puts the parents into their places. With `withKeys`, also their ids. */
function fillPlaces(build: Build, withParents: boolean, withKeys: boolean): Waiting {
  const { links, parents } = build.details;
  let collected: AnyObject | undefined;
  for (let position = 0; position < links.length; position++) {
    const link = links[position] as Link;
    const { relation, state, value } = link;
    const { kind, path } = relation;
    const parent = parents[position];
    if (relation.isChild || value === ABSENT) continue;
    if (state === 'build' && kind === 'record' && (withParents || path.every(isName)))
      collected = fillPlace(build, collected, path, {});
    else if (state === 'build' && withParents && kind !== 'idOf')
      collected = fillPlace(build, collected, path, kind === 'list' ? [] : parent?.value);
    else if (state === 'given' && withParents && !path.every(isName))
      collected = fillPlace(build, collected, path, value);
    const keyPath = withKeys && relation.keyPath;
    if (keyPath && parent)
      collected = fillPlace(
        build,
        collected,
        keyPath,
        idOfRecord(build, relation, parent.value, parent),
      );
    else if (keyPath && state === 'key') collected = fillPlace(build, collected, keyPath, value);
    else if (keyPath && state === 'given')
      collected = fillPlace(build, collected, keyPath, keyOfGiven(build, link));
  }
  return collected && apply(build, collected, undefined, NO_POSITION);
}

function isName(key: string | number): boolean {
  return typeof key === 'string';
}

function linksByIds({ relation }: Link): boolean {
  return relation.linksByIds && !relation.isChild;
}

/** Parents that have ids go into their places later, with those, as `fresh` may yet give a key instead. */
function fillEarly(build: Build): Waiting {
  return fillPlaces(build, !build.details.links.some(linksByIds), false);
}

export function buildParents(build: Build): Waiting {
  return thenStep(repeat(buildParent, build, build.details.links.length), fillEarly, build);
}

/** Hands what a `fresh` has given to the parents, which exist by then. Its result is among the overrides. */
export function passToParents(build: Build, override: unknown): Waiting {
  const { details } = build;
  const isPlain = build.isPlain.bind(build);
  splitOverrides(build);
  const passOn = (_: Build, position: number): Waiting => {
    const { relation, state, overrides } = details.links[position] as Link;
    const parent = details.parents[position];
    const part = partAt(override, relation.path, isPlain);
    if (state !== 'build') details.parents[position] = undefined;
    if (state !== 'build' || relation.isChild || relation.name === undefined) return undefined;
    if (parent && !pendingIn(part) && !overrides.includes(part)) return undefined;
    if (parent && !pendingIn(part) && !parent.details.isHeldTwice)
      return changeParent(parent, part);
    return thenStep(buildParent(build, position), fillEarly, build);
  };
  details.parentsFilledUnder = undefined;
  return repeat(passOn, build, details.links.length);
}

/** Merges a part of a holder's `fresh` into a parent. What the parent was given by its caller wins. */
function changeParent(parent: Build, part: unknown): Waiting {
  const { pipeline, details, overrides, entry, call } = parent;
  // It now has overrides of its own.
  if (call.reused?.get(entry) === parent) call.reused.delete(entry);
  const mask = maskOfAll(overrides, pipeline.template.settings);
  const merge = (): Waiting => apply(parent, part, unionOf(mask, details.mask), NO_POSITION);
  if (!touches(part, pipeline.links)) return merge();
  details.resolvedOverrides = parent.allOverrides().toSpliced(pipeline.layers.length, 0, part);
  return thenCall(passToParents(parent, part), merge);
}

function finishParent(build: Build, position: number): Waiting {
  const parent = build.details.parents[position];
  return parent && build.strategy.finish(parent);
}

/** What a save returns takes the place of the parent that was there. */
function fillFinally(build: Build): Waiting {
  const isStale = build.strategy.saves || build.details.links.some(linksByIds);
  return isStale ? fillPlaces(build, true, true) : undefined;
}

/** Finishes the parents, and puts them and their ids into the copy. It comes before the user's code sees that. */
export function settleParents(build: Build): Waiting {
  const { strategy, pipeline } = build;
  if (pipeline.links.length === 0 || build.details.parentsFilledUnder === strategy)
    return undefined;
  const { parents } = build.details;
  build.details.parentsFilledUnder = strategy;
  return thenStep(repeat(finishParent, build, parents.length), fillFinally, build);
}

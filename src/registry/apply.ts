import { aCountFrom, check, show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import type { AnyObject } from '../kinds/reflection.js';
import { mergeDirectly } from '../overrides/field-index.js';
import type { KeyMask } from '../overrides/key-mask.js';
import { type PendingCopy, pendingIn } from '../overrides/markers.js';
import { applyOverride } from '../overrides/merge.js';
import { type FoundMarker, surveyOf } from '../overrides/survey.js';
import { OverrideValues } from '../overrides/values.js';
import { isObjectOrFunction } from '../walk/traverse.js';
import type { Build, Waiting } from './build.js';
import { ABSENT, partAt, withValueAt } from './links.js';
import type { Relation } from './relations.js';
import type { Scope } from './scope.js';
import { repeat, thenCall, thenStep } from './wait.js';

/* Applies one override to a copy in progress, after making the copies that it asks for. */

/** The position of an override that is none of the layers' or the caller's. */
export const NO_POSITION = -1;

export function checkCount(count: number, { settings: { maxNodes } }: Scope, what = 'count'): void {
  check(what, count, aCountFrom(0));
  if (count > maxNodes)
    throw new CloneError('LIMIT', `${what} is over ${maxNodes}.\nRaise maxNodes.`);
}

/** Makes a whole copy for one of a holder's places, and hands it to `take`. */
export function makeFor(
  holder: Build,
  { name, overrides }: Pick<PendingCopy, 'name' | 'overrides'>,
  index: number,
  place: Relation | FoundMarker,
  take: (copy: unknown) => void,
): Waiting {
  const { strategy, scope } = holder;
  const entry = scope.resolveFor(holder.entry, name, place.path);
  const build = holder.buildFor(entry, overrides, index, 'kind' in place ? place : undefined);
  const waiting = thenStep(strategy.compose(build), strategy.finish, build);
  return waiting ? waiting.then(() => take(build.value)) : void take(build.value);
}

/** Makes what a `copyOf` or `copiesOf` stands for, unless a later override takes its place. */
function makePending(
  build: Build,
  found: FoundMarker,
  later: readonly unknown[],
  values: OverrideValues,
): Waiting {
  const { name, count, overrides } = pendingIn(found.marker) as PendingCopy;
  const isPlain = build.isPlain.bind(build);
  const parts = later
    .map((override) => partAt(override, found.path, isPlain))
    .filter((part) => part !== ABSENT);
  if (!parts.every(isPlain)) return void values.addMadeFor(found.marker, undefined);
  checkCount(count ?? 1, build.scope, `The count of copiesOf(${show(name)})`);
  const request = { name, overrides: [...overrides, ...parts] };
  const copies: unknown[] = [];
  const makeOne = (_: Build, index: number): Waiting =>
    makeFor(build, request, index, found, (copy) => void copies.push(copy));
  return thenCall(
    repeat(makeOne, build, count ?? 1),
    () => void values.addMadeFor(found.marker, count === undefined ? copies[0] : copies),
  );
}

/** Does what must come before an override is merged, and puts the results into `values`. */
export function prepare(
  build: Build,
  override: unknown,
  mask: KeyMask | undefined,
  position: number,
  values: OverrideValues,
): Waiting {
  const { call, pipeline } = build;
  const { markers, functionOwners } = surveyOf(
    override,
    pipeline.template.settings,
    mask,
    call.made,
  );
  const copyOwners = (): undefined => void values.copyFirst(functionOwners, override, build.value);
  if (markers.length === 0) return copyOwners();
  call.hasPendingCopies = true;
  call.sharesNumbers ||= pipeline.hasFresh || !!build.knownDetails?.resolvedOverrides;
  const later = position === NO_POSITION ? [] : build.allOverrides().slice(position + 1);
  const makeOne = (_: Build, index: number): Waiting =>
    makePending(build, markers[index] as FoundMarker, later, values);
  return thenCall(repeat(makeOne, build, markers.length), copyOwners);
}

function applyGenerally(
  build: Build,
  override: unknown,
  mask: KeyMask | undefined,
  position: number,
): Waiting {
  const { call, entry, index } = build;
  const { settings } = build.pipeline.template;
  const prepared = build.knownDetails?.valueSources?.[position];
  const values = prepared ?? new OverrideValues(settings, call);
  const contextOverrides = prepared && build.details.contextOverrides;
  build.fieldIndex = undefined;
  return thenCall(prepared ? undefined : prepare(build, override, mask, position, values), () => {
    const options = {
      name: entry.name,
      settings,
      ownership: call,
      values,
      mask,
      contextOverrides,
      index,
    };
    build.value = applyOverride(build.value, override, options);
    values.finish();
    return undefined;
  });
}

export function apply(
  build: Build,
  override: unknown,
  mask: KeyMask | undefined,
  position: number,
): Waiting {
  const { fieldIndex } = build;
  if (override === undefined) return undefined;
  if (fieldIndex && mergeDirectly(fieldIndex, build.value, override, mask, build.knownCall?.made))
    return undefined;
  return applyGenerally(build, override, mask, position);
}

/**
 * Puts what a relation has come to at its place. What needs more than an assignment is collected in
 * an override instead, and so is all that follows it. That override is returned, to be applied.
 */
export function fillPlace(
  build: Build,
  collected: AnyObject | undefined,
  path: Relation['path'],
  value: unknown,
): AnyObject | undefined {
  const { fieldIndex, call } = build;
  const isDirect =
    !collected && path.length === 1 && (!isObjectOrFunction(value) || call.made.has(value));
  if (isDirect && fieldIndex?.put(build.value as AnyObject, path[0] as string, value, call.made))
    return undefined;
  return withValueAt(collected ?? {}, path, value);
}

import { show } from '../errors/arguments.js';
import { type CloneError, reworded } from '../errors/clone-error.js';
import { pathOfKeys } from '../errors/path.js';
import { awaitUser, callUser } from '../errors/user-function.js';
import { isObject } from '../kinds/reflection.js';
import { intactPlaces } from '../overrides/changes.js';
import { mergeDirectly } from '../overrides/field-index.js';
import { unionOf } from '../overrides/key-mask.js';
import { eachIn } from '../overrides/markers.js';
import { OverrideValues, savedRecords } from '../overrides/values.js';
import { apply, prepare } from './apply.js';
import type { Build, Strategy, Waiting } from './build.js';
import { buildChildren, clearPlaceholders } from './children.js';
import { pipelineForFrozenBase } from './frozen-base.js';
import { touches } from './links.js';
import {
  buildParents,
  keepIfSaved,
  passToParents,
  settleParents,
  splitOverrides,
} from './parents.js';
import type { Pipeline } from './pipeline.js';
import { Factory, type Snapshot } from './template.js';
import { validate, validateLater } from './validate.js';
import { callWithContext, repeat, type Step, takeResult, thenCall, thenStep } from './wait.js';

/* The steps of every copy that a registry makes, whether it is created, persisted or lent by a pool. */

function takeEach(build: Build, override: unknown, position: number): Waiting {
  build.setOverride(position, override);
  build.details.contextOverrides = undefined;
  return workOutAt(build, position);
}

function workOutAt(build: Build, position: number): Waiting {
  const make = eachIn(build.allOverrides()[position]);
  return make && callWithContext(build, 'each', make, takeEach, position);
}

function countOverrides({ pipeline, overrides }: Build): number {
  return pipeline.layers.length + overrides.length;
}

/** Runs each `each`, in order, so that it reads what those before it gave. */
function workOutOverrides(build: Build): Waiting {
  const { pipeline, overrides } = build;
  if (pipeline.hasFresh) build.sequence();
  let hasEach = pipeline.hasEach;
  for (let index = 0; index < overrides.length; index++) hasEach ||= !!eachIn(overrides[index]);
  return hasEach ? repeat(workOutAt, build, countOverrides(build)) : undefined;
}

function takeBuilt(build: Build, value: unknown): undefined {
  build.value = value;
  // A saved record that stands in for a parent is the caller's.
  if (build.knownDetails?.relation?.linksByIds) keepIfSaved(build, value);
}

/** A builder may read the overrides and keep what it finds, so their values are readied before it runs. */
function runBuilder(build: Build, { builder, settings }: Factory): Waiting {
  const overrides = build.allOverrides();
  const prepareAt: Step = (_, position) => {
    const { details } = build;
    if (!isObject(overrides[position])) return undefined;
    const values = new OverrideValues(settings, build.call);
    details.valueSources ??= [];
    details.valueSources[position] = values;
    details.contextOverrides = undefined;
    return prepare(build, overrides[position], details.mask, position, values);
  };
  return thenCall(repeat(prepareAt, build, overrides.length), () =>
    callWithContext(build, 'builder', builder, takeBuilt, 0),
  );
}

function copyTemplate(build: Build, template: Snapshot): void {
  const hasLocks = !template.fieldIndex && template.settings.frozen === 'keep';
  build.value = hasLocks ? template.open(build.call.locks) : template.copier.copy();
  build.fieldIndex = template.fieldIndex;
}

/** Starts again from a variant's whole template, if its base's copy cannot take its override. */
function avoidFrozenBase(build: Build, whole: Snapshot): void {
  const pipeline = pipelineForFrozenBase(build.pipeline, build.value);
  if (!pipeline) return;
  build.pipeline = pipeline;
  build.knownCall?.addOwner(whole);
  copyTemplate(build, whole);
}

function makeBareCopy(build: Build): Waiting {
  const { template, whole, links } = build.pipeline;
  if (links.length > 0) splitOverrides(build);
  // A pool brings its own.
  const isGiven = build.value !== undefined;
  if (template instanceof Factory) return isGiven ? undefined : runBuilder(build, template);
  if (!isGiven) copyTemplate(build, template);
  if (template.hasRules && whole && whole !== template) avoidFrozenBase(build, whole);
  return undefined;
}

/** Merges an override, but for what later variants have set and what relations fill. */
function mergeAt(build: Build, override: unknown, position: number): Waiting {
  const { layers, template } = build.pipeline;
  const layer = position < layers.length ? layers[position] : undefined;
  const mask = unionOf(layer?.mask, build.knownDetails?.mask);
  if (!layer?.restoring) return apply(build, override, mask, position);
  const intact = intactPlaces(build.value, layer.restoring, template.settings);
  return intact === true
    ? undefined
    : apply(build, layer.restoring, unionOf(mask, intact), position);
}

/** An override that is a function sees the copy, so its parents must be finished first. */
function mergeAfterParents(build: Build, override: unknown, position: number): Waiting {
  if (typeof override !== 'function') build.setOverride(position, override);
  const ready =
    typeof override === 'function' ? settleParents(build) : passToParents(build, override);
  return thenCall(ready, () => mergeAt(build, override, position));
}

function takeFresh(build: Build, result: unknown, position: number): Waiting {
  const make = eachIn(result);
  if (make) return callWithContext(build, 'each', make, takeFresh, position);
  const override = result === build.knownContext ? { ...build.knownContext } : result;
  return typeof override === 'function' || touches(override, build.pipeline.links)
    ? mergeAfterParents(build, override, position)
    : mergeAt(build, override, position);
}

function takeGiven(build: Build, override: unknown, position: number): Waiting {
  return typeof override === 'function'
    ? mergeAfterParents(build, override, position)
    : mergeAt(build, override, position);
}

/** Applies `fresh` and the overrides. Most take the fast path, which is therefore tried before all else. */
function applyOverrides(build: Build, from = 0): Waiting {
  const {
    pipeline: { layers, links },
    entry,
    overrides,
  } = build;
  for (let position = from; position < layers.length + overrides.length; position++) {
    const { fieldIndex, knownDetails } = build;
    const layer = position < layers.length ? layers[position] : undefined;
    let override = layer ? layer.override : overrides[position - layers.length];
    if (layer?.fresh) override = callUser(entry.name, 'fresh', layer.fresh, build.context);
    else if (knownDetails?.resolvedOverrides) override = knownDetails.resolvedOverrides[position];
    if (override === undefined) continue;
    if (fieldIndex && !layer?.restoring && (links.length === 0 || !touches(override, links))) {
      if (mergeDirectly(fieldIndex, build.value, override, layer?.mask, build.knownCall?.made))
        continue;
      build.fieldIndex = undefined;
    }
    const waiting = layer?.fresh
      ? takeResult(build, 'fresh', override, takeFresh, position)
      : takeGiven(build, override, position);
    if (waiting) return waiting.then(applyOverrides.bind(undefined, build, position + 1));
  }
  return undefined;
}

function afterCreateAt(build: Build, position: number): Waiting {
  const action = build.pipeline.afterCreate[position] as Pipeline['afterCreate'][number];
  const run = (): unknown => action(build.value, build.context as never);
  const { name } = build.entry;
  return build.strategy.saves
    ? (awaitUser(name, 'afterCreate', run) as Promise<void>)
    : void callUser(name, 'afterCreate', run);
}

function runAfterCreate(build: Build): Waiting {
  // From here on, the user's functions may change the copy in any way.
  build.fieldIndex = undefined;
  return repeat(afterCreateAt, build, build.pipeline.afterCreate.length);
}

function checkSchema({ pipeline: { schema }, entry, value, strategy }: Build): Waiting {
  if (!schema) return undefined;
  return strategy.saves
    ? validateLater(entry.name, schema, value)
    : void validate(entry.name, schema, value);
}

function runHooks(build: Build): Waiting {
  return thenStep(thenStep(settleParents(build), runAfterCreate, build), checkSchema, build);
}

/** Lets the other copies of the result take this one as it is. */
function publish(build: Build): undefined {
  const details = build.knownDetails;
  if (!details) return;
  const { call, pipeline, entry, overrides } = build;
  call.made.add(build.value);
  details.logTo = call.log.size;
  const isReusable = details.holder ? details.relation && overrides.length === 0 : true;
  if (!pipeline.reuse || !isReusable || call.reused?.has(entry)) return;
  call.reused ??= new Map();
  call.reused.set(entry, build);
  // A result that is a variant stands for its bases, as the base with that override would.
  for (let base = details.holder ? undefined : entry.base; base; base = base.entry.base)
    if (base.entry.pipeline().reuse) call.reused.set(base.entry, build);
}

/** A row that was read from the database looks like overrides, and so is inserted a second time. */
function failedSave(
  { details: { holder, relation }, overrides }: Build,
  error: CloneError,
): CloneError {
  const hasId = (override: unknown): boolean =>
    isObject(override) && Object.hasOwn(override, relation?.references as string);
  if (!holder || !relation || !overrides.some(hasId)) return error;
  const place = `${show(holder.entry.name)} at ${pathOfKeys(relation.path)}`;
  return reworded(
    error,
    `${error.message}\nIf what was given for ${place} is a row that is saved already, write ref(row).`,
  );
}

async function runPersist(build: Build): Promise<void> {
  const { entry, pipeline, call, details, value } = build;
  const { persist } = pipeline;
  if (persist) {
    clearPlaceholders(build);
    const saving = awaitUser(entry.name, 'persist', () => persist(value));
    build.value =
      (await saving.catch((error: CloneError) => Promise.reject(failedSave(build, error)))) ??
      value;
    build.fieldIndex = undefined;
    // What is stored stays stored, so its numbers must not be given again.
    if (call.sharesNumbers || !details.holder) call.log.keep(0, call.log.size);
    else call.log.keep(details.logFrom, details.logTo);
    call.made.add(build.value);
  }
  if (isObject(build.value)) savedRecords.add(build.value);
}

function save(build: Build): Waiting {
  return build.strategy.saves ? runPersist(build) : undefined;
}

export function compose(build: Build): Waiting {
  const { links, afterCreate, schema } = build.pipeline;
  let waiting = workOutOverrides(build);
  waiting = thenStep(waiting, makeBareCopy, build);
  if (links.length > 0) waiting = thenStep(waiting, buildParents, build);
  waiting = thenStep(waiting, applyOverrides, build);
  if (afterCreate.length > 0 || schema) waiting = thenStep(waiting, runHooks, build);
  return waiting || build.knownDetails ? thenStep(waiting, publish, build) : undefined;
}

/** Runs once for a copy that several hold, unless only a later one of those is being saved. */
export function finish(build: Build, strategy: Strategy): Waiting {
  if (build.isFinished && (build.strategy.saves || !strategy.saves)) return undefined;
  build.isFinished = true;
  build.strategy = strategy;
  if (build.pipeline.links.length === 0) return save(build);
  return thenStep(thenStep(settleParents(build), save, build), buildChildren, build);
}

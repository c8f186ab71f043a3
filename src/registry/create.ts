import { applyLocks } from '../walk/locks.js';
import { checkCount } from './apply.js';
import { Build, type Strategy } from './build.js';
import type { Entry } from './entry.js';
import type { Scope } from './scope.js';
import { SequenceLog } from './sequences.js';
import { compose, finish } from './steps.js';

function createInside(
  holder: Build,
  entry: Entry,
  count: number,
  overrides: readonly unknown[],
): unknown[] {
  // A context that outlives its copy starts calls of its own.
  if (holder.isFinished) return createMany(holder.scope, entry, count, overrides);
  return repeatCreate(holder.scope, count, holder.call.log, (index) => {
    const build = holder.buildFor(entry, overrides, index);
    build.strategy = building;
    return run(build);
  });
}

const building: Strategy = {
  saves: false,
  compose,
  finish: (build) => finish(build, building),
  createInside,
};
const saving: Strategy = {
  saves: true,
  compose,
  finish: (build) => finish(build, saving),
  createInside,
};

export function startBuild(
  scope: Scope,
  entry: Entry,
  overrides: readonly unknown[],
  index = 0,
  pipeline = entry.pipeline(),
): Build {
  return new Build(scope, entry, pipeline, overrides, index, building);
}

/** The locks of all the copies that went into a result go on together, last. */
function resultOf({ knownCall, knownDetails, value }: Build): unknown {
  if (knownCall && !knownDetails?.holder) applyLocks(knownCall.locks);
  return value;
}

/** Runs all the steps of a build that is not saved, and so never waits. */
function run(build: Build): unknown {
  compose(build);
  finish(build, building);
  return resultOf(build);
}

export function create(build: Build): unknown {
  try {
    return run(build);
  } catch (error) {
    build.giveBackNumbers();
    throw error;
  }
}

export function createOne(scope: Scope, entry: Entry, overrides: readonly unknown[]): unknown {
  const pipeline = entry.pipeline();
  return pipeline.copier && overrides.length === 0
    ? pipeline.copier.copy()
    : create(new Build(scope, entry, pipeline, overrides, 0, building));
}

/** If one of the copies fails, the numbers of all are given back. */
export function repeatCreate<T>(
  scope: Scope,
  count: number,
  log: SequenceLog,
  makeOne: (index: number) => T,
): T[] {
  checkCount(count, scope);
  const { size } = log;
  const copies: T[] = [];
  try {
    while (copies.length < count) copies.push(makeOne(copies.length));
  } catch (error) {
    log.rollBack(size);
    throw error;
  }
  return copies;
}

export function createMany(
  scope: Scope,
  entry: Entry,
  count: number,
  overrides: readonly unknown[],
): unknown[] {
  const log = new SequenceLog();
  return repeatCreate(scope, count, log, (index) => {
    const pipeline = entry.pipeline();
    if (pipeline.copier && overrides.length === 0) return pipeline.copier.copy();
    const build = new Build(scope, entry, pipeline, overrides, index, building);
    build.startCall(log);
    return run(build);
  });
}

export async function persistMany(
  scope: Scope,
  entry: Entry,
  count: number,
  overrides: readonly unknown[],
): Promise<unknown[]> {
  checkCount(count, scope);
  const results: unknown[] = [];
  let log = new SequenceLog();
  try {
    while (results.length < count) {
      const build = new Build(scope, entry, entry.pipeline(), overrides, results.length, saving);
      build.startCall(log);
      await compose(build);
      await finish(build, saving);
      results.push(resultOf(build));
      // The numbers of a saved result are final, so they need no more room.
      if (build.pipeline.persist) log = new SequenceLog();
    }
  } catch (error) {
    log.rollBack(0);
    throw error;
  }
  return results;
}

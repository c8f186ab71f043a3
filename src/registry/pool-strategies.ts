import { Copier } from '../blueprint/copier.js';
import { Restorer } from '../blueprint/restore.js';
import { locksFor } from '../clone/copy-maker.js';
import { callUser } from '../errors/user-function.js';
import { eachIn } from '../overrides/markers.js';
import type { Owner } from '../overrides/ownership.js';
import type { Locks } from '../walk/locks.js';
import type { Build } from './build.js';
import { create, startBuild } from './create.js';
import type { Entry } from './entry.js';
import { touches } from './links.js';
import type { Pipeline } from './pipeline.js';
import type { Scope } from './scope.js';
import { SequenceLog } from './sequences.js';
import { Snapshot, type Template } from './template.js';

/** How a pool makes its objects, lends them, and takes them back. `Member` is what it keeps of one. */
export interface PoolStrategy<Member> {
  /** `overrides` are given for a member that is to be lent at once, with those. */
  make(count: number, overrides?: readonly unknown[]): Member[];
  /** Whether no update has outdated it. */
  isCurrent(member: Member): boolean;
  /** Gives the object to lend. */
  lend(member: Member, overrides: readonly unknown[]): unknown;
  /** Readies a member for its next use. A Promise says that this takes a while. */
  reset(member: Member): unknown;
}

interface FinishedCopy {
  build: Build;
  /** Whether it has been lent, and is so no longer what `create` gave. */
  isUsed: boolean;
  /** The entries that had a part in it, each with its pipeline of that time. */
  madeFrom: [Entry, Pipeline | undefined][];
  /** The objects that later overrides have put in as they are. Weak, as they come and go. */
  refs: WeakSet<object> | undefined;
}

/** What is left of a pipeline for a copy that has been through it: the caller's overrides and the schema. */
function forFinishedCopy(pipeline: Pipeline): Pipeline {
  const baked = [...pipeline.baked, ...pipeline.layers.map((layer) => () => layer.override)];
  const skipped = { layers: [], links: [], afterCreate: [], hasFresh: false, hasEach: false };
  return { ...pipeline, ...skipped, baked, relationMask: undefined };
}

/** The pool holds finished copies. */
export function finishedCopies(
  scope: Scope,
  entry: Entry,
  reset: ((object: unknown) => unknown) | undefined,
): PoolStrategy<FinishedCopy> {
  const { family } = scope;
  const makeOne = (
    overrides: readonly unknown[],
    index: number,
    log: SequenceLog,
  ): FinishedCopy => {
    const outer = family.used;
    const used = new Set<Entry>();
    family.used = used;
    try {
      const build = startBuild(scope, entry, overrides, index);
      build.startCall(log);
      create(build);
      const madeFrom = [...used].map((part): [Entry, Pipeline | undefined] => [
        part,
        part.compiled,
      ]);
      return { build, isUsed: false, madeFrom, refs: undefined };
    } finally {
      family.used = outer;
    }
  };
  /** Whether the result might differ if the overrides were applied last, to the finished copy. */
  const needsOverridesEarlier = (
    { build, isUsed }: FinishedCopy,
    overrides: readonly unknown[],
  ): boolean => {
    const { links, afterCreate } = build.pipeline;
    const keyed = links.filter(({ relation }) => relation.linksByIds);
    if (isUsed) return overrides.some((override) => touches(override, keyed));
    const wereRead = !!build.knownDetails?.contextOverrides || overrides.some(eachIn);
    const { locks, hasPendingCopies } = build.call;
    return wereRead || links.length + afterCreate.length > 0 || !!locks || hasPendingCopies;
  };
  const overrideLater = (member: FinishedCopy, overrides: readonly unknown[]): void => {
    const { build } = member;
    const later = startBuild(scope, entry, overrides, 0, forFinishedCopy(build.pipeline));
    const refs = member.refs ?? new WeakSet();
    const owner: Owner = {
      holds: (object, getter) => refs.has(object) || build.call.isShared(object, getter),
    };
    later.value = build.value;
    later.call.addOwner(owner);
    member.isUsed = true;
    member.refs = refs;
    try {
      build.value = create(later);
    } finally {
      for (const object of later.call.kept ?? []) refs.add(object);
    }
  };
  return {
    make(count, overrides = []) {
      const members: FinishedCopy[] = [];
      try {
        while (members.length < count)
          members.push(makeOne(overrides, members.length, new SequenceLog()));
      } catch (error) {
        for (const { build } of members.reverse()) build.giveBackNumbers();
        throw error;
      }
      return members;
    },
    isCurrent: ({ madeFrom }) => madeFrom.every(([part, pipeline]) => part.pipeline() === pipeline),
    lend(member, overrides) {
      const lacksOverrides = overrides.length > 0 && overrides !== member.build.overrides;
      if (lacksOverrides && needsOverridesEarlier(member, overrides)) {
        // An object that nobody has seen gives its numbers to the one that is made in its place.
        const log = new SequenceLog(member.isUsed ? undefined : member.build.call.log);
        Object.assign(member, makeOne(overrides, 0, log));
      } else if (lacksOverrides) overrideLater(member, overrides);
      member.isUsed = true;
      return member.build.value;
    },
    reset(member) {
      // Only a call that failed gives back a member that was never lent.
      if (!member.isUsed) return undefined;
      if (reset) return callUser(entry.name, 'reset', reset, member.build.value);
      return void Object.assign(member, makeOne([], 0, new SequenceLog()));
    },
  };
}

interface BareCopy {
  value: unknown;
  template: Template | undefined;
  /** Its objects, by their position in the blueprint, and the locks that they get when it is lent. */
  parts: unknown[] | undefined;
  locks: Locks | undefined;
}

/** The pool holds bare copies of the template, and runs the other steps on each when it is lent. */
export function bareCopies(scope: Scope, entry: Entry): PoolStrategy<BareCopy> {
  let restorer: Restorer | undefined;
  const reset = (member: BareCopy): BareCopy => {
    const { template } = entry.pipeline();
    const copier = template instanceof Snapshot && template.copier;
    if (member.template !== template) Object.assign(member, blank(), { template });
    // What a builder or the `copy` option makes has no blueprint to go back to, so it is made when lent.
    if (!(copier instanceof Copier)) return member;
    if (restorer?.copier !== copier) restorer = new Restorer(copier);
    member.parts ??= new Array(copier.blueprint.parts.length);
    member.locks = locksFor(template.settings);
    member.value = restorer.restore(member.parts, member.locks);
    return member;
  };
  const blank = (): BareCopy => ({
    value: undefined,
    template: undefined,
    parts: undefined,
    locks: undefined,
  });
  return {
    make: (count) => Array.from({ length: count }, () => reset(blank())),
    isCurrent: ({ template }) => template === entry.pipeline().template,
    lend({ value, parts, locks, template }, overrides) {
      if (parts && !locks && overrides.length === 0 && entry.pipeline().copier) return value;
      const build = startBuild(scope, entry, overrides);
      build.value = value;
      if (parts) build.fieldIndex = (template as Snapshot).fieldIndex;
      if (locks) build.startCall(new SequenceLog(), locks);
      return create(build);
    },
    reset: (member) => void reset(member),
  };
}

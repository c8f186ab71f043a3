import { CopyMaker, locksFor } from '../clone/copy-maker.js';
import { isFunction } from '../kinds/reflection.js';
import { isMadeByRule } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { applyLocks } from '../walk/locks.js';
import { shapeOf } from '../walk/shape.js';
import { PASS, Walk } from '../walk/walk.js';
import { type Blueprint, Part } from './blueprint.js';
import { PartMaker } from './part-maker.js';

/** A walk that leaves each object with a rule, and each one in `reached`, unread. */
export function capturingWalk(settings: Settings, reached?: Walk): [Walk, PartMaker] {
  const maker = new PartMaker((source, plan, walk, parts) =>
    isMadeByRule(plan) || reached?.seen.get(source) ? parts.addUnread(source, plan, walk) : PASS,
  );
  return [new Walk(settings, maker), maker];
}

/** Marks a walk as one that starts below some root. */
export function belowRoot(walk: Walk): Walk {
  walk.trail.origin = () => undefined;
  return walk;
}

/** A template, serialized. */
export interface CapturedTemplate {
  readonly blueprint: Blueprint;
  /** The objects of its private snapshot that the user's functions reach. Nothing outside can change those. */
  readonly snapshot?: readonly object[];
  /** Whether it holds a tied function that only the finished copy can be judged by. */
  readonly hasOpenTies?: boolean;
}

/** Takes the private snapshot, and lists the values in it that the user's functions deal with. */
function takeSnapshot(
  template: unknown,
  settings: Settings,
): [root: unknown, handedOver: unknown[], Walk] {
  const handedOver: unknown[] = [];
  const onRule = (object: unknown): void => void handedOver.push(object);
  const locks = locksFor(settings);
  const walk = new Walk(
    settings,
    new CopyMaker({ locks, onRule, onCopyFunction: ({ copies }) => copies.forEach(onRule) }),
  );
  const root = walk.run(template);
  applyLocks(locks);
  // Only a walk replaces a blank's functions, and judges an open tie.
  for (const source of walk.functionOwners?.keys() ?? []) onRule(walk.seen.get(source));
  for (const source of walk.openTies?.keys() ?? []) onRule(walk.seen.get(source));
  return [root, handedOver, walk];
}

/**
 * Serializes a template. The user's functions must run for every copy, on real objects and with one
 * identity map for all that they can reach. So that part of the graph stays as a private snapshot,
 * and only the rest is read into parts.
 */
export function capture(template: unknown, settings: Settings): CapturedTemplate {
  const [firstWalk, firstMaker] = capturingWalk(settings);
  const first = firstMaker.blueprintOf(template, firstWalk);
  if (!firstWalk.openTies && !first.parts.some((part) => part.source)) return { blueprint: first };

  const [root, handedOver, snapshotWalk] = takeSnapshot(template, settings);
  // Only what they reach is of interest. Whether it can be copied is settled.
  const reach = belowRoot(capturingWalk({ ...settings, closures: 'share' })[0]);
  reach.run(undefined, () => handedOver.map((value) => reach.visit(value)));

  const [walk, maker] = capturingWalk(settings, reach);
  // A function that belongs to an object in there is made along with it.
  const functions = [...new Set([...handedOver, ...reach.seen.sources()].filter(isFunction))].map(
    (source) => {
      const part = new Part(shapeOf(settings.planFor(null)), [], source);
      walk.seen.set(source, part);
      return part;
    },
  );
  const blueprint = maker.blueprintOf(root, walk);
  for (const part of functions) if (part.holders > 0) maker.add(part);
  const snapshot: object[] = [];
  for (const source of snapshotWalk.seen.sources()) {
    const copy = snapshotWalk.seen.get(source);
    if (copy && copy !== source && reach.seen.get(copy)) snapshot.push(copy);
  }
  return { blueprint, snapshot, hasOpenTies: !!snapshotWalk.openTies };
}

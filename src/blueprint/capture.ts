import { snapshotOf } from '../clone/copy-maker.js';
import { isFunction } from '../kinds/reflection.js';
import { isMadeByRule } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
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

/**
 * Serializes a template. The user's functions must run for every copy, on real objects and with one
 * identity map for all that they can reach. So that part of the graph stays as a private snapshot,
 * and only the rest is read into parts.
 */
export function capture(template: unknown, settings: Settings): Blueprint {
  const [firstWalk, firstMaker] = capturingWalk(settings);
  const first = firstMaker.blueprintOf(template, firstWalk);
  if (!first.parts.some((part) => part.source)) return first;

  const handedOver: unknown[] = [];
  const onRule = (object: unknown): void => void handedOver.push(object);
  const snapshot = snapshotOf(template, settings, {
    onRule,
    onCopyFunction: (_source, _children, copies) => copies.forEach(onRule),
  });
  // Only what they reach is of interest. Whether it can be copied is settled.
  const reach = belowRoot(capturingWalk({ ...settings, closures: 'share' })[0]);
  reach.run(undefined, () => handedOver.map((value) => reach.visit(value)));

  const [walk, maker] = capturingWalk(settings, reach);
  // A function that belongs to an object in there is made along with it.
  const met = [...reach.seen.entries()].map(([source]) => source);
  const functions = [...new Set([...handedOver, ...met])].filter(isFunction).map((source) => {
    const part = new Part(shapeOf(settings.planFor(null)), [], source);
    walk.seen.set(source, part);
    return part;
  });
  const blueprint = maker.blueprintOf(snapshot, walk);
  for (const part of functions) if (part.holders > 0) maker.add(part);
  return blueprint;
}

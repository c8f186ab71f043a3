import { copyGraph } from '../clone/copy-maker.js';
import { boundMethodKind } from '../kinds/callables.js';
import type { Settings } from '../rules/settings.js';
import type { ErrorSubject } from '../walk/failure.js';
import { Frame } from '../walk/frame.js';
import type { Place } from '../walk/trail.js';
import { isObjectOrFunction } from '../walk/traverse.js';
import { type Blueprint, Part, placeOf } from './blueprint.js';
import { belowRoot, capturingWalk } from './capture.js';
import { hotBuilder } from './hot.js';
import { needsFinishing } from './layout.js';
import { type ExpectedChild, ReplayedCall } from './replayed-call.js';

/*
 * The fast path for copy functions in a hot template. Most ask `context.clone` for the same children
 * each time. Where those share nothing with the rest of the graph, each gets a compiled builder, and
 * the function runs with no walk. If one ever asks for something else, the walk takes over again.
 */

/** What each object's copy function asked `context.clone` for, in one copy. */
export type Calls = Map<object, unknown[]>;

/** For each of those objects, the children and their blueprints. */
export type Recording = Map<object, { children: unknown[]; blueprints: Blueprint[] }>;

/** Compiling each child costs more than it gains, where there are very many. */
const MAX_CHILDREN = 2000;

/** Captures what the copy functions asked for. Nothing, if only a walk can copy this template. */
export function record(
  blueprint: Blueprint,
  calls: Calls,
  snapshot: ReadonlySet<object>,
  settings: Settings,
): Recording | undefined {
  const recording: Recording = new Map();
  const taken = new Set<object>();
  const pending = [blueprint];
  for (const { parts } of pending) {
    for (const part of parts) {
      const { source, shape } = part;
      if (needsFinishing(part) || shape.plan.afterCopy || shape.kind === boundMethodKind)
        return undefined;
      if (!source) continue;
      const children = calls.get(source)?.filter(isObjectOrFunction);
      if (!children || recording.has(source) || pending.length + children.length > MAX_CHILDREN) {
        return undefined;
      }
      const blueprints: Blueprint[] = [];
      for (const child of children) {
        const [walk, maker] = capturingWalk(settings);
        blueprints.push(maker.blueprintOf(child, belowRoot(walk)));
        for (const object of walk.seen.sources()) {
          const isJoined = object instanceof URLSearchParams;
          // An object from outside the snapshot may change, so it must be read for each copy.
          if (taken.has(object) || isJoined || !snapshot.has(object)) return undefined;
          taken.add(object);
        }
      }
      recording.set(source, { children, blueprints });
      pending.push(...blueprints);
    }
  }
  return recording;
}

function isSameValue(a: unknown, b: unknown): boolean {
  if (a instanceof Part) return b instanceof Part && a.index === b.index;
  if (a instanceof Uint8Array && b instanceof Uint8Array) return isSameList([...a], [...b]);
  return Object.is(a, b);
}

function isSameList(a: readonly unknown[], b: readonly unknown[] | undefined): boolean {
  return a.length === b?.length && a.every((value, index) => isSameValue(value, b[index]));
}

/** False where a copy function asks for new objects each time, or changes those that it asks for. */
export function isSameRecording(first: Recording, second: Recording): boolean {
  return [...second].every(([source, { children, blueprints }]) => {
    const earlier = first.get(source);
    const isUnchanged = ({ parts }: Blueprint, child: number): boolean =>
      parts.every(({ shape, values }, index) => {
        const part = earlier?.blueprints[child]?.parts[index];
        return isSameList(shape.keys, part?.shape.keys) && isSameList(values, part?.values);
      });
    return (
      earlier?.children.every((child, index) => child === children[index]) &&
      blueprints.every(isUnchanged)
    );
  });
}

/** The replay of one template. */
export class Replay {
  /** Set once a copy function has departed from the recording. The copy in progress is then void. */
  isBroken = false;
  readonly make: () => unknown;

  constructor(
    blueprint: Blueprint,
    private readonly recording: Recording,
    private readonly settings: Settings,
  ) {
    this.make = this.builderOf(blueprint, () => undefined);
  }

  private builderOf(blueprint: Blueprint, origin: () => Place | undefined): () => unknown {
    const replays = new Map<Part, ReplayedCall>();
    for (const part of blueprint.parts) {
      const place = (): Place | undefined => placeOf(blueprint, part, origin());
      if (part.source) replays.set(part, this.callOf(part, { plan: part.shape.plan, place }));
    }
    return hotBuilder(blueprint, this.settings, replays).standalone as () => unknown;
  }

  private callOf(part: Part, subject: ErrorSubject): ReplayedCall {
    const source = part.source as object;
    const { children = [], blueprints = [] } = this.recording.get(source) ?? {};
    const frame = new Frame(source, part.shape, children, true);
    const expected = blueprints.map((blueprint, index): ExpectedChild => {
      const step = (): string => frame.stepAt(index);
      const origin = (): Place => ({
        parent: subject.place(),
        holder: source,
        key: undefined,
        step,
      });
      return [children[index], this.builderOf(blueprint, origin)];
    });
    return new ReplayedCall(source, subject, expected, (child) => {
      this.isBroken = true;
      return copyGraph(child, this.settings);
    });
  }
}

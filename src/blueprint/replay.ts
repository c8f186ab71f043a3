import type { CopyCall } from '../clone/copy-function.js';
import { copyGraph } from '../clone/copy-maker.js';
import { boundMethodKind } from '../kinds/callables.js';
import { type AnyObject, isFunction, isObject } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import type { ErrorSubject } from '../walk/failure.js';
import { Frame } from '../walk/frame.js';
import type { Place } from '../walk/trail.js';
import { isObjectOrFunction } from '../walk/traverse.js';
import { type Blueprint, Part, placeOf } from './blueprint.js';
import { belowRoot, capturingWalk } from './capture.js';
import { hotBuilder } from './hot.js';
import { needsFinishing } from './layout.js';
import { type BlankField, blankFieldsOf, ReplayedBlank } from './replayed-blank.js';
import { type ExpectedChild, ReplayedCall } from './replayed-call.js';

/*
 * The fast path for copy functions in a hot template. Most ask `context.clone` for the same children
 * each time. Where those share nothing with the rest of the graph, each gets a compiled builder, and
 * the function runs with no walk. If one ever asks for something else, the walk takes over again.
 * The public fields that `context.copyInto` copies are such children too.
 */

/** The call of each object's copy function, in one copy. */
export type Calls = Map<object, CopyCall>;

interface RecordedCall {
  /** What it asked `context.clone` for, and after those the objects to copy in `fields`. */
  readonly children: unknown[];
  readonly blueprints: Blueprint[];
  readonly askedCount: number;
  /** Set where it called `context.copyInto`. */
  readonly fields: BlankField[] | undefined;
}

export type Recording = Map<object, RecordedCall>;

/** Compiling each child costs more than it gains, where there are very many. */
const MAX_CHILDREN = 2000;

function holdsFunction({ root, parts }: Blueprint): boolean {
  return isFunction(root) || parts.some(({ values }) => values.some(isFunction));
}

function valuesToCopy(fields: BlankField[] = []): unknown[] {
  return fields.filter(({ isShared }) => !isShared).map(({ value }) => value);
}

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
  // A blank may bring the replacement for a function, which only a walk puts in other places.
  const hasBlanks = [...calls.values()].some(({ hasBlank }) => hasBlank);
  for (const { parts } of pending) {
    for (const part of parts) {
      const { source, shape } = part;
      if (needsFinishing(part) || shape.plan.afterCopy || shape.kind === boundMethodKind)
        return undefined;
      if (!source) continue;
      const call = calls.get(source);
      if (!call || recording.has(source)) return undefined;
      const fields = call.hasBlank ? blankFieldsOf(source, shape.plan, settings) : undefined;
      if (call.hasBlank && !fields) return undefined;
      const asked = call.children.filter(isObjectOrFunction);
      const children = [...asked, ...valuesToCopy(fields).filter(isObject)];
      if (pending.length + children.length > MAX_CHILDREN) return undefined;
      for (const value of valuesToCopy(fields).filter(isFunction)) {
        if (taken.has(value)) return undefined;
        taken.add(value);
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
      if (hasBlanks && blueprints.some(holdsFunction)) return undefined;
      recording.set(source, { children, blueprints, askedCount: asked.length, fields });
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
  return [...second].every(([source, { children, blueprints, fields }]) => {
    const earlier = first.get(source);
    const keysOf = (some: BlankField[] = []): string[] => some.map(({ key }) => key);
    const isUnchanged = ({ parts }: Blueprint, child: number): boolean =>
      parts.every(({ shape, values }, index) => {
        const part = earlier?.blueprints[child]?.parts[index];
        return isSameList(shape.keys, part?.shape.keys) && isSameList(values, part?.values);
      });
    return (
      earlier?.children.every((child, index) => child === children[index]) &&
      isSameList(keysOf(fields), keysOf(earlier.fields)) &&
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
    const { children, blueprints, askedCount, fields } = this.recording.get(source) as RecordedCall;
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
    const ofFields = new Map(expected.slice(askedCount));
    const builders = fields?.map(({ value }) => ofFields.get(value)) ?? [];
    const blank = fields && new ReplayedBlank(source as AnyObject, subject.plan, fields, builders);
    return new ReplayedCall(source, subject, expected.slice(0, askedCount), blank, (child) => {
      this.isBroken = true;
      return copyGraph(child, this.settings);
    });
  }
}

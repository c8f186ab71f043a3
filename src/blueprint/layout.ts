import { arrayKind } from '../kinds/arrays.js';
import { boundMethodKind } from '../kinds/callables.js';
import { mapKind, setKind } from '../kinds/collections.js';
import type { Plan } from '../rules/plan.js';
import { allocate, type Shape } from '../walk/shape.js';
import { type Blueprint, Part } from './blueprint.js';
import type { ReplayedCall } from './replayed-call.js';

/** How an object of a hot template is built. */
export type StepForm =
  /** By a walk, which runs the user's functions. */
  | 'walked'
  /** By a function that needs no other object of the copy. */
  | 'ready'
  /** Allocated now, and filled once every other object exists. */
  | 'general'
  /** The same, on top of another object, as a view is on its buffer. */
  | 'based'
  /** In one step from its children: a record or a list. */
  | 'literal'
  /** The same for a Map or a Set. */
  | 'collection'
  /** A method, bound to an object that exists by then. */
  | 'bound';

/** The order of building. Within a stage it is the blueprint's, so children come first. */
const stages: readonly (readonly StepForm[])[] = [
  ['walked'],
  ['ready', 'general'],
  ['based'],
  ['literal', 'collection'],
  ['bound'],
];

/** The shape of records that plain assignments can build. There is one such object for each. */
export interface RecordShape {
  readonly prototype: object;
  readonly keys: readonly string[];
  /** The keys as text. */
  readonly signature: string;
}

/** The building of one object. */
export class BuildStep {
  record: RecordShape | undefined = undefined;
  /** The part's values, with a BuildStep for each child, and `null` where a late assignment follows. */
  values: unknown[] = [];
  /** Without a slot, it is built right where its one holder needs it. */
  needsSlot = false;
  /** Its place in a copy's table. */
  slot: number | undefined = undefined;
  /** Of the tree of steps without a slot that it builds. */
  height = 1;
  /** Roughly, how many objects it holds. */
  weight = 1;

  constructor(
    readonly part: Part,
    public form: StepForm,
    /** What builds a `ready` step. */
    readonly create?: () => unknown,
    /** Set where that is a copy function. */
    readonly call?: ReplayedCall,
  ) {}
}

/** A field or element of a literal that holds what is built after it, and so is set last. */
type LateAssignment = readonly [holder: BuildStep, key: PropertyKey, held: BuildStep];

/** The order of building, which generated code and closures both follow. */
export interface Layout {
  readonly root: unknown;
  /** By the index of their parts. */
  readonly steps: readonly BuildStep[];
  /** The steps with a slot, in its order. */
  readonly slotted: readonly BuildStep[];
  readonly lateAssignments: readonly LateAssignment[];
}

/** A step builds its children by calling them, so a taller tree is cut into slots. */
const MAX_HEIGHT = 48;

/** Whether something is still to be done to the object once the copy is whole. */
export function needsFinishing({ shape, source }: Part): boolean {
  return !source && !!(shape.plan.afterCopy ?? shape.lock);
}

function isBare({ keys, plan }: Shape): boolean {
  return keys.length === 0 && plan.prototype === plan.builtInMethods;
}

/** A typed array that has the whole of a buffer to itself is made in one step, buffer and all. */
function packedView({ shape, values }: Part): (() => unknown) | undefined {
  const [buffer, ...extent] = values;
  if (!(buffer instanceof Part) || shape.kind?.base !== 'ArrayBuffer' || !isBare(shape))
    return undefined;
  const isPrivate = buffer.holders === 1 && !buffer.source && !needsFinishing(buffer);
  if (!isPrivate || !isBare(buffer.shape) || buffer.values.length > 1) return undefined;
  const model = allocate(shape, [allocate(buffer.shape, buffer.values), ...extent]) as Uint8Array;
  if (model instanceof DataView || model.byteLength !== model.buffer.byteLength) return undefined;
  const View = model.constructor as Uint8ArrayConstructor;
  return () => new View(model);
}

function stepFor(part: Part, call: ReplayedCall | undefined): BuildStep {
  const { shape, values, source } = part;
  const { kind, keys, flagsByKey, plan } = shape;
  if (source) return new BuildStep(part, call ? 'ready' : 'walked', call?.run, call);
  if (kind === boundMethodKind) return new BuildStep(part, 'bound');
  if (kind?.base) {
    const packed = packedView(part);
    return new BuildStep(part, packed ? 'ready' : 'based', packed);
  }
  if (kind === arrayKind)
    return new BuildStep(part, plan.prototype === Array.prototype ? 'literal' : 'general');
  if (kind === mapKind || kind === setKind)
    return new BuildStep(part, isBare(shape) ? 'collection' : 'general');
  if (kind) {
    const count = values.length;
    const isScalar =
      keys.length === 0 && Object.getPrototypeOf(kind.allocate(values, count)) === plan.prototype;
    return isScalar
      ? new BuildStep(part, 'ready', () => kind.allocate(values, count))
      : new BuildStep(part, 'general');
  }
  // A plain assignment must create each property as it was.
  const isAssignable =
    keys.every(
      (key) => typeof key === 'string' && key !== '__proto__' && !plan.guardedKeys.has(key),
    ) && !flagsByKey?.some((flags) => flags?.isHidden || flags?.isAccessor);
  return new BuildStep(part, plan.prototype && isAssignable ? 'literal' : 'general');
}

function isBuiltFromChildren({ form }: BuildStep): boolean {
  return form === 'literal' || form === 'collection';
}

function comesLater(child: unknown, holder: BuildStep): boolean {
  if (!(child instanceof BuildStep)) return false;
  return (
    child.form === 'bound' || (isBuiltFromChildren(child) && child.part.index >= holder.part.index)
  );
}

function recordShapes(): (shape: Shape) => RecordShape {
  const byShape = new Map<Shape, RecordShape>();
  const byPlan = new Map<Plan, Map<string, RecordShape>>();
  return (shape) => {
    let record = byShape.get(shape);
    if (record) return record;
    const { plan, keys } = shape;
    const signature = JSON.stringify(keys);
    const known = byPlan.get(plan) ?? new Map<string, RecordShape>();
    record = known.get(signature) ?? {
      prototype: plan.prototype as object,
      keys: keys as string[],
      signature,
    };
    byPlan.set(plan, known.set(signature, record));
    byShape.set(shape, record);
    return record;
  };
}

/** `replays` has a call for each unread part that needs no walk. */
export function layOut(
  { root, parts }: Blueprint,
  replays?: ReadonlyMap<Part, ReplayedCall>,
): Layout {
  const steps = parts.map((part) => stepFor(part, replays?.get(part)));
  const stepOf = (value: unknown): unknown => (value instanceof Part ? steps[value.index] : value);
  const recordOf = recordShapes();
  const lateAssignments: LateAssignment[] = [];
  for (const step of steps) {
    const { part } = step;
    if (step.form !== 'ready') step.values = part.values.map(stepOf);
    if (step.form === 'collection' && step.values.some((child) => comesLater(child, step))) {
      step.form = 'general';
    }
    for (let index = 0; index < step.values.length; index++) {
      const child = step.values[index];
      if (!(child instanceof BuildStep)) continue;
      if (step.form === 'based' || step.form === 'bound') child.needsSlot = true;
      if (step.form === 'literal' && comesLater(child, step)) {
        step.needsSlot = true;
        step.values[index] = null;
        lateAssignments.push([step, part.shape.keys[index] ?? index, child]);
        continue;
      }
      step.weight += child.weight;
      if (!child.needsSlot) step.height = Math.max(step.height, child.height + 1);
    }
    const fitsInPlace = isBuiltFromChildren(step) || step.form === 'ready';
    step.needsSlot ||=
      !fitsInPlace || part.holders > 1 || step.height > MAX_HEIGHT || needsFinishing(part);
    if (step.form === 'literal' && !part.shape.kind) step.record = recordOf(part.shape);
  }
  const unordered = steps.filter(({ needsSlot }) => needsSlot);
  const slotted = stages.flatMap((stage) => unordered.filter(({ form }) => stage.includes(form)));
  for (const [slot, step] of slotted.entries()) step.slot = slot;
  return { root: stepOf(root), steps, slotted, lateAssignments };
}

import type { Settings } from '../rules/settings.js';
import { assemble, type Make } from './assemble.js';
import type { Blueprint, Part } from './blueprint.js';
import { closureLiterals } from './closures.js';
import { generatedLiterals, straightLine } from './generate.js';
import { isWatched, layOut } from './layout.js';
import type { ReplayedCall } from './replayed-call.js';

/** V8 does not optimise huge functions, so a larger template gets one function per shape. */
const MAX_STRAIGHT_SIZE = 600;

/** One way to build the copies of a blueprint. */
export interface Builder {
  /** Builds a copy, given a table of `slots` places in which those of the walked parts are filled. */
  readonly make: Make;
  readonly slots: number;
  /** The parts that a walk must copy first, each with its slot. */
  readonly walked: readonly [Part, number][];
  /** The parts with an `afterCopy` or a lock, each with its slot. */
  readonly watched: readonly [Part, number][];
  /** Makes a whole copy, where there is nothing to do but call it. */
  readonly alone?: (() => unknown) | undefined;
}

/** The number of objects and values, as a measure of the work in one copy. */
export function sizeOf({ parts }: Blueprint): number {
  return parts.reduce((size, part) => size + part.values.length + 1, 0);
}

/** Whether one generated function may deal with the whole of it. */
export function isSmall(blueprint: Blueprint): boolean {
  return sizeOf(blueprint) <= MAX_STRAIGHT_SIZE;
}

/** Nothing where the cloner or the host forbids generated code. */
export function tryToGenerate<T>({ codegen }: Settings, generate: () => T): T | undefined {
  try {
    return codegen.allowed ? generate() : undefined;
  } catch (error) {
    // A stack that happens to be full says nothing about the host.
    codegen.allowed = error instanceof RangeError;
    return undefined;
  }
}

/** The builder of a template that is in much use: generated code, or closures where that is forbidden. */
export function hotBuilder(
  blueprint: Blueprint,
  settings: Settings,
  replays?: ReadonlyMap<Part, ReplayedCall>,
): Builder {
  const layout = layOut(blueprint, replays);
  const slots = layout.slotted.length;
  const walked: [Part, number][] = [];
  const watched: [Part, number][] = [];
  for (const { part, form, slot } of layout.steps) {
    if (form === 'walked') walked.push([part, slot as number]);
    else if (isWatched(part)) watched.push([part, slot as number]);
  }
  const hasRules = walked.length + watched.length > 0;
  const isStraight = isSmall(blueprint);
  const generated = tryToGenerate(settings, () =>
    isStraight ? straightLine(layout, hasRules) : assemble(layout, generatedLiterals(layout)),
  );
  const make = generated ?? assemble(layout, closureLiterals(true));
  const needsTable = slots > 0 && !(generated && isStraight);
  const alone = needsTable ? withTable(make, slots) : (make as () => unknown);
  return { make, slots, walked, watched, alone: hasRules ? undefined : alone };
}

function withTable(make: Make, slots: number): () => unknown {
  return () => make(new Array(slots));
}

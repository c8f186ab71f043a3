import type { Settings } from '../rules/settings.js';
import { assemble, type ValueBuilder } from './assemble.js';
import type { Blueprint, Part } from './blueprint.js';
import { closureLiterals } from './closure-literals.js';
import { generatedLiterals, straightLine } from './generate.js';
import { layOut, needsFinishing } from './layout.js';
import type { ReplayedCall } from './replayed-call.js';

/** V8 does not optimise huge functions, so a larger template gets one function per shape. */
const MAX_STRAIGHT_SIZE = 600;

/** One way to build the copies of a blueprint. */
export interface CopyBuilder {
  /** Builds a copy, given a table of `slots` places in which those of the walked parts are filled. */
  readonly make: ValueBuilder;
  readonly slots: number;
  /** The parts that a walk must copy first, each with its slot. */
  readonly walked: readonly [Part, number][];
  /** The parts that get an `afterCopy` or a lock once the copy is whole, each with its slot. */
  readonly unfinished: readonly [Part, number][];
  /** Makes a whole copy with no table given. Absent where a part is walked or unfinished. */
  readonly standalone?: (() => unknown) | undefined;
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
): CopyBuilder {
  const layout = layOut(blueprint, replays);
  const slots = layout.slotted.length;
  const walked: [Part, number][] = [];
  const unfinished: [Part, number][] = [];
  for (const { part, form, slot } of layout.steps) {
    if (form === 'walked') walked.push([part, slot as number]);
    else if (needsFinishing(part)) unfinished.push([part, slot as number]);
  }
  const hasRules = walked.length + unfinished.length > 0;
  const isStraight = isSmall(blueprint);
  const generated = tryToGenerate(settings, () =>
    isStraight ? straightLine(layout, hasRules) : assemble(layout, generatedLiterals(layout)),
  );
  const make = generated ?? assemble(layout, closureLiterals(true));
  const needsTable = slots > 0 && !(generated && isStraight);
  const standalone = needsTable ? withTable(make, slots) : (make as () => unknown);
  return { make, slots, walked, unfinished, standalone: hasRules ? undefined : standalone };
}

function withTable(make: ValueBuilder, slots: number): () => unknown {
  return () => make(new Array(slots));
}

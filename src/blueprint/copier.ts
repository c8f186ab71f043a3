import { RuleWalk, runAfterCopy } from '../clone/rule-walk.js';
import type { Settings } from '../rules/settings.js';
import { assemble, type Make, type Table } from './assemble.js';
import { capture } from './capture.js';
import { closureLiterals } from './closures.js';
import { generatedLiterals, straightLine } from './generate.js';
import { type Layout, layOut } from './layout.js';

/** A template is hot after this many copies, or sooner once they add up to `HOT_SIZE` values. */
const HOT_COPIES = 100;
const HOT_SIZE = 200_000;

/** V8 does not optimise huge functions, so a larger template gets one function per shape. */
const MAX_STRAIGHT_SIZE = 600;

/** Makes copies of a template. */
export interface Copier {
  /** A new copy. The function is replaced as the template warms up, so read it for each call. */
  copy(): unknown;
  /** A copy on which no `afterCopy` has run: the template itself, to edit or to save. */
  draft(): unknown;
  /** The objects that every copy holds as they are. */
  readonly kept: ReadonlySet<object>;
  /** The objects that the user's copy functions are given, and might pass on uncopied. */
  readonly exposed: unknown[];
}

/** Starts on closures, and moves to generated code once it is hot. */
export function compile(template: unknown, settings: Settings): Copier {
  const blueprint = capture(template, settings);
  let layout: Layout | undefined = layOut(blueprint);
  const { size } = layout;
  const slots = layout.slotted.length;
  const walked = layout.slotted.map(({ node }) => node).filter((node) => node.source);
  const watched = layout.steps.filter(({ node }) => node.plan.afterCopy && !node.source);
  const hasRules = walked.length + watched.length > 0;
  let make = assemble(layout, closureLiterals());

  const build = (runsAfterCopy?: boolean): unknown => {
    const table: Table = new Array(slots);
    if (!hasRules) return make(table);
    // All that copy functions can reach is copied in one walk, into the first slots.
    const walk = new RuleWalk(settings);
    for (const [slot, { source, parent, place }] of walked.entries()) {
      // Resumes where the capture met the object, which gives errors their whole path.
      walk.top = parent;
      if (parent) parent.cursor = place;
      table[slot] = walk.visit(source);
    }
    const copy = make(table);
    if (runsAfterCopy) {
      walk.finish();
      for (const { node, slot } of watched) runAfterCopy(node, table[slot] as object);
    }
    return copy;
  };

  const warmUp = (layout: Layout): void => {
    const { codegen } = settings;
    const isSmall = size <= MAX_STRAIGHT_SIZE;
    let generated: Make | undefined;
    try {
      if (codegen.allowed) {
        generated = isSmall
          ? straightLine(layout, hasRules)
          : assemble(layout, generatedLiterals());
      }
    } catch (error) {
      // A stack that happens to be full says nothing about the host.
      codegen.allowed = error instanceof RangeError;
    }
    make = generated ?? assemble(layout, closureLiterals(true));
    const needsTable = hasRules || (slots > 0 && !(generated && isSmall));
    copier.copy = needsTable ? () => build(true) : (make as () => unknown);
  };

  let untilHot = Math.max(3, Math.min(HOT_COPIES, HOT_SIZE / size));
  const copier: Copier = {
    copy() {
      if (layout && --untilHot < 0) {
        warmUp(layout);
        layout = undefined;
      }
      return build(true);
    },
    draft: () => build(),
    kept: blueprint.kept,
    exposed: walked.map((node) => node.source),
  };
  return copier;
}

import type { Node } from '../clone/node.js';
import { RuleWalk } from '../clone/rule-walk.js';
import { walkGraph } from '../clone/walk.js';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import type { Bag } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import { claimsOf, watch } from './claims.js';
import { Draft } from './draft.js';
import type { Entry } from './entry.js';
import { isMarker } from './markers.js';
import type { Snapshot } from './snapshot.js';

/** Applies the overrides once, to a new template, so that a variant costs what its base does. */
export function buildVariant(variant: Entry, base: Entry, overrides: unknown): Snapshot {
  const snapshot = base.snapshot();
  const { settings } = snapshot;
  const draft = new Draft(snapshot.copier.draft(), variant.name, snapshot);
  const changes = typeof overrides === 'function' ? watch(draft.value, settings) : undefined;
  // No `afterCopy` runs here: it runs on the variant's copies.
  draft.apply(overrides, 0);
  if (overrides !== undefined) variant.claims = changes?.() ?? claimsOf(overrides, settings);

  const kept = [...(draft.kept ?? [])];
  const shared = new Set([...settings.shared, ...kept]);
  const result = variant.take(draft.value, { ...settings, shared });
  if (
    variant.copy &&
    !kept.every((object) => settings.shared.has(object) || result.reaches(object as Bag))
  ) {
    throw new CloneError(
      'INVALID_OVERRIDE',
      `The copy function of ${show(variant.name)} copies a ref().\nUse fresh.`,
    );
  }
  return result;
}

class HoldWalk extends RuleWalk {
  protected override byRule(node: Node, source: Bag): boolean {
    return !isMarker(source) && super.byRule(node, source);
  }
}

/** For a variant that is built later: the overrides as they are now, with their markers. */
export function holdOverrides(overrides: unknown, settings: Settings): unknown {
  return walkGraph(overrides, () => new HoldWalk(settings))[1];
}

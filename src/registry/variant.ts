import { locksFor } from '../clone/copy-maker.js';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import type { Bag } from '../kinds/reflection.js';
import { claimsOf, watch } from '../overrides/claims.js';
import { Custody } from '../overrides/custody.js';
import { Draft } from '../overrides/draft.js';
import { applyLocks } from '../walk/locks.js';
import type { Entry } from './entry.js';
import type { Snapshot } from './snapshot.js';

/** Applies the overrides once, to a new template, so that a variant costs what its base does. */
export function buildVariant(variant: Entry, base: Entry, overrides: unknown): Snapshot {
  const snapshot = base.snapshot();
  const { settings } = snapshot;
  const custody = new Custody(locksFor(settings));
  const draft = new Draft(snapshot.draft(custody.locks), variant.name, snapshot, custody);
  const changes = typeof overrides === 'function' ? watch(draft.value, settings) : undefined;
  // No `afterCopy` runs here: it runs on the variant's copies.
  draft.apply(overrides, 0);
  if (overrides !== undefined) variant.claims = changes?.() ?? claimsOf(overrides, settings);

  applyLocks(custody.locks);
  const kept = [...(custody.kept ?? [])];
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

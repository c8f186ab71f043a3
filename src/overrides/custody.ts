import type { Bag } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import type { Locks } from '../walk/locks.js';

/** What overrides need to know of where a copy came from. */
export interface Origin {
  readonly settings: Settings;
  /** Whether an object that was found in a copy really belongs to the template, or to all copies. */
  holds(object: Bag, getter?: PropertyKey): boolean;
}

/** Whose the objects of one result are. The copies that go into it share this with it. */
export class Custody {
  /** Put in as they are, and not to be merged into. */
  kept: Set<object> | undefined = undefined;
  /** Copies that were made for this result, and so go in as they are. */
  made: Set<unknown> | undefined = undefined;
  /** Where those came from. */
  origins: Set<Origin> | undefined = undefined;

  constructor(readonly locks: Locks | undefined) {}

  adopt(copy: unknown, origin: Origin): void {
    this.made ??= new Set();
    this.origins ??= new Set();
    this.made.add(copy);
    this.origins.add(origin);
  }

  isShared(object: Bag, getter?: PropertyKey): boolean {
    if (this.kept?.has(object)) return true;
    for (const origin of this.origins ?? []) if (origin.holds(object, getter)) return true;
    return false;
  }
}

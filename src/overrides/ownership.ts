import type { Bag } from '../kinds/reflection.js';
import type { Locks } from '../walk/locks.js';

/** Whatever has objects that a copy may hold, but that no override may write into. */
export interface Owner {
  /** `getter` is the key of the getter that gave the object, which may lie in a private field. */
  holds(object: Bag, getter?: PropertyKey): boolean;
}

/** Records which objects of a result an override may write into, and which it must not copy. */
export class Ownership {
  /** Objects that were put in as they are, and are somebody else's. */
  kept: Set<object> | undefined = undefined;
  /** Copies that were made for this result, and so go into it as they are. */
  made: Set<unknown> | undefined = undefined;
  /** The templates of the result and of its parts. */
  readonly owners: Owner[] = [];

  /** `locks` takes what is to be frozen or sealed once the result is finished. */
  constructor(readonly locks: Locks | undefined) {}

  addOwner(owner: Owner): void {
    if (!this.owners.includes(owner)) this.owners.push(owner);
  }

  addMade(copy: unknown): void {
    this.made ??= new Set();
    this.made.add(copy);
  }

  addKept(object: object): void {
    this.kept ??= new Set();
    this.kept.add(object);
  }

  isShared(object: Bag, getter?: PropertyKey): boolean {
    return !!this.kept?.has(object) || this.owners.some((owner) => owner.holds(object, getter));
  }
}

import type { AnyObject } from '../kinds/reflection.js';
import type { Locks } from '../walk/locks.js';

/** Whatever has objects that a copy may hold, but that no override may write into. */
export interface Owner {
  /** `getter` is the key of the getter that gave the object, which may lie in a private field. */
  holds(object: AnyObject, getter?: PropertyKey): boolean;
}

/** Up to this many, a search of a list is quicker than a Set is to make. */
const MAX_LISTED = 12;

/** The copies that were made for one result, and so go into it as they are. */
export class MadeCopies {
  private readonly listed: unknown[] = [];
  private others: Set<unknown> | undefined = undefined;

  add(copy: unknown): void {
    if (this.listed.length < MAX_LISTED) this.listed.push(copy);
    else {
      this.others ??= new Set();
      this.others.add(copy);
    }
  }

  has(value: unknown): boolean {
    return this.listed.includes(value) || !!this.others?.has(value);
  }
}

/** Records which objects of a result an override may write into, and which it must not copy. */
export class Ownership {
  /** Objects that were put in as they are, and are somebody else's. */
  kept: Set<object> | undefined = undefined;
  readonly made: MadeCopies = new MadeCopies();
  /** The templates of the result and of its parts. */
  readonly owners: Owner[] = [];

  /** `locks` takes what is to be frozen or sealed once the result is finished. */
  constructor(readonly locks: Locks | undefined) {}

  addOwner(owner: Owner): void {
    if (!this.owners.includes(owner)) this.owners.push(owner);
  }

  addKept(object: object): void {
    this.kept ??= new Set();
    this.kept.add(object);
  }

  isShared(object: AnyObject, getter?: PropertyKey): boolean {
    return !!this.kept?.has(object) || this.owners.some((owner) => owner.holds(object, getter));
  }
}

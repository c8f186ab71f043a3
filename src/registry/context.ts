import type { Creation } from './creation.js';

/** What the user's functions get of a copy in progress. Its members work when taken out of it, too. */
abstract class CreationContext {
  readonly #creation: Creation;

  constructor(creation: Creation) {
    this.#creation = creation;
  }

  get index(): number {
    return this.#creation.index;
  }

  get overrides(): unknown {
    return this.#creation.readOverrides();
  }

  get create(): (name: string, ...overrides: unknown[]) => unknown {
    return (name, ...overrides) => this.#creation.createInside(name, 1, overrides)[0];
  }

  get createMany(): (name: string, count: number, ...overrides: unknown[]) => unknown[] {
    return (name, count, ...overrides) => this.#creation.createInside(name, count, overrides);
  }

  protected takeNumber(): number {
    return this.#creation.sequence();
  }
}

/** For an entry with `fresh`, whose every copy has a number. */
class NumberedContext extends CreationContext {
  constructor(
    creation: Creation,
    readonly sequence: number,
  ) {
    super(creation);
  }
}

/** For any other, which takes a number only if somebody reads it. */
class UnnumberedContext extends CreationContext {
  get sequence(): number {
    return this.takeNumber();
  }
}

export function contextFor(creation: Creation, sequence: number | undefined): object {
  return sequence === undefined
    ? new UnnumberedContext(creation)
    : new NumberedContext(creation, sequence);
}

import { copiesOf, copyOf } from '../overrides/markers.js';
import { copyHook } from '../rules/copy-hook.js';

/** What a context asks of the copy in progress. */
export interface ContextSource {
  readonly index: number;
  sequence(): number;
  readOverrides(): unknown;
  createInside(name: string, count: number, overrides: readonly unknown[]): unknown[];
}

/**
 * What the user's functions get of a copy in progress. Its members work when taken out of it, too.
 * As data, it is `{ sequence }`.
 */
class BuildContext {
  readonly #build: ContextSource;

  /** A copy whose entry has no `fresh` has no number yet, and takes one only if somebody reads it. */
  constructor(build: ContextSource, sequence: number | undefined) {
    this.#build = build;
    if (sequence !== undefined) (this as { sequence?: number }).sequence = sequence;
  }

  get index(): number {
    return this.#build.index;
  }

  get overrides(): unknown {
    return this.#build.readOverrides();
  }

  get create(): (name: string, ...overrides: unknown[]) => unknown {
    return (name, ...overrides) => this.#build.createInside(name, 1, overrides)[0];
  }

  get createMany(): (name: string, count: number, ...overrides: unknown[]) => unknown[] {
    return (name, count, ...overrides) => this.#build.createInside(name, count, overrides);
  }

  get copyOf(): typeof copyOf {
    return copyOf;
  }

  get copiesOf(): typeof copiesOf {
    return copiesOf;
  }

  [copyHook](): object {
    return { sequence: this.takeNumber() };
  }

  protected takeNumber(): number {
    return this.#build.sequence();
  }
}

class UnnumberedContext extends BuildContext {
  get sequence(): number {
    return this.takeNumber();
  }
}

export function contextFor(build: ContextSource, sequence: number | undefined): object {
  return sequence === undefined
    ? new UnnumberedContext(build, sequence)
    : new BuildContext(build, sequence);
}

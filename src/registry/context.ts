import { copiesOf, copyOf } from '../overrides/markers.js';
import { copyHook } from '../rules/copy-hook.js';

/** What a context asks of the copy in progress. */
export interface ContextSource {
  readonly index: number;
  sequence(): number;
  readOverrides(): unknown;
  createInside(name: string, count: number, overrides: readonly unknown[]): unknown[];
}

/** What the user's functions get of a copy in progress. Its members work when taken out of it, too. */
abstract class BuildContext {
  readonly #build: ContextSource;

  constructor(build: ContextSource) {
    this.#build = build;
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

  protected takeNumber(): number {
    return this.#build.sequence();
  }
}

/** For an entry with `fresh`, whose every copy has a number. As data, it is `{ sequence }`. */
class NumberedContext extends BuildContext {
  declare readonly sequence: number;

  constructor(build: ContextSource, sequence: number) {
    super(build);
    this.sequence = sequence;
  }

  [copyHook](): object {
    return { ...this };
  }
}

/** For any other, which takes a number only if somebody reads it. */
class UnnumberedContext extends BuildContext {
  get sequence(): number {
    return this.takeNumber();
  }

  [copyHook](): object {
    return { sequence: this.sequence };
  }
}

export function contextFor(build: ContextSource, sequence: number | undefined): object {
  return sequence === undefined
    ? new UnnumberedContext(build)
    : new NumberedContext(build, sequence);
}

import type { Cloner } from '../cloner/cloner.js';
import { aBoolean, aFunction, type Expectation, invalidArgument } from '../errors/arguments.js';
import { reasonOf } from '../errors/path.js';
import { aCloner, settingsOf } from '../rules/options.js';
import { outcomeOf } from './behaviour.js';
import { Comparison, type Difference } from './comparison.js';
import { Coverage } from './coverage.js';
import { firstInequality } from './deep-equality.js';
import { ExpectedRules } from './expected-rules.js';
import { isObject } from './explore.js';
import { aListOfPaths, NamedPath } from './named-paths.js';
import { brief } from './print.js';
import { PrivateFieldReader } from './private-fields.js';

/**
 * The options of every check that compares a source with its copy.
 *
 * @example
 * assertCopy(order, order.duplicate(), { privateState: true, differs: ['id', '#lines[*].id'] });
 */
export interface CompareOptions<T = unknown> {
  /** Its rules say what is shared or omitted on purpose. */
  cloner?: Cloner;
  /** Holds `#private` fields to the laws too. It needs Node, and throws where it cannot see them. */
  privateState?: boolean;
  /** What it returns must be deeply equal for source and copy. For state that nothing else shows. */
  observe?(value: T): unknown;
  /** Paths whose values must differ, as the ids of a duplicate do: `['id', 'lines[*].id']`. */
  differs?: readonly string[];
  /** Paths that are not compared: `['#cache']`. */
  ignores?: readonly string[];
}

export const compareOptions: Record<keyof CompareOptions, Expectation> = {
  cloner: aCloner,
  privateState: aBoolean,
  observe: aFunction,
  differs: aListOfPaths,
  ignores: aListOfPaths,
};

/** What one call of the harness asks of a copy: the laws, as its options widen and narrow them. */
export class CopyCheck {
  readonly expected: ExpectedRules;
  readonly coverage: Coverage;
  /** Objects that are shared on purpose, though the cloner does not say so. */
  readonly alsoShared: Set<unknown> = new Set();
  private readonly differs: NamedPath[];
  private readonly ignores: NamedPath[];

  /** Runs `action` with a check, and then refuses a path that has led nowhere. */
  static run<T, Result>(options: CompareOptions<T>, action: (check: CopyCheck) => Result): Result {
    const reader = options.privateState ? new PrivateFieldReader() : undefined;
    try {
      const check = new CopyCheck(options, reader);
      const result = action(check);
      for (const path of [...check.differs, ...check.ignores])
        path.assertSpeltRightly(check.coverage);
      return result;
    } finally {
      reader?.close();
    }
  }

  private constructor(
    private readonly options: CompareOptions,
    reader: PrivateFieldReader | undefined,
  ) {
    this.expected = new ExpectedRules(settingsOf(options.cloner), this.alsoShared);
    this.coverage = new Coverage(reader);
    this.differs = (options.differs ?? []).map((path) => new NamedPath('differs', path));
    this.ignores = (options.ignores ?? []).map((path) => new NamedPath('ignores', path));
  }

  /** Leaves out of the coverage what the named paths lead to in these graphs. */
  applyPathsTo(...roots: unknown[]): void {
    for (const path of [...this.differs, ...this.ignores])
      for (const root of roots) path.follow(root, this.coverage);
  }

  /** Every way in which the copy breaks the laws or the options. */
  differences(source: unknown, copy: unknown): Difference[] {
    this.applyPathsTo(source, copy);
    return [...this.comparison().run(source, copy), ...this.unmetOptions(source, copy)];
  }

  comparison(): Comparison {
    return new Comparison(this.expected, this.coverage);
  }

  /** Where the copy fails `differs` or `observe`. The latter may change both, so call this last. */
  unmetOptions(source: unknown, copy: unknown): Difference[] {
    const repeats = this.differs.flatMap((path) => this.repeats(path, source, copy));
    return [...repeats, ...this.observedDifferences(source, copy)];
  }

  private repeats(named: NamedPath, source: unknown, copy: unknown): Difference[] {
    const inCopy = named.follow(copy, this.coverage);
    return [...named.follow(source, this.coverage)].flatMap(([path, value]): Difference[] => {
      const copied = inCopy.get(path);
      if (!firstInequality({ path, source: value, copy: copied }, this.coverage))
        return [{ law: 'equal', path, message: `it must differ, but both have ${brief(value)}` }];
      if (!isObject(value) || !isObject(copied)) return [];
      // An object that differs must still hold nothing of the source's.
      const found = this.comparison().run(value, copied, path);
      return found.filter(({ law }) => law === 'independent');
    });
  }

  private observedDifferences(source: unknown, copy: unknown): Difference[] {
    const { observe } = this.options;
    if (!observe) return [];
    const path = 'observe()';
    const before = observe(source);
    if (typeof Object(before).then === 'function') {
      Promise.resolve(before).catch(() => {});
      throw invalidArgument('observe must be synchronous, not return a Promise.');
    }
    const after = outcomeOf(() => observe(copy));
    if ('error' in after) {
      const message = `it works on the source, but throws on the copy: ${reasonOf(after.error)}`;
      return [{ law: 'behaviour', path, message }];
    }
    // An iterator has no keys, so any two would seem equal.
    const [ours, theirs] = [before, after.value].map((value) =>
      isObject(value) && 'next' in value && Symbol.iterator in value
        ? [...(value as Iterable<unknown>)]
        : value,
    );
    const found = firstInequality({ path, source: ours, copy: theirs }, this.coverage);
    if (!found) return [];
    const message = `it gives ${brief(found.source)} on the source, but ${brief(found.copy)} on the copy`;
    return [{ law: 'behaviour', path: found.path, message }];
  }
}

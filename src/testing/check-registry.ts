import { checkOptions, show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { reasonOf } from '../errors/path.js';
import type { EndlessLoop } from '../registry/build.js';
import type { Entry } from '../registry/entry.js';
import { type Internals, internalsOf } from '../registry/internals.js';
import type { Pipeline } from '../registry/pipeline.js';
import { Snapshot, type Template } from '../registry/template.js';
import { forThisBuild } from '../rules/options.js';
import { outcomeOf } from './behaviour.js';
import { listViolations, type Violation } from './compare.js';
import { Comparison } from './comparison.js';
import { ExpectedRules } from './expected-rules.js';
import { explore } from './explore.js';
import { defaultSeed, type RunOptions, runOptions, sampleIntegers } from './random-runs.js';
import { findMutation, whileMutated } from './state.js';

const DEFAULT_RUNS = 3;

/** Enough for a template to move to generated code, so that both builders are checked. */
const WARM_UP_COPIES = 110;

/** Templates may use each other in a loop, which each caller ends with an override. */
function needsAnOverride(error: unknown): boolean {
  return error instanceof CloneError && (error as Partial<EndlessLoop>).needsOverride === true;
}

/** The checks of one name. */
class EntryCheck {
  private readonly expected: ExpectedRules;
  private readonly pipeline: Pipeline;
  /** Whether a factory's builder has made a part of a copy. */
  private hasBuilder = false;
  /** What the copies so far hold on purpose: by `ref`, or as their templates do. */
  private readonly shared: Set<unknown> = new Set();

  constructor(
    private readonly registry: Internals,
    private readonly entry: Entry,
    /** The objects of all copies so far, of any name. */
    private readonly taken: WeakSet<object>,
  ) {
    this.pipeline = entry.pipeline();
    this.expected = new ExpectedRules(
      (this.pipeline.whole ?? this.pipeline.template).settings,
      this.shared,
    );
  }

  /** One round with `count` copies, of which the one at `victim` is changed. */
  round(count: number, victim: number): Violation[] {
    const mismatches = this.mismatches();
    if (mismatches.length > 0) return mismatches;
    const copies = Array.from({ length: count }, () => this.create());
    const shared = copies.flatMap((copy) => this.sharedWithEarlier(copy));
    if (shared.length > 0) return shared;
    // Changing what a builder made could reach, behind a Proxy or a setter, into anything.
    if (this.hasBuilder) return [];
    const path = whileMutated(copies[victim % count], this.expected, () =>
      findMutation(this.create(), this.expected),
    );
    return path === undefined
      ? this.mismatches()
      : [{ law: 'independent', path, message: 'a change to one copy showed in the next' }];
  }

  warmUp(): void {
    const { template } = this.pipeline;
    if ('copier' in template)
      for (let count = 0; count < WARM_UP_COPIES; count++) template.copier.copy();
  }

  private create(): unknown {
    const { scope, startBuild, create } = this.registry;
    const build = startBuild(scope, this.entry, []);
    const { call } = build;
    const value = create(build);
    for (const object of call.kept ?? []) this.shared.add(object);
    for (const template of call.owners as Template[]) {
      this.hasBuilder ||= 'builder' in template;
      for (const object of template.settings.shared) this.shared.add(object);
    }
    return value;
  }

  /** Compares copies with the template before `fresh`, `afterCopy` and `afterCreate` change them. */
  private mismatches(): Violation[] {
    const { whole, copy: copyOption } = this.pipeline;
    if (!whole) return [];
    const { original, settings } = whole;
    const compare = (source: unknown, copy: unknown): Violation[] =>
      new Comparison(this.expected).run(source, copy);
    const between = compare(whole.draft(), whole.draft());
    // What differs between two copies is a per-copy value, such as an id from a copy function.
    const varies = (violation: Violation): boolean =>
      violation.law === 'equal' &&
      between.some(({ law, path }) => law === 'equal' && path === violation.path);
    // The user's functions took the snapshot too, so only the original shows what they lose.
    const retaken =
      original === undefined
        ? undefined
        : outcomeOf(() =>
            new Snapshot(this.entry.name, original, forThisBuild(settings), copyOption).draft(),
          );
    const losses = retaken && 'value' in retaken ? compare(original, retaken.value) : [];
    return [...losses, ...between].filter((violation) => !varies(violation));
  }

  private sharedWithEarlier(copy: unknown): Violation[] {
    // Below the root, what two builds have in common is a constant of the program.
    const visited = explore(copy, this.expected).slice(0, this.hasBuilder ? 1 : undefined);
    const shared = visited.find(({ object }) => this.taken.has(object));
    for (const { object } of visited) this.taken.add(object);
    return shared
      ? [{ law: 'independent', path: shared.path, message: 'two copies hold the same object' }]
      : [];
  }
}

/**
 * The start-up test for a registry. For every name it checks that copies match their template, that
 * they share nothing, and that changing one never shows in the next. It builds lazy templates, and
 * leaves sequences where they were.
 *
 * @example
 * it('has sound prototypes', () => checkRegistry(prototypes));
 */
export function checkRegistry(registry: { names(): string[] }, options: RunOptions = {}): void {
  const internals = internalsOf(registry);
  const { scope, withSequencesKept } = internals;
  checkOptions('checkRegistry', options, runOptions);
  const { numRuns = DEFAULT_RUNS, seed = defaultSeed() } = options;
  const rounds = sampleIntegers(
    [
      [2, 4],
      [0, 2 ** 31 - 1],
    ],
    { numRuns, seed },
  );
  const taken = new WeakSet<object>();
  for (const name of registry.names()) {
    const entry = scope.resolve(name);
    const findViolations = (): string => {
      scope.checkUses(entry);
      const check = new EntryCheck(internals, entry, taken);
      for (const [index, [count, victim]] of rounds.entries()) {
        if (index === 1) check.warmUp();
        const violations = check.round(count, victim);
        if (violations.length > 0) return listViolations(violations);
      }
      return '';
    };
    const outcome = withSequencesKept(() => outcomeOf(findViolations));
    if ('error' in outcome && needsAnOverride(outcome.error)) continue;
    if ('value' in outcome && !outcome.value) continue;
    const problem =
      'value' in outcome ? outcome.value : `  creating it threw: ${reasonOf(outcome.error)}`;
    throw new Error(
      `The registry entry ${show(name)} is not sound:\n${problem}\nReplay it with { seed: ${seed}${numRuns > DEFAULT_RUNS ? `, numRuns: ${numRuns}` : ''} }.`,
      'error' in outcome ? { cause: outcome.error } : undefined,
    );
  }
}

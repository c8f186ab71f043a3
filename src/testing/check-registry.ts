import fc from 'fast-check';
import { checkOptions, show } from '../errors/arguments.js';
import { reasonOf } from '../errors/path.js';
import { contentOf } from '../overrides/markers.js';
import type { Entry } from '../registry/entry.js';
import { scopeOf } from '../registry/registry.js';
import { outcomeOf } from './behaviour.js';
import { type Breach, listBreaches } from './compare.js';
import { Comparison } from './comparison.js';
import { explore } from './explore.js';
import { Intent } from './intent.js';
import { type RunOptions, runOptions } from './laws.js';
import { findWreckage, whileWrecked } from './state.js';

const DEFAULT_RUNS = 3;

/** Enough for a template to move to generated code, so that both builders are checked. */
const WARM_UP_COPIES = 110;

/** The checks of one name. */
class EntryCheck {
  private readonly intent: Intent;
  /** What `fresh` puts in with `ref`. */
  private readonly refs: Set<unknown> = new Set();

  constructor(
    private readonly entry: Entry,
    private readonly create: () => unknown,
    /** The objects of all copies so far, of any name. */
    private readonly taken: WeakSet<object>,
  ) {
    this.intent = new Intent(entry.snapshot().settings, this.refs);
  }

  /** One round with `count` copies, of which the one at `victim` is wrecked. */
  round(count: number, victim: number, firstSequence: number): Breach[] {
    for (let sequence = firstSequence; sequence <= firstSequence + count; sequence++)
      this.noteRefs(sequence);
    const mismatches = this.mismatches();
    if (mismatches.length > 0) return mismatches;
    const copies = Array.from({ length: count }, this.create);
    const shared = copies.flatMap((copy) => this.sharedWithEarlier(copy));
    if (shared.length > 0) return shared;
    const path = whileWrecked(copies[victim % count], this.intent, () =>
      findWreckage(this.create(), this.intent),
    );
    return path === undefined
      ? this.mismatches()
      : [{ law: 'independent', path, message: 'a change to one copy showed in the next' }];
  }

  warmUp(): void {
    const { copier } = this.entry.snapshot();
    for (let count = 0; count < WARM_UP_COPIES; count++) copier.copy();
  }

  private noteRefs(sequence: number): void {
    for (const { make } of this.entry.fresh) {
      for (const { object } of explore(make({ sequence }), this.intent)) {
        const content = contentOf(object);
        if (content && 'ref' in content) this.refs.add(content.ref());
      }
    }
  }

  /** Compares copies with the template before `fresh`, `afterCopy` and `afterCreate` change them. */
  private mismatches(): Breach[] {
    const { entry } = this;
    const snapshot = entry.snapshot();
    const { original, settings } = snapshot;
    const compare = (source: unknown, copy: unknown) =>
      new Comparison(this.intent).run(source, copy);
    const between = compare(snapshot.draft(), snapshot.draft());
    // What differs between two copies is a per-copy value, such as an id from a copy function.
    const varies = (breach: Breach): boolean =>
      breach.law === 'equal' &&
      between.some(({ law, path }) => law === 'equal' && path === breach.path);
    // The user's functions took the snapshot too, so only the original shows what they lose.
    const retaken =
      original === undefined ? undefined : outcomeOf(() => entry.take(original, settings).draft());
    const losses = retaken && 'value' in retaken ? compare(original, retaken.value) : [];
    return [...losses, ...between].filter((breach) => !varies(breach));
  }

  private sharedWithEarlier(copy: unknown): Breach[] {
    const sightings = explore(copy, this.intent);
    const shared = sightings.find(({ object }) => this.taken.has(object));
    for (const { object } of sightings) this.taken.add(object);
    return shared
      ? [{ law: 'independent', path: shared.path, message: 'two copies hold the same object' }]
      : [];
  }
}

/**
 * The start-up test for a registry. For every name it checks that copies match their template, that
 * they share nothing, and that wrecking one never shows in the next. It builds lazy templates, and
 * leaves sequences where they were.
 *
 * @example
 * it('has sound prototypes', () => checkRegistry(prototypes));
 */
export function checkRegistry(registry: { names(): string[] }, options: RunOptions = {}): void {
  const scope = scopeOf(registry);
  checkOptions('checkRegistry', options, runOptions);
  const { numRuns = DEFAULT_RUNS, seed = Math.floor(Math.random() * 2 ** 31) } = options;
  const rounds = fc.sample(fc.tuple(fc.integer({ min: 2, max: 4 }), fc.nat()), { numRuns, seed });
  const taken = new WeakSet<object>();
  for (const name of registry.names()) {
    const entry = scope.resolve(name);
    const counter = scope.counterFor(entry);
    const { last } = counter;
    const outcome = outcomeOf(() => {
      const create = (): unknown =>
        (registry as unknown as { create(name: string): unknown }).create(name);
      const check = new EntryCheck(entry, create, taken);
      for (const [index, [count, victim]] of rounds.entries()) {
        if (index === 1) check.warmUp();
        const breaches = check.round(count, victim, counter.last + 1);
        if (breaches.length > 0) return listBreaches(breaches);
      }
      return '';
    });
    counter.last = last;
    if ('value' in outcome && !outcome.value) continue;
    const problem =
      'value' in outcome ? outcome.value : `  creating it threw: ${reasonOf(outcome.error)}`;
    throw new Error(
      `The registry entry ${show(name)} is not sound:\n${problem}\nReplay it with { seed: ${seed} }.`,
      'error' in outcome ? { cause: outcome.error } : undefined,
    );
  }
}

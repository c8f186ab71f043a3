import { locksFor } from '../clone/copy-maker.js';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { callNow } from '../errors/user-function.js';
import { Custody } from '../overrides/custody.js';
import { Draft } from '../overrides/draft.js';
import { type Guide, mergeKnown } from '../overrides/guide.js';
import type { KeyMask } from '../overrides/key-mask.js';
import { eachIn } from '../overrides/markers.js';
import { merges } from '../overrides/mergeable.js';
import { Summary } from '../overrides/summary.js';
import { applyLocks, type Locks } from '../walk/locks.js';
import { contextFor } from './context.js';
import { createMany } from './create.js';
import type { Entry } from './entry.js';
import { Factory } from './factory.js';
import type { Recipe } from './recipe.js';
import type { Scope } from './scope.js';
import type { Journal } from './sequences.js';
import { Vacancies, type Vacancy } from './uses.js';

/** Copies that make one another nest on the call stack. */
const MAX_NESTING = 200;

/** What one copy is asked to be. */
export interface Request {
  /** The registry that was called. */
  readonly scope: Scope;
  readonly entry: Entry;
  readonly overrides: readonly unknown[];
  readonly index: number;
  readonly journal: Journal;
  /** The copy that this one is made for, and whether by its `uses`. */
  readonly parent: Creation | undefined;
  readonly isUsed: boolean;
}

/** A copy that exists already, as a pool has it. */
export interface Started {
  readonly value: unknown;
  readonly locks: Locks | undefined;
}

const noVacancies: readonly Vacancy[] = [];

/** The making of one copy, in steps that `create` takes at once and `persist` with waits between. */
export class Creation {
  readonly recipe: Recipe;
  readonly index: number;
  /** The copy, as far as it has come. */
  value: unknown = undefined;
  private readonly depth: number;
  private number: number | undefined = undefined;
  private knownContext: object | undefined = undefined;
  private knownCustody: Custody | undefined = undefined;
  private summary: Summary | undefined = undefined;
  private vacancies: Vacancies | undefined = undefined;
  /** The overrides of the layers and of the caller, where an `each` has been worked out among them. */
  private worked: unknown[] | undefined = undefined;
  /** Set while the copy has the template's structure, so that overrides can take the fast path. */
  private guide: Guide | undefined = undefined;
  private draft: Draft | undefined = undefined;
  private isDone = false;

  constructor(readonly request: Request) {
    this.recipe = request.entry.recipe();
    this.index = request.index;
    this.depth = request.parent ? request.parent.depth + 1 : 0;
    if (request.parent) this.checkNesting();
  }

  get context(): never {
    this.knownContext ??= contextFor(this, this.number);
    return this.knownContext as never;
  }

  /** Makes the bare copy, and lists the places that `uses` must fill before `compose`. */
  begin(started?: Started): readonly Vacancy[] {
    const { recipe, request } = this;
    const { start, uses } = recipe;
    if (recipe.isNumbered) this.sequence();
    if (started?.locks) this.knownCustody = new Custody(started.locks);
    if (recipe.hasEach || request.overrides.some(eachIn)) this.workOut();
    if (start instanceof Factory) this.value = start.build(this.context);
    else {
      const locks = start.settings.frozen === 'keep' ? this.custody.locks : undefined;
      this.value = started ? started.value : start.open(locks);
      this.guide = start.guide;
    }
    if (!uses) return noVacancies;
    const isPlain = (value: unknown): boolean =>
      merges(value, start.settings) && !this.custody.made?.has(value);
    this.vacancies = new Vacancies(uses, this.givenOverrides(), isPlain, start.settings);
    return this.vacancies.list;
  }

  /** The request for the copy that a place is waiting for. */
  requestFor({ name, overrides }: Vacancy): Request {
    const { scope, entry, journal } = this.request;
    return {
      scope,
      entry: scope.resolveFor(entry, name),
      overrides,
      index: 0,
      journal,
      parent: this,
      isUsed: true,
    };
  }

  fill(vacancy: Vacancy, copy: unknown): void {
    const draft = this.generalDraft();
    draft.passedOn ??= new Map();
    draft.passedOn.set(copy, vacancy.overrides);
    vacancy.fill(copy);
  }

  /** Applies `uses`, then the layers, and then the caller's overrides. */
  compose(): void {
    const { recipe, request, vacancies, worked } = this;
    const { layers } = recipe;
    if (vacancies && Object.keys(vacancies.filling).length > 0) this.apply(vacancies.filling);
    for (let place = 0; place < layers.length; place++) {
      const { fresh, override, masks } = layers[place] as Recipe['layers'][number];
      if (!fresh) this.apply(worked ? worked[place] : override, masks);
      else {
        const passedOn = vacancies?.claims.size ? [...(masks ?? []), vacancies.claims] : masks;
        this.apply(this.run('fresh', fresh), passedOn);
      }
    }
    const { overrides } = request;
    for (let place = 0; place < overrides.length; place++) {
      this.apply(worked ? worked[layers.length + place] : overrides[place]);
    }
  }

  /** Applies the caller's overrides, and nothing else, to a copy that was finished earlier. */
  resume(copy: unknown): void {
    this.value = copy;
    for (const override of this.request.overrides) {
      const make = eachIn(override);
      this.apply(make ? this.run('each', make) : override);
    }
  }

  /** Ends the making. The locks of all copies that went into a result go on together, last. */
  end(result: unknown): unknown {
    this.isDone = true;
    if (this.request.parent) this.custody.adopt(result, this.recipe.start);
    else applyLocks(this.knownCustody?.locks);
    return result;
  }

  sequence(): number {
    const { scope, journal } = this.request;
    this.number ??= journal.take(scope.counterFor(this.recipe.origin));
    return this.number;
  }

  readOverrides(): unknown {
    this.summary ??= new Summary(this.givenOverrides(), this.recipe.start.settings, this.custody);
    return this.summary.merged;
  }

  /** For the context's `create` and `createMany`. */
  createInside(name: string, count: number, overrides: readonly unknown[]): unknown[] {
    const { scope, entry } = this.request;
    return createMany(
      scope,
      scope.resolveFor(entry, name),
      count,
      overrides,
      this.isDone ? undefined : this,
    );
  }

  get custody(): Custody {
    this.knownCustody ??=
      this.request.parent?.custody ?? new Custody(locksFor(this.recipe.start.settings));
    return this.knownCustody;
  }

  /** Those of the variants and of the caller, in order. */
  private givenOverrides(): unknown[] {
    const { applied, layers } = this.recipe;
    const later = this.worked ?? [
      ...layers.map(({ override }) => override),
      ...this.request.overrides,
    ];
    return [...applied.map((overrideOf) => overrideOf()), ...later];
  }

  /** Runs each `each`, in order, so that it reads what those before it gave. */
  private workOut(): void {
    const worked = [
      ...this.recipe.layers.map(({ override }) => override),
      ...this.request.overrides,
    ];
    this.worked = worked;
    for (const [place, override] of worked.entries()) {
      const make = eachIn(override);
      if (!make) continue;
      worked[place] = this.run('each', make);
      this.summary = undefined;
    }
  }

  /** The override that one of the user's functions returns. */
  private run(role: string, make: (context: never) => unknown): unknown {
    const override = callNow(this.request.entry.name, role, () => make(this.context));
    const inner = eachIn(override);
    return inner ? this.run('each', inner) : override;
  }

  private apply(override: unknown, masks?: readonly KeyMask[]): void {
    if (override === undefined) return;
    const { guide } = this;
    const isUnaffected = !masks && !this.request.parent && !this.knownCustody?.made;
    if (guide && isUnaffected && mergeKnown(guide, this.value, override)) return;
    const draft = this.generalDraft();
    draft.shown = this.summary?.copies;
    draft.apply(override, this.index, masks);
    draft.finishValues();
    this.value = draft.value;
  }

  private generalDraft(): Draft {
    this.guide = undefined;
    this.draft ??= new Draft(this.value, this.request.entry.name, this.recipe.start, this.custody);
    return this.draft;
  }

  /** Whether nothing but its definition decides what this copy uses. */
  private get isPredictable(): boolean {
    return this.request.overrides.length === 0 && !this.recipe.hasEach;
  }

  private checkNesting(): void {
    const { entry } = this.request;
    const names = [entry.name];
    let isCertain = this.isPredictable;
    for (
      let below: Creation = this, above = this.request.parent;
      above;
      above = above.request.parent
    ) {
      isCertain &&= below.request.isUsed && above.isPredictable;
      if (!isCertain && this.depth <= MAX_NESTING) return;
      names.unshift(above.request.entry.name);
      if (above.request.entry === entry || (!above.request.parent && this.depth > MAX_NESTING)) {
        const loop = names.slice(-10).map(show).join(' → ');
        const problem = isCertain
          ? 'use one another without end'
          : `make one another over ${MAX_NESTING} deep`;
        const fix =
          'End the loop with an override at one of those places, such as null or ref(value).';
        throw new CloneError('LIMIT', `The templates ${loop} ${problem}.\n${fix}`);
      }
      below = above;
    }
  }
}

import { locksFor } from '../clone/copy-maker.js';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { pathOfKeys } from '../errors/path.js';
import type { AnyObject } from '../kinds/reflection.js';
import type { FieldIndex } from '../overrides/field-index.js';
import type { KeyMask } from '../overrides/key-mask.js';
import { mergeForReading } from '../overrides/merge.js';
import { merges } from '../overrides/mergeable.js';
import { Ownership } from '../overrides/ownership.js';
import type { OverrideValues } from '../overrides/values.js';
import type { Locks } from '../walk/locks.js';
import { type ContextSource, contextFor } from './context.js';
import type { Entry } from './entry.js';
import type { Link } from './links.js';
import type { Pipeline } from './pipeline.js';
import type { Relation } from './relations.js';
import type { Scope } from './scope.js';
import { type Counter, giveBack, nextNumber, SequenceLog } from './sequences.js';

/** Copies that make one another nest on the call stack. */
const MAX_NESTING = 200;

/** What a step returns: nothing once it is done, and otherwise a Promise of that. */
export type Waiting = Promise<void> | undefined;

/** How a copy is made: only built, or saved as well. */
export interface Strategy {
  readonly saves: boolean;
  /** The steps before the save. A copy's holder can still change it after these. */
  readonly compose: (build: Build) => Waiting;
  /** The save and the children. */
  readonly finish: (build: Build) => Waiting;
  /** For a context's `create`, which never saves. */
  createInside(
    holder: Build,
    entry: Entry,
    count: number,
    overrides: readonly unknown[],
  ): unknown[];
}

/** What all the copies that go into one result have in common. */
export class Call extends Ownership {
  /** The one copy of each template that has `reuse`. */
  reused: Map<Entry, Build> | undefined = undefined;
  /** Whether a `fresh` or an `each` changed another copy, so that a saved record may hold any number of this call. */
  sharesNumbers = false;
  /** Whether an override had a `copyOf`, which a later override can change or cancel. */
  hasPendingCopies = false;

  constructor(
    locks: Locks | undefined,
    readonly log: SequenceLog,
  ) {
    super(locks);
  }
}

/** What only a copy with relations, an `each`, a builder or a holder needs. */
export class BuildDetails {
  /** The overrides of the layers and of the caller, with what each function gave in its place. */
  resolvedOverrides: unknown[] | undefined = undefined;
  /** By the position of the override: the copier of its values, where a builder may read them first. */
  valueSources: (OverrideValues | undefined)[] | undefined = undefined;
  /** The context's `overrides`, once they have been read. */
  contextOverrides: unknown = undefined;
  /** By the position of the link: the copy that was made for it. */
  readonly parents: (Build | undefined)[] = [];
  /** The strategy under which its parents' places and keys were last filled. */
  parentsFilledUnder: Strategy | undefined = undefined;
  /** The part of the call's log that has the numbers of this copy and its parents. */
  logFrom = 0;
  logTo = 0;
  depth = 0;
  /** Whether `reuse` has given the copy to a second relation. */
  isHeldTwice = false;

  constructor(
    public links: readonly Link[],
    public mask: KeyMask | undefined,
    /** The copy that this one is made for, and the relation that asks for it. */
    readonly holder?: Build,
    readonly relation?: Relation,
  ) {}
}

/** The making of one copy. */
export class Build implements ContextSource {
  /** The copy, as far as it has come. */
  value: unknown = undefined;
  /** Set while the copy has the template's structure, so that overrides can take their fast path. */
  fieldIndex: FieldIndex | undefined = undefined;
  isFinished = false;
  /** These two are made only when needed: read `call` and `details` for that. */
  knownCall: Call | undefined = undefined;
  knownDetails: BuildDetails | undefined = undefined;
  knownContext: object | undefined = undefined;
  private counter: Counter | undefined = undefined;
  private number: number | undefined = undefined;

  constructor(
    /** The registry that was called. */
    readonly scope: Scope,
    readonly entry: Entry,
    public pipeline: Pipeline,
    readonly overrides: readonly unknown[],
    readonly index: number,
    public strategy: Strategy,
  ) {}

  get context(): object {
    this.knownContext ??= contextFor(this, this.number);
    return this.knownContext;
  }

  get details(): BuildDetails {
    this.knownDetails ??= new BuildDetails(this.pipeline.links, this.pipeline.relationMask);
    return this.knownDetails;
  }

  get call(): Call {
    return this.knownCall ?? this.startCall(new SequenceLog());
  }

  startCall(log: SequenceLog, locks = locksFor(this.pipeline.template.settings)): Call {
    const call = new Call(locks, log);
    call.addOwner(this.pipeline.template);
    if (this.counter) log.note(this.counter, this.number as number);
    this.knownCall = call;
    return call;
  }

  /** Starts a copy that goes into this one. */
  buildFor(entry: Entry, overrides: readonly unknown[], index: number, relation?: Relation): Build {
    const { call } = this;
    const pipeline = entry.pipeline();
    const build = new Build(this.scope, entry, pipeline, overrides, index, this.strategy);
    const details = new BuildDetails(pipeline.links, pipeline.relationMask, this, relation);
    details.depth = this.details.depth + 1;
    details.logFrom = call.log.size;
    build.knownDetails = details;
    build.knownCall = call;
    call.addOwner(pipeline.template);
    if (details.depth > 1) checkNesting(build);
    return build;
  }

  /** Whether an override merges. A copy that was made for this result goes in as it is. */
  isPlain(value: unknown): value is AnyObject {
    return merges(value, this.pipeline.template.settings) && !this.knownCall?.made.has(value);
  }

  /** The overrides of the layers and of the caller, in order. A `fresh` that is yet to run leaves a gap. */
  allOverrides(): readonly unknown[] {
    const { pipeline, overrides } = this;
    return (
      this.knownDetails?.resolvedOverrides ?? [
        ...pipeline.layers.map(({ override }) => override),
        ...overrides,
      ]
    );
  }

  /** Puts what a function gave in that function's position among the overrides. */
  setOverride(position: number, override: unknown): void {
    const { details } = this;
    details.resolvedOverrides = this.allOverrides() as unknown[];
    details.resolvedOverrides[position] = override;
  }

  sequence(): number {
    if (this.number === undefined) {
      const counter = this.scope.counterFor(this.entry.origin);
      this.number = this.knownCall ? this.knownCall.log.take(counter) : nextNumber(counter);
      this.counter = counter;
    }
    return this.number;
  }

  /** For a call that has failed. */
  giveBackNumbers(): void {
    if (this.knownCall) this.knownCall.log.rollBack(this.knownDetails?.logFrom ?? 0);
    else if (this.counter) giveBack(this.counter, this.number as number);
  }

  readOverrides(): unknown {
    const { details, pipeline } = this;
    if (!details.contextOverrides) {
      const given = this.allOverrides().flatMap((override, position) =>
        pipeline.layers[position]?.fresh
          ? []
          : { override, values: details.valueSources?.[position] },
      );
      const baked = pipeline.baked.map((overrideOf) => ({ override: overrideOf() }));
      const plain = [...baked, ...given].filter(({ override }) => this.isPlain(override));
      details.contextOverrides = mergeForReading(
        this.entry.name,
        plain,
        pipeline.template.settings,
        this.call,
      );
    }
    return details.contextOverrides;
  }

  createInside(name: string, count: number, overrides: readonly unknown[]): unknown[] {
    return this.strategy.createInside(
      this,
      this.scope.resolveFor(this.entry, name),
      count,
      overrides,
    );
  }
}

/** Whether nothing but its definition decides which parents a copy gets. */
function isPredictable({ overrides, pipeline }: Build): boolean {
  return overrides.length === 0 && !pipeline.hasEach && !pipeline.reuse;
}

/** The error for templates that use one another in a loop which only an override can end. */
export interface EndlessLoop extends CloneError {
  readonly needsOverride: true;
}

function checkNesting(build: Build): void {
  const isTooDeep = build.details.depth > MAX_NESTING;
  const chain = [build];
  let isCertain = isPredictable(build);
  for (let below = build; below.knownDetails?.holder; below = below.knownDetails.holder) {
    const { holder, relation } = below.knownDetails;
    isCertain &&= !!relation && !relation.isChild && isPredictable(holder);
    if (!isCertain && !isTooDeep) return;
    chain.unshift(holder);
    if (holder.entry !== build.entry && !(isTooDeep && !holder.knownDetails?.holder)) continue;
    const last = chain.slice(-10);
    const names = last.map(({ entry }) => show(entry.name)).join(' → ');
    const place = pathOfKeys(last.slice(1).flatMap(({ details }) => details.relation?.path ?? []));
    const problem = isCertain
      ? 'use one another without end'
      : `make one another over ${MAX_NESTING} deep`;
    const fix = 'End the loop with an override at one of those places, such as null or ref(value).';
    const message = `The templates ${names} ${problem}${place && `, at ${place}`}.\n${fix}`;
    throw Object.assign(
      new CloneError('LIMIT', message, place),
      isCertain && { needsOverride: true },
    );
  }
}

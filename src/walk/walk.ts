import { type HeldFunction, methodBoundIn } from '../code/held-functions.js';
import { CloneError } from '../errors/clone-error.js';
import { at, reasonOf } from '../errors/path.js';
import { boundMethodKind } from '../kinds/callables.js';
import type { Kind } from '../kinds/kind.js';
import { type AnyFunction, type AnyObject, attempt, isFunction } from '../kinds/reflection.js';
import { isSharedBelowRoot, isSharedByRule, planAtRoot, planOf } from '../rules/object-plan.js';
import type { Plan } from '../rules/plan.js';
import { DEFAULT_MAX_NODES, type Settings } from '../rules/settings.js';
import { ComputedChain, MAX_COMPUTED_CHAIN } from './computed-chain.js';
import { type ErrorSubject, failure, ruleFailure } from './failure.js';
import { Frame } from './frame.js';
import { IdentityMap } from './identity-map.js';
import { read } from './read.js';
import { type Refusal, type Refused, uncopyable } from './refusal.js';
import { shapeOf } from './shape.js';
import { TieSearch, type Ties, worstOf } from './ties.js';
import { pathOf, Trail } from './trail.js';
import { complete, enterBase, isObjectOrFunction, traverse, type Visitor } from './traverse.js';

/** A maker's answer for an object that it leaves to the walk. */
export const PASS: unique symbol = Symbol('pass');

/** Says what a walk makes of each object: a copy, or a part of a blueprint. */
export interface Maker {
  /** May deal with an object, and all that is under it, before the walk looks at it. */
  fastPath?(source: AnyObject, walk: Walk): unknown;
  /** May hand an object to its rule. Like `Visitor.enter`, it may leave a frame to be walked. */
  byRule(source: AnyObject, plan: Plan, walk: Walk): unknown;
  /** The target of an object that has been read. Its children come later. */
  open(frame: Frame): object;
  /** Completes the target, and returns it. */
  close(frame: Frame, walk: Walk): object;
  /** Is told of each object that goes into the result as it is. */
  keep?(source: object): void;
  /** Forgets the work on objects that are no longer in `walk.seen`, as they will be walked again. */
  rewind(walk: Walk): void;
  /** The error for a refused object, if not the usual one. */
  refuse?(refused: Refused): CloneError;
}

/** An object that comes into being with another: its kind, and its contents, led by that other. */
type Dependant = readonly [Kind, ...unknown[]];

/** Each further round needs an object that the last did not have, which only a getter can bring. */
const MAX_ROUNDS = 4;

/**
 * Goes through a user's graph, and decides what becomes of each object: it is shared, refused, handed
 * to a rule, or read and given to the maker.
 */
export class Walk implements Visitor {
  readonly trail: Trail = new Trail();
  readonly seen: IdentityMap = new IdentityMap();
  /** Turned off once the graph has shown something that only the general path can deal with. */
  usesFastPath = true;
  /** Whether an instance of a user's class has been read. Only such can have a tied function. */
  hasInstances = false;
  /** The ties that an `afterCopy` or a copy function may mend, to be judged on the finished copy. */
  openTies: Ties | undefined = undefined;
  /** For each function that a blank has a replacement for, the source of that blank. */
  functionOwners: Map<object, object> | undefined = undefined;
  /** The functions that went into the result as they are. */
  private functions: HeldFunction[] | undefined = undefined;
  private privateChildren: Map<object, readonly unknown[]> | undefined = undefined;
  private dependants: Map<object, Dependant> | undefined = undefined;
  /** What an earlier round found out about single objects, or about all with one prototype. */
  private refusals: Map<object | null, Refusal> | undefined = undefined;
  private round = 0;
  private needsAnotherRound = false;
  private computedChain: ComputedChain | undefined = undefined;

  constructor(
    readonly settings: Settings,
    private readonly maker: Maker,
  ) {}

  /**
   * What a whole graph becomes. Some things show only at the end, such as a function that is tied to
   * an object above it. The graph is then walked again, with that known from the start.
   * `start` stands in for `visit`, for a graph with several roots.
   */
  run(root: unknown, start?: () => unknown): unknown {
    const { size } = this.seen;
    for (this.round = 1; ; this.round++) {
      const { usesFastPath } = this;
      let target: unknown;
      try {
        target = start ? start() : this.visit(root);
      } catch (error) {
        if (usesFastPath === this.usesFastPath) throw error;
        this.needsAnotherRound = true;
      }
      if (this.functions) this.reviewFunctions(this.functions);
      if (!this.needsAnotherRound || this.round > MAX_ROUNDS) return target;
      this.needsAnotherRound = false;
      this.usesFastPath = false;
      this.trail.depth = 0;
      this.seen.truncate(size);
      this.maker.rewind(this);
    }
  }

  /** What one value of the graph becomes, complete with all that is under it. */
  visit(value: unknown): unknown {
    if (!isObjectOrFunction(value)) return value;
    try {
      return complete(this, value);
    } catch (cause) {
      throw this.asCloneError(cause);
    }
  }

  /** Any other error came from reading the value at hand. */
  asCloneError(cause: unknown): CloneError {
    if (cause instanceof CloneError) return cause;
    const path = pathOf(this.trail.here());
    const problem = `Cannot copy the value${at(path)}: reading it threw (${reasonOf(cause)}).`;
    const fix = "Name it in createCloner({ shared }), or use uncopyable: 'share'.";
    return new CloneError('UNCOPYABLE', `${problem}\n${fix}`, path, { cause });
  }

  /** Like `visit`, for a fast path that gives an object back. */
  visitGenerally(source: AnyObject): unknown {
    const floor = this.trail.depth;
    const target = this.inspect(source);
    return this.trail.depth === floor ? target : traverse(this, floor);
  }

  enter(value: object): unknown {
    if (isFunction(value)) return this.meetFunction(value);
    const made = this.maker.fastPath ? this.maker.fastPath(value as AnyObject, this) : PASS;
    return made === PASS ? this.inspect(value as AnyObject) : made;
  }

  keep(value: object): unknown {
    this.maker.keep?.(value);
    return value;
  }

  leave(frame: Frame): unknown {
    return this.maker.close(frame, this);
  }

  /** The object at hand, for an error about it. */
  subject(plan: Plan): ErrorSubject {
    return { plan, place: () => this.trail.here() };
  }

  /** Reads an object and leaves its frame to be walked. `target` stands in for the maker's. */
  begin(source: AnyObject, plan: Plan, target?: object): unknown {
    let frame = this.tryToRead(source, plan);
    if (!(frame instanceof Frame)) return this.refuse(source, plan, frame);
    if (plan.classes.length > 0) this.hasInstances = true;
    const { kind } = frame.shape;
    if (kind && (this.dependants || kind.part)) frame = this.asDependant(frame);
    return this.push(frame, target);
  }

  /** Puts a blank's function wherever the graph holds the one that `owner`, its source, has. */
  replaceFunction(value: AnyFunction, replacement: object, owner: object): void {
    this.seen.set(value, replacement);
    this.functionOwners ??= new Map();
    if (!this.functionOwners.has(value)) this.functionOwners.set(value, owner);
  }

  /** Has ties looked for in an object whose copy function filled a blank, and asked for `children`. */
  noteBlank(source: object, children: readonly unknown[]): void {
    this.privateChildren ??= new Map();
    this.privateChildren.set(source, children);
  }

  /** Refuses an object that has been walked already, by another round. */
  refuseLater(source: object, refusal: Refusal): void {
    this.refusals ??= new Map();
    // If getters make new objects for each round, only their class can be remembered.
    const key = this.round < MAX_ROUNDS - 1 ? source : Object.getPrototypeOf(source);
    this.refusals.set(key, refusal);
    this.needsAnotherRound = true;
  }

  /** The general path for one object. The order of its questions is the precedence of the rules. */
  private inspect(source: AnyObject): unknown {
    const { seen, settings } = this;
    const known = seen.get(source);
    if (known) return known;
    if (settings.shared.size > 0 && settings.shared.has(source)) return this.keep(source);
    const plan = this.planOf(source);
    if (!plan || isSharedByRule(source, plan, settings)) return this.keep(source);
    if (plan.instances) {
      const fix = "Give the field that holds it 'share' or 'omit' in its holder's classRule.";
      throw failure('FORBIDDEN', this.subject(plan), `its rule forbids copies of it.\n${fix}`);
    }
    if (known === null) {
      const problem = 'it leads back to itself, and its rule has not made the copy yet.';
      const fix =
        'Use a copy function that calls context.copyInto(blank) or context.remember(copy) first.';
      throw failure('RULE_FAILED', this.subject(plan), `${problem}\n${fix}`);
    }
    if (!this.trail.isAtRoot && isSharedBelowRoot(source, plan, settings)) return this.keep(source);
    if (seen.size >= settings.maxNodes) {
      const problem = `there are over ${settings.maxNodes} objects.\nRaise maxNodes.`;
      throw failure('LIMIT', this.subject(plan), problem);
    }
    const found = this.refusals?.get(source) ?? this.refusals?.get(plan.prototype);
    if (found) return this.refuse(source, plan, found);
    const made = this.maker.byRule(source, plan, this);
    if (made !== PASS) return made;
    if (plan.sharedType) return this.keep(source);
    return plan.refusal
      ? this.refuse(source, plan, { reason: plan.refusal })
      : this.begin(source, this.trail.isAtRoot ? planAtRoot(source, plan) : plan);
  }

  /** Nothing for an object that cannot even be asked for its class, where such are shared. */
  private planOf(source: AnyObject): Plan | undefined {
    const { settings } = this;
    try {
      return planOf(source, settings);
    } catch (cause) {
      const plan = attempt(() => settings.planFor(Object.getPrototypeOf(source)));
      if (plan && settings.valueRules.length > 0)
        throw ruleFailure(this.subject(plan), 'valueRule', cause);
      if (settings.uncopyable === 'throw') throw cause;
      return undefined;
    }
  }

  private tryToRead(source: AnyObject, plan: Plan): Frame | Refusal {
    try {
      return read(source, plan, this.settings);
    } catch (cause) {
      if (this.settings.uncopyable === 'throw') throw cause;
      return { reason: 'hostState' };
    }
  }

  private refuse(source: object, plan: Plan, refusal: Refusal): unknown {
    if (refusal.reason === 'unreadable' && refusal.cause instanceof CloneError) {
      if (this.settings.uncopyable === 'throw') throw refusal.cause;
    }
    if (this.settings.uncopyable === 'share') return this.keep(source);
    const refused = { source, plan, refusal, place: this.trail.here() };
    throw this.maker.refuse?.(refused) ?? uncopyable(refused, this.settings);
  }

  private push(frame: Frame, target?: object): object {
    const { trail } = this;
    trail.push(frame);
    if (trail.depth > MAX_COMPUTED_CHAIN) this.checkChain(frame.shape.plan);
    if (frame.shape.kind?.base) frame.values[0] = enterBase(this, frame);
    frame.target = target ?? this.maker.open(frame);
    if (target) this.seen.set(frame.source, target);
    else this.seen.add(frame.source, frame.target);
    return frame.target;
  }

  private checkChain(plan: Plan): void {
    if (this.settings.maxNodes > DEFAULT_MAX_NODES) return;
    this.computedChain ??= new ComputedChain();
    if (!this.computedChain.isTooLong(this.trail)) return;
    this.trail.depth--;
    const problem = `over ${MAX_COMPUTED_CHAIN} objects on the way to it came from getters or Proxies, so the graph may be endless.`;
    const fix = `Omit the getter's field, or set maxNodes over ${DEFAULT_MAX_NODES} if the graph does end.`;
    throw failure('LIMIT', this.subject(plan), `${problem}\n${fix}`);
  }

  /** Keeps an object joined to its part, such as a URL to its `searchParams`, whichever is met first. */
  private asDependant(frame: Frame): Frame {
    const { source, shape, values } = frame;
    const [kind, whole] = this.dependants?.get(source) ?? [];
    if (kind) return new Frame(source, { ...shape, kind }, values.with(0, whole));
    const part = shape.kind?.part;
    if (part) {
      const object = part.of(source);
      this.needsAnotherRound ||= !!this.seen.get(object) && !this.dependants?.has(object);
      this.addDependant(object, [part.kind, source]);
    }
    return frame;
  }

  private addDependant(object: object, dependant: Dependant): void {
    this.dependants ??= new Map();
    this.dependants.set(object, dependant);
  }

  /** A function is shared, unless a blank has its replacement or it is a method to bind again. */
  private meetFunction(value: AnyFunction): unknown {
    const { trail, settings } = this;
    const known = this.seen.get(value);
    if (known) return known;
    if (settings.shared.has(value)) return value;
    const owner = this.functionOwners?.get(value);
    if (owner) return this.replacementFrom(owner, value);
    // A root has no holder, and stands in for one.
    const holder = trail.holders[trail.depth - 1] ?? value;
    const found = { value, holder, key: trail.keyAt(trail.depth - 1) };
    const mayBindAgain = settings.uncopyable === 'throw' || settings.closures === 'share';
    const plan = settings.planFor(Object.getPrototypeOf(holder));
    const method = mayBindAgain && plan.classes.length > 0 && methodBoundIn(found, plan);
    if (method && !this.dependants?.has(value))
      this.addDependant(value, [boundMethodKind, holder, method]);
    const dependant = this.dependants?.get(value);
    if (dependant) {
      const [kind, ...contents] = dependant;
      const shape = shapeOf(settings.planFor(Object.getPrototypeOf(value)), kind);
      return this.push(new Frame(value, shape, contents));
    }
    this.functions ??= [];
    this.functions.push(found);
    return value;
  }

  /** For a function that is met before the object whose blank brings its replacement. */
  private replacementFrom(owner: object, value: AnyFunction): unknown {
    const { seen, settings, trail } = this;
    if (seen.get(owner) !== undefined) {
      const problem = 'one of its functions was copied before the blank that replaces it was made.';
      const fix = 'Call context.copyInto(blank) first, and context.clone after it.';
      throw failure('RULE_FAILED', this.subject(planOf(owner, settings)), `${problem}\n${fix}`);
    }
    const frame = new Frame(value, shapeOf(settings.planFor(null), boundMethodKind), [owner]);
    trail.push(frame);
    enterBase(this, frame);
    frame.target = seen.get(value) ?? value;
    return frame.target;
  }

  /** Looks for ties among the functions that went into the result as they are. */
  private reviewFunctions(functions: HeldFunction[]): void {
    const { settings, privateChildren } = this;
    this.functions = undefined;
    // A function that was met before the object that it is bound to, or that replaces it.
    this.needsAnotherRound ||= functions.some(
      ({ value }) => this.dependants?.has(value) || this.functionOwners?.has(value),
    );
    if (this.needsAnotherRound || !this.hasInstances || settings.closures === 'share') return;
    const sources = this.readSources();
    for (const [owner, ties] of new TieSearch(sources, privateChildren).run(functions)) {
      if (sources.get(owner)?.afterCopy || privateChildren?.has(owner)) {
        this.openTies ??= new Map();
        this.openTies.set(owner, ties);
      } else this.refuseLater(owner, worstOf(ties.values()) as Refusal);
    }
  }

  /** The objects whose properties were read, as opposed to shared or left wholly to a rule. */
  private readSources(): Map<object, Plan> {
    const { settings, privateChildren } = this;
    const sources = new Map<object, Plan>();
    for (const source of this.seen.sources()) {
      const target = this.seen.get(source);
      if (!target || target === source || isFunction(source)) continue;
      const plan =
        settings.valueRules.length > 0
          ? planOf(source, settings)
          : settings.planFor(Object.getPrototypeOf(source));
      const wasRead = plan.copy ? privateChildren?.has(source) : plan.instantiate || !plan.codec;
      if (wasRead) sources.set(source, plan);
    }
    return sources;
  }
}

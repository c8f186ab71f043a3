import { CloneError } from '../errors/clone-error.js';
import { at, reasonOf } from '../errors/path.js';
import type { Kind } from '../kinds/kind.js';
import { type Bag, className, isObject } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import { failure, Node, pathTo, SHARED } from './node.js';
import { readContents, readProperties } from './read.js';

/** For an object that comes into being with another: its kind, and that other object. */
type Parts = Map<object, [Kind, object]>;

/**
 * The one traversal: depth first, with an identity map, and with no use of the call stack.
 * Depth first matters to copy functions: whatever they ask for is complete, unless it leads back to
 * them. A subclass says what to make of each object.
 */
export abstract class Walk {
  readonly settings: Settings;
  /** The target of each source. `null` while a rule is still at work on it. */
  readonly seen: Map<object, object | null>;
  /** The node whose children are being walked. */
  top: Node | undefined;
  parts: Parts | undefined;
  /** Set when a part was met before its whole, so that only a second walk can join them. */
  missedPart: boolean | undefined;

  constructor(settings: Settings) {
    this.settings = settings;
    this.seen = new Map();
    this.top = undefined;
  }

  /** Whether a copy function or a codec takes the object over. If so, `node.target` is its result. */
  protected abstract byRule(node: Node, source: Bag): boolean;
  /** The target of a node that has been read. Its children come later. */
  protected abstract open(node: Node): object;
  /** Completes the target, now that `node.values` holds the children's targets. */
  protected abstract close(node: Node): void;

  /** Called for each object that goes into the result as it is. */
  protected keep(source: object): unknown {
    return source;
  }

  protected refuse(node: Node, reason: string): CloneError {
    const name = className(node.plan.prototype);
    return failure(
      'UNCOPYABLE',
      node,
      `${reason}.\nGive it a [copyHook] method, or add classRule(${name}, { copy }) or classRule(${name}, { instances: 'share' }).`,
    );
  }

  /** The finished target of a value. */
  visit(value: unknown): unknown {
    if (!isObject(value)) return value;
    const floor = this.top;
    try {
      const target = this.enter(value);
      return this.top === floor ? target : this.drain(floor);
    } catch (cause) {
      if (cause instanceof CloneError) throw cause;
      const path = pathTo(this.top, this.top?.cursor ?? 0);
      throw new CloneError(
        'UNCOPYABLE',
        `Cannot copy the value${at(path)}: reading it threw (${reasonOf(cause)}).\nOmit or share it.`,
        path,
        { cause },
      );
    }
  }

  /** The target of an object. If it has children, its node is left on top, for `drain`. */
  protected enter(source: Bag): unknown {
    const { seen, settings } = this;
    const known = seen.get(source);
    if (known) return known;
    const plan = settings.planFor(Object.getPrototypeOf(source));
    if (plan.instances === 'share' || (settings.shared.size && settings.shared.has(source))) {
      return this.keep(source);
    }
    const node = new Node(plan, this.top);
    if (plan.instances) throw failure('FORBIDDEN', node, 'its rule forbids it.\nOmit or share it.');
    if (known === null) {
      throw failure(
        'RULE_FAILED',
        node,
        'it leads back to itself.\nCall context.remember(copy) first, in a copy function.',
      );
    }
    if (seen.size >= settings.maxNodes) {
      throw failure('LIMIT', node, `there are over ${settings.maxNodes} objects.\nRaise maxNodes.`);
    }
    if (this.byRule(node, source)) return node.target;
    if (plan.sharedType) return this.keep(source);

    let refusal = plan.refusal ?? readContents(node, source);
    if (!refusal) {
      if (node.kind && (this.parts || node.kind.part)) this.joinParts(node, source);
      this.top = node;
      refusal = readProperties(node, source, settings);
    }
    if (refusal) {
      this.top = node.parent;
      if (settings.uncopyable === 'share') return this.keep(source);
      throw this.refuse(node, refusal);
    }
    if (node.kind?.base) {
      node.cursor = 0;
      node.values[0] = this.enter(node.values[0] as Bag) ?? this.drain(node);
    }
    node.cursor = node.kind?.fill ? -1 : node.count - 1;
    node.target = this.open(node);
    seen.set(source, node.target);
    return node.target;
  }

  private joinParts(node: Node, source: Bag): void {
    const whole = this.parts?.get(source);
    if (whole) {
      [node.kind, node.values[0]] = whole;
      return;
    }
    const part = node.kind?.part;
    if (!part) return;
    const object = part.of(source);
    this.parts ??= new Map();
    if (this.seen.has(object) && !this.parts.has(object)) this.missedPart = true;
    this.parts.set(object, [part.kind, source]);
  }

  /** Walks until `floor` is on top again. Returns the last target that it completed. */
  protected drain(floor: Node | undefined): unknown {
    for (;;) {
      const node = this.top as Node;
      const { values, traits, parent } = node;
      while (this.top === node && ++node.cursor < values.length) {
        const value = values[node.cursor];
        if (!isObject(value)) continue;
        const isShared = traits && (traits[node.cursor] ?? 0) & SHARED;
        values[node.cursor] = isShared ? this.keep(value) : this.enter(value);
      }
      if (this.top !== node) continue;
      this.close(node);
      this.top = parent;
      if (parent === floor) return node.target;
      // A codec's target did not exist yet when its parent asked for it.
      if (node.source) (parent as Node).values[node.place] = node.target;
    }
  }
}

/** Walks a whole graph. Returns the walk and the root's target. */
export function walkGraph<W extends Walk>(root: unknown, start: () => W): [W, unknown] {
  for (let parts: Parts | undefined; ; ) {
    const walk = start();
    walk.parts = parts;
    const target = walk.visit(root);
    if (!walk.missedPart) return [walk, target];
    parts = walk.parts;
  }
}

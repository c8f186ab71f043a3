import { Node } from '../clone/node.js';
import { RuleWalk } from '../clone/rule-walk.js';
import { Walk, walkGraph } from '../clone/walk.js';
import type { Bag } from '../kinds/reflection.js';
import { copyHook } from '../rules/copy-hook.js';
import type { Settings } from '../rules/settings.js';

/** A graph as a flat table. In `root` and in each node's `values`, a Node stands for an object. */
export interface Blueprint {
  readonly root: unknown;
  /** Children come before their parents, except along the edge that closes a cycle. */
  readonly nodes: readonly Node[];
  /** The objects that it holds as they are. */
  readonly kept: ReadonlySet<object>;
}

/** The walk whose targets are the nodes themselves. */
export abstract class CaptureWalk extends Walk {
  readonly nodes: Node[] = [];
  readonly kept: Set<object> = new Set();

  protected open(node: Node): object {
    return node;
  }

  protected close(node: Node): void {
    node.target = node;
    node.index = this.nodes.push(node) - 1;
    if (node.source) this.seen.set(node.source, node);
    for (const value of node.values) if (value instanceof Node) value.holders++;
  }

  protected override keep(source: object): unknown {
    this.kept.add(source);
    return source;
  }
}

export function captureWith(value: unknown, start: () => CaptureWalk): Blueprint {
  const [{ nodes, kept }, root] = walkGraph(value, start);
  if (root instanceof Node) root.holders++;
  return { root, nodes, kept };
}

/** Leaves each object with a rule, and each one in `reached`, unread: as a node with a `source`. */
class TemplateCapture extends CaptureWalk {
  constructor(
    settings: Settings,
    private readonly reached?: ReadonlyMap<object, unknown>,
  ) {
    super(settings);
  }

  protected byRule(node: Node, source: Bag): boolean {
    const { copy, codec } = node.plan;
    if (!(copy || codec || Object.hasOwn(source, copyHook) || this.reached?.has(source)))
      return false;
    node.source = source;
    this.close(node);
    return true;
  }

  protected override open(node: Node): object {
    // Bytes are read as a view on the source, which may change later.
    const [first] = node.values;
    if (node.count > 0 && !node.kind?.fill && first instanceof Uint8Array) {
      node.values[0] = first.slice();
    }
    return node;
  }
}

/** A copy that notes what the user's functions were given and what they made. */
class SnapshotWalk extends RuleWalk {
  readonly handedOver: unknown[] = [];

  /** Below the root, only `context.clone` calls this. */
  override visit(value: unknown): unknown {
    const copy = super.visit(value);
    if (this.top) this.handedOver.push(copy);
    return copy;
  }

  protected override completed(node: Node): void {
    if (node.source)
      this.handedOver.push(node.target, !node.plan.copy && node.plan.codec && node.values[0]);
  }
}

/**
 * Serializes a template. Copy functions must run for every copy, on real objects and with one
 * identity map for all that they can reach. So that part of the graph stays as a private snapshot,
 * and only the rest becomes nodes.
 */
export function capture(template: unknown, settings: Settings): Blueprint {
  const blueprint = captureWith(template, () => new TemplateCapture(settings));
  if (!blueprint.nodes.some((node) => node.source)) return blueprint;
  const [{ handedOver }, snapshot] = walkGraph(template, () => new SnapshotWalk(settings));
  const reach = new TemplateCapture(settings);
  for (const value of handedOver) reach.visit(value);
  return captureWith(snapshot, () => new TemplateCapture(settings, reach.seen));
}

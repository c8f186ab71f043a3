import type { Bag } from '../kinds/reflection.js';
import type { Codec } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { CopyWalk, checkResult } from './copy-walk.js';
import { type Node, runRule } from './node.js';
import { type Walk, walkGraph } from './walk.js';

/** Makes a node whose one child is the source's encoded data. */
export function encodeInto(walk: Walk, node: Node, source: object): void {
  const { encode } = node.plan.codec as Codec;
  node.values = [runRule(node, 'encode', () => encode(source))];
  node.source = source;
  walk.seen.set(source, null);
  walk.top = node;
}

/** Gives a codec's node its target. */
export function decodeInto(walk: Walk, node: Node, data: unknown): void {
  const { decode, inherited } = node.plan.codec as Codec;
  node.target = checkResult(
    node,
    runRule(node, 'decode', () => decode(data)),
    inherited,
  );
  walk.seen.set(node.source as object, node.target);
}

export function runAfterCopy(node: Node, copy: object): void {
  runRule(node, 'afterCopy', () => node.plan.afterCopy?.(copy));
}

/** The one-off copy, with what only rules can ask for: codecs and `afterCopy`. */
export class RuleWalk extends CopyWalk {
  private readonly awaitingAfterCopy: Node[] = [];

  /** Runs each `afterCopy`, children first. Call it once the whole graph is linked. */
  finish(): void {
    for (const node of this.awaitingAfterCopy) runAfterCopy(node, node.target as object);
  }

  protected override byRule(node: Node, source: Bag): boolean {
    if (node.plan.codec && !node.plan.copy) encodeInto(this, node, source);
    else if (super.byRule(node, source)) this.completed(node);
    else return false;
    return true;
  }

  protected override close(node: Node): void {
    if (node.source) decodeInto(this, node, node.values[0]);
    else super.close(node);
    this.completed(node);
  }

  protected completed(node: Node): void {
    if (node.target === node.source) this.keep(node.source as object);
    else if (node.plan.afterCopy) this.awaitingAfterCopy.push(node);
  }
}

export function copyGraph<T>(value: T, settings: Settings): T {
  const [walk, copy] = walkGraph(value, () => new RuleWalk(settings));
  walk.finish();
  return copy as T;
}

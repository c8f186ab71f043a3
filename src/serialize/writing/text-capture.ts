import { type Blueprint, CaptureWalk, captureWith } from '../blueprint/capture.js';
import { type Node, pathTo } from '../clone/node.js';
import { encodeInto } from '../clone/rule-walk.js';
import { CloneError } from '../errors/clone-error.js';
import { at } from '../errors/path.js';
import { type Bag, className } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';

/** About the value at `place` in `parent`. */
export function unserializable(
  what: string,
  parent: Node | undefined,
  place: number,
  problem: string,
): CloneError {
  const path = pathTo(parent, place);
  return new CloneError('UNSERIALIZABLE', `Cannot serialize ${what}${at(path)}: ${problem}`, path);
}

/** Text has no use for copy functions. A codec's node has the encoded data as its one child. */
class TextCapture extends CaptureWalk {
  protected byRule(node: Node, source: Bag): boolean {
    if (node.plan.codec) encodeInto(this, node, source);
    return !!node.plan.codec;
  }

  protected override refuse({ plan, parent, place }: Node, reason: string): CloneError {
    const name = className(plan.prototype);
    const fix = `Add classRule(${name}, { name, encode, decode }), or name the value in 'shared'.`;
    return unserializable(name, parent, place, `${reason}.\n${fix}`);
  }
}

export function captureForText(value: unknown, settings: Settings): Blueprint {
  return captureWith(value, () => new TextCapture(settings));
}

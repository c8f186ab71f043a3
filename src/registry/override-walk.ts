import type { Node } from '../clone/node.js';
import { RuleWalk } from '../clone/rule-walk.js';
import { type Bag, isObject } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import { isMarker, isRef, markedValue } from './markers.js';

/** Copies the values of one override, keeping the sharing among them, and resolves its markers. */
export class OverrideWalk extends RuleWalk {
  /** The parts of the override that are being merged, each with the object that takes it. */
  readonly merging: Map<object, object> = new Map();

  /** `steps` gives the way to the value that is being copied, should an error need its path. */
  constructor(
    settings: Settings,
    private readonly kept: Set<object>,
    steps: () => string,
  ) {
    super(settings);
    this.top = { kind: { step: steps }, count: 1, cursor: 0 } as unknown as Node;
  }

  protected override keep(source: object): unknown {
    this.kept.add(source);
    return source;
  }

  protected override enter(source: Bag): unknown {
    if (!isMarker(source)) {
      // A cycle in the override closes on the object that its start was merged into.
      return this.merging.get(source) ?? super.enter(source);
    }
    const value = markedValue(source);
    if (!isObject(value)) return value;
    return isRef(source) ? this.keep(value) : this.enter(value);
  }
}

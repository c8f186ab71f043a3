import { keyStep, toPath } from '../errors/path.js';
import { Frame, keyAt } from './frame.js';

/** Where a value stands in a graph. `undefined` is the root's place. */
export interface Place {
  readonly parent: Place | undefined;
  readonly holder: object | undefined;
  /** Absent for what a kind or a rule holds. */
  readonly key: PropertyKey | undefined;
  /** Spelt out only when an error needs it. */
  step(): string;
}

export function placeUnder(
  parent: Place | undefined,
  holder: object | undefined,
  key: PropertyKey,
): Place {
  return { parent, holder, key, step: () => keyStep(key) };
}

function stepsTo(place: Place | undefined): string {
  let steps = '';
  for (let link = place; link; link = link.parent) steps = link.step() + steps;
  return steps;
}

export function pathOf(place: Place | undefined): string {
  return toPath(stepsTo(place));
}

/** The origin is looked for only when an error needs it. */
function originPlace(origin: () => Place | undefined): Place {
  return { parent: undefined, holder: undefined, key: undefined, step: () => stepsTo(origin()) };
}

/** The way from the root to the value at hand. It is also the stack of the walk. */
export class Trail {
  depth = 0;
  /**
   * By level: the object, and either the key that was followed or the frame that knows it. They start
   * with room for a shallow graph.
   */
  readonly holders: object[] = new Array(8);
  readonly steps: (PropertyKey | Frame)[] = new Array(8);
  /** Gives the place of the walk's root, where that lies inside a larger graph. */
  origin: (() => Place | undefined) | undefined = undefined;
  /** By level, the last place that was made, and the step and the cursor that it was made for. */
  private made: { place: Place; step: unknown; position: PropertyKey }[] | undefined = undefined;

  get isAtRoot(): boolean {
    return this.depth === 0 && !this.origin;
  }

  push(frame: Frame): void {
    this.holders[this.depth] = frame.source;
    this.steps[this.depth++] = frame;
  }

  keyAt(level: number): PropertyKey | undefined {
    const step = this.steps[level];
    return step instanceof Frame ? keyAt(step.shape, step.values, step.cursor) : step;
  }

  /** The present place, to keep. Places share their upper parts, so many cost no more than a deep one. */
  here(): Place | undefined {
    this.made ??= [];
    const { made, holders } = this;
    const positionAt = (level: number): PropertyKey => {
      const step = this.steps[level] as PropertyKey | Frame;
      return step instanceof Frame ? step.cursor : step;
    };
    const isCurrent = (level: number): boolean =>
      made[level]?.place.holder === holders[level] &&
      made[level]?.step === this.steps[level] &&
      made[level]?.position === positionAt(level);
    let level = this.depth;
    while (level > 0 && !isCurrent(level - 1)) level--;
    let place = level > 0 ? made[level - 1]?.place : this.origin && originPlace(this.origin);
    for (; level < this.depth; level++) {
      const step = this.steps[level] as PropertyKey | Frame;
      const position = positionAt(level);
      const holder = holders[level];
      place =
        step instanceof Frame
          ? {
              parent: place,
              holder,
              key: this.keyAt(level),
              step: () => step.stepAt(position as number),
            }
          : placeUnder(place, holder, step);
      made[level] = { place, step, position };
    }
    return place;
  }
}

import { keyStep } from '../errors/path.js';
import { own } from '../kinds/reflection.js';
import { countOf, type Shape } from './shape.js';

/** The key of the value at an index, unless it is one of a kind's contents. */
export function keyAt(shape: Shape, values: unknown[], index: number): PropertyKey | undefined {
  return shape.keys[index - countOf(shape, values)];
}

/** The path step to the value at an index. */
export function stepAt(shape: Shape, values: unknown[], index: number): string {
  const key = keyAt(shape, values, index);
  if (key !== undefined) return keyStep(key);
  return shape.kind ? (shape.kind.step?.(index, values) ?? keyStep(index)) : '';
}

/** An object whose children are being walked. The walk replaces each with what it made of it. */
export class Frame {
  /** The index in `values` that the walk has reached. */
  cursor = -1;
  /** What the walk makes of the object. A codec's is made last. */
  target: object | undefined = undefined;

  constructor(
    readonly source: object,
    readonly shape: Shape,
    readonly values: unknown[],
    /** Whether `values` are what a copy function or a codec handed over, and were not read. */
    readonly isByRule = false,
  ) {}

  stepAt(index: number): string {
    const { source, values } = this;
    if (!this.isByRule) return stepAt(this.shape, values, index);
    // A rule does not say where it found a child, so look for a field that holds it.
    const key = Reflect.ownKeys(source).find((name) => own(source, name) === values[index]);
    return key === undefined ? '' : keyStep(key);
  }
}

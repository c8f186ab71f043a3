import type { PrivateField, PrivateFieldReader } from './private-fields.js';

/** A set of places, each an object and the path step to one of its children, such as `.id`. */
export class PlaceSet {
  private readonly steps: WeakMap<object, Set<string>> = new WeakMap();

  add(holder: object, step: string): void {
    this.steps.set(holder, (this.steps.get(holder) ?? new Set<string>()).add(step));
  }

  has(holder: object, step: string): boolean {
    return this.steps.get(holder)?.has(step) ?? false;
  }
}

/** How much of a graph a check looks at. By default that is all public state. */
export class Coverage {
  /** The places that `differs` and `ignores` name. */
  readonly leftOut: PlaceSet = new PlaceSet();

  constructor(readonly reader?: PrivateFieldReader) {}

  /** None without `privateState`. `path` is for an error. */
  privateFieldsOf(object: object, path: string): PrivateField[] {
    return this.reader?.read(object, path) ?? [];
  }
}

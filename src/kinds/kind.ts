/**
 * A built-in type. Own properties are the engine's job; a kind covers only the *contents*, which
 * reflection cannot reach. The contents of a kind with `fill` are children, to be copied in turn.
 * Those of any other kind are primitives or bytes, which `allocate` turns into the whole value.
 */
export interface Kind<T = object> {
  /** The global class's name. Saved text holds it too, so it never changes. */
  readonly name: string;
  /**
   * Lists the contents by calling the methods of `via` on `source`. `via` is the built-in prototype,
   * whose methods throw on anything without the brand, or else the source itself, to read through a
   * Proxy. `undefined` means that the source is an ordinary object after all.
   */
  read(source: T, via: T): unknown[] | undefined;
  /** The contents are the first `count` of `values`. */
  allocate(values: unknown[], count: number): T;
  fill?(copy: T, values: unknown[], count: number): void;
  /**
   * Puts an existing object into the state that `allocate` gives, and says whether it could. Absent
   * where the contents never change.
   */
  reset?(object: T, values: unknown[], count: number): boolean;
  /** Why this one object cannot be copied, as the rest of a sentence about it. */
  flaw?(source: T, via: T): string | undefined;
  /** The own string keys that are not part of the contents. By default, all of them. */
  names?(source: T, isSubclass: boolean): string[];
  /** The own symbol keys under which this host keeps the contents. See `withHostSymbols`. */
  hostSymbols?(): readonly symbol[];
  /** The path step to a child. */
  step?(index: number, values: unknown[]): string;
  /** Set where the first of the contents is an object of this kind, which `allocate` builds on. */
  readonly base?: string;
  /** An object that comes into being with this one, and the kind that reaches it from here. */
  readonly part?: { of(source: T): object; readonly kind: Kind };
}

export function namesExcept(source: object, skip: (name: string) => boolean): string[] {
  return Object.getOwnPropertyNames(source).filter((name) => !skip(name));
}

/** The own symbol keys that are not part of the contents. */
export function ownSymbols(source: object, kind: Kind | undefined): symbol[] {
  const symbols = Object.getOwnPropertySymbols(source);
  const hostSymbols = symbols.length > 0 && kind?.hostSymbols?.();
  return hostSymbols ? symbols.filter((key) => !hostSymbols.includes(key)) : symbols;
}

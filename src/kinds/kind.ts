/**
 * How to copy one built-in type. A kind covers only the *contents*: the state that is not in own
 * properties, such as the entries of a Map. The contents of a kind with `fill` are children, to be
 * copied in turn. Those of any other kind are primitives or bytes, which `allocate` turns into the
 * whole value.
 */
export interface Kind<T = object> {
  /** The global class's name. Saved text holds it too, so it never changes. */
  readonly name: string;
  /**
   * Lists the contents by calling `builtInMethods` on `source`. That is the built-in prototype, whose
   * methods throw on anything but a real instance. To read through a Proxy, it is the source itself.
   * `undefined` means that the source is an ordinary object after all.
   */
  read(source: T, builtInMethods: T): unknown[] | undefined;
  /** Makes a new instance. Here and below, the contents are the first `count` of `values`. */
  allocate(values: unknown[], count: number): T;
  /** Puts in the children's copies. It is a step of its own, since a child may hold the instance. */
  fill?(copy: T, values: unknown[], count: number): void;
  /**
   * Puts an existing object into the state that `allocate` gives, and says whether it could. Absent
   * where the contents never change.
   */
  reset?(object: T, values: unknown[], count: number): boolean;
  /** Why this one object cannot be copied, as the rest of a sentence about it. */
  whyUncopyable?(source: T, builtInMethods: T): string | undefined;
  /** The own string keys that are not part of the contents. By default, all of them. */
  names?(source: T, isSubclass: boolean): string[];
  /** The own symbol keys under which this host keeps the contents. See `withHostSymbols`. */
  hostSymbols?(): readonly symbol[];
  /** How an error's path leads to the child at `index`, such as `.get("key")`. */
  step?(index: number, values: unknown[]): string;
  /**
   * Set where `allocate` needs the copy of another object, as a typed array needs its buffer. That
   * object is the first of the contents, and this is the name of its kind.
   */
  readonly base?: string;
  /**
   * An object that the constructor makes with this one, such as the `searchParams` of a URL, and the
   * kind that finds it on the copy.
   */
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

import type { Cloner } from '../cloner/cloner.js';
import type { Replacement } from '../overrides/markers.js';
import type { StandardSchema } from './validate.js';

/** Types that an override gives whole, as there is nothing in them to merge into. */
type Whole =
  | readonly unknown[]
  | ((...parameters: never[]) => unknown)
  | Date
  | RegExp
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>
  | WeakMap<object, unknown>
  | WeakSet<object>
  | Promise<unknown>
  | ArrayBufferLike
  | ArrayBufferView
  // URL, URLSearchParams and Headers, without needing the types of any one host.
  | { readonly href: string; readonly searchParams: object }
  | { append(name: string, value: string): void; has(name: string): boolean };

/** Deeply partial, but with a Date, Map or array given whole. */
type Patch<T> = T extends Whole
  ? T
  : T extends object
    ? { [K in keyof T]?: Patch<T[K]> | Replacement<T[K]> }
    : T;

/** One override for a `T`: the fields to change, a `replace`, or a function that edits the copy. */
export type Overrides<T> = Patch<T> | Replacement<T> | ((copy: T, index: number) => void);

type OverrideList<T> = (Overrides<T> | undefined)[];

/** The options of one template. */
export interface EntryOptions<T> {
  /** Copies the template in the cloner's place. It also takes the snapshot. */
  copy?: (template: T) => T;
  /** Overrides for each copy. `sequence` starts at 1. */
  fresh?: (context: { sequence: number }) => Overrides<T>;
  /** Runs on each copy, after the overrides. */
  afterCreate?: (copy: T) => void;
  /** A synchronous Standard Schema, such as one of zod or valibot. It checks and does not transform. */
  validate?: StandardSchema;
}

/** The options of {@link createRegistry}. */
export interface RegistryOptions {
  cloner?: Cloner;
}

/** The options of a registry's `pool`. */
export interface PoolOptions<T> {
  /** How many copies it builds up front, and the most that it holds. */
  size: number;
  /** Readies a released object for its next use. Without it, a new copy takes the object's place. */
  reset?: (object: T) => void;
}

/** Copies that are built ahead of time. */
export interface Pool<T> {
  /** Takes a copy out, or makes one if there is none. */
  acquire(): T;
  /** Gives an acquired object back. */
  release(object: T): void;
  /** How many copies it holds now. */
  readonly available: number;
}

/** What a registry's `describe` returns. */
export interface Description {
  name: string;
  /** The template's class. `undefined` if it has none, or is lazy and not built yet. */
  type: (abstract new (...parameters: never[]) => unknown) | undefined;
  lazy: boolean;
  aliasOf?: string;
  derivedFrom?: string;
}

type With<Templates, N extends string, T> = N extends keyof Templates
  ? Templates
  : Templates & { [K in N]: T };

/** What a name is bound to hold: anything, unless it is declared or inherited. */
type Bound<Templates, N> = N extends keyof Templates ? Templates[N] : unknown;

type Held<Templates, N, T> = N extends keyof Templates ? Templates[N] : T;

type NoTemplates = Record<never, never>;

// The names' type is written out each time, so that a compile error lists them and not an alias.

/** The part of a registry that makes copies, as `pick` returns it. */
export interface RegistryView<Templates = NoTemplates> {
  /** A copy, after `fresh`, the overrides from left to right, `afterCreate` and `validate`. */
  create<N extends keyof Templates & string>(
    name: N,
    ...overrides: OverrideList<Templates[N]>
  ): Templates[N];
  /** `count` copies. An override that is a function gets each one's index. */
  createMany<N extends keyof Templates & string>(
    name: N,
    count: number,
    ...overrides: OverrideList<Templates[N]>
  ): Templates[N][];
  /** `create` for one name, looked up once: the function to hand to a DI container. */
  provider<N extends keyof Templates & string>(
    name: N,
  ): (...overrides: OverrideList<Templates[N]>) => Templates[N];
  /** A pool of copies of one template. */
  pool<N extends keyof Templates & string>(
    name: N,
    options: PoolOptions<Templates[N]>,
  ): Pool<Templates[N]>;
  has(name: string): name is keyof Templates & string;
  /** Every name that `create` takes, in the order of registration. */
  names(): (keyof Templates & string)[];
  /** Tells what a name stands for. It builds nothing. */
  describe(name: keyof Templates & string): Description;
  /** A registry that sees this one, may shadow its names, and never changes it. */
  child(): Registry<Templates>;
  /** A read-only view of just these names. */
  pick<N extends keyof Templates & string>(...names: N[]): RegistryView<Pick<Templates, N>>;
}

/** Templates by name. `Names` is what `register` takes: any string, or the declared names. */
export interface Registry<Templates = NoTemplates, Names extends string = string>
  extends RegistryView<Templates> {
  /** Adds a template. It takes its snapshot now, so that a bad template fails at start-up. */
  register<N extends Names, T extends Bound<Templates, N>>(
    name: N,
    template: T,
    options?: EntryOptions<NoInfer<Held<Templates, N, T>>>,
  ): Registry<With<Templates, N, T>, Names>;
  /** Adds a template that `build` makes at first use. If it throws, the next use tries again. */
  registerLazy<N extends Names, T extends Bound<Templates, N>>(
    name: N,
    build: () => T,
    options?: EntryOptions<NoInfer<Held<Templates, N, T>>>,
  ): Registry<With<Templates, N, T>, Names>;
  /** Adds a variant: the base's template with overrides, and the base's options and sequence. */
  derive<N extends string, Base extends keyof Templates & string>(
    name: N,
    base: Base,
    overrides: Overrides<Templates[Base]>,
    options?: EntryOptions<Templates[Base]>,
  ): Registry<With<Templates, N, Templates[Base]>, Names>;
  /** Adds a name that follows `target`, also where a child shadows it. */
  alias<N extends string, Target extends keyof Templates & string>(
    name: N,
    target: Target,
  ): Registry<With<Templates, N, Templates[Target]>, Names>;
  /** Removes a name with its aliases. Returns whether this registry itself had it. */
  unregister(name: string): boolean;
  /** Ends registration. */
  seal(): this;
  /** Starts every sequence again at 1. */
  resetSequences(): void;
}

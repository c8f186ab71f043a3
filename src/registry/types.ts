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

/**
 * One override for a `T`: the fields to change, a `replace`, or a function that edits the copy.
 *
 * @example
 * const inParis: Overrides<User> = { address: { city: 'Paris' } };
 */
export type Overrides<T> = Patch<T> | Replacement<T> | ((copy: T, index: number) => void);

declare const worksOut: unique symbol;

/**
 * What {@link each} returns.
 *
 * @example
 * const numbered: Each<User, Templates> = each(({ index }) => ({ id: index }));
 */
export interface Each<T, Templates, Result = Overrides<T> | undefined> {
  readonly [worksOut]: (context: Context<T, Templates>) => Result;
}

type WholeOverride<T, Templates> = Overrides<T> | Each<T, Templates>;

type OverrideList<T, Templates> = (WholeOverride<T, Templates> | undefined)[];

/** For what is written apart from any registry, and so must fit each. */
// biome-ignore lint/suspicious/noExplicitAny: no other type does.
export type Untyped = any;

type NoTemplates = Record<never, never>;

// The names' type is written out each time, so that a compile error lists them and not an alias.

/** The two calls that make copies by name. */
interface Creating<Templates> {
  /**
   * A copy, after `uses`, `fresh`, the overrides from left to right, `afterCreate` and `validate`.
   *
   * @example
   * const admin = registry.create('user', { role: 'admin' });
   */
  create<N extends keyof Templates & string>(
    name: N,
    ...overrides: OverrideList<Templates[N], Templates>
  ): Templates[N];
  /**
   * `count` copies. An override that is a function gets each one's index.
   *
   * @example
   * const users = registry.createMany('user', 3);
   */
  createMany<N extends keyof Templates & string>(
    name: N,
    count: number,
    ...overrides: OverrideList<Templates[N], Templates>
  ): Templates[N][];
}

/**
 * What `fresh`, `afterCreate`, `each` and a factory's builder get. It belongs to the registry that
 * was called, and what its `create` returns goes into the copy as it is.
 *
 * @example
 * const fresh = ({ sequence, create }) => ({ id: sequence, owner: create('user') });
 */
export interface Context<T = Untyped, Templates = Untyped> extends Creating<Templates> {
  /** This copy's number, from 1. */
  readonly sequence: number;
  /** Its position in `createMany`, from 0. */
  readonly index: number;
  /** The plain overrides of the variant and of the caller, merged, to read. */
  readonly overrides: Given<T>;
}

/** Deeply partial, like an override, but with no marker. */
type Given<T> = T extends Whole
  ? T
  : T extends object
    ? { readonly [K in keyof T]?: Given<T[K]> }
    : T;

/** The names whose copies fit a place. */
type NamesFor<Place, Templates> = {
  [N in keyof Templates & string]: Templates[N] extends Place ? N : never;
}[keyof Templates & string];

type UsesBelow<Place, Templates> = Place extends readonly (infer Item)[]
  ? readonly Use<Item, Templates>[]
  : Place extends Whole
    ? never
    : Place extends object
      ? Uses<Place, Templates>
      : never;

type Use<Place, Templates> = NamesFor<Place, Templates> | UsesBelow<Place, Templates>;

/**
 * The places of a `T` that are filled with copies of other templates, by name.
 *
 * @example
 * const uses: Uses<Order, Templates> = { user: 'user', lines: ['line', 'line'] };
 */
export type Uses<T, Templates> = { readonly [K in keyof T]?: Use<T[K], Templates> };

/**
 * The options of one template. `Templates` are the names that its functions and its `uses` may name.
 *
 * @example
 * const numbered: EntryOptions<User> = { fresh: ({ sequence }) => ({ id: sequence }) };
 */
export interface EntryOptions<T, Templates = Untyped> {
  /** Copies the template in the cloner's place. It also takes the snapshot. */
  copy?: (template: T) => T;
  /** Fills these places of each copy with new copies of other templates, before `fresh`. */
  uses?: Uses<T, Templates>;
  /** Overrides for each copy. */
  fresh?: (context: Context<T, Templates>) => Overrides<T>;
  /** Runs on each copy, after the overrides. `persist` awaits it, and `create` does not. */
  afterCreate?: (copy: T, context: Context<T, Templates>) => void;
  /** A Standard Schema, such as one of zod or valibot. It checks and does not transform. */
  validate?: StandardSchema;
  /** Saves a copy, for `persist`. What it returns, if anything, is the result. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a function that only saves returns nothing.
  persist?: (copy: T) => T | void | Promise<T | void>;
}

/**
 * The options of {@link createRegistry}.
 *
 * @example
 * const options: RegistryOptions = { cloner: createCloner({ constants: 'share' }) };
 */
export interface RegistryOptions {
  cloner?: Cloner;
}

/**
 * The options of a registry's `pool`.
 *
 * @example
 * const options: PoolOptions<Bullet> = { size: 100, reset: 'template' };
 */
export interface PoolOptions<T> {
  /** How many copies it builds up front, and the most that it holds. */
  size: number;
  /**
   * Readies a released object for its next use. `'template'` puts it back to the template in place.
   * Without it, a new copy takes the object's place.
   */
  reset?: 'template' | ((object: T) => void);
}

/**
 * Copies that are built ahead of time.
 *
 * @example
 * const bullets: Pool<Bullet> = registry.pool('bullet', { size: 100, reset: 'template' });
 * bullets.release(bullets.acquireWith({ speed: 9 }));
 */
export interface Pool<T> {
  /** Takes a copy out, or makes one if there is none. */
  acquire(): T;
  /** The same, with overrides. */
  acquireWith(...overrides: OverrideList<T, Untyped>): T;
  /** Gives an acquired object back. */
  release(object: T): void;
  /** How many copies it holds now. */
  readonly available: number;
}

/**
 * What a registry's `describe` returns.
 *
 * @example
 * const { type, derivedFrom }: Description = registry.describe('admin');
 */
export interface Description {
  name: string;
  /** The template's class. `undefined` if it has none, is a factory's, or is lazy and not built yet. */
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

/** The same, but a declared type's template need not have the keys that its `uses` fills. */
type Lacking<Templates, N, Used extends PropertyKey> = [Used] extends [never]
  ? Bound<Templates, N>
  : Omit<Bound<Templates, N>, Used> & Partial<Bound<Templates, N>>;

/** Options, from which the keys of `uses` are inferred. */
type Naming<Options, Used extends PropertyKey> =
  Options | (Options & { uses: { readonly [K in Used]: unknown } });

type Held<Templates, N, T> = N extends keyof Templates ? Templates[N] : T;

/** For a name with a type of its own: the keys that a variant must set, as its base's do not fit. */
type Unmet<Templates, N, Base> = N extends keyof Templates
  ? [Base] extends [Templates[N]]
    ? unknown
    : Templates[N] extends Base
      ? {
          [K in keyof Templates[N] as Base extends Pick<Templates[N], K>
            ? never
            : K]-?: Templates[N][K];
        }
      : { 'The base is of another type than this name': never }
  : unknown;

/**
 * The part of a registry that makes copies, as `pick` returns it.
 *
 * @example
 * const spawn = (prefabs: RegistryView<{ orc: Enemy }>) => prefabs.create('orc');
 */
export interface RegistryView<Templates = NoTemplates> extends Creating<Templates> {
  /**
   * Creates a copy and saves it with the `persist` option, after all that it `uses`.
   *
   * @example
   * const order = await registry.persist('order', { user: { role: 'admin' } });
   */
  persist<N extends keyof Templates & string>(
    name: N,
    ...overrides: OverrideList<Templates[N], Templates>
  ): Promise<Templates[N]>;
  /** `persist`, `count` times, one after another. */
  persistMany<N extends keyof Templates & string>(
    name: N,
    count: number,
    ...overrides: OverrideList<Templates[N], Templates>
  ): Promise<Templates[N][]>;
  /**
   * `create` for one name, looked up once. Its arguments are overrides, so wrap it for a DI container.
   *
   * @example
   * const provide = registry.provider('invoice');
   * container.register('invoice', { useFactory: () => provide() });
   */
  provider<N extends keyof Templates & string>(
    name: N,
  ): (...overrides: OverrideList<Templates[N], Templates>) => Templates[N];
  /**
   * A pool of copies of one template.
   *
   * @example
   * const bullets = registry.pool('bullet', { size: 100, reset: 'template' });
   */
  pool<N extends keyof Templates & string>(
    name: N,
    options: PoolOptions<Templates[N]>,
  ): Pool<Templates[N]>;
  has(name: string): name is keyof Templates & string;
  /** Every name that `create` takes, in the order of registration. */
  names(): (keyof Templates & string)[];
  /** Tells what a name stands for. It builds nothing. */
  describe(name: keyof Templates & string): Description;
  /**
   * A registry that sees this one, may shadow its names, and never changes it.
   *
   * @example
   * const forThisTest = registry.child().register('clock', fixedClock);
   */
  child(): Registry<Templates>;
  /** A read-only view of just these names. */
  pick<N extends keyof Templates & string>(...names: N[]): RegistryView<Pick<Templates, N>>;
}

/**
 * Templates by name. `Names` is what `register` takes: any string, or the declared names.
 *
 * @example
 * const registerUsers = (registry: Registry<{ user: User }>) => registry.register('user', new User());
 */
export interface Registry<Templates = NoTemplates, Names extends string = string>
  extends RegistryView<Templates> {
  /**
   * Adds a template. It takes its snapshot now, so that a bad template fails at start-up.
   *
   * @example
   * registry.register('user', new User(), { fresh: ({ sequence }) => ({ id: sequence }) });
   */
  register<
    N extends Names,
    T extends Lacking<Templates, N, Used>,
    Used extends keyof Bound<Templates, N> = never,
  >(
    name: N,
    template: T,
    options?: Naming<NoInfer<EntryOptions<Held<Templates, N, T>, Templates>>, Used>,
  ): Registry<With<Templates, N, T>, Names>;
  /**
   * Adds a template that `build` makes at first use. If it throws, the next use tries again.
   *
   * @example
   * registry.registerLazy('map', () => loadMap('forest'));
   */
  registerLazy<N extends Names, T extends Bound<Templates, N>>(
    name: N,
    build: () => T,
    options?: NoInfer<EntryOptions<Held<Templates, N, T>, Templates>>,
  ): Registry<With<Templates, N, T>, Names>;
  /**
   * Adds a template that two builds prove right, now. What both hold is shared. What no copy could
   * repeat, such as a function over a build's own state, throws.
   *
   * @example
   * registry.registerChecked('price', () => new Price(100, Currency.EUR));
   */
  registerChecked<N extends Names, T extends Bound<Templates, N>>(
    name: N,
    build: () => T,
    options?: NoInfer<EntryOptions<Held<Templates, N, T>, Templates>>,
  ): Registry<With<Templates, N, T>, Names>;
  /**
   * Adds a name whose builder runs for each copy, so that it is right for any object.
   *
   * @example
   * registry.registerFactory('account', ({ sequence }) => new Account(sequence));
   */
  registerFactory<N extends Names, T extends Bound<Templates, N>>(
    name: N,
    build: (context: Context<NoInfer<Held<Templates, N, Untyped>>, Templates>) => T,
    options?: NoInfer<EntryOptions<Held<Templates, N, T>, Templates>>,
  ): Registry<With<Templates, N, T>, Names>;
  /**
   * Adds a variant: the base's template with overrides, and the base's options and sequence.
   *
   * @example
   * registry.derive('admin', 'user', { role: 'admin' });
   */
  derive<N extends string, Base extends keyof Templates & string>(
    name: N,
    base: Base,
    overrides: WholeOverride<Templates[Base], Templates> &
      NoInfer<Unmet<Templates, N, Templates[Base]>>,
    options?: EntryOptions<Templates[Base], Templates>,
  ): Registry<With<Templates, N, Templates[Base]>, Names>;
  /**
   * Adds a name that follows `target`, also where a child shadows it.
   *
   * @example
   * registry.alias('visitor', 'user');
   */
  alias<N extends string, Target extends keyof Templates & string>(
    name: N,
    target: Target & NoInfer<Unmet<Templates, N, Templates[Target]>>,
  ): Registry<With<Templates, N, Templates[Target]>, Names>;
  /**
   * Swaps the template of one of this registry's names, all or nothing. Whatever depends on it follows.
   *
   * @example
   * registry.update('orc', { ...orc, health: 40 });
   */
  update<N extends keyof Templates & string>(name: N, template: Templates[N]): this;
  /** Removes a name with its aliases. Returns whether this registry itself had it. */
  unregister(name: string): boolean;
  /** Ends registration. It throws if a `uses` names a template that is not there. */
  seal(): this;
  /** Starts the sequence of one name, which its variants share, again at 1. */
  resetSequence(name: keyof Templates & string): void;
  /** Starts every sequence again at 1. */
  resetSequences(): void;
}

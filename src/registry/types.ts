import type { Cloner } from '../cloner/cloner.js';
import type {
  Bound,
  BoundExceptUsed,
  FitsDeclared,
  ForeignKeys,
  GivenOptions,
  Held,
  Persisted,
  RelationsOf,
  Saveable,
  With,
  WithLearned,
} from './chain-types.js';
import type {
  Context,
  Creating,
  NoTemplates,
  OverrideList,
  RelatedPatch,
  Untyped,
  WholeOverride,
} from './copy-types.js';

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
  // `Item` is always `T`. As a parameter, it lets a pool of a subtype be a pool of its base type.
  acquireWith<Item extends T = T>(...overrides: OverrideList<NoInfer<Item>, Untyped>): T;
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

/**
 * The part of a registry that makes copies, as `pick` returns it.
 *
 * @example
 * const spawn = (prefabs: RegistryView<{ orc: Enemy }>) => prefabs.create('orc');
 */
export interface RegistryView<Templates = NoTemplates, Learned = NoTemplates>
  extends Creating<Templates, Learned> {
  /**
   * Creates a copy and saves it with the `persist` option: after its parents, and before its children.
   *
   * @example
   * const order = await registry.persist('order', { user: { role: 'admin' } });
   */
  persist<N extends keyof Templates & string>(
    name: N,
    ...overrides: OverrideList<Templates[N], Templates, RelatedPatch<Templates, Learned, N>>
  ): Promise<Persisted<Templates, Learned, N>>;
  /** `persist`, `count` times, one after another. */
  persistMany<N extends keyof Templates & string>(
    name: N,
    count: number,
    ...overrides: OverrideList<Templates[N], Templates, RelatedPatch<Templates, Learned, N>>
  ): Promise<Persisted<Templates, Learned, N>[]>;
  /**
   * `create` for one name, looked up once. Its arguments are overrides, so wrap it for a DI container.
   *
   * @example
   * const provide = registry.provider('invoice');
   * container.register('invoice', { useFactory: () => provide() });
   */
  provider<N extends keyof Templates & string>(
    name: N,
  ): (
    ...overrides: OverrideList<Templates[N], Templates, RelatedPatch<Templates, Learned, N>>
  ) => Templates[N];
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
  child(): Registry<Templates, string, Learned>;
  /** A read-only view of just these names. */
  pick<N extends keyof Templates & string>(
    ...names: N[]
  ): RegistryView<Pick<Templates, N>, Learned>;
}

/**
 * Templates by name. `Names` is what `register` takes: any string, or the declared names.
 * `Learned` is inferred along a chain: what each name's `persist` gives, and where its relations are.
 *
 * @example
 * const registerUsers = (registry: Registry<{ user: User }>) => registry.register('user', new User());
 */
export interface Registry<
  Templates = NoTemplates,
  Names extends string = string,
  Learned = NoTemplates,
> extends RegistryView<Templates, Learned> {
  /**
   * Adds a template. It takes its snapshot now, so that a bad template fails at start-up.
   *
   * @example
   * registry.register('user', new User(), { fresh: ({ sequence }) => ({ id: sequence }) });
   */
  register<
    N extends Names,
    T extends BoundExceptUsed<Templates, N, Used | ForeignKeys<GivenUses>>,
    Used extends keyof Bound<Templates, N> = never,
    Returned extends Saveable<Held<Templates, N, T>> = void,
    GivenUses = unknown,
  >(
    name: N,
    template: T,
    options?: GivenOptions<Held<Templates, N, T>, Templates, Returned, GivenUses, Used>,
  ): Registry<
    With<Templates, N, T>,
    Names,
    WithLearned<Templates, Learned, N, Held<Templates, N, T>, Returned, GivenUses>
  >;
  /**
   * Adds a template that `build` makes at first use. If it throws, the next use tries again.
   *
   * @example
   * registry.registerLazy('map', () => loadMap('forest'));
   */
  registerLazy<
    N extends Names,
    T extends BoundExceptUsed<Templates, N, keyof GivenUses | ForeignKeys<GivenUses>>,
    Returned extends Saveable<Held<Templates, N, T>> = void,
    GivenUses = unknown,
  >(
    name: N,
    build: () => T,
    options?: GivenOptions<Held<Templates, N, T>, Templates, Returned, GivenUses>,
  ): Registry<
    With<Templates, N, T>,
    Names,
    WithLearned<Templates, Learned, N, Held<Templates, N, T>, Returned, GivenUses>
  >;
  /**
   * Adds a template after comparing two builds of it, now. What both hold is shared. What no copy could
   * repeat, such as a function over a build's own state, throws.
   *
   * @example
   * registry.registerChecked('price', () => new Price(100, Currency.EUR));
   */
  registerChecked<
    N extends Names,
    T extends BoundExceptUsed<Templates, N, keyof GivenUses | ForeignKeys<GivenUses>>,
    Returned extends Saveable<Held<Templates, N, T>> = void,
    GivenUses = unknown,
  >(
    name: N,
    build: () => T,
    options?: GivenOptions<Held<Templates, N, T>, Templates, Returned, GivenUses>,
  ): Registry<
    With<Templates, N, T>,
    Names,
    WithLearned<Templates, Learned, N, Held<Templates, N, T>, Returned, GivenUses>
  >;
  /**
   * Adds a name whose builder runs for each copy, so nothing is copied. `persist` awaits the builder.
   *
   * @example
   * registry.registerFactory('account', ({ sequence }) => new Account(sequence));
   */
  registerFactory<
    N extends Names,
    T extends BoundExceptUsed<Templates, N, keyof GivenUses | ForeignKeys<GivenUses>>,
    Returned extends Saveable<Held<Templates, N, T>> = void,
    GivenUses = unknown,
  >(
    name: N,
    build: (context: Context<NoInfer<Held<Templates, N, Untyped>>, Templates>) => T | Promise<T>,
    options?: GivenOptions<Held<Templates, N, T>, Templates, Returned, GivenUses>,
  ): Registry<
    With<Templates, N, T>,
    Names,
    WithLearned<Templates, Learned, N, Held<Templates, N, T>, Returned, GivenUses>
  >;
  /**
   * Adds a variant: the base's template with overrides, and the base's options and sequence.
   *
   * @example
   * registry.derive('admin', 'user', { role: 'admin' });
   */
  derive<
    N extends string,
    Base extends keyof Templates & string,
    Returned extends Saveable<Templates[Base]> = void,
    GivenUses = unknown,
  >(
    name: N,
    base: Base,
    overrides: (
      | WholeOverride<Templates[Base], Templates>
      | RelatedPatch<Templates, Learned, Base>
    ) &
      FitsDeclared<Templates, N, Templates[Base]>,
    options?: GivenOptions<Templates[Base], Templates, Returned, GivenUses>,
  ): Registry<
    With<Templates, N, Templates[Base]>,
    Names,
    WithLearned<
      Templates,
      Learned,
      N,
      Held<Templates, N, Persisted<Templates, Learned, Base>>,
      Returned,
      GivenUses,
      RelationsOf<Learned, Base>
    >
  >;
  /**
   * Adds a name that follows `target`, also where a child shadows it.
   *
   * @example
   * registry.alias('visitor', 'user');
   */
  alias<N extends string, Target extends keyof Templates & string>(
    name: N,
    target: Target & FitsDeclared<Templates, N, Templates[Target]>,
  ): Registry<
    With<Templates, N, Templates[Target]>,
    Names,
    WithLearned<
      Templates,
      Learned,
      N,
      Held<Templates, N, Persisted<Templates, Learned, Target>>,
      void,
      unknown,
      RelationsOf<Learned, Target>
    >
  >;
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
  /** Starts the sequence of one name, which its variants share, again at `first`, or at 1. */
  resetSequence(name: keyof Templates & string, first: number | undefined): void;
  resetSequence(name: keyof Templates & string): void;
  /**
   * Starts every sequence again at `first`, or at 1.
   *
   * @example
   * registry.resetSequences(workerId * 1_000_000);
   */
  resetSequences(first: number | undefined): void;
  resetSequences(): void;
}

import type {
  AnyRelation,
  AtRelation,
  Context,
  EntryOptions,
  NoTemplates,
  Overrides,
  Untyped,
} from './copy-types.js';
import type { RelationTo } from './relate.js';

/* Works out how the type of a registry grows along a chain of calls. */

export type With<Templates, N extends string, T> = N extends keyof Templates
  ? Templates
  : Templates & { [K in N]: T };

/** What a name is bound to hold: anything, unless it is declared or inherited. */
export type Bound<Templates, N> = N extends keyof Templates ? Templates[N] : unknown;

/**
 * The same, but a declared type's template need not have the keys that its `uses` fills. The whole
 * type stands apart, as generic code cannot decide the condition.
 */
export type BoundExceptUsed<Templates, N, Used extends PropertyKey> =
  | Bound<Templates, N>
  | ([Used] extends [never]
      ? never
      : Omit<Bound<Templates, N>, Used> & Partial<Bound<Templates, N>>);

export type Held<Templates, N, T> = N extends keyof Templates ? Templates[N] : T;

/** For a name with a type of its own: the keys that a variant must set, as its base's do not fit. */
type UnmetKeys<Templates, N, Base> = N extends keyof Templates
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
 * What a variant or an alias must meet. Generic code cannot know whether a name is declared, and is
 * let through: the compiler reads an undecided index as its one branch that is not `any`.
 */
export type FitsDeclared<Templates, N, Base, Demand = UnmetKeys<Templates, N, Base>> = NoInfer<
  { met: unknown; [index: number]: Demand }[unknown extends Demand ? 'met' : Untyped]
>;

/** What a `persist` option may return: the copy, a saved record, or nothing. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function that only saves returns nothing.
export type Saveable<T> = T | (object & { then?: never }) | void;

/** The options as a call takes them. It infers the `uses`, their keys, and what `persist` returns. */
export type GivenOptions<
  T,
  Templates,
  Returned,
  GivenUses,
  Used extends PropertyKey = never,
> = NoInfer<Omit<EntryOptions<T, Templates>, 'fresh' | 'persist'>> & {
  /** Overrides for each copy. Only `persist` awaits a Promise of them. */
  fresh?: NoInfer<(context: Context<T, Templates>) => Overrides<T> | Promise<Overrides<T>>>;
  /** Saves a copy, for `persist`. What it returns, if anything, is the result. */
  persist?: (copy: NoInfer<T>) => Returned | NoInfer<T> | PromiseLike<Returned | NoInfer<T>>;
} & Inferring<GivenUses, { uses?: GivenUses & { readonly [K in Used]: unknown } }>;

/** A type that is only inferred from. It then comes to nothing, and so lets no misspelt key through. */
type Inferring<Parameter, Source> = [Parameter] extends [unknown] ? unknown : Source;

/** The keys of a `uses` that hold relations of a kind. */
type KeysOfKind<GivenUses, Kind> = {
  [K in keyof GivenUses]-?: GivenUses[K] extends AnyRelation<Kind> ? K : never;
}[keyof GivenUses];

/** The keys that the `belongsTo` relations of a `uses` fill, beside their own. */
export type ForeignKeys<GivenUses> = {
  [K in keyof GivenUses]-?: GivenUses[K] extends RelationTo<
    'belongsTo',
    unknown,
    infer Key extends string,
    unknown
  >
    ? Key
    : never;
}[keyof GivenUses];

/** The result of `persist` for a name. It is looked up, so that a generic name gives a usable type. */
export type Persisted<Templates, Learned, N extends keyof Templates> = [keyof Learned] extends [
  never,
]
  ? Templates[N]
  : { [Name in keyof Templates]: SavedAs<Templates, Learned, Name> }[N];

/** `Learned` is only ever tested, so it never hinders an assignment. */
type SavedAs<Templates, Learned, N extends keyof Templates> = [N & keyof Learned] extends [never]
  ? Templates[N]
  : Learned extends { [K in N]: { saved: infer Saved } }
    ? Saved
    : Templates[N];

export type RelationsOf<Learned, N extends PropertyKey> = Learned extends {
  [K in N]: { relations: infer Relations };
}
  ? Relations
  : NoTemplates;

/**
 * The keys whose type the compiler infers wrongly from a literal such as `{ ...post, state: 'live',
 * deleted: null }`. It makes `string` of the one, and only `null` of the other.
 */
type MisreadKeys<Row, T> = {
  [K in keyof Row & keyof T]: unknown extends Row[K]
    ? never
    : [T[K]] extends [Row[K]]
      ? [Row[K], string] extends [string, Row[K]]
        ? string extends T[K]
          ? never
          : K
        : never
      : [Row[K]] extends [T[K] & (null | undefined)]
        ? K
        : never;
}[keyof Row & keyof T];

/** A row, with the template's types at those keys. */
type WithTemplateTypes<Row, T, Keys = MisreadKeys<Row, T>> = [Keys] extends [never]
  ? Row
  : { [K in keyof Row]: K extends Keys & keyof T ? T[K] : Row[K] };

/** What a `persist` option gives, or `T` where it gives nothing, is untyped or only throws. */
type RowOf<Returned, T> = unknown extends Returned
  ? T
  : [Returned] extends [never]
    ? T
    : // biome-ignore lint/suspicious/noConfusingVoidType: a function that only saves returns nothing.
      Returned extends void | null
      ? T
      : WithTemplateTypes<Returned, T>;

/** A saved row with the children that it lacks, which `persist` puts on it. */
type WithChildren<
  Row,
  GivenUses,
  Templates,
  Learned,
  Keys extends keyof GivenUses = Exclude<KeysOfKind<GivenUses, 'hasMany' | 'hasOne'>, keyof Row>,
> = [Keys] extends [never]
  ? Row
  : Row & {
      -readonly [K in Keys]: GivenUses[K] extends AnyRelation<
        infer Kind,
        infer Name extends keyof Templates
      >
        ? Kind extends 'hasMany'
          ? Persisted<Templates, Learned, Name>[]
          : Persisted<Templates, Learned, Name>
        : never;
    };

/** Adds what the options of one name have told: what `persist` gives, and where its relations are. */
export type WithLearned<
  Templates,
  Learned,
  N extends string,
  Unsaved,
  Returned,
  GivenUses,
  Inherited = unknown,
> = Learned & {
  [K in N]: {
    saved: WithChildren<RowOf<Returned, Unsaved>, GivenUses, Templates, Learned>;
    relations: Inherited & {
      [Key in KeysOfKind<GivenUses, unknown>]: AtRelation<GivenUses[Key], Templates, Learned>;
    };
  };
};

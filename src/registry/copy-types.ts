import type { Replacement } from '../overrides/markers.js';
import type { RelationTo } from './relate.js';
import type { StandardSchema } from './validate.js';

/* The public types that describe one copy: its overrides, its context and its options. */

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

export type WholeOverride<T, Templates> = Overrides<T> | Each<T, Templates>;

export type OverrideList<T, Templates, Related = never> = (
  | WholeOverride<T, Templates>
  | Related
  | undefined
)[];

export type AnyRelation<Kind = unknown, Name = unknown> = RelationTo<
  Kind,
  Name,
  unknown,
  unknown,
  unknown
>;

/** What an override may have at a relation's place, besides a value of that place's type. */
export type AtRelation<Relation, Templates, Learned> =
  Relation extends AnyRelation<infer Kind, infer Name extends keyof Templates>
    ? Kind extends 'hasMany'
      ? readonly (Patch<Templates[Name]> | RelatedPatch<Templates, Learned, Name>)[]
      : Patch<Templates[Name]> | RelatedPatch<Templates, Learned, Name>
    : never;

/** An override that knows the relations of a name: partial children, or a record where an `idOf` is. */
export type RelatedPatch<Templates, Learned, N extends keyof Templates> = [
  N & keyof Learned,
] extends [never]
  ? never
  : Learned extends { [K in N]: { relations: infer Relations } }
    ? [keyof Relations] extends [never]
      ? never
      : {
          [K in keyof Templates[N]]?:
            | Patch<Templates[N][K]>
            | Replacement<Templates[N][K]>
            | Relations[K & keyof Relations];
        }
    : never;

/** For what is written apart from any registry, and so must fit each. */
// biome-ignore lint/suspicious/noExplicitAny: no other type does.
export type Untyped = any;

export type NoTemplates = Record<never, never>;

// The names' type is written out each time, so that a compile error lists them and not an alias.

/** The calls that make copies by name. */
export interface Creating<Templates, Learned = NoTemplates> {
  /**
   * A copy, after its parents, `fresh`, the overrides, `afterCreate`, `validate` and its children.
   *
   * @example
   * const admin = registry.create('user', { role: 'admin' });
   */
  create<N extends keyof Templates & string>(
    name: N,
    ...overrides: OverrideList<Templates[N], Templates, RelatedPatch<Templates, Learned, N>>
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
    ...overrides: OverrideList<Templates[N], Templates, RelatedPatch<Templates, Learned, N>>
  ): Templates[N][];
  /**
   * In an override, stands for a copy that is still to be made. Each result gets its own, and
   * `persist` saves it. It has the copy's type, so that it fits wherever a copy does.
   *
   * @example
   * await registry.persist('task', { author: registry.copyOf('admin', { name: 'Ada' }) });
   */
  copyOf<N extends keyof Templates & string>(
    name: N,
    ...overrides: OverrideList<Templates[N], Templates, RelatedPatch<Templates, Learned, N>>
  ): Templates[N];
  /**
   * The same for a list of `count` copies.
   *
   * @example
   * await registry.persist('task', { comments: registry.copiesOf('comment', 3) });
   */
  copiesOf<N extends keyof Templates & string>(
    name: N,
    count: number,
    ...overrides: OverrideList<Templates[N], Templates, RelatedPatch<Templates, Learned, N>>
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

/** The keys of an object, or of any member of a union. */
type KeyOf<T> = T extends unknown ? keyof T : never;

/** A key that may hold an id. A database may add `id` to a template that lacks it. */
type IdKey<T> = KeyOf<T> | 'id';

type ParentOf<Kind, Name, Holder, Templates> = Name extends keyof Templates
  ? RelationTo<Kind, Name, KeyOf<Holder>, IdKey<Templates[Name]>>
  : never;

type ChildOf<Kind, Name, Holder, Templates> = Name extends keyof Templates
  ? RelationTo<Kind, Name, KeyOf<Templates[Name]>, IdKey<Holder>, KeyOf<Templates[Name]>>
  : never;

type ItemOf<Place> = Place extends readonly (infer Item)[] ? Item : never;

type Use<Place, Templates, Holder = never> =
  | NamesFor<Place, Templates>
  | UsesBelow<Place, Templates>
  | ParentOf<'belongsTo', NamesFor<Place, Templates>, Holder, Templates>
  | ParentOf<'idOf', keyof Templates & string, Holder, Templates>
  | ChildOf<'hasOne', NamesFor<Place, Templates>, Holder, Templates>
  | ChildOf<'hasMany', NamesFor<ItemOf<Place>, Templates>, Holder, Templates>;

/**
 * The places of a `T` that are filled from other templates, by a name or by a relation.
 *
 * @example
 * const uses: Uses<Order, Templates> = { user: 'user', lines: ['line', 'line'] };
 */
export type Uses<T, Templates> = { readonly [K in keyof T]?: Use<T[K], Templates, T> };

/**
 * The options of one template. `Templates` are the names that its functions and its `uses` may name.
 *
 * @example
 * const numbered: EntryOptions<User> = { fresh: ({ sequence }) => ({ id: sequence }) };
 */
export interface EntryOptions<T, Templates = Untyped> {
  /** Copies the template in the cloner's place. It also takes the snapshot. */
  copy?: (template: T) => T;
  /** Fills these places of each copy from other templates, by a name or by a relation. */
  uses?: Uses<T, Templates>;
  /** Within one result, every relation to this name that has no overrides gets the same copy. */
  reuse?: boolean;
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

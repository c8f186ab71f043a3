// Uses of the types that compiled with release 2, and that its own type tests do not cover.
import {
  type Context,
  type CopyContext,
  classRule,
  createRegistry,
  type Each,
  type EntryOptions,
  each,
  type Overrides,
  type Pool,
  type Registry,
  type RegistryView,
  type Uses,
} from 'protoclone';
import { type ConfigOptions, registerConfig } from 'protoclone/class-transformer';
import { createSerializer } from 'protoclone/serialize';
import {
  assertCopyable,
  type CompareOptions,
  type Difference,
  type GraphKind,
  type LawOptions,
} from 'protoclone/testing';

interface User {
  id: number;
  name: string;
}
interface Post {
  id: number;
  author: User;
  editors: User[];
  meta: { owner: User | null };
}
interface Names {
  user: User;
  post: Post;
}
declare const user: User;
declare const post: Post;
declare const declared: Registry<Names>;
declare const pool: Pool<User>;
declare const context: Context<Post, Names>;
declare function save<T>(row: T): Promise<T>;

const uses: Uses<Post, Names> = { author: 'user', editors: ['user'], meta: { owner: 'user' } };
const options: EntryOptions<Post, Names> = { uses, persist: save };
const numbered: Each<User, Names> = each(({ sequence }) => ({ id: sequence }));

export const keptOptions = declared
  .child()
  .register('post', post, options)
  .derive('post', 'post', {}, options);
export const keptUses = declared.child().register('post', post, { uses });
export const keptEach = declared.create('user', numbered);
export const withoutUsedKey = createRegistry<Names>().register(
  'post',
  { id: 0, editors: [], meta: { owner: null } },
  { uses: { author: 'user' } },
);
export const explicitTypeArguments = createRegistry<Names>().register<
  'post',
  Omit<Post, 'author'>,
  'author'
>('post', post, { uses: { author: 'user' } });
export const explicitBuilders = createRegistry()
  .registerFactory<'made', User>('made', () => user)
  .registerChecked<'checked', User>('checked', () => user);
export const persistedAsTemplate: Promise<User> = createRegistry()
  .register('user', user, { persist: save })
  .persist('user');
export const persistedByVoid: Promise<User[]> = createRegistry()
  .register('user', user, { persist: async () => {} })
  .persistMany('user', 2);
export const persistedSometimes: Promise<User> = createRegistry()
  .register('user', user, { persist: (row) => (row.id ? row : undefined) })
  .persist('user');
export const persistedAsSubtype: Promise<User> = createRegistry()
  .register('user', user, { persist: (row) => ({ ...row, saved: true }) })
  .derive('named', 'user', {})
  .alias('other', 'named')
  .persist('other');
export const persistingChainAsDeclared: Registry<{ user: User }> = createRegistry().register(
  'user',
  user,
  { persist: save },
);
export const persistedInOverride = async () =>
  declared.persist('post', { author: await declared.persist('user') });
export const persistInGeneric = <M, N extends keyof M & string>(
  r: RegistryView<M>,
  name: N,
  ...overrides: Overrides<M[N]>[]
): Promise<M[N]> => r.persist(name, ...overrides);
export const persistAnyType = <T extends object>(template: T, given: EntryOptions<T>): Promise<T> =>
  createRegistry().register('item', template, given).persist('item');
export const saveAnyType = <T extends object>(template: T): Promise<T> =>
  createRegistry().register('item', template, { persist: save }).persist('item');
export const updateInGeneric = <M, N extends keyof M & string>(
  r: Registry<M>,
  name: N,
  template: M[N],
): Registry<M> => r.update(name, template);
export const factoryOfAnyType = <T extends object>(build: (context: Context) => T): T =>
  createRegistry().registerFactory('item', build).create('item');
export const factoryIsSynchronous: User = createRegistry()
  .registerFactory('user', ({ sequence }) => ({ ...user, id: sequence }))
  .create('user');
export const usesAlongChain: Post = createRegistry()
  .register('user', user)
  .register('post', post, { uses: { author: 'user', editors: ['user', 'user'] } })
  .create('post', { author: { name: 'Ada' } });
export const givenOverrides: [string | undefined, number, User] = [
  context.overrides.author?.name,
  context.index,
  context.create('user'),
];
export const freshByHand: Overrides<Post> | undefined = options.fresh?.(context);
export const persistByHand = async (): Promise<Post> => (await options.persist?.(post)) ?? post;
export const afterCreateByHand = options.afterCreate?.(post, context);
export const wrappedFresh: EntryOptions<Post, Names> = {
  fresh: (given) => options.fresh?.(given) ?? {},
};
export const spreadOverrides = (given: Overrides<User>[]): User =>
  pool.acquireWith(...given, numbered);
export const resetInHook: (task: { name: string }) => void = declared.resetSequences;
export const resetForEachName = declared.names().forEach(declared.resetSequence);
export const typedConfigOptions = (given: ConfigOptions<Names>) =>
  registerConfig(declared, '{}', { classes: given.classes, options: given.options });
export const loadWithPersist: Promise<User> = createSerializer()
  .load<Names>('', { user: { persist: save } })
  .persist('user');
export const ruleByHook = classRule(Date, {
  copy: (source, copying: CopyContext) => copying.remember(new Date(source)),
});
export const lawOptions = (given: CompareOptions): LawOptions<User> => ({ ...given, seed: 1 });
export const copyable = (given: CompareOptions): void => assertCopyable(() => user, given);
export const laws: Record<Difference['law'], number> = {
  equal: 0,
  independent: 0,
  sharing: 0,
  behaviour: 0,
};
export const kinds: GraphKind[] = [
  'sealed',
  'arguments',
  'formData',
  'immutable',
  'constant',
  'boundMethod',
  'tiedFunction',
];

type Article = { id: number; state: 'draft' | 'live'; deleted: Date | null };
type Tables = { user: User; article: Article };
const article: Article = { id: 0, state: 'draft', deleted: null };
const tables = createRegistry<Tables>()
  .register('user', user, { persist: (row) => row })
  .register('article', article);
export const seed = <N extends keyof Tables>(name: N): Promise<Tables[N]> => tables.persist(name);

const articles = createRegistry()
  .register('live', article, { persist: async (row) => ({ ...row, state: 'live' }) })
  .register('kept', article, { persist: async (row) => ({ ...row, deleted: null }) })
  .register('offline', article, {
    persist: () => {
      throw new Error('no database');
    },
  });
export const live: Promise<Article> = articles.persist('live');
export const deletedAt = articles.persist('kept').then(({ deleted }) => deleted?.getTime());
export const offlineId = articles.persist('offline').then((row) => row.id);

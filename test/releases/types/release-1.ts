// Uses of the types that compiled with release 1, and that its own type tests do not cover.
import {
  type Cloner,
  classRule,
  createCloner,
  createRegistry,
  type Description,
  type EntryOptions,
  type Overrides,
  type Pool,
  type Registry,
  type RegistryView,
  ref,
  replace,
} from 'protoclone';
import { type ConfigOptions, registerConfig } from 'protoclone/class-transformer';
import { createSerializer } from 'protoclone/serialize';
import { checkRegistry, type GraphKind } from 'protoclone/testing';

interface User {
  id: number;
  name: string;
  address: { city: string };
}
interface Admin extends User {
  level: number;
}
declare const user: User;
declare const admin: Admin;
declare const users: Registry<{ user: User; admin: Admin }>;
declare const admins: Pool<Admin>;
declare const options: EntryOptions<User>;

export const aliasInGeneric = <M extends { user: User }>(r: Registry<M>) =>
  r.alias('default', 'user');
export const deriveInGeneric = <M extends { user: User }>(r: Registry<M>) =>
  r.derive('named', 'user', (copy) => {
    copy.name = 'Ada';
  });
export const registerInGeneric = <M extends object>(r: Registry<M>, t: any) => r.register('x', t);
export const registerLazyInGeneric = <M extends object>(r: Registry<M>, t: any) =>
  r.registerLazy('x', () => t);
export const createInGeneric = <M, N extends keyof M & string>(
  r: RegistryView<M>,
  name: N,
  ...overrides: Overrides<M[N]>[]
): M[N] => r.create(name, ...overrides);
export const aliasOfAnyName = <M, N extends string>(
  r: Registry<M>,
  name: N,
  target: keyof M & string,
) => r.alias(name, target);
export const deriveOfAnyName = <M, N extends string, B extends keyof M & string>(
  r: Registry<M>,
  name: N,
  base: B,
  override: Overrides<M[B]>,
) => r.derive(name, base, override);
export const registerAnyType = <T extends object>(template: T, given?: EntryOptions<T>) =>
  createRegistry().register('item', template, given);
export const registerAnyValue = <T>(template: T): T =>
  createRegistry().register('item', template).create('item');
export const registerDeclaredType = <T extends object>(template: T, given: EntryOptions<T>) =>
  createRegistry<{ item: T }>().register('item', template, given);
export const deriveDeclaredType = <T extends object>(
  r: Registry<{ base: T; variant: T }>,
  override: Overrides<T>,
) => r.derive('variant', 'base', override);
export const aliasDeclaredType = <T extends object>(r: Registry<{ base: T; other: T }>) =>
  r.alias('other', 'base');
export const deriveAlongChain = <T extends object>(template: T, override: Overrides<T>) =>
  createRegistry()
    .register('base', template)
    .derive('variant', 'base', override)
    .alias('other', 'base');
export const registerInRecord = <T>(r: Registry<Record<string, T>>, name: string, template: T) =>
  r.register(name, template);
export const aliasInRecord = <T>(r: Registry<Record<string, T>>, name: string) =>
  r.alias(name, 'base');
export const deriveInRecord = (r: Registry<Record<string, User>>, name: string) =>
  r.derive(name, 'base', { name }).alias('other', name);
export const anyRegistry = (r: Registry<any>) =>
  r.register('a', user).derive('b', 'a', { id: 1 }).alias('c', 'b');
export const registerByKey = <M extends object, N extends keyof M & string>(
  r: Registry<M>,
  name: N,
  template: M[N],
) => r.register(name, template as never);
export const poolOfAnyName = <M, N extends keyof M & string>(r: Registry<M>, name: N): Pool<M[N]> =>
  r.pool(name, { size: 1 });
export const providerOfAnyName = <M, N extends keyof M & string>(
  r: Registry<M>,
  name: N,
): ((override?: Overrides<M[N]>) => M[N]) => r.provider(name);
export const widerPool: Pool<User> = admins;
export const unknownPool: Pool<unknown> = admins;
export const objectPool: Pool<object> = admins;
export const untypedRegistry: Registry<any> = users;
export const untypedView: RegistryView<any> = users;
export const chainAsDeclared: Registry<{ user: User }> = createRegistry().register('user', user);
export const declaredAsOpen: Registry<{ user: User }> = createRegistry<{ user: User }>();
export const keptOptions = createRegistry()
  .register('user', user, options)
  .derive('named', 'user', {}, options)
  .registerLazy('lazy', () => user, options);
export const optionsOfBase = createRegistry().register('admin', admin, {
  afterCreate: options.afterCreate,
});
export const wrappedFresh: EntryOptions<User> = {
  fresh: (context) => options.fresh?.(context) ?? {},
};
export const annotatedFresh: EntryOptions<User> = {
  fresh: (context: { sequence: number }) => ({ id: context.sequence }),
};
export const contextAsOverride = createRegistry().register(
  'row',
  { sequence: 0 },
  { fresh: (context) => context },
);
export const contextInOverride = createRegistry().register(
  'row',
  { meta: { sequence: 0 } },
  { fresh: (meta) => ({ meta }) },
);
export const explicitTypeArguments = createRegistry()
  .register<'user', User>('user', user)
  .registerLazy<'lazy', User>('lazy', () => user)
  .derive<'b', 'user'>('b', 'user', {})
  .alias<'c', 'b'>('c', 'b');
export const narrowingVariant = createRegistry<{ user: User; admin: Admin }>()
  .derive('user', 'admin', {})
  .alias('user', 'admin');
export const optionalKeyVariant = createRegistry<{ user: User; tagged: User & { tag?: string } }>()
  .derive('tagged', 'user', {})
  .alias('tagged', 'user');
export const unionMemberVariant = createRegistry<{
  post: { state: 'draft' | 'live' };
  live: { state: 'live' };
}>().derive('live', 'post', { state: 'live' });
export const shadowInChild = users.child().register('user', admin).derive('user', 'admin', {});
export const markers = users.create(
  'user',
  { address: replace({ city: '' }) },
  { address: ref(user.address) },
  undefined,
);
export const templatesOf = (r: typeof users extends Registry<infer M> ? M : never): User => r.user;
export const overrideParameter: Parameters<ReturnType<typeof users.provider<'user'>>>[0] = {
  id: 1,
};
export const ownCloner: Cloner = {
  clone: (v) => v,
  compile: (t) => () => t,
  extend: () => createCloner({ rules: [classRule(Date)] }),
};
export const ownDescription: Description = { name: '', type: undefined, lazy: false };
export const keptConfigOptions = (given: ConfigOptions) => registerConfig(users, '{}', given);
export const configInGeneric = <M>(r: Registry<M>, given: ConfigOptions): Registry<M> =>
  registerConfig(r, '{}', given);
export const configOfAnyRegistry = <R extends Registry<any>>(r: R, given?: ConfigOptions): R =>
  registerConfig(r, '{}', given);
export const configLiteralInGeneric = <R extends Registry<any>>(r: R): R =>
  registerConfig(r, '{}', { classes: { Date } });
export const loadWithOptions: User = createSerializer()
  .load<{ user: User }>('', { user: options })
  .create('user');
export const loadInGeneric = <M extends object>(
  given: { [N in keyof M]?: EntryOptions<M[N]> },
): Registry<M> => createSerializer().load<M>('', given);
export const checked = checkRegistry(users.pick('user'));
export const kinds: GraphKind[] = ['object', 'frozen'];
export const optionsOfUnknown: EntryOptions<any> = options;
export const returnsFromAfterCreate: EntryOptions<User> = { afterCreate: (copy) => copy.id++ };

export const providerOf = <V>(template: V, options?: EntryOptions<V>) =>
  createRegistry().register('it', template, options).provider('it');
export const lazyOf = <V>(build: () => V, options: EntryOptions<V>) =>
  createRegistry().registerLazy('it', build, options);
export const declaredOf = <V>(template: V, options: EntryOptions<V>) =>
  createRegistry<{ it: V }>().register('it', template, options);

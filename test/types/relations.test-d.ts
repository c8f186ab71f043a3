import {
  belongsTo,
  createRegistry,
  each,
  hasMany,
  hasOne,
  idOf,
  type Pool,
  type Registry,
  type RegistryView,
} from 'protoclone';
import { expectTypeOf, it } from 'vitest';

interface User {
  id?: number;
  name: string;
  orgId: number;
}
interface Comment {
  id?: number;
  text: string;
  taskId: number;
  task?: Task;
}
interface Task {
  id?: number;
  title: string;
  author?: User;
  authorId: number;
  comments?: Comment[];
  summary?: Comment | null;
}
type Row<T> = Required<Omit<T, 'author' | 'comments' | 'summary' | 'task'>>;
declare function insert<T>(row: T): Promise<Row<T>>;
declare const user: User;
declare const comment: Comment;
declare const task: Task;

const people = createRegistry()
  .register('org', { name: '', code: '' }, { reuse: true })
  .register('user', user, { uses: { orgId: idOf('org') }, persist: (row) => insert(row) })
  .derive('admin', 'user', { name: 'root' })
  .register('comment', comment, { persist: async (row) => await insert(row) });
const fixtures = people.register('task', task, {
  uses: {
    author: belongsTo('user', { foreignKey: 'authorId' }),
    comments: hasMany('comment', { count: 2, foreignKey: 'taskId', inverse: 'task' }),
    summary: hasOne('comment', { foreignKey: 'taskId', references: 'id' }),
  },
  persist: (row) => insert(row),
});

it('refuses a misspelt template, key or option of a relation', () => {
  people.register('task', task, { uses: { authorId: idOf('org', { references: 'code' }) } });
  // @ts-expect-error: no such template
  people.register('task', task, { uses: { author: belongsTo('usr') } });
  // @ts-expect-error: no such template
  people.register('task', task, { uses: { authorId: idOf('usr') } });
  // @ts-expect-error: no such place
  people.register('task', task, { uses: { autor: belongsTo('user') } });
  // @ts-expect-error: no such place, beside one that is there
  people.register('task', task, { uses: { author: 'user', coments: hasMany('comment') } });
  // @ts-expect-error: a comment is no user
  people.register('task', task, { uses: { author: belongsTo('comment') } });
  // @ts-expect-error: a task has no such key
  people.register('task', task, { uses: { author: belongsTo('user', { foreignKey: 'userId' }) } });
  // @ts-expect-error: an org has no such key
  people.register('task', task, { uses: { authorId: idOf('org', { references: 'cod' }) } });
  // @ts-expect-error: a comment has no such key
  people.register('task', task, { uses: { comments: hasMany('comment', { foreignKey: 'x' }) } });
  // @ts-expect-error: a comment has no such key
  people.register('task', task, { uses: { comments: hasMany('comment', { inverse: 'tsk' }) } });
  // @ts-expect-error: the place is no list
  people.register('task', task, { uses: { summary: hasMany('comment') } });
  // @ts-expect-error: hasOne has no count
  people.register('task', task, { uses: { summary: hasOne('comment', { count: 2 }) } });
  // @ts-expect-error: no such option
  people.register('task', task, { reuse: true, resue: true });
});

it('gives the type that the persist option returns, with the children', async () => {
  expectTypeOf(await fixtures.persist('user')).toEqualTypeOf<Row<User>>();
  expectTypeOf(await fixtures.persistMany('admin', 2)).toEqualTypeOf<Row<User>[]>();
  expectTypeOf(await fixtures.persist('org')).toEqualTypeOf<{ name: string; code: string }>();
  const saved = await fixtures.alias('default', 'task').child().pick('default').persist('default');
  expectTypeOf(saved.id).toEqualTypeOf<number>();
  expectTypeOf(saved.comments).toEqualTypeOf<Row<Comment>[]>();
  expectTypeOf(saved.summary).toEqualTypeOf<Row<Comment>>();
  expectTypeOf(saved).not.toHaveProperty('author');
  expectTypeOf(fixtures.create('task')).toEqualTypeOf<Task>();
});

it("gives the template's type where the option returns nothing, or anything", async () => {
  const registry = createRegistry()
    .register('quiet', user, { persist: async () => {} })
    .register('untyped', user, { persist: () => JSON.parse('') })
    .register('same', user, { persist: (row) => row });
  expectTypeOf(await registry.persist('quiet')).toEqualTypeOf<User>();
  expectTypeOf(await registry.persist('untyped')).toEqualTypeOf<User>();
  expectTypeOf(await registry.persist('same')).toEqualTypeOf<User>();
});

it('takes partial children, and a record where an idOf is', async () => {
  fixtures.create('task', { comments: [{ text: 'a' }, {}], author: { orgId: { name: 'a' } } });
  fixtures.derive('discussed', 'task', { comments: [{}] }).create('discussed', { comments: [{}] });
  fixtures.create('admin', { orgId: await fixtures.persist('org') });
  fixtures.pick('user').create('user', { orgId: await fixtures.persist('org') });
  fixtures.create('user', { orgId: fixtures.copyOf('org') }, { orgId: 1 });
  // @ts-expect-error: no such key
  fixtures.create('task', { comments: [{ txet: 'a' }] });
  // @ts-expect-error: no relation is there
  fixtures.create('comment', { taskId: {} });
});

it('types copyOf and copiesOf by name and by override', () => {
  fixtures.create('task', {
    author: fixtures.pick('admin').copyOf('admin', { name: 'a' }),
    comments: fixtures.copiesOf('comment', 3, { text: 'a' }),
  });
  fixtures.create(
    'task',
    each(({ copiesOf }) => ({ comments: copiesOf('comment', 3) })),
  );
  // @ts-expect-error: no such name
  fixtures.copyOf('admn');
  // @ts-expect-error: no such key
  fixtures.copiesOf('comment', 3, { txet: 'a' });
  // @ts-expect-error: a list of orgs is no list of comments
  fixtures.create('task', { comments: fixtures.copiesOf('org', 3) });
});

it('takes asynchronous functions', async () => {
  const registry = createRegistry()
    .register('user', user, { fresh: async ({ sequence }) => ({ id: sequence }) })
    .registerFactory('loaded', async () => user);
  expectTypeOf(await registry.persist('loaded')).toEqualTypeOf<User>();
  registry.persist(
    'user',
    each(async ({ index }) => ({ id: index })),
  );
  // @ts-expect-error: not a number
  registry.register('other', user, { fresh: async () => ({ id: 'a' }) });
});

it('lets declared templates point at one another, and leave out what relations fill', () => {
  const declared = createRegistry<{ user: User; task: Task; comment: Comment }>();
  declared.register(
    'task',
    { title: '' },
    {
      uses: {
        author: belongsTo('user', { foreignKey: 'authorId' }),
        comments: hasMany('comment', { foreignKey: 'taskId' }),
      },
    },
  );
  declared.register('comment', { text: '' }, { uses: { taskId: idOf('task') } });
  declared.registerFactory('comment', () => ({ text: '' }), { uses: { taskId: idOf('task') } });
  // @ts-expect-error: nothing fills taskId
  declared.registerFactory('comment', () => ({ text: '' }));
  // @ts-expect-error: nothing fills authorId
  declared.register('task', { title: '' }, { uses: { author: belongsTo('user') } });
});

it('keeps a chain assignable to a registry and a view of its templates', () => {
  const chain = createRegistry().register('user', user, { persist: (row) => insert(row) });
  expectTypeOf(chain).toExtend<Registry<{ user: User }>>();
  expectTypeOf(chain.pick('user')).toExtend<RegistryView<{ user: User }>>();
});

it('compiles generic code, which cannot know whether a name is declared', () => {
  const extend = <M extends { user: User }>(registry: Registry<M>) => [
    registry.alias('default', 'user'),
    registry.derive('named', 'user', (copy) => void copy.name),
  ];
  expectTypeOf(extend).toBeFunction();
  expectTypeOf<Pool<User & { level: number }>>().toExtend<Pool<User>>();
});

it('takes a first number for sequences', () => {
  fixtures.resetSequence('user', 1000);
  fixtures.resetSequences(1000);
  // @ts-expect-error: not a number
  fixtures.resetSequences('1000');
});

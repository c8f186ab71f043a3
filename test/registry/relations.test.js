import {
  belongsTo,
  CloneError,
  createRegistry,
  each,
  hasMany,
  hasOne,
  idOf,
  ref,
  replace,
} from 'protoclone';
import { checkRegistry } from 'protoclone/testing';
import { beforeEach, describe, expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { createDatabase } from './database.js';

let database;
let fixtures;
const numbered = ({ sequence }) => ({ id: sequence });
const rejectionOf = async (promise) => {
  const error = await promise.then(expect.unreachable, (reason) => reason);
  expect(error).toBeInstanceOf(CloneError);
  return error;
};

beforeEach(() => {
  database = createDatabase();
  const options = (table, more) => ({ fresh: numbered, persist: database.save(table), ...more });
  fixtures = createRegistry()
    .register('org', { name: 'Acme' }, options('orgs', { reuse: true }))
    .register('user', { role: 'member' }, options('users', { uses: { orgId: idOf('org') } }))
    .derive('admin', 'user', { role: 'admin' })
    .register('project', {}, options('projects', { uses: { orgId: idOf('org') } }))
    .register(
      'task',
      { title: 'Task' },
      options('tasks', {
        uses: {
          projectId: idOf('project'),
          author: belongsTo('user', { foreignKey: 'authorId' }),
          comments: hasMany('comment', { count: 2, foreignKey: 'taskId', inverse: 'task' }),
        },
      }),
    )
    .register(
      'comment',
      { text: 'Hello' },
      options('comments', { uses: { task: belongsTo('task', { foreignKey: 'taskId' }) } }),
    );
});

describe('parents', () => {
  it('fills the place and the foreign key, and only the id for idOf', () => {
    fixtures.resetSequence('user', 7);
    const task = fixtures.create('task');
    expect(task).toMatchObject({ projectId: 1, authorId: 7, author: { id: 7, orgId: 1 } });
    expect(database.order).toEqual([]);
  });

  it('saves parents, then the row, then its children', async () => {
    const task = await fixtures.persist('task');
    expect(database.order.join()).toBe('orgs,projects,users,tasks,comments,comments');
    expect(task).toMatchObject({ id: 100, projectId: 100, authorId: 100 });
    expect(task.comments).toMatchObject([{ taskId: 100 }, { taskId: 100 }]);
  });

  it('builds nothing for a key that is given, by the caller, a variant, an each or fresh', async () => {
    fixtures
      .derive('byVariant', 'task', { authorId: 5 })
      .derive('byFresh', 'task', {}, { fresh: () => ({ authorId: 5 }) });
    await fixtures.persist('task', { authorId: 5 });
    await fixtures.persist(
      'task',
      each(() => ({ authorId: 5 })),
    );
    await fixtures.persist('byVariant');
    await fixtures.persist('byFresh');
    expect(database.rows('tasks').map(({ authorId }) => authorId)).toEqual([5, 5, 5, 5]);
    expect(database.rows('users')).toEqual([]);
  });

  it('takes the key from a saved record, with or without ref, and saves it no second time', async () => {
    const admin = await fixtures.persist('admin');
    const project = await fixtures.persist('project', { orgId: admin.orgId });
    for (const author of [admin, ref(admin)]) {
      const task = await fixtures.persist('task', { author, projectId: project });
      expect(task).toMatchObject({ authorId: admin.id, projectId: project.id });
    }
    expect(database.counts()).toMatchObject({ orgs: 1, users: 1, projects: 1 });
    expect(fixtures.create('task', { author: admin }).author).toBe(admin);
  });

  it('takes an undefined key for one that was not given', async () => {
    const task = await fixtures.persist('task', { authorId: undefined, projectId: undefined });
    expect(task).toMatchObject({ authorId: 100, projectId: 100 });
    const keys = { authorId: 7, projectId: 7 };
    expect(
      fixtures.create('task', keys, { authorId: undefined, projectId: undefined }),
    ).toMatchObject(keys);
  });

  it('offers ref where a row with an id was saved a second time', async () => {
    const row = { id: 7, name: 'Read' };
    const unique = fixtures
      .child()
      .register('org', {}, { persist: () => Promise.reject(new Error('duplicate key')) });
    const { message } = await rejectionOf(unique.persist('user', { orgId: row }));
    expect(message).toMatch(/duplicate key.*"user" at orgId.*ref\(row\)/s);
    expect(await unique.persist('user', { orgId: ref(row) })).toMatchObject({ orgId: 7 });
  });

  it('takes null for no parent', () => {
    expect(fixtures.create('task', { author: null })).toMatchObject({
      author: null,
      authorId: null,
    });
  });

  it('passes a plain object on, through an idOf too', async () => {
    await fixtures.persist('task', { author: { role: 'guest', orgId: { name: 'Other' } } });
    expect(database.rows('users')).toMatchObject([{ role: 'guest', orgId: 101 }]);
    expect(database.rows('orgs')).toMatchObject([{ name: 'Acme' }, { name: 'Other' }]);
  });

  it('lets the later of a key and an object win', () => {
    const author = ref({ id: 9 });
    expect(fixtures.create('task', { authorId: 5 }, { author }).authorId).toBe(9);
    expect(fixtures.create('task', { author }, { authorId: 5 }).authorId).toBe(5);
  });

  it('reads another key of the parent with references', () => {
    const registry = createRegistry()
      .register('country', { code: 'FR' })
      .register('city', {}, { uses: { code: idOf('country', { references: 'code' }) } });
    expect(registry.create('city')).toEqual({ code: 'FR' });
  });

  it('hands what fresh sets in a parent to it before it is saved', async () => {
    fixtures.derive('signed', 'task', {}, { fresh: async () => ({ author: { role: 'signer' } }) });
    await fixtures.persist('signed');
    expect(database.rows('users')).toMatchObject([{ role: 'signer' }]);
  });

  it('shows the foreign key to afterCreate and to the schema', async () => {
    const seen = [];
    const validate = (copy) => seen.push(copy.authorId) && { value: copy };
    const options = { afterCreate: validate, validate: { '~standard': { version: 1, validate } } };
    await fixtures.derive('checked', 'task', {}, options).persist('checked');
    expect(seen).toEqual([100, 100]);
  });
});

describe('children', () => {
  it('points each at its parent, and so builds no other', () => {
    const task = fixtures.create('task');
    expect(task.comments.map(({ taskId }) => taskId)).toEqual([task.id, task.id]);
    for (const comment of task.comments) expect(comment.task).toBe(task);
    expect(fixtures.create('task').id).toBe(2);
  });

  it('gives the persist option no children, and puts them on what it returned', async () => {
    const given = [];
    const row = { id: 3 };
    const persist = (task) => given.push(task.comments) && row;
    const task = await fixtures
      .derive('plain', 'task', { comments: [{}] }, { persist })
      .persist('plain');
    expect([given, task === row]).toEqual([[undefined], true]);
    expect(task.comments).toMatchObject([{ taskId: 3 }]);
  });

  it('takes a list with one element for each child', () => {
    const existing = { text: 'mine' };
    const comments = [{ text: 'a' }, {}, fixtures.copyOf('comment', { text: 'c' }), ref(existing)];
    const task = fixtures.create('task', { comments });
    expect(task.comments.map(({ text }) => text)).toEqual(['a', 'Hello', 'c', 'mine']);
    expect(task.comments.map(({ taskId }) => taskId)).toEqual([1, 1, 1, undefined]);
    expect(task.comments[3]).toBe(existing);
    expect(fixtures.create('task', { comments: [] }).comments).toEqual([]);
  });

  it('makes one for hasOne, or none for null', async () => {
    const uses = { profile: hasOne('profile', { foreignKey: 'userId' }) };
    fixtures
      .register(
        'profile',
        { bio: '' },
        { uses: { userId: idOf('user') }, persist: database.save('profiles') },
      )
      .derive('known', 'user', {}, { uses });
    const user = await fixtures.persist('known', { profile: { bio: 'Hi' } });
    expect(user.profile).toEqual({ id: 100, bio: 'Hi', userId: user.id });
    expect((await fixtures.persist('known', { profile: null })).profile).toBe(null);
    expect(database.counts()).toMatchObject({ users: 2, profiles: 1 });
  });

  it('builds no other parent for the child of a copy that has no id', () => {
    const task = fixtures.create('task', { id: undefined });
    expect(task.comments).toMatchObject([{ taskId: undefined }, { taskId: undefined }]);
    expect(fixtures.create('task').id).toBe(2);
  });

  it('gives each child its index', () => {
    const comments = fixtures.copiesOf(
      'comment',
      3,
      each(({ index }) => ({ text: index })),
    );
    expect(fixtures.create('task', { comments }).comments.map(({ text }) => text)).toEqual([
      0, 1, 2,
    ]);
  });
});

describe('copyOf and copiesOf', () => {
  it('chooses a count and a variant, and saves them', async () => {
    const task = await fixtures.persist('task', {
      comments: fixtures.copiesOf('comment', 3),
      author: fixtures.copyOf('admin'),
    });
    expect(database.counts()).toEqual({ orgs: 1, projects: 1, users: 1, tasks: 1, comments: 3 });
    expect(database.rows('users')).toMatchObject([{ id: task.authorId, role: 'admin' }]);
  });

  it('gives each result its own, anywhere in an override, in a variant too', async () => {
    const watchers = {
      all: [fixtures.copyOf('user')],
      byName: new Map([['a', fixtures.copyOf('admin')]]),
    };
    fixtures.register('board', {}).derive('watched', 'board', { watchers });
    const boards = await fixtures.persistMany('watched', 2);
    expect(boards.map(({ watchers }) => [watchers.all[0].id, watchers.byName.get('a').id])).toEqual(
      [
        [100, 101],
        [102, 103],
      ],
    );
  });

  it('comes from the registry that was called, a view and a context included', () => {
    const author = fixtures.pick('admin').copyOf('admin');
    const child = fixtures.child().register('admin', { id: 'shadow' });
    expect(child.create('task', { author }).authorId).toBe('shadow');
    const byContext = each(({ copiesOf, copyOf }) => ({
      author: copyOf('admin'),
      comments: copiesOf('comment', 1),
    }));
    expect(child.create('task', byContext)).toMatchObject({ authorId: 'shadow', comments: [{}] });
  });

  it('builds nothing where a later override takes its place', async () => {
    fixtures.register('board', {});
    await fixtures.persist('board', { owner: fixtures.copyOf('user') }, { owner: null });
    expect(database.order).toEqual([]);
  });

  it('is refused in a template', () => {
    expect(errorOf(() => fixtures.register('bad', { a: fixtures.copyOf('user') })).message).toMatch(
      /for overrides/,
    );
  });
});

describe('reuse', () => {
  it('gives one result one copy, and each result of createMany its own', async () => {
    await fixtures.persistMany('task', 2);
    expect(database.rows('users').map(({ orgId }) => orgId)).toEqual([100, 101]);
    expect(database.rows('projects').map(({ orgId }) => orgId)).toEqual([100, 101]);
    expect(fixtures.createMany('task', 2).map(({ author }) => author.orgId)).toEqual([3, 4]);
  });

  it('gives the children of a reused copy that copy', async () => {
    const registry = createRegistry()
      .register(
        'team',
        {},
        {
          reuse: true,
          uses: { members: hasMany('member', { count: 2 }) },
          persist: database.save('teams'),
        },
      )
      .register(
        'member',
        {},
        { uses: { teamId: idOf('team') }, persist: database.save('members') },
      );
    await registry.persist('member');
    expect(database.rows('members').map(({ teamId }) => teamId)).toEqual([100, 100, 100]);
  });

  it.each([
    [{ a: idOf('org'), b: idOf('own') }, ['Acme', 'Own'], 101],
    [{ b: idOf('own'), a: idOf('org') }, ['Own', 'Acme'], 100],
  ])('gives a relation that fresh changes a copy of its own: %#', async (uses, names, orgId) => {
    fixtures
      .derive('own', 'user', {}, { fresh: () => ({ orgId: { name: 'Own' } }) })
      .register('pair', {}, { uses });
    await fixtures.persist('pair');
    expect(database.rows('orgs').map(({ name }) => name)).toEqual(names);
    expect(database.rows('users')).toMatchObject([{ orgId }]);
  });

  it('takes a result that is a variant for its base', async () => {
    await fixtures.derive('busy', 'org', {}, { uses: { tasks: hasMany('task') } }).persist('busy');
    expect(database.counts()).toMatchObject({ orgs: 1, users: 1, projects: 1 });
  });

  it('keeps calls apart that run at once', async () => {
    const tasks = await Promise.all(Array.from({ length: 5 }, () => fixtures.persist('task')));
    const orgOf = (table, id) => database.rows(table).find((row) => row.id === id).orgId;
    const orgs = tasks.map(({ authorId }) => orgOf('users', authorId));
    expect(tasks.map(({ projectId }) => orgOf('projects', projectId))).toEqual(orgs);
    expect(new Set(orgs).size).toBe(5);
    for (const { id, comments } of tasks)
      expect(comments).toMatchObject([{ taskId: id }, { taskId: id }]);
  });

  it('gives a whole test one organisation through a child registry', async () => {
    const org = await fixtures.persist('org');
    await fixtures
      .child()
      .registerFactory('org', () => org)
      .persistMany('task', 2);
    expect(database.counts()).toMatchObject({ orgs: 1, users: 2 });
    const renaming = fixtures
      .child()
      .registerFactory('org', () => org)
      .persist('user', { orgId: { name: 'Other' } });
    expect([(await rejectionOf(renaming)).code, org.name]).toEqual(['INVALID_OVERRIDE', 'Acme']);
  });
});

describe('with the other features', () => {
  it.each([undefined, 'template'])('works in a pool whose reset is %s', (reset) => {
    const pool = fixtures.pool('task', { size: 1, reset });
    pool.release(pool.acquire());
    const task = pool.acquireWith({ authorId: 5, comments: [{ text: 'a' }] });
    expect(task).toMatchObject({ authorId: 5, comments: [{ text: 'a', taskId: task.id }] });
    expect(task.comments[0].task).toBe(task);
    expect(task).not.toHaveProperty('author');
  });

  it('works behind a view that hides the names it needs', () => {
    expect(fixtures.pick('task').create('task').comments).toHaveLength(2);
  });

  it('passes checkRegistry, which saves nothing and takes no number', () => {
    checkRegistry(fixtures.seal());
    expect([database.order, fixtures.create('task').id]).toEqual([[], 1]);
  });

  it('awaits fresh, each and a builder under persist, and refuses them under create', async () => {
    const registry = createRegistry().registerFactory('a', async () => ({ built: 1 }), {
      fresh: async () => ({ fresh: 2 }),
    });
    expect(
      await registry.persist(
        'a',
        each(async () => ({ each: 3 })),
      ),
    ).toEqual({ built: 1, fresh: 2, each: 3 });
    expect(errorOf(() => registry.create('a')).message).toMatch(/Only persist\(\) awaits it/);
  });

  it('starts sequences at first, and ignores what is no number', () => {
    fixtures.resetSequences(1000);
    expect(fixtures.create('user')).toMatchObject({ id: 1000, orgId: 1000 });
    fixtures.resetSequence('admin', 0);
    expect(fixtures.create('user')).toMatchObject({ id: 0, orgId: 1001 });
    fixtures.resetSequences({ task: 'a test context' });
    fixtures.names().forEach(fixtures.resetSequence);
    expect(fixtures.create('user')).toMatchObject({ id: 1, orgId: 1 });
    expect(errorOf(() => fixtures.resetSequences(Number.NaN)).code).toBe('INVALID_ARGUMENT');
  });
});

describe('a relation that cannot work names the template and the place', () => {
  const using = (uses) => () => fixtures.register('bad', {}, { uses }).create('bad');
  const giving = (override) => () => fixtures.create('task', override());

  it.each([
    ['an unknown name', using({ a: { b: idOf('usr') } }), 'UNKNOWN_NAME', /"bad" at a\.b.*"user"/s],
    ['an unknown child', using({ a: hasMany('usr') }), 'UNKNOWN_NAME', /"bad" at a/],
    ['a loop of parents', using({ up: belongsTo('bad') }), 'LIMIT', /"bad" → "bad".* at up/],
    ['a loop of children', using({ down: hasOne('bad') }), 'LIMIT', /"bad" → "bad".* at down/],
    ['a branching loop', using({ down: hasMany('bad', { count: 3 }) }), 'LIMIT', /"bad".* at down/],
    [
      'a negative count',
      using({ a: hasMany('user', { count: -1 }) }),
      'INVALID_ARGUMENT',
      /"bad".*uses\.a.*count/,
    ],
    ['a huge count', using({ a: hasMany('user', { count: 2 ** 40 }) }), 'LIMIT', /"bad" at a/],
    [
      'a misspelt option',
      using({ a: belongsTo('user', { foreignkey: 'b' }) }),
      'INVALID_ARGUMENT',
      /"foreignKey"/,
    ],
    [
      'an object for a list',
      giving(() => ({ comments: {} })),
      'INVALID_OVERRIDE',
      /"task" at comments/,
    ],
    [
      'copyOf for a list',
      giving(() => ({ comments: fixtures.copyOf('comment') })),
      'INVALID_OVERRIDE',
      /at comments.*copiesOf/s,
    ],
    [
      'copiesOf for a child',
      giving(() => ({ comments: [fixtures.copiesOf('comment', 2)] })),
      'INVALID_OVERRIDE',
      /at comments/,
    ],
    [
      'copyOf of no template',
      giving(() => ({ other: [fixtures.copyOf('usr')] })),
      'UNKNOWN_NAME',
      /"task" at other/,
    ],
    [
      'a key and another object',
      giving(() => ({ author: ref({ id: 1 }), authorId: 2 })),
      'INVALID_OVERRIDE',
      /at author/,
    ],
    [
      'a key and a copyOf',
      giving(() => ({ author: fixtures.copyOf('admin'), authorId: 2 })),
      'INVALID_OVERRIDE',
      /at author/,
    ],
    [
      'a key and overrides',
      giving(() => ({ author: { role: 'a' }, authorId: 2 })),
      'INVALID_OVERRIDE',
      /at author/,
    ],
    [
      'a relation in an override',
      giving(() => ({ projectId: idOf('org') })),
      'RULE_FAILED',
      /projectId.*write copyOf/s,
    ],
  ])('%s', (_, action, code, message) => {
    expect(errorOf(action)).toMatchObject({ code, message: expect.stringMatching(message) });
    expect(fixtures.create('task').id).toBe(1);
  });

  it('a parent with no id, until its persist option returns the saved row', async () => {
    const child = (persist) => fixtures.child().register('org', {}, { persist });
    const { message } = await rejectionOf(child(() => {}).persist('user'));
    expect(message).toMatch(/"user" at orgId: "org" has no id.*return the saved row/s);
    expect(database.order).toEqual([]);
    expect(await child(database.save('orgs')).persist('user')).toMatchObject({ orgId: 100 });
  });

  it('a given parent with no id', async () => {
    const { message } = await rejectionOf(fixtures.persist('task', { author: replace({}) }));
    expect(message).toMatch(/"task" at author.*has no id/);
  });
});

describe("the children's places", () => {
  const note = { id: 0, taskId: 0 };
  const registryThatSaves = (rows) =>
    createRegistry()
      .register('note', note)
      .register(
        'task',
        { id: 1, notes: [note], summary: note },
        {
          uses: {
            notes: hasMany('note', { foreignKey: 'taskId' }),
            summary: hasOne('note', { foreignKey: 'taskId' }),
          },
          persist: (row) => void rows.push(structuredClone(row)),
        },
      );

  it("do not bring the template's placeholders to the persist option", async () => {
    const rows = [];
    const registry = registryThatSaves(rows);
    expect(await registry.persist('task')).toEqual(registry.create('task'));
    expect(rows).toEqual([{ id: 1, notes: [], summary: null }]);
  });

  it('take no number for a list', () => {
    const error = errorOf(() => registryThatSaves([]).create('task', { notes: 3 }));
    expect([error.code, error.path]).toEqual(['INVALID_OVERRIDE', 'notes']);
    expect(error.message).toContain('copiesOf');
  });
});

import assert from 'node:assert/strict';
import { after, afterEach, test } from 'node:test';
import { eq } from 'drizzle-orm';
import { client, countRows, db, rolledBack } from './database.js';
import { fixtures } from './fixtures.js';
import { users } from './schema.js';

const none = { orgs: 0, users: 0, projects: 0, tasks: 0, comments: 0 };

afterEach(async () => assert.deepEqual(await countRows(), none, 'The test was not rolled back.'));
after(() => client.close());

test(
  'a task with three comments is in one organisation',
  rolledBack(async () => {
    const task = await fixtures.persist('task', { comments: fixtures.copiesOf('comment', 3) });
    assert.deepEqual(await countRows(), { orgs: 1, users: 4, projects: 1, tasks: 1, comments: 3 });
    for (const comment of task.comments) assert.equal(comment.taskId, task.id);
  }),
);

test(
  'a comment brings its task',
  rolledBack(async () => {
    await fixtures.persist('comment');
    assert.deepEqual(await countRows(), { orgs: 1, users: 2, projects: 1, tasks: 1, comments: 1 });
  }),
);

test(
  'a given user is not saved again',
  rolledBack(async () => {
    const { id, orgId } = await fixtures.persist('user');
    const task = await fixtures.persist('task', { authorId: id, projectId: { orgId } });
    assert.deepEqual(await countRows(), { orgs: 1, users: 1, projects: 1, tasks: 1, comments: 0 });
    assert.equal(task.authorId, id);
  }),
);

test(
  'an admin is the author',
  rolledBack(async () => {
    const task = await fixtures.persist('task', { authorId: fixtures.copyOf('admin') });
    assert.deepEqual(await countRows(), { orgs: 1, users: 1, projects: 1, tasks: 1, comments: 0 });
    const [author] = await db().select().from(users).where(eq(users.id, task.authorId));
    assert.equal(author.role, 'admin');
  }),
);

test(
  'one given organisation serves a whole test',
  rolledBack(async () => {
    const org = await fixtures.persist('org', { name: 'Initech' });
    const inOrg = fixtures.child().registerFactory('org', () => org);
    await inOrg.persistMany('task', 2);
    await inOrg.persist('admin');
    assert.deepEqual(await countRows(), { orgs: 1, users: 3, projects: 2, tasks: 2, comments: 0 });
  }),
);

test(
  'workers whose sequences start apart share a unique column',
  rolledBack(async () => {
    for (const worker of [1, 2]) {
      fixtures.resetSequences(worker * 1000);
      const [first] = await fixtures.persistMany('user', 2);
      assert.equal(first.email, `user${worker}000@example.com`);
    }
    assert.deepEqual(await countRows(), { ...none, orgs: 4, users: 4 });
  }),
);

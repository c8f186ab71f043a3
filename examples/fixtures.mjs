// Test fixtures: each test gets a child registry, which it may change as it likes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createRegistry, ref } from 'protoclone';

class User {
  id = 0;
  email = '';
  roles = ['reader'];

  get isAdmin() {
    return this.roles.includes('admin');
  }
}

const shared = createRegistry()
  .register('user', new User(), {
    fresh: ({ sequence }) => ({ id: sequence, email: `user${sequence}@example.com` }),
  })
  .derive('admin', 'user', { roles: ['reader', 'admin'] })
  .register('post', { title: 'Hello', author: null })
  .alias('visitor', 'user')
  .seal();

function fixtures() {
  const child = shared.child();
  child.resetSequences();
  return child;
}

test('a test changes who visits', () => {
  const visitor = fixtures().alias('visitor', 'admin').create('visitor');
  assert.deepEqual([visitor.id, visitor.isAdmin], [1, true]);
});

test('the next test starts afresh', () => {
  const make = fixtures();
  const author = make.create('visitor');
  const posts = make.createMany('post', 2, { author: ref(author) });
  assert.deepEqual([author.id, author.isAdmin], [1, false]);
  assert.equal(posts[1].author, author);
});

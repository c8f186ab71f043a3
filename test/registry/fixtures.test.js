import { createCloner, createRegistry, each, ref, replace } from 'protoclone';
import { checkRegistry } from 'protoclone/testing';
import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { errorOf } from '../error-of.js';

class User {
  id = 0;
  name = 'Ada';
  role = 'reader';
}

const numbered = { fresh: ({ sequence }) => ({ id: sequence }) };
const userOf = (fields) => Object.assign(new User(), fields);
const shop = (options = {}) =>
  createRegistry()
    .register('user', new User(), { ...numbered, ...options.user })
    .register('line', { id: 0 }, numbered)
    .register(
      'order',
      { id: 0, user: null, lines: [], gift: { wrapped: true } },
      {
        ...numbered,
        uses: { user: 'user', lines: ['line', 'line'], gift: { line: 'line' } },
        ...options.order,
      },
    );

describe('uses', () => {
  it('fills places, lists and nested places with new copies', () => {
    expect(shop().create('order')).toStrictEqual({
      id: 1,
      user: userOf({ id: 1 }),
      lines: [{ id: 1 }, { id: 2 }],
      gift: { wrapped: true, line: { id: 3 } },
    });
  });

  it("passes a plain override on, the variant's and the caller's, so that afterCreate sees it", () => {
    const afterCreate = (user) => Object.assign(user, { name: `${user.name} the ${user.role}` });
    const registry = shop({ user: { afterCreate } }).derive('staff', 'order', {
      user: { role: 'admin' },
    });
    expect(registry.create('staff', { user: { name: 'Grace' } }).user).toStrictEqual(
      userOf({ id: 1, name: 'Grace the admin', role: 'admin' }),
    );
  });

  it.each([[null], [undefined], [new User()], [ref(new User())], [replace({})]])(
    'builds nothing for %o',
    (user) => {
      const registry = shop();
      registry.create('order', { user, lines: [], gift: null });
      expect([registry.create('user').id, registry.create('line').id]).toEqual([1, 1]);
    },
  );

  it("lets the caller win over the holder's fresh, which sees the place filled", () => {
    const registry = shop({ order: { fresh: () => ({ user: { name: 'fresh', role: 'fresh' } }) } });
    expect(registry.create('order', { user: { role: 'given' } }).user).toStrictEqual(
      userOf({ id: 1, name: 'fresh', role: 'given' }),
    );
  });

  it('lets two templates use each other, and names a loop that nothing ends', () => {
    const registry = createRegistry()
      .register('team', { lead: null }, { uses: { lead: 'user' } })
      .register('user', { team: null }, { uses: { team: 'team' } });
    expect(registry.create('team', { lead: { team: { lead: null } } })).toEqual({
      lead: { team: { lead: null } },
    });
    expect(errorOf(() => registry.create('team'))).toMatchObject({
      code: 'LIMIT',
      message: expect.stringContaining('"team" → "user" → "team"'),
    });
    checkRegistry(registry.seal(), { seed: 1 });
  });

  it('ends a loop of context calls in LIMIT too', () => {
    const registry = createRegistry().registerFactory('a', ({ create }) => [create('a')]);
    expect(errorOf(() => registry.create('a')).code).toBe('LIMIT');
  });

  it("follows a child's names, and reaches past a view", () => {
    const child = shop().child().register('user', { name: 'shadow' });
    expect(child.pick('order').create('order').user).toEqual({ name: 'shadow' });
  });

  it('has a missing name reported by create, seal and checkRegistry', () => {
    const registry = createRegistry()
      .register('user', {})
      .registerLazy('order', () => ({}), { uses: { user: 'usr' } });
    expect(errorOf(() => registry.seal())).toMatchObject({
      code: 'UNKNOWN_NAME',
      message: expect.stringMatching(/"order".*"usr"/),
    });
    expect(errorOf(() => registry.create('order')).code).toBe('UNKNOWN_NAME');
    expect(() => checkRegistry(registry)).toThrow('"usr"');
    registry.alias('usr', 'user').seal();
  });

  it.each([['user'], [['user']], [{ user: 5 }], [{ user: [null] }]])('refuses %o', (uses) => {
    expect(errorOf(() => createRegistry().register('it', {}, { uses })).code).toBe(
      'INVALID_ARGUMENT',
    );
  });
});

describe('the context', () => {
  it('belongs to the registry that was called, with its names and sequences', () => {
    const parent = shop().register(
      'post',
      {},
      { fresh: ({ create }) => ({ by: create('user'), line: create('line') }) },
    );
    parent.create('post');
    const child = parent.child().register('user', { name: 'shadow' });
    child.resetSequences();
    expect(child.create('post')).toEqual({ by: { name: 'shadow' }, line: { id: 1 } });
  });

  it('puts what it creates in as it is, without merging', () => {
    let made;
    const fresh = ({ create }) => {
      made = create('line');
      return { line: made, all: [made] };
    };
    const copy = shop()
      .register('it', { line: { old: true } }, { fresh })
      .create('it');
    expect([copy.line === made, copy.all[0] === made, made]).toEqual([true, true, { id: 1 }]);
  });

  it('shows the plain overrides of the variant and the caller, merged and without markers', () => {
    const afterCreate = vi.fn((_, { overrides, index }) => [overrides, index]);
    const db = {};
    createRegistry()
      .register('base', { a: {} }, { afterCreate })
      .derive('variant', 'base', { a: { x: 1 }, list: [ref(db)] })
      .createMany('variant', 2, { a: { y: 2 } }, () => {}, { b: replace({ z: 3 }) });
    const [overrides, index] = afterCreate.mock.results[1].value;
    expect([overrides, index]).toEqual([{ a: { x: 1, y: 2 }, list: [db], b: { z: 3 } }, 1]);
    expect(overrides.list[0]).toBe(db);
  });

  it('takes a number only where there is fresh, or sequence is read', () => {
    const registry = createRegistry().register('it', { id: 0 });
    const withNumber = each((context) => ({ id: context.sequence + context.sequence }));
    registry.create(
      'it',
      each(() => ({})),
    );
    expect(registry.createMany('it', 2, withNumber)).toEqual([{ id: 2 }, { id: 4 }]);
  });
});

describe('each', () => {
  it('is worked out for each copy, in a variant too', () => {
    const withLines = each(({ createMany }) => ({ lines: createMany('line', 2) }));
    const users = shop().derive('buyer', 'user', withLines).createMany('buyer', 2);
    expect(users.map(({ lines }) => lines.map(({ id }) => id).join())).toEqual(['1,2', '3,4']);
  });

  it('is refused inside an override', () => {
    expect(errorOf(() => shop().create('user', { name: each(() => ({})) })).message).toContain(
      'whole override',
    );
  });
});

it("merges a variant's override into what its base's fresh puts there", () => {
  const registry = createRegistry()
    .register('order', { user: null }, { fresh: () => ({ user: new User() }) })
    .derive('plain', 'order', { user: { role: 'admin' } })
    .derive('once', 'plain', (order) => Object.assign(order.user, { name: 'Grace' }));
  expect(registry.create('plain').user).toStrictEqual(userOf({ role: 'admin' }));
  expect(registry.create('once').user).toStrictEqual(userOf({ role: 'admin', name: 'Grace' }));
});

it('starts one sequence again, and in a child not for the parent', () => {
  const registry = shop().derive('admin', 'user', {});
  registry.create('order');
  const child = registry.child();
  child.resetSequence('admin');
  expect([child.create('user').id, child.create('line').id, registry.create('user').id]).toEqual([
    1, 4, 2,
  ]);
  registry.resetSequence('user');
  expect(registry.create('admin').id).toBe(1);
});

describe('persist', () => {
  const later = () => new Promise((resolve) => setTimeout(resolve));

  it('saves what it uses first, awaits each step, and gives what the option returns', async () => {
    const log = [];
    const step = (name, result) => async (copy) => {
      await later();
      log.push(name);
      return result?.(copy);
    };
    const registry = shop({
      user: { persist: step('user', (user) => userOf({ ...user, id: 77 })) },
      order: {
        afterCreate: step('afterCreate'),
        validate: z.any().refine(step('schema', () => true)),
        persist: step('order'),
      },
    });
    const orders = await registry.persistMany('order', 2);
    expect(orders.map(({ id, user }) => [id, user.id])).toEqual([
      [1, 77],
      [2, 77],
    ]);
    // zod runs a check again once it finds it asynchronous.
    const steps = log.filter((name, index) => name !== log[index - 1]);
    expect(steps).toEqual(Array(2).fill(['user', 'afterCreate', 'schema', 'order']).flat());
  });

  it('rejects with the cause, and gives back the numbers of all that was not stored', async () => {
    const cause = new Error('no');
    const registry = shop({
      user: { persist() {} },
      order: { persist: () => Promise.reject(cause) },
    });
    await expect(registry.persist('order')).rejects.toMatchObject({ code: 'RULE_FAILED', cause });
    await expect(registry.persist('missing')).rejects.toMatchObject({ code: 'UNKNOWN_NAME' });
    expect(registry.create('order')).toMatchObject({
      id: 1,
      user: { id: 2 },
      lines: [{ id: 1 }, { id: 2 }],
    });
  });
});

describe("under frozen: 'keep'", () => {
  const registry = () =>
    createRegistry({ cloner: createCloner({ frozen: 'keep' }) })
      .register('point', Object.freeze({ x: 0 }))
      .register(
        'it',
        Object.freeze({ data: Object.freeze({ a: 1 }), user: Object.freeze(new User()), at: null }),
        {
          fresh: ({ create }) => ({ at: create('point') }),
          afterCreate: (copy) => Object.assign(copy, { done: true }),
        },
      );

  it('merges into frozen plain data, and locks last', () => {
    const copy = registry()
      .derive('variant', 'it', { data: { b: 2 } })
      .create('variant', { data: { a: 5 }, at: { x: 1 } });
    expect(copy).toMatchObject({ data: { a: 5, b: 2 }, at: { x: 1 }, done: true });
    expect([copy, copy.data, copy.user, copy.at].every(Object.isFrozen)).toBe(true);
  });

  it('refuses a merge into a frozen instance, in derive too, and takes a new one', () => {
    const override = { user: { role: 'admin' } };
    for (const action of [
      () => registry().create('it', override),
      () => registry().derive('v', 'it', override),
    ]) {
      expect(errorOf(action)).toMatchObject({ code: 'INVALID_OVERRIDE', path: 'user.role' });
    }
    expect(registry().create('it', { user: userOf({ role: 'admin' }) }).user.role).toBe('admin');
  });
});

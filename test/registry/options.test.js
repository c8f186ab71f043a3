import { classRule, createCloner, createRegistry, ref } from 'protoclone';
import { roundTrip } from 'protoclone/serialize';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { errorOf } from '../error-of.js';

const numbered = { fresh: ({ sequence }) => ({ id: sequence }) };
const ids = (registry, ...names) => names.map((name) => registry.create(name).id);
const fail = () => {
  throw new Error('no');
};

it('copies, then applies fresh, the overrides, afterCreate and validate', () => {
  const log = (step) => (copy) => void copy.steps.push(step);
  const validate = { '~standard': { version: 1, validate: (copy) => log('validate')(copy) ?? {} } };
  const options = { fresh: () => log('fresh'), afterCreate: log('afterCreate'), validate };
  const registry = createRegistry().register('it', { steps: [] }, options);
  expect(registry.create('it', log('override')).steps).toEqual([
    'fresh',
    'override',
    'afterCreate',
    'validate',
  ]);
});

describe('a sequence', () => {
  const family = () =>
    createRegistry()
      .register('user', { id: 0 }, numbered)
      .derive('admin', 'user', { isAdmin: true })
      .derive('root', 'admin', {})
      .alias('someone', 'user')
      .register('other', { id: 0 }, numbered);

  it('runs on through variants and aliases, and apart from other templates', () => {
    expect(ids(family(), 'user', 'admin', 'other', 'root', 'someone')).toEqual([1, 2, 1, 3, 4]);
  });

  it('counts in createMany, a provider and a pool', () => {
    const registry = family();
    const made = [
      ...registry.createMany('user', 2),
      registry.provider('admin')(),
      registry.pool('user', { size: 1 }).acquire(),
    ];
    expect(made.map(({ id }) => id)).toEqual([1, 2, 3, 4]);
  });

  it('starts again after resetSequences, also for a provider', () => {
    const registry = family();
    const provide = registry.provider('admin');
    provide();
    registry.resetSequences();
    expect([provide().id, ...ids(registry, 'user')]).toEqual([1, 2]);
  });

  it("is not reset for the parent by a child's reset", () => {
    const parent = family();
    const child = parent.child();
    expect([...ids(parent, 'user'), ...ids(child, 'user')]).toEqual([1, 2]);
    child.resetSequences();
    expect([...ids(child, 'admin'), ...ids(parent, 'user')]).toEqual([1, 3]);
  });

  it('is not used up by a failure', () => {
    const registry = family();
    errorOf(() => registry.create('user', fail));
    errorOf(() => registry.createMany('user', 5, (_, index) => index === 3 && fail()));
    expect(ids(registry, 'user')).toEqual([1]);
  });
});

describe('a variant', () => {
  const fresh = ({ sequence }) => ({
    id: sequence,
    profile: { code: sequence, nick: `n${sequence}` },
  });
  const base = () =>
    createRegistry().register('user', { id: 0, profile: { code: 0, nick: '' } }, { fresh });

  it("wins over its base's fresh, key by key, and so does a variant of it", () => {
    const registry = base()
      .derive('a', 'user', { profile: { nick: 'fixed' } })
      .derive('b', 'a', { id: 0 });
    expect(registry.create('a')).toEqual({ id: 1, profile: { code: 1, nick: 'fixed' } });
    expect(registry.create('b')).toEqual({ id: 0, profile: { code: 2, nick: 'fixed' } });
  });

  it('wins too where its override is a function', () => {
    const registry = base().derive('a', 'user', (user) => Object.assign(user.profile, { code: 7 }));
    expect(registry.create('a')).toEqual({ id: 1, profile: { code: 7, nick: 'n1' } });
  });

  it("adds its fresh and afterCreate to its base's", () => {
    const add = (step) => ({ afterCreate: (copy) => copy.steps.push(step) });
    const registry = createRegistry()
      .register('base', { steps: [] }, { ...numbered, ...add('base') })
      .derive(
        'variant',
        'base',
        {},
        { fresh: ({ sequence }) => ({ twice: 2 * sequence }), ...add('variant') },
      );
    expect(registry.create('variant')).toEqual({ steps: ['base', 'variant'], id: 1, twice: 2 });
    expect(registry.create('base')).toEqual({ steps: ['base'], id: 2 });
  });

  it('takes its overrides as they are now, also on a lazy base', () => {
    const overrides = { tags: ['a'] };
    const db = {};
    const registry = createRegistry()
      .registerLazy('base', () => ({ tags: [] }))
      .derive('variant', 'base', overrides)
      .derive('wired', 'variant', { db: ref(db) });
    overrides.tags.push('b');
    expect(registry.create('wired').tags).toEqual(['a']);
    expect(registry.create('wired').db).toBe(db);
  });

  it('runs afterCopy once per copy, and not on its template', () => {
    class Counted {
      copies = 0;
    }
    const cloner = createCloner({
      rules: [classRule(Counted, { afterCopy: (copy) => copy.copies++ })],
    });
    const registry = createRegistry({ cloner })
      .register('base', [new Counted()])
      .derive('variant', 'base', [new Counted(), new Counted()]);
    expect(registry.create('variant').map(({ copies }) => copies)).toEqual([1, 1]);
  });
});

describe('the copy option', () => {
  it.each([structuredClone, roundTrip])(
    'takes the snapshot and makes each copy',
    (copyFunction) => {
      const template = { when: new Date(1), list: [1] };
      const copy = vi.fn(copyFunction);
      const registry = createRegistry()
        .register('it', template, { copy })
        .derive('variant', 'it', { extra: 1 });
      template.list.push(2);
      copy.mockClear();
      expect(registry.create('variant', { when: null })).toEqual({
        when: null,
        list: [1],
        extra: 1,
      });
      expect(copy).toHaveBeenCalledTimes(1);
    },
  );

  it.each([fail, () => {}])('fails at registration where it throws or returns nothing', (copy) => {
    expect(errorOf(() => createRegistry().register('it', {}, { copy })).code).toBe('RULE_FAILED');
  });
});

describe('validate', () => {
  const template = { orders: [{ total: 1 }], note: ' padded ' };

  it.each([
    [
      'zod',
      z.object({
        orders: z.array(z.object({ total: z.number().positive() })),
        note: z.string().trim(),
      }),
    ],
    [
      'valibot',
      v.object({
        orders: v.array(v.object({ total: v.pipe(v.number(), v.minValue(1)) })),
        note: v.pipe(v.string(), v.trim()),
      }),
    ],
  ])('gives the failing path from %s, and does not transform', (_, validate) => {
    const registry = createRegistry()
      .register('it', template, { validate })
      .derive('bad', 'it', { orders: [{ total: -1 }] });
    expect(registry.create('it')).toEqual(template);
    const error = errorOf(() => registry.create('bad'));
    expect(error).toMatchObject({ code: 'VALIDATION', path: 'orders[0].total' });
    expect(error.message).toContain('"bad" at orders[0].total');
  });

  it.each([
    ['zod', z.any().refine(async () => true)],
    [
      'valibot',
      v.pipeAsync(
        v.any(),
        v.checkAsync(async () => true),
      ),
    ],
  ])('refuses an asynchronous schema of %s', (_, validate) => {
    const error = errorOf(() =>
      createRegistry().register('it', template, { validate }).create('it'),
    );
    expect(error.code).toBe('INVALID_ARGUMENT');
    expect(error.message).toContain('synchronous');
  });
});

it.each(['fresh', 'afterCreate'])('keeps what %s throws as the cause', (option) => {
  const error = errorOf(() =>
    createRegistry()
      .register('it', {}, { [option]: fail })
      .create('it'),
  );
  expect([error.code, error.cause.message]).toEqual(['RULE_FAILED', 'no']);
});

it.each([
  ['members.values()[1].n', { members: new Set([{ n: 1 }, { n: 'a' }]), index: new Map() }],
  ['index.values()[0].n', { members: new Set(), index: new Map([[{ n: 1 }, { n: 'a' }]]) }],
  ['index.keys()[0].n', { members: new Set(), index: new Map([[{ n: 'a' }, { n: 1 }]]) }],
])('gives the true path of an issue in a collection: %s', (path, template) => {
  const item = v.object({ n: v.number() });
  const validate = v.object({ members: v.set(item), index: v.map(item, item) });
  expect(
    errorOf(() => createRegistry().register('it', template, { validate }).create('it')),
  ).toMatchObject({ code: 'VALIDATION', path });
});

it("keeps what a schema's own check throws as the cause", () => {
  const error = errorOf(() =>
    createRegistry()
      .register('it', {}, { validate: z.any().refine(fail) })
      .create('it'),
  );
  expect([error.code, error.cause.message]).toEqual(['RULE_FAILED', 'no']);
});

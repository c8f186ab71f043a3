import { createRegistry } from 'protoclone';
import { describe, expect, it, vi } from 'vitest';
import { errorOf } from '../error-of.js';

class Invoice {
  total = 1;
}

const standard = () =>
  createRegistry()
    .register('invoice', new Invoice())
    .derive('large', 'invoice', { total: 9 })
    .alias('default', 'invoice');

it('takes its snapshot at registration', () => {
  const template = { list: [1] };
  const registry = createRegistry().register('it', template);
  template.list.push(2);
  expect(registry.create('it')).toEqual({ list: [1] });
});

it.each(['toString', '__proto__', 'constructor', ''])('takes %j as an ordinary name', (name) => {
  const registry = createRegistry();
  expect(registry.has(name)).toBe(false);
  expect(errorOf(() => registry.create(name)).code).toBe('UNKNOWN_NAME');
  registry.register(name, [1]).alias('other', name);
  expect([registry.names(), registry.create('other')]).toEqual([[name, 'other'], [1]]);
});

it('offers the nearest names', () => {
  expect(errorOf(() => standard().create('invocie')).message).toMatch(/Did you mean "invoice"\?$/);
});

it.each([
  ['DUPLICATE_NAME', (r) => r.register('invoice', {})],
  ['DUPLICATE_NAME', (r) => r.registerLazy('default', () => ({}))],
  ['DUPLICATE_NAME', (r) => r.derive('large', 'invoice', {})],
  ['DUPLICATE_NAME', (r) => r.alias('large', 'invoice')],
  ['UNKNOWN_NAME', (r) => r.derive('new', 'missing', {})],
  ['UNKNOWN_NAME', (r) => r.alias('new', 'missing')],
  ['UNKNOWN_NAME', (r) => r.createMany('missing', 0)],
  ['UNKNOWN_NAME', (r) => r.provider('missing')],
  ['UNKNOWN_NAME', (r) => r.describe('missing')],
  ['UNKNOWN_NAME', (r) => r.pick('invoice', 'missing')],
  ['UNCOPYABLE', (r) => r.register('new', { cache: new WeakMap() })],
  ['UNCOPYABLE', (r) => r.derive('new', 'invoice', { cache: new WeakMap() })],
  ['INVALID_ARGUMENT', (r) => r.alias('new', 'new')],
  ['INVALID_ARGUMENT', (r) => r.child().alias('invoice', 'default')],
  ['INVALID_ARGUMENT', (r) => r.register(5, {})],
  ['INVALID_ARGUMENT', (r) => r.create(undefined)],
  ['INVALID_ARGUMENT', (r) => r.register('new', {}, { frsh() {} })],
  ['INVALID_ARGUMENT', (r) => r.register('new', {}, { validate: {} })],
  ['INVALID_ARGUMENT', (r) => r.register('new', {}, null)],
  ['INVALID_ARGUMENT', (r) => r.registerLazy('new', {})],
  ['INVALID_ARGUMENT', (r) => r.createMany('invoice', -1)],
  ['INVALID_ARGUMENT', (r) => r.createMany('invoice', 1.5)],
  ['INVALID_ARGUMENT', (r) => r.createMany('invoice', '2')],
  ['INVALID_ARGUMENT', (r) => r.pool('invoice', {})],
  ['INVALID_ARGUMENT', () => createRegistry({ cloner: {} })],
  ['LIMIT', (r) => r.createMany('invoice', 2 ** 40)],
])('throws %s and stays as it was: %s', (code, action) => {
  const registry = standard();
  expect(errorOf(() => action(registry)).code).toBe(code);
  const totals = registry.names().map((name) => [name, registry.create(name).total]);
  expect(Object.fromEntries(totals)).toEqual({ invoice: 1, large: 9, default: 1 });
});

describe('a lazy template', () => {
  it('is built once, at first use', () => {
    const build = vi.fn(() => new Invoice());
    const registry = createRegistry()
      .registerLazy('it', build)
      .derive('variant', 'it', {})
      .alias('other', 'it');
    expect([registry.has('it'), registry.describe('variant').lazy]).toEqual([true, true]);
    expect(build).not.toHaveBeenCalled();
    expect(registry.create('variant')).not.toBe(registry.create('it'));
    expect(build).toHaveBeenCalledTimes(1);
    expect(registry.describe('it').type).toBe(Invoice);
  });

  it('is tried again after its builder throws', () => {
    const cause = new Error('not yet');
    const build = vi
      .fn(() => [1])
      .mockImplementationOnce(() => {
        throw cause;
      });
    const registry = createRegistry().registerLazy('it', build);
    expect(errorOf(() => registry.create('it')).cause).toBe(cause);
    expect(registry.create('it')).toEqual([1]);
  });

  it('may use other templates, but not itself', () => {
    const registry = standard();
    registry.registerLazy('list', () => registry.createMany('large', 1));
    registry
      .registerLazy('a', () => registry.create('b'))
      .registerLazy('b', () => registry.create('a'));
    expect(registry.create('list')[0].total).toBe(9);
    expect(errorOf(() => registry.create('a'))).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringContaining('needs itself'),
    });
  });

  it('may not be a Promise', () => {
    const registry = createRegistry().registerLazy('it', () => Promise.reject(new Error('late')));
    expect(errorOf(() => registry.create('it')).code).toBe('INVALID_ARGUMENT');
  });
});

it('describes a name', () => {
  const registry = standard();
  expect(registry.names().map(registry.describe)).toStrictEqual([
    { name: 'invoice', type: Invoice, lazy: false },
    { name: 'large', type: Invoice, lazy: false, derivedFrom: 'invoice' },
    { name: 'default', type: Invoice, lazy: false, aliasOf: 'invoice' },
  ]);
});

it('unregisters a name with its aliases, and keeps its variants and providers', () => {
  const registry = standard().alias('second', 'default');
  const provide = registry.provider('default');
  expect([registry.unregister('invoice'), registry.unregister('invoice')]).toEqual([true, false]);
  expect(registry.names()).toEqual(['large']);
  expect([registry.create('large').total, provide({ total: 2 }).total]).toEqual([9, 2]);
});

describe('a child', () => {
  it("shadows its parent, also for the parent's aliases, and never changes it", () => {
    const parent = standard();
    const child = parent.child().register('invoice', { total: 5 }).register('own', {});
    expect([child.create('default').total, parent.create('default').total]).toEqual([5, 1]);
    expect([child.unregister('large'), parent.has('large'), parent.has('own')]).toEqual([
      false,
      true,
      false,
    ]);
    child.unregister('invoice');
    expect(child.create('default').total).toBe(1);
  });

  it('can give a target again to an alias that lost it', () => {
    const root = standard();
    const child = root.child().alias('big', 'large').child();
    root.unregister('large');
    expect(child.names()).not.toContain('big');
    expect(child.register('large', {}).names()).toContain('big');
  });

  it('sees what its parent gains and loses later', () => {
    const parent = standard();
    const child = parent.child();
    child.create('large');
    parent.register('later', {}).unregister('large');
    expect(child.names()).toEqual(['invoice', 'default', 'later']);
    expect(errorOf(() => child.create('large')).code).toBe('UNKNOWN_NAME');
  });
});

it('picks a view of just some names', () => {
  const view = standard().pick('default');
  expect([view.names(), view.create('default').total, view.child().has('invoice')]).toEqual([
    ['default'],
    1,
    false,
  ]);
  expect(errorOf(() => view.create('invoice')).code).toBe('UNKNOWN_NAME');
});

it.each([
  (r) => r.register('new', {}),
  (r) => r.registerLazy('new', () => ({})),
  (r) => r.derive('new', 'invoice', {}),
  (r) => r.alias('new', 'invoice'),
  (r) => r.unregister('invoice'),
])('lets a sealed registry and a view refuse what their child may do: %s', (action) => {
  for (const registry of [standard().seal(), standard().pick('invoice')]) {
    expect(errorOf(() => action(registry)).code).toBe('SEALED');
    expect(() => action(registry.child())).not.toThrow();
  }
});

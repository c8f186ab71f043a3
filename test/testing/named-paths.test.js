import fc from 'fast-check';
import { clone } from 'protoclone';
import { checkCloneLaws, compareCopy } from 'protoclone/testing';
import { expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { seed } from '../runs.js';

const found = (...parameters) =>
  compareCopy(...parameters).map(({ law, path }) => `${law} ${path}`);

let nextId = 1;

class Order {
  #id = nextId++;
  #lines;
  #cache = new Map();

  constructor(skus) {
    this.#lines = skus.map((sku) => ({ id: nextId++, sku, order: this }));
    this.first = this.#lines[0];
  }
  get id() {
    return this.#id;
  }
  get lines() {
    return this.#lines;
  }
  toString() {
    return `Order ${this.#id}`;
  }
  price(sku) {
    this.#cache.set(sku, 1);
    return this;
  }
  duplicate() {
    return new Order(this.#lines.map(({ sku }) => sku));
  }
}

it.each([
  { differs: ['id', 'lines[*].id'] },
  { differs: ['#id', '#lines[*].id'], ignores: ['#cache'] },
  { differs: ['id', 'lines[*].id'], ignores: ['#cache'], privateState: true },
  { differs: ['#id', '#lines[0].id', '#lines[1].id'], ignores: ['#cache'], privateState: true },
])('passes a duplicate with new ids, by whichever path they are first met: %j', (options) => {
  const order = new Order(['a', 'b']).price('a');
  expect(found(order, order.duplicate(), options)).toEqual([]);
});

it('reports an id that is repeated, and a difference that was not named', () => {
  const order = new Order(['a', 'b']);
  const copy = order.duplicate();
  Object.assign(copy.lines[1], { id: order.lines[1].id, sku: 'c' });
  expect(found(order, copy, { differs: ['id', 'lines[*].id'] })).toEqual([
    'equal lines[1].sku',
    'equal lines[1].id',
  ]);
});

it("holds an object that must differ to its value, and still to the source's independence", () => {
  const differs = ['at'];
  expect(found({ at: new Date(1) }, { at: new Date(2) }, { differs })).toEqual([]);
  expect(found({ at: new Date(1) }, { at: new Date(1) }, { differs })).toEqual(['equal at']);
  const by = {};
  expect(found({ at: { n: 1, by } }, { at: { n: 2, by } }, { differs })).toEqual([
    'independent at.by',
  ]);
});

it.each([
  ['a Map', '[*].id', (item) => new Map([['a.b)', item]])],
  ["a Map's key", 'get("a.b)").id', (item) => new Map([['a.b)', item]])],
  ['a Set', '[*].id', (item) => new Set([item])],
  ['a record', '*.id', (item) => ({ one: item })],
  ['an awkward key', '["a].b"].id', (item) => ({ 'a].b': item })],
])('steps into %s', (_, path, hold) => {
  expect(found(hold({ id: 1 }), hold({ id: 2 }), { differs: [path] })).toEqual([]);
  expect(found(hold({ id: 1 }), hold({ id: 1 }), { differs: [path] })).toHaveLength(1);
});

it('ignores a key that only one side has, and a cache that is yet to be filled', () => {
  class Lazy {
    fill() {
      this.cache = [];
    }
  }
  expect(found({ cache: 1 }, {}, { ignores: ['cache'] })).toEqual([]);
  expect(found({}, { cache: 1 }, { ignores: ['cache'] })).toEqual([]);
  expect(found(new Lazy(), new Lazy(), { ignores: ['cache'] })).toEqual([]);
});

it('lets checkCloneLaws pass what is ignored, though it is shared and copying fills it', () => {
  const copy = (source) => {
    source.cache.copies = (source.cache.copies ?? 0) + 1;
    return { ...source };
  };
  const arbitrary = fc.nat().map((n) => ({ n, cache: {} }));
  expect(() => checkCloneLaws(copy, { arbitrary, seed })).toThrow('untouched at cache');
  expect(() => checkCloneLaws(copy, { arbitrary, seed, ignores: ['cache'] })).not.toThrow();
});

it('holds every run of checkCloneLaws to differs, those with an empty list too', () => {
  const options = { arbitrary: fc.array(fc.string()).map((skus) => new Order(skus)), seed };
  const check = (differs) => () =>
    checkCloneLaws((order) => order.duplicate(), { ...options, differs });
  expect(check(['id', 'lines[*].id'])).not.toThrow();
  expect(check(['id', 'lines[*].id', 'lines[*].sku'])).toThrow('at lines[0].sku: it must differ');
});

it.each([
  [{ differs: ['di'] }, 'Did you mean "id"'],
  [{ ignores: ['line[*].id'] }, 'Did you mean "lines"'],
  [{ ignores: ['lines[*].ib'] }, 'Did you mean "id"'],
  [{ ignores: ['lines[*].id.x'] }, 'has no fields'],
  [{ ignores: ['#cahce'], privateState: true }, 'Did you mean "#cache"'],
  [{ ignores: ['#cach'] }, 'leads nowhere'],
  [{ ignores: ['#cache.x'], privateState: true }, 'leads nowhere'],
  [{ differs: ['#cache'] }, 'privateState: true'],
  [{ differs: 'id' }, 'a list of paths'],
  [{ ignores: [''] }, 'a list of paths'],
])('refuses %j', (options, words) => {
  const order = new Order(['a']);
  const { code, message } = errorOf(() => compareCopy(order, order.duplicate(), options));
  expect([code, message]).toEqual(['INVALID_ARGUMENT', expect.stringContaining(words)]);
});

it('refuses in checkCloneLaws a path that no graph has had, and takes one that some have', () => {
  const arbitrary = fc.record(
    { note: fc.option(fc.record({ at: fc.nat() })) },
    { requiredKeys: [] },
  );
  const check = (path) => () => checkCloneLaws(clone, { arbitrary, seed, ignores: [path] });
  expect(check('note.at')).not.toThrow();
  expect(check('note.ta')).toThrow('leads nowhere');
});

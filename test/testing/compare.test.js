import { classRule, clone, createCloner } from 'protoclone';
import { assertCopy, compareCopy, matchers } from 'protoclone/testing';
import { expect, it } from 'vitest';

expect.extend(matchers);

class Vault {
  #pin = 1;
  get pin() {
    return this.#pin;
  }
}

class Counter {
  count = 0;
  add = () => this.count++;
}

const one = {};
const bytes = new Uint8Array(2);
const counter = new Counter();
const found = (...parameters) =>
  compareCopy(...parameters).map(({ law, path }) => `${law} ${path}`);

it.each([
  ['a lost class', { a: new Vault() }, { a: {} }, ['equal a']],
  ['a lost key', { a: [{ b: 1 }] }, { a: [{}] }, ['equal a[0].b']],
  ['an added key', {}, { 'a b': 1 }, ['equal ["a b"]']],
  ['-0 for 0', [0], [-0], ['equal [0]']],
  [
    'another time',
    new Map([['at', new Date(1)]]),
    new Map([['at', new Date(2)]]),
    ['equal get("at")'],
  ],
  ['a leaked object', { a: one }, { a: one }, ['independent a']],
  ['an object leaked to another place', { a: one, b: {} }, { a: {}, b: one }, ['independent b']],
  ['a leaked buffer', { bytes }, { bytes: bytes.subarray() }, ['independent bytes.buffer']],
  ['one object split in two', [one, one], [{}, {}], ['sharing [1]']],
  ['two merged into one', [{}, {}], [one, one], ['sharing [1]']],
  ['a getter that throws', [new Vault()], [Object.create(Vault.prototype)], ['behaviour [0].pin']],
  ['an arrow field', counter, Object.assign(new Counter(), counter), ['behaviour add']],
  ['each of several', { a: 1, b: one }, { a: 2, b: one }, ['equal a', 'independent b']],
])('reports %s', (_, source, copy, expected) => {
  expect(found(source, copy)).toEqual(expected);
  expect(() => assertCopy(source, copy)).toThrow(expected[0].replace(' ', ' at '));
});

it('accepts copies made by a constructor, and a thawed copy', () => {
  expect(found([new Vault(), new Counter()], [new Vault(), new Counter()])).toEqual([]);
  expect(found(Object.freeze({ a: 1 }), { a: 1 })).toEqual([]);
});

it('knows from a cloner what is shared or omitted on purpose', () => {
  class Page {
    cache = {};
    site = {};
    db = one;
  }
  const cloner = createCloner({
    shared: { one },
    rules: [classRule(Page, { fields: { cache: 'omit', site: 'share' } })],
  });
  const page = new Page();
  expect(found(page, cloner.clone(page), { cloner })).toEqual([]);
  expect(found(page, cloner.clone(page))).toEqual([
    'equal cache',
    'independent site',
    'independent db',
  ]);
  expect(found(page, clone(page), { cloner })).toEqual([
    'sharing site',
    'sharing db',
    'equal cache',
  ]);
});

it('compares lists 200,000 deep', () => {
  const chain = (end) => Array.from({ length: 200_000 }).reduce((next) => [next], end);
  expect(compareCopy(chain(1), chain(2)).map(({ path }) => path.length)).toEqual([600_000]);
});

it('offers toBeCopyOf, with not', () => {
  const source = { list: [] };
  expect(clone(source)).toBeCopyOf(source);
  expect({ ...source }).not.toBeCopyOf(source);
  expect(() => expect({ ...source }).toBeCopyOf(source)).toThrow('independent at list');
  expect(() => expect(clone(source)).not.toBeCopyOf(source)).toThrow('but it is one');
});

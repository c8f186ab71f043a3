import { createHash, Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { classRule, clone, createCloner } from 'protoclone';
import { expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { offeredRules } from '../offered-fixes.js';

class Counter {
  hp = 3;
  hit = () => --this.hp;
}

class Named {
  constructor(name, hp = 3) {
    this.name = name.trim();
    this.hp = hp;
    this.on = { hit: () => --this.hp };
  }
  hit() {
    return this.on.hit();
  }
}

class Money {
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}

class Ticket {
  #hp = 3;
  hit() {
    return --this.#hp;
  }
  clone() {
    const copy = new Ticket();
    copy.#hp = this.#hp;
    return copy;
  }
}

class Session {
  cache = new WeakMap();
  hp = 3;
  hit() {
    this.cache.has(this);
    return --this.hp;
  }
}

class Lazy {
  constructor() {
    Object.defineProperty(this, 'broken', { get: () => JSON.parse(''), enumerable: true });
    this.hp = 3;
  }
  hit() {
    return --this.hp;
  }
}

const minified = (body) => new Function(`return new (class e { ${body} })`)();
const scope = { Counter, Named, Money, Ticket, Session, Lazy };
const isIndependent = (copy, source) => expect([copy.hit(), source.hit()]).toEqual([2, 2]);

it.each([
  [
    'an arrow field',
    () => new Counter(),
    'classRule(Counter, { instantiate: () => new Counter() })',
    isIndependent,
  ],
  [
    'an arrow under a field',
    () => new Named('a'),
    'new Named(source.name, source.hp)',
    isIndependent,
  ],
  [
    'a private field with a getter',
    () => new Money(5),
    'new Money(source.cents)',
    (copy) => expect(copy.cents).toBe(5),
  ],
  ['a class with clone()', () => new Ticket(), 'copy: (source) => source.clone()', isIndependent],
  ['a WeakMap in a field', () => new Session(), "fields: { cache: 'share' }", isIndependent],
  ['a getter that throws', () => new Lazy(), "fields: { broken: 'omit' }", isIndependent],
  [
    'a minified arrow field',
    () => minified('hp = 3; hit = () => --this.hp'),
    'valueRule(',
    isIndependent,
  ],
  [
    'a minified class with clone()',
    () => minified('#e = 3; hit() { return --this.#e } clone() { return new e }'),
    "valueRule((value) => ['hit', 'clone'].every((key) => key in value), { copy:",
    isIndependent,
  ],
])('offers the fix that suits %s, and each that it offers works', (_, make, best, check) => {
  const { message } = errorOf(() => clone({ value: make() }));
  const offers = offeredRules(message, scope);
  expect(offers[0].code).toContain(best);
  for (const [index, { rule }] of offers.entries()) {
    const source = { value: make(), other: {} };
    const copy = createCloner({ rules: [rule] }).clone(source);
    expect(copy.other).not.toBe(source.other);
    if (index === 0) check(copy.value, source.value);
  }
});

it.each([
  ['a stream', () => createReadStream(import.meta.filename).destroy()],
  ['a timer', () => setTimeout(() => {})],
  ['a generator', () => (function* () {})()],
  ['a WeakSet', () => new WeakSet()],
  ['an anonymous class', () => minified('#e; read() { return this.#e }')],
  ['a class that is not exported', () => new Money(1)],
])('refuses %s at its own path, with a fix that needs no import', (_, make) => {
  const source = { body: make(), other: {} };
  const { path, message } = errorOf(() => clone(source));
  const lines = message.split('\n').filter((line) => !/^ +classRule\((?!WeakSet)/.test(line));
  const { rule } = offeredRules(lines.join('\n')).at(-1);
  for (const options of [{ rules: [rule] }, { uncopyable: 'share' }]) {
    const copy = createCloner(options).clone(source);
    expect([path, copy.body === source.body, copy.other === source.other]).toEqual([
      'body',
      true,
      false,
    ]);
  }
});

it('offers the copy() of a hash, and shares a hash whole', () => {
  const hash = createHash('sha256').update('a');
  const { rule } = offeredRules(errorOf(() => clone({ hash })).message, { Hash }).at(-1);
  createCloner({ rules: [rule] })
    .clone(hash)
    .update('b');
  expect(createCloner({ uncopyable: 'share' }).clone({ hash }).hash).toBe(hash);
  expect(hash.digest()).toEqual(createHash('sha256').update('a').digest());
});

it("names the user's value, and not only what lies inside it", () => {
  const { message, path } = errorOf(() => clone({ list: [new Session()] }));
  expect(path).toBe('list[0].cache');
  expect(message).toMatch(
    /^Cannot copy Session at list\[0], because of its WeakMap at list\[0]\.cache: /,
  );
});

it('does not offer a constructor that would lose state', () => {
  class Serial {
    constructor() {
      let last = 0;
      this.next = () => ++last;
    }
  }
  for (const value of [new Serial(), new Ticket()]) {
    expect(errorOf(() => clone(value)).message).not.toContain('instantiate');
  }
});

it("offers 'share' and 'omit' for a field that holds what is forbidden", () => {
  const forbid = classRule(WeakMap, { instances: 'forbid' });
  expect(errorOf(() => createCloner({ rules: [forbid] }).clone(new Session())).message).toMatch(
    /'share' or 'omit'/,
  );
  for (const cache of ['share', 'omit']) {
    expect(
      createCloner({ rules: [forbid, classRule(Session, { fields: { cache } })] }).clone(
        new Session(),
      ).hp,
    ).toBe(3);
  }
});

it('copies arguments of sloppy code too', () => {
  const source = new Function('return arguments')(1, {});
  const copy = clone(source);
  expect([String(copy), copy.callee, [...copy]]).toEqual([
    '[object Arguments]',
    source.callee,
    [1, {}],
  ]);
});

it('fails where the blank is frozen and would keep an object of its own', () => {
  class Frozen {
    constructor(n) {
      Object.freeze(Object.assign(this, { n }));
    }
  }
  const cloner = createCloner({
    rules: [classRule(Frozen, { instantiate: ({ n }) => new Frozen(n) })],
  });
  expect(cloner.clone(new Frozen(1)).n).toBe(1);
  expect(errorOf(() => cloner.clone(new Frozen([]))).code).toBe('RULE_FAILED');
});

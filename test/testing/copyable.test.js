import { randomUUID } from 'node:crypto';
import { runInNewContext } from 'node:vm';
import dayjs from 'dayjs';
import { DateTime } from 'luxon';
import { classRule, copyHook, createCloner, createRegistry } from 'protoclone';
import { assertCopyable, checkRegistry, compareCopy } from 'protoclone/testing';
import { describe, expect, it } from 'vitest';
import * as yup from 'yup';
import { z } from 'zod';
import { offeredRules } from '../offered-fixes.js';

class Currency {
  static EUR = new Currency();
  code = 'EUR';
}

class Entity {
  id = randomUUID();
}

const NONE = {};
const ticker = () => {
  let count = 0;
  return () => ++count;
};

class Ticket {
  next = ticker();
}

function failureOf(build, options) {
  try {
    assertCopyable(build, options);
  } catch ({ message }) {
    return message;
  }
  return expect.unreachable('Expected a failure');
}

it('passes a value whose times differ, and whose functions capture nothing', () => {
  const build = () => {
    for (const start = Date.now(); Date.now() < start + 2; );
    const at = new Date();
    const parts = { milliseconds: at.getMilliseconds() };
    return {
      at,
      parts,
      text: at.toISOString(),
      due: Date.now() + 5000,
      uptime: performance.now(),
      error: new Error('a'),
      twice: (n) => 2 * n,
    };
  };
  expect(() => assertCopyable(build)).not.toThrow();
});

it('reports a counter that stands beside a time', () => {
  let count = 1000;
  const build = () => {
    for (const start = Date.now(); Date.now() < start + 2; );
    return { id: ++count, createdAt: new Date(), now: DateTime.now(), today: dayjs() };
  };
  expect(failureOf(build).match(/(?<=^ {2}at )[^:]+/gm)).toEqual(['id']);
});

it('lists every place', () => {
  class Forgetful {
    #total = 5;
    get total() {
      return this.#total;
    }
    [copyHook]() {
      const copy = new Forgetful();
      copy.#total = 0;
      return copy;
    }
  }
  const message = failureOf(() => ({
    currency: Currency.EUR,
    next: ticker(),
    store: new Proxy({}, {}),
    entity: new Entity(),
    sum: new Forgetful(),
  }));
  expect(message.match(/(?<=^ {2}at )[\w.]+/gm).sort()).toEqual([
    'currency',
    'entity.id',
    'next',
    'store',
    'sum.total',
  ]);
});

it.each([
  ['a static constant', () => ({ currency: Currency.EUR })],
  ['a sentinel', () => ({ list: [NONE] })],
  ['a unique id', () => ({ entity: new Entity() })],
  ['a closure that a helper made', () => ({ ticket: new Ticket() })],
])('offers what mends %s, ready to paste', (_, build) => {
  const message = failureOf(build);
  const [, option] = /^ +((?:constants|shared): .*)$/m.exec(message) ?? [];
  const options = option
    ? new Function('build', `return { ${option}\n }`)(build)
    : { rules: [offeredRules(message, { Entity, Ticket, build })[0].rule] };
  expect(() => assertCopyable(build, { cloner: createCloner(options) })).not.toThrow();
});

it('passes a getter that fills a cache, on a class or on the object itself', () => {
  class Lazy {
    get t() {
      this._t ??= 3;
      return this._t;
    }
    get list() {
      return Object.defineProperty(this, 'list', { value: [1] }).list;
    }
  }
  const literal = () => ({
    get t() {
      this._t ??= [3];
      return this._t;
    },
  });
  expect(() => assertCopyable(() => [new Lazy(), literal()])).not.toThrow();
});

it('passes the schemas that every copy shares', () => {
  expect(() => assertCopyable(() => ({ a: z.string(), b: yup.string() }))).not.toThrow();
});

describe('a copied constant', () => {
  const DEFAULTS = { retries: 3, backoff: { factor: 2 } };
  const WEIGHTS = [1, 2, 3, 4, 5, 6, 7, 8];
  const OPEN = { label: 'open' };
  const WORD = /\w+/;

  class Zone {
    name = 'UTC';
    equals(other) {
      return other.name === this.name;
    }
  }
  class Weekday {
    equals(other) {
      return other === this;
    }
  }
  const [UTC, MONDAY] = [new Zone(), new Weekday()];

  /** Builds an instance with these fields, of a class that has this code in a method. */
  function holding(fields, code = '') {
    const Holder = new Function(`return class { use(other, seen) { ${code} } }`)();
    return () => Object.assign(new Holder(), fields);
  }

  it.each([
    ['a regular expression', () => ({ pattern: WORD })],
    ['default options', holding({ options: DEFAULTS }, 'return this.options !== undefined')],
    ['a table', holding({ weights: WEIGHTS }, 'return this.weights[other] === 1')],
    ['an inner value that says it is equal', holding({ _zone: UTC })],
  ])('passes if it is %s', (_, build) => {
    expect(() => assertCopyable(build)).not.toThrow();
  });

  it.each([
    ['a member of an enum', holding({ status: OPEN })],
    ['an inner marker', holding({ _next: NONE })],
    ['an inner value that says it differs', holding({ _day: MONDAY })],
    ['a public value, whatever it says', holding({ zone: UTC })],
    ['options outside any class', () => ({ options: DEFAULTS })],
    ['options that hold an instance', holding({ options: { day: MONDAY } })],
    [
      'options that hold what is compared',
      holding({ options: { mode: OPEN } }, 'return this.options.mode === other'),
    ],
    ["a Map's key", () => new Map([[WORD, 1]])],
  ])('is reported if it is %s', (_, build) => {
    expect(failureOf(build)).toContain('every build holds this very object');
  });

  it.each([
    'return this.options === other',
    'return other!==this.options',
    'switch (this.options) {}',
    'return seen.has(this.options)',
    'this.options.retries = 1',
    'this.options.backoff[other]++',
    'delete this.options.retries',
    'this.options.list.push(other)',
    'Object.assign(this.options, other)',
  ])('is reported if a class has the code %s', (code) => {
    expect(failureOf(holding({ options: DEFAULTS }, code))).toContain('at options: every build');
  });
});

it('lists the first 50 places of a list 10,000 deep, and counts the rest', () => {
  const build = () => {
    let next = null;
    for (let length = 0; length < 10_000; length++) next = { entity: new Entity(), next };
    return next;
  };
  expect(failureOf(build)).toMatch(/\n {2}and 9950 more$/);
});

it('offers ignores for an id that a copy may repeat, and that passes', () => {
  const build = () => ({ entity: new Entity() });
  const [option] = /ignores: \[.*]/.exec(failureOf(build));
  expect(() => assertCopyable(build, new Function(`return { ${option} }`)())).not.toThrow();
});

it('pairs private fields too, with privateState', () => {
  class Account {
    #id = randomUUID();
    [copyHook](context) {
      const copy = context.copyInto(new Account());
      copy.#id = this.#id;
      return copy;
    }
  }
  const build = () => new Account();
  expect(() => assertCopyable(build)).not.toThrow();
  expect(failureOf(build, { privateState: true })).toContain(
    'at #id: each build has its own value',
  );
});

it.each([
  ['assertCopyable', (build, cloner) => assertCopyable(build, { cloner })],
  ['registerChecked', (build, cloner) => createRegistry({ cloner }).registerChecked('it', build)],
])('%s takes a closure only if an afterCopy makes it anew', (_, check) => {
  const checkWith = (afterCopy) => () =>
    check(() => new Ticket(), createCloner({ rules: [classRule(Ticket, { afterCopy })] }));
  expect(checkWith(() => {})).toThrow('at next');
  expect(checkWith((copy) => void Object.assign(copy, { next: ticker() }))).not.toThrow();
});

it('passes a refusal on, with its fixes', () => {
  expect(failureOf(() => [new WeakMap()])).toContain("classRule(WeakMap, { instances: 'share' })");
});

it('sees in a copy a tied function at any depth, and a lost lock', () => {
  class Unit {
    on = { hit: () => this };
  }
  const source = Object.freeze(new Unit());
  const copy = createCloner({ closures: 'share' }).clone(source);
  const found = compareCopy(source, copy, { cloner: createCloner({ frozen: 'keep' }) });
  expect(found.map(({ law, path }) => `${law} ${path}`)).toEqual([
    'equal ',
    'equal on',
    'behaviour on.hit',
  ]);
  const cloner = createCloner({ rules: [classRule(Unit, { instantiate: () => new Unit() })] });
  expect(compareCopy(source, cloner.clone(source))).toEqual([]);
});

it('names the realm where only that differs', () => {
  expect(compareCopy({}, runInNewContext('({})'))[0].message).toContain('another realm');
});

it("leaves the sequences that one template's fresh takes from another, in any registry", () => {
  const users = createRegistry().register(
    'user',
    {},
    { fresh: ({ sequence }) => ({ id: sequence }) },
  );
  const orders = users
    .child()
    .register(
      'order',
      {},
      { fresh: ({ create }) => ({ a: create('user'), b: users.create('user') }) },
    );
  checkRegistry(orders.pick('order'), { seed: 1 });
  expect(users.create('user').id).toBe(1);
});

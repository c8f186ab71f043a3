import { randomUUID } from 'node:crypto';
import { runInNewContext } from 'node:vm';
import { classRule, copyHook, createCloner, createRegistry } from 'protoclone';
import { assertCopyable, checkRegistry, compareCopy } from 'protoclone/testing';
import { expect, it } from 'vitest';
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

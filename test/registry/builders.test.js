import { classRule, createCloner, createRegistry } from 'protoclone';
import { checkRegistry } from 'protoclone/testing';
import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { errorOf } from '../error-of.js';
import { offeredRules } from '../offered-fixes.js';

class Money {
  #cents;
  #since;
  note = '';
  constructor(cents = 0, since = new Date(0)) {
    this.#cents = cents;
    this.#since = since;
  }
  get cents() {
    return this.#cents;
  }
  get since() {
    return this.#since;
  }
}

const NONE = { sentinel: true };
const FREE = new Money();
const LIMIT = 5;

function counter() {
  let count = 0;
  return { next: () => ++count };
}

describe('registerChecked', () => {
  it('builds twice, now, and shares what both builds hold', () => {
    class Rule {
      isOver = (n) => n > LIMIT;
      check = this.run.bind(this);
      run() {
        return this;
      }
    }
    const build = vi.fn(() => ({
      at: Math.random(),
      all: new Map([[NONE, FREE]]),
      own: [],
      twice: (n) => Math.abs(2 * n),
      rule: new Rule(),
    }));
    const registry = createRegistry()
      .registerChecked('it', build)
      .derive('variant', 'it', { more: NONE });
    const [first, second] = registry.createMany('variant', 200).slice(-2);
    expect(build).toHaveBeenCalledTimes(2);
    expect(first.all.get(NONE)).toBe(FREE);
    expect(first.more).toBe(NONE);
    expect([first.at, first.own === second.own, first.rule.check() === first.rule]).toEqual([
      build.mock.results[0].value.at,
      false,
      true,
    ]);
    checkRegistry(registry, { seed: 1 });
  });

  let calls = 0;
  it.each([
    ['a.next', () => ({ a: counter() })],
    ['a.n', () => ({ a: Object.defineProperty({}, 'n', { get: counter().next }) })],
    ['[0]', () => [new Proxy({}, {})]],
    ['a', () => ({ a: { [`key${calls++}`]: 1 } })],
    ['a', () => ({ a: new Map([[calls++, 1]]) })],
    ['a', () => ({ a: Array(calls++ % 2).fill(0) })],
    ['a', () => ({ a: new (class {})() })],
    ['a', () => ({ a: calls++ % 2 ? null : {} })],
    ['a', () => ({ a: new WeakRef({}) })],
    ['a', () => ({ a: new Money() })],
  ])(
    'refuses at %s what no copy could repeat, and offers registerFactory: case %#',
    (path, build) => {
      const registry = createRegistry();
      const error = errorOf(() => registry.registerChecked('it', build));
      expect(error).toMatchObject({
        code: 'UNCOPYABLE',
        path,
        message: expect.stringContaining('registerFactory'),
      });
      expect(registry.registerFactory('it', build).create('it')).toBeTypeOf('object');
    },
  );

  it('offers a rule that works, and finds constants below it', () => {
    class Tally {
      none = NONE;
      constructor() {
        Object.assign(this, counter());
      }
      clone() {
        return new Tally();
      }
    }
    const build = () => [new Tally()];
    const [{ rule }] = offeredRules(
      errorOf(() => createRegistry().registerChecked('it', build)).message,
      { Tally },
    );
    const deep = classRule(Tally, {
      copy: (source, { clone }) => Object.assign(new Tally(), { none: clone(source.none) }),
    });
    for (const rules of [[rule], [deep]]) {
      const [[a], [b]] = createRegistry({ cloner: createCloner({ rules }) })
        .registerChecked('it', build)
        .createMany('it', 2);
      expect([a.next(), b.next(), a.none === NONE]).toEqual([1, 1, true]);
    }
  });
});

describe('registerFactory', () => {
  const money = () =>
    createRegistry()
      .registerFactory(
        'money',
        ({ overrides, sequence }) => new Money(overrides.cents ?? sequence, overrides.since),
      )
      .derive('fee', 'money', { cents: 30, since: new Date(5), note: 'fee' });

  it('hands overrides to a constructor, and gives each copy its own', () => {
    const [first, second] = money().createMany('fee', 2);
    expect([first.cents, +first.since, first.note, first.since === second.since]).toEqual([
      30,
      5,
      'fee',
      false,
    ]);
    expect(
      money()
        .createMany('money', 2)
        .map(({ cents }) => cents),
    ).toEqual([1, 2]);
  });

  it('refuses a value for a getter that the builder did not take', () => {
    const registry = createRegistry().registerFactory('money', () => new Money(1));
    expect(errorOf(() => registry.create('money', { cents: 2 }))).toMatchObject({
      code: 'INVALID_OVERRIDE',
      path: 'cents',
    });
  });

  it("runs a variant's function for each copy", () => {
    const edit = vi.fn();
    money().derive('edited', 'fee', edit).createMany('edited', 2);
    expect(edit).toHaveBeenCalledTimes(2);
  });

  it('takes an object with a catch method, but no Promise', () => {
    const registry = createRegistry()
      .registerFactory('schema', () => z.string())
      .registerFactory('late', async () => 1);
    expect(registry.create('schema').parse('a')).toBe('a');
    expect(errorOf(() => registry.create('late')).code).toBe('INVALID_ARGUMENT');
  });

  it('is checked by checkRegistry', () => {
    checkRegistry(
      money().registerFactory('holder', () => ({ none: NONE })),
      { seed: 1 },
    );
    expect(() => checkRegistry(createRegistry().registerFactory('same', () => NONE))).toThrow(
      'the same object',
    );
  });
});

describe('update', () => {
  const game = () =>
    createRegistry()
      .register(
        'orc',
        { id: 0, health: 10, stats: { speed: 1 } },
        { fresh: ({ sequence }) => ({ id: sequence }) },
      )
      .derive('fast', 'orc', { stats: { speed: 5 } })
      .derive('boss', 'fast', (orc) => Object.assign(orc, { health: orc.health * 10 }))
      .alias('foe', 'orc')
      .register('camp', {}, { uses: { guard: 'foe' } });

  it('is followed by variants, aliases, uses, providers and children, and keeps the sequence', () => {
    const registry = game();
    const provide = registry.provider('boss');
    const child = registry.child().derive('pet', 'fast', {});
    registry.create('orc');
    registry.update('orc', { id: 0, health: 20, stats: { speed: 2 } });
    const made = [
      registry.create('foe'),
      provide(),
      child.create('pet'),
      registry.create('camp').guard,
    ];
    expect(made.map(({ id, health, stats }) => `${id} ${health} ${stats.speed}`)).toEqual([
      '2 20 2',
      '3 200 5',
      '4 20 5',
      '5 20 2',
    ]);
  });

  it.each([
    ['UNCOPYABLE', (registry) => registry.update('orc', { cache: new WeakMap() })],
    [
      'INVALID_OVERRIDE',
      (registry) =>
        registry.update('orc', {
          stats: Object.create(
            Object.freeze({
              get speed() {
                return 1;
              },
            }),
          ),
        }),
    ],
    ['UNKNOWN_NAME', (registry) => registry.update('ork', {})],
    ['UNKNOWN_NAME', (registry) => registry.child().update('orc', {})],
    ['SEALED', (registry) => registry.seal().update('orc', {})],
  ])('fails with %s, and changes nothing', (code, action) => {
    const registry = game();
    expect(errorOf(() => action(registry)).code).toBe(code);
    expect(registry.create('boss')).toEqual({ id: 1, health: 100, stats: { speed: 5 } });
  });
});

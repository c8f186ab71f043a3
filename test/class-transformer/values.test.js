import { Transform, Type } from 'class-transformer';
import Decimal from 'decimal.js';
import { classRule, createCloner, createRegistry } from 'protoclone';
import { registerConfig } from 'protoclone/class-transformer';
import { describe, expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { declaredAs, decorate } from './decorate.js';

class Weapon {
  name = '';
  damage = 1;
  gem = null;
}

class Monster {
  position = { x: 0, y: 0 };
  tags = new Set(['alive']);
  fist = Object.assign(new Weapon(), { name: 'fist' });
  weapon = null;
  parts = [];
}

const make = (Class, fields) => Object.assign(new Class(), fields);
const open = (config, options, registry = createRegistry()) =>
  registerConfig(registry, config, { classes: { Weapon, Monster }, strict: true, ...options });
const build = (Class, value, options) =>
  open({ a: { class: 'Class', value } }, { classes: { Class }, ...options }).create('a');

describe.each([
  ['names a class', (value) => open({ a: { class: 'Monster', value } })],
  ['extends an entry', (value) => open({ m: { class: 'Monster' }, a: { extends: 'm', value } })],
  [
    'extends a template from code',
    (value) =>
      open({ a: { extends: 'm', value } }, {}, createRegistry().register('m', new Monster())),
  ],
])('an entry that %s', (_, load) => {
  it('has only what differs, at any depth', () => {
    const value = { position: { x: 2 }, tags: ['a'], fist: { damage: 2 } };
    expect(load(value).create('a')).toStrictEqual(
      make(Monster, {
        position: { x: 2, y: 0 },
        tags: new Set(['a']),
        fist: make(Weapon, { name: 'fist', damage: 2 }),
      }),
    );
  });

  it.each([
    [{ position: { x: '2' } }, 'position.x', 'Write a number'],
    [{ tags: 'a' }, 'tags', 'Write an array'],
    [{ fist: { damage: '2' } }, 'fist.damage', 'Write a number'],
    [{ fist: { damge: 2 } }, 'fist.damge', 'Did you mean "damage"'],
    [{ fist: 2 }, 'fist', 'Write an object'],
  ])('is refused %j under strict', (value, path, fix) => {
    expect(errorOf(() => load(value))).toMatchObject({
      code: 'MALFORMED',
      path: `a.value.${path}`,
      message: expect.stringContaining(fix),
    });
  });
});

describe('a default', () => {
  it.each([{ x: 0, y: 0 }, Object.freeze({ x: 0, y: 0 })])('that is a constant stays', (origin) => {
    class Ship {
      body = { origin };
    }
    expect(build(Ship, { body: { origin: { x: 2 } } }).body.origin).toEqual({ x: 2, y: 0 });
    expect(origin).toEqual({ x: 0, y: 0 });
  });

  it('that two fields hold is still one object', () => {
    class Ship {
      position = { x: 0, y: 0 };
      body = { position: this.position, owner: this };
    }
    const ship = build(Ship, { position: { x: 2 } });
    expect(ship.position).toEqual({ x: 2, y: 0 });
    expect([ship.body.position === ship.position, ship.body.owner === ship]).toEqual([true, true]);
  });

  it('behind a setter reaches the setter whole', () => {
    class Box {
      sides = { width: 1, height: 3 };
      area = 3;
      get size() {
        return { ...this.sides };
      }
      set size(size) {
        this.sides = size;
        this.area = size.width * size.height;
      }
    }
    expect(build(Box, { size: { width: 2 } }).area).toBe(6);
  });

  it('that is shared is replaced, and not changed', () => {
    const settings = { debug: false };
    class Service {
      settings = settings;
    }
    const registry = createRegistry({ cloner: createCloner({ shared: { settings } }) });
    const config = { a: { class: 'Service', value: { settings: { debug: true } } } };
    open(config, { classes: { Service } }, registry);
    expect([registry.create('a').settings.debug, settings.debug]).toEqual([true, false]);
  });
});

describe('a place that uses fills', () => {
  const sword = { class: 'Weapon', value: { name: 'sword', damage: 3 } };
  const goblin = { class: 'Monster', uses: { weapon: 'sword', parts: ['sword', 'sword'] } };
  const swordWith = (fields) => make(Weapon, { ...sword.value, ...fields });

  describe.each([
    ['a base', (value) => ({ a: { ...goblin, value }, sword })],
    ['a variant', (value) => ({ a: { extends: 'goblin', value }, goblin, sword })],
    ['an entry with no class', (value) => ({ a: { uses: goblin.uses, value }, sword })],
    [
      'a variant that changes the class',
      (value) => ({ a: { ...goblin, extends: 'b', value }, b: { value: {} }, sword }),
    ],
  ])('in %s', (_, configOf) => {
    it('is passed its value, and each element of a list', () => {
      const value = { weapon: { damage: 9 }, parts: [{ name: 'l' }, { name: 'r' }] };
      const { weapon, parts } = open(configOf(value)).create('a');
      expect([weapon, ...parts]).toStrictEqual(
        [{ damage: 9 }, { name: 'l' }, { name: 'r' }].map(swordWith),
      );
    });

    it.each([
      [{ weapon: { damage: '9' } }, 'weapon.damage'],
      [{ parts: [{}, { nmae: 'r' }] }, 'parts[1].nmae'],
      [{ parts: [{}] }, 'parts'],
    ])('is refused %j', (value, path) => {
      expect(errorOf(() => open(configOf(value)))).toMatchObject({
        code: 'MALFORMED',
        path: `a.value.${path}`,
      });
    });
  });

  it('is passed its value where code gave the uses, also at a reload', () => {
    const configWith = (damage) => ({
      sword,
      a: { class: 'Monster', value: { weapon: { damage } } },
    });
    const registry = open(configWith(9), { options: { a: { uses: { weapon: 'sword' } } } });
    expect(registry.create('a').weapon).toStrictEqual(swordWith({ damage: 9 }));
    open(configWith(8), { reload: true }, registry);
    expect(registry.create('a').weapon).toStrictEqual(swordWith({ damage: 8 }));
  });

  it('is passed a value of any type where its template has no class', () => {
    const config = {
      row: { value: { id: 0 } },
      a: { uses: { row: 'row' }, value: { row: { id: 'x' } } },
    };
    expect(open(config).create('a')).toEqual({ row: { id: 'x' } });
  });

  it('takes null and [] as placeholders in a base, and as the value in a variant', () => {
    const value = { weapon: null, parts: [] };
    const registry = open({ sword, a: { ...goblin, value }, b: { extends: 'a', value } });
    expect(registry.create('a')).toMatchObject({ weapon: swordWith(), parts: { length: 2 } });
    expect(registry.create('b')).toMatchObject(value);
  });

  it("gets a base's values and then a variant's, and follows its template", () => {
    const registry = open({
      sword,
      a: { ...goblin, value: { weapon: { damage: 9 } } },
      b: { extends: 'a', value: { weapon: { gem: 'ruby' } } },
    }).update('sword', make(Weapon, { name: 'blade' }));
    expect(registry.create('b').weapon).toEqual({ name: 'blade', damage: 9, gem: 'ruby' });
  });
});

describe('relations', () => {
  const config = {
    org: { value: { id: 0 }, reuse: true },
    user: { value: { id: 0, name: '' }, uses: { orgId: { '$:idOf': 'org' } } },
    comment: { value: { text: '', likes: 0 } },
    task: {
      value: { id: 7, author: { name: 'Ada' } },
      uses: {
        org: 'org',
        author: { '$:belongsTo': 'user', foreignKey: 'authorId' },
        comments: { '$:hasMany': 'comment', count: 2, foreignKey: 'taskId' },
        pinned: { '$:hasOne': 'comment', inverse: 'task' },
      },
    },
    quiet: { extends: 'task', value: { comments: [{ text: 'Hush' }] } },
  };
  const fresh = ({ sequence }) => ({ id: sequence });
  const load = (input) => open(input, { options: { org: { fresh }, user: { fresh } } });

  it('are spelt as in a saved registry', () => {
    const registry = load(JSON.stringify(config));
    const task = registry.create('task');
    expect(task).toMatchObject({
      org: { id: 1 },
      author: { id: 1, name: 'Ada', orgId: 1 },
      authorId: 1,
      comments: [{ taskId: 7 }, { taskId: 7 }],
    });
    expect(task.pinned.task).toBe(task);
    expect(registry.create('quiet').comments).toEqual([{ text: 'Hush', likes: 0, taskId: 7 }]);
  });

  it.each([
    [{ reuse: 'yes' }, 'true or false'],
    [{ extends: 'task', value: { comments: { text: 'Hush' } } }, 'Write a list'],
    [{ uses: { a: { '$:hasMany': 'comment', cuont: 2 } } }, 'Did you mean "count"'],
  ])('are checked: %j', (entry, words) => {
    expect(errorOf(() => load({ ...config, bad: entry })).message).toContain(words);
  });

  it('name the entry and the place of a template that is missing', () => {
    const registry = open({ goblin: { uses: { gear: { left: 'swrod' } } } });
    expect(errorOf(() => registry.create('goblin')).message).toMatch(/(?=.*"goblin").*gear\.left/s);
  });
});

it('has the cloner copy an instance in a config object', () => {
  class Price {
    #cents;
    constructor(cents) {
      this.#cents = BigInt(cents);
    }
    get cents() {
      return this.#cents;
    }
  }
  const rules = [classRule(Price, { copy: (price) => new Price(price.cents) })];
  const price = new Price(250);
  const config = { a: { class: 'Weapon', value: { gem: price } }, b: { extends: 'a', value: {} } };
  const { gem } = open(config, {}, createRegistry({ cloner: createCloner({ rules }) })).create('b');
  expect([gem.cents, gem === price]).toEqual([250n, false]);
});

it('takes a Decimal in a config object, with or without @Type', () => {
  for (const price of [[], Type(() => Decimal)]) {
    const Item = decorate(
      class {
        price = new Decimal(1);
      },
      { price },
    );
    expect(
      build(Item, { price: new Decimal(2.5) })
        .price.times(2)
        .toNumber(),
    ).toBe(5);
  }
});

it.each([
  [new Date(0), '2026-01-31', '@Type(() => Date)', Type(() => Date), new Date('2026-01-31')],
  [
    new Map([[1, 1]]),
    [[2, 3]],
    'a @Transform',
    Transform(({ value }) => new Map(value)),
    new Map([[2, 3]]),
  ],
  [new Decimal(1), 2, 'a @Transform', Transform(({ value }) => new Decimal(value)), new Decimal(2)],
  [1n, 2, 'a @Transform', Transform(({ value }) => BigInt(value)), 2n],
])(
  'offers under strict a decorator that makes %o from JSON',
  (initial, field, words, fix, result) => {
    class Holder {
      field = initial;
    }
    expect(errorOf(() => build(Holder, { field })).message).toContain(words);
    expect(build(decorate(Holder, { field: fix }), { field }).field).toEqual(result);
  },
);

describe('an object where the default is a Map', () => {
  const holderOf = (field, initial = [['gold', 1]]) =>
    decorate(
      class {
        loot = new Map(initial);
        bag = { loot: new Map() };
      },
      { loot: field },
    );

  it.each([
    ['no decorator', [], { size: 2 }, 2],
    ['@Type', Type(() => Weapon), { size: { damage: 2 } }, make(Weapon, { damage: 2 })],
    ['@Type of a Date', Type(() => Date), { size: '2026-01-31' }, new Date('2026-01-31')],
    ['@Type and metadata', [Type(() => Number), declaredAs(Map)], { size: '2' }, 2],
    ['@Type of a Map', Type(() => Map), { size: { a: 1 } }, { a: 1 }],
  ])('becomes a Map with %s, wherever the entry starts from', (_, field, loot, item) => {
    const Holder = holderOf(field);
    const value = { loot, bag: { loot: { a: 1 } } };
    const config = {
      base: { class: 'Holder' },
      named: { class: 'Holder', value },
      inFile: { extends: 'base', value },
      fromCode: { extends: 'code', value },
      user: { uses: { held: 'base' }, value: { held: value } },
    };
    const registry = createRegistry().register('code', new Holder());
    open(config, { classes: { Holder } }, registry);
    const copies = ['named', 'inFile', 'fromCode'].map((name) => registry.create(name));
    for (const copy of [...copies, registry.create('user').held]) {
      expect(copy).toStrictEqual(
        make(Holder, { loot: new Map([['size', item]]), bag: { loot: new Map([['a', 1]]) } }),
      );
    }
  });

  it('adds to the keys that a base in the file gives', () => {
    const config = {
      a: { class: 'Holder', value: { loot: { tail: 1 } } },
      b: { extends: 'a', value: { loot: { fang: 2 } } },
    };
    const { loot } = open(config, { classes: { Holder: holderOf([]) } }).create('b');
    expect(loot).toStrictEqual(new Map(Object.entries({ tail: 1, fang: 2 })));
  });

  it('has its items checked under strict', () => {
    const Holder = holderOf(Type(() => Weapon));
    expect(errorOf(() => build(Holder, { loot: { a: { damge: 2 } } })).message).toContain(
      'loot.a.damge is not a key',
    );
  });

  it('is refused under strict where the keys are no strings', () => {
    expect(errorOf(() => build(holderOf([], [[1, 1]]), { loot: { 1: 2 } })).code).toBe('MALFORMED');
  });
});

it('gives the entry, the field and the line of a default that cannot be copied', () => {
  class Cached {
    cache = new WeakMap();
  }
  const text = '{\n"a": {"class": "Cached"}}';
  expect(errorOf(() => open(text, { classes: { Cached } })).message).toMatch(
    /^In "a": .* at cache.*line 2, column 1/,
  );
});

it('takes a config that is 500 levels deep, and no deeper', () => {
  const nested = (depth) => `${'{"gem":'.repeat(depth - 2)}1${'}'.repeat(depth - 2)}`;
  const textOf = (depth) =>
    `{"a":{"class":"Weapon","value":${nested(depth)}},"b":{"extends":"a","value":${nested(depth)}}}`;
  expect(open(textOf(500)).create('b').gem).toEqual(JSON.parse(nested(499)));
  expect(errorOf(() => open(textOf(501))).code).toBe('LIMIT');
});

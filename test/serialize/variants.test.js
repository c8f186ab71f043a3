import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import {
  belongsTo,
  classRule,
  createCloner,
  createRegistry,
  each,
  hasMany,
  hasOne,
  idOf,
  ref,
  replace,
} from 'protoclone';
import { registerConfig } from 'protoclone/class-transformer';
import { createSerializer } from 'protoclone/serialize';
import { assertCopy } from 'protoclone/testing';
import { describe, expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { savedCloner } from '../fixtures/saved-values.js';
import { runs } from '../runs.js';

class Page {
  status = 'new';
  box = { x: 0, y: 0 };
  set width(width) {
    this.box.x = Number(width?.valueOf()) || 0;
  }
}

const db = { connected: true };
const calls = [];
const log = (value) => void calls.push(value);
const pageRule = classRule(Page, {
  name: 'Page',
  afterCopy(page) {
    page.status = 'draft';
  },
});
const cloner = createCloner({ shared: { db, log }, rules: [pageRule] });
const { save, load } = createSerializer({ cloner });
const savedSerializer = createSerializer({ cloner: savedCloner });
const entriesOf = (registry) => JSON.parse(save(registry)).registry;
const fileOf = (registry, protoclone = 3) => JSON.stringify({ protoclone, registry });
const users = (name = 'Ada') =>
  createRegistry({ cloner })
    .register('user', { name, role: 'reader', age: 36 })
    .derive('admin', 'user', { role: 'admin' })
    .derive('root', 'admin', { age: 99 });

describe('a saved variant', () => {
  it('follows an edit of its base', () => {
    const loaded = load(save(users()).replace('"Ada"', '"Grace"'));
    expect(loaded.create('root')).toEqual({ name: 'Grace', role: 'admin', age: 99 });
  });

  it('is no part of the diff when its base changes', () => {
    const [before, after] = ['Ada', 'Grace'].map((name) => save(users(name)).split('\n'));
    expect(after.filter((line, index) => line !== before[index])).toEqual([
      '        "name": "Grace",',
    ]);
  });

  it("wins over its base's afterCopy, and runs its setters", () => {
    const registry = createRegistry({ cloner })
      .register('page', new Page())
      .derive('live', 'page', { status: 'live', width: '3' });
    expect(load(save(registry)).create('live')).toMatchObject({ status: 'live', box: { x: 3 } });
  });

  it('is whole if a function made it, and stays so', () => {
    const registry = users().derive('older', 'user', (user) => void user.age++);
    expect(entriesOf(registry).older).toEqual({
      derivedFrom: 'user',
      sets: { age: true },
      template: { name: 'Ada', role: 'reader', age: 37 },
    });
    expect(save(load(save(registry)))).toBe(save(registry));
  });

  it('is whole if text can hold the result, but not the override', () => {
    class Inches {
      valueOf() {
        return 5;
      }
    }
    const registry = createRegistry({ cloner })
      .register('page', new Page())
      .derive('wide', 'page', { width: new Inches() });
    expect(load(save(registry)).create('wide').box.x).toBe(5);
  });

  it('keeps an override of any depth, and one that holds itself through a marker', () => {
    const loop = {};
    loop.again = replace(loop);
    const deep = Array.from({ length: 600 }).reduce((inner) => ({ a: replace(inner) }), 1n);
    const registry = users().derive('odd', 'user', { deep, loop });
    assertCopy(registry.create('odd'), load(save(registry)).create('odd'));
  });

  it('keeps keys that look like markers, in its override and in its uses', () => {
    const odd = (value) =>
      JSON.parse(`{"$:copyOf":${value},"$:idOf":${value},"__proto__":${value}}`);
    const registry = users().derive('odd', 'user', { data: odd(1) }, { uses: odd('"admin"') });
    assertCopy(registry.create('odd'), load(save(registry)).create('odd'));
  });

  it('keeps what a config passes on to the places that it uses', () => {
    const uses = { boss: 'user', staff: ['user', 'admin'] };
    const value = { box: { x: 2 }, boss: { age: 50 }, staff: [{ name: 'l' }, { name: 'r' }] };
    const registry = users();
    const config = {
      team: { class: 'Page', uses, value },
      night: { extends: 'team', value: { staff: [{ age: 1 }, {}] } },
      other: { extends: 'night', class: 'Page', value: { boss: { name: 'Bo' } } },
    };
    registerConfig(registry, config, { classes: { Page } });
    const loaded = load(save(registry));
    expect(loaded.create('night').staff[0]).toEqual({ name: 'l', role: 'reader', age: 1 });
    expect(save(loaded)).toBe(save(registry));
    for (const name of Object.keys(config))
      expect(loaded.create(name)).toStrictEqual(registry.create(name));
  });

  it("takes back its base's reuse", () => {
    const registry = createRegistry()
      .register('org', {}, { reuse: true })
      .derive('own', 'org', undefined, { reuse: false })
      .register('pair', {}, { uses: { a: 'org', b: 'org', c: 'own', d: 'own' } });
    const { a, b, c, d } = load(save(registry)).create('pair');
    expect([a === b, c === d]).toEqual([true, false]);
  });
});

describe.each([2, 3])('a whole variant in format %s', (version) => {
  const text = (sets, template) =>
    fileOf(
      {
        user: { template: { name: 'Ada', role: 'reader', age: 36 } },
        admin: { derivedFrom: 'user', sets, template },
      },
      version,
    );

  it('keeps an edit of a key that sets lacks, when its base is updated and when it is saved', () => {
    const edited = text({ role: true }, { name: 'Grace', role: 'admin', age: 36 });
    for (const loaded of [load(edited), load(save(load(edited)))]) {
      loaded.update('user', { name: 'Ann', role: 'guest', age: 20 });
      expect(loaded.create('admin')).toEqual({ name: 'Grace', role: 'admin', age: 20 });
    }
  });

  it('follows an update of a base that has a codec', () => {
    class Coin {}
    const coin = (fields) => Object.assign(new Coin(), fields);
    const rules = [classRule(Coin, { name: 'Coin', encode: (it) => ({ ...it }), decode: coin })];
    const saved = (data) => ({ '$:class': 'Coin', '$:data': data });
    const entries = {
      coin: { template: saved({ cents: 1, year: 1990 }) },
      dime: {
        derivedFrom: 'coin',
        sets: { cents: true },
        template: saved({ cents: 10, year: 1990 }),
      },
    };
    const loaded = createSerializer({ cloner: createCloner({ rules }) }).load(
      fileOf(entries, version),
    );
    loaded.update('coin', coin({ cents: 1, year: 2026 }));
    expect(loaded.create('dime')).toStrictEqual(coin({ cents: 10, year: 2026 }));
  });

  it.each([
    [{ role: true }, 'admin'],
    [{ role: false }, 'fresh'],
    [false, 'fresh'],
  ])('with sets %j has the role %s', (sets, role) => {
    const options = { user: { fresh: () => ({ role: 'fresh' }) } };
    const loaded = load(text(sets, { name: 'Ada', role: 'admin', age: 36 }), options);
    expect(loaded.create('admin').role).toBe(role);
  });
});

describe('save refuses what would load as something else', () => {
  const tasks = () =>
    users().register(
      'task',
      {},
      { uses: { author: belongsTo('user', { foreignKey: 'authorId' }) } },
    );

  it.each([
    ['a foreign key', () => ({ authorId: 5 })],
    ['a copyOf', (registry) => ({ other: registry.copyOf('user') })],
  ])('a variant with %s, without its base', (_, overrideFor) => {
    const registry = tasks();
    registry.derive('mine', 'task', overrideFor(registry));
    expect(errorOf(() => save(registry.pick('mine', 'user'))).message).toMatch(/two together/);
    const loaded = load(save(registry.pick('mine', 'task', 'user')));
    expect(loaded.create('mine')).toEqual(registry.create('mine'));
  });

  it.each([
    ['a ref with no name', () => ref({ id: 1 })],
    ['a function in a copyOf', (registry) => registry.copyOf('user', () => {})],
    [
      'an each in a copyOf',
      (registry) =>
        registry.copyOf(
          'user',
          each(() => ({})),
        ),
    ],
  ])('%s at a relation', (_, partFor) => {
    const registry = tasks();
    const error = errorOf(() =>
      save(registry.derive('mine', 'task', { author: partFor(registry) })),
    );
    expect(error).toMatchObject({
      code: 'UNSERIALIZABLE',
      message: expect.stringMatching(/"mine".*override\.author/),
    });
  });

  it('a record from persist at a relation', async () => {
    const registry = tasks().register('row', {}, { persist: (row) => ({ ...row, id: 4 }) });
    registry.derive('mine', 'task', { author: await registry.persist('row') });
    expect(errorOf(() => save(registry)).message).toMatch(/"mine".*override\.author/);
  });
});

describe('load', () => {
  it.each([
    [{ template: {}, uses: { gear: { weapon: 'swrd' } } }, 'gear.weapon'],
    [{ template: {}, uses: { loot: { '$:hasMany': 'swrd' } } }, 'loot'],
    [{ derivedFrom: 'sword', override: { twin: { '$:copyOf': 'swrd' } } }, 'twin'],
  ])(
    'leaves a missing name to create and seal, which give its entry and place',
    (goblin, place) => {
      const loaded = load(fileOf({ sword: { template: {} }, goblin }));
      for (const action of [() => loaded.create('goblin'), loaded.seal]) {
        const { code, message } = errorOf(action);
        expect(code).toBe('UNKNOWN_NAME');
        expect(message).toContain(`"goblin" at ${place}`);
        expect(message).toMatch(/"swrd".*"sword"/s);
      }
      expect(loaded.register('swrd', {}).seal().has('goblin')).toBe(true);
    },
  );

  it('calls no function that a file names as an override', () => {
    const text = fileOf({
      a: { template: {} },
      b: { derivedFrom: 'a', override: { '$:shared': 'log' } },
    });
    expect([errorOf(() => load(text)).code, calls]).toEqual(['MALFORMED', []]);
  });

  it('lets no override write into a shared value or a prototype', () => {
    const loadWith = (override) =>
      load(`{"protoclone":3,"registry":{"a":{"template":{"db":{"$:shared":"db"}}},
        "b":{"derivedFrom":"a","override":${override}}}}`);
    expect(errorOf(() => loadWith('{"db":{"connected":false}}')).code).toBe('INVALID_OVERRIDE');
    const copy = loadWith('{"__proto__":{"hit":1},"constructor":{"prototype":{"hit":1}}}').create(
      'b',
    );
    expect([db.connected, copy.hit, {}.hit]).toEqual([true, undefined, undefined]);
  });

  it.each(['1', '2', '3'])(
    'takes comments, trailing commas and $schema in format %s',
    (version) => {
      const plain = readFileSync(
        new URL(`../fixtures/saved/${version}/registry.json`, import.meta.url),
        'utf8',
      );
      const annotated = `// Ours.\n${plain}`
        .replace('{', '{ "$schema": "./registry.schema.json", /* for editors */')
        .replace(/([^,{[\s])\n(\s*[}\]])/g, '$1, // last\n$2');
      expect(savedSerializer.save(savedSerializer.load(annotated))).toBe(
        savedSerializer.save(savedSerializer.load(plain)),
      );
    },
  );

  it('takes no key of $schema for a name', () => {
    expect(load('{"$schema":{"a":1},"protoclone":3,"registry":{}}').names()).toEqual([]);
  });

  it('holds an override to the limits on nesting, objects and bytes', () => {
    const withOverride = (json) =>
      `{"protoclone":3,"registry":{"a":{"template":{}},"b":{"derivedFrom":"a","override":{"x":${json}}}}}`;
    const small = createSerializer({ cloner: createCloner({ maxNodes: 20 }), maxBytes: 1000 });
    const nested = `${'['.repeat(3000)}${']'.repeat(3000)}`;
    for (const action of [
      () => load(withOverride(nested)),
      () => load(withOverride(`/* */${nested}`)),
      () => small.load(withOverride(`[${'{},'.repeat(30)}]`)),
      () => small.load(withOverride(`"${'x'.repeat(1000)}"`)),
    ])
      expect(errorOf(action).code).toBe('LIMIT');
  });

  it('counts each variant as large as its base, and names a limit that is enough', () => {
    const variants = Array.from({ length: 40 }, (_, index) => [`v${index}`, { derivedFrom: 'a' }]);
    const text = fileOf({
      ...Object.fromEntries(variants),
      a: { template: ['x'.repeat(500_000)] },
    });
    const { code, message } = errorOf(() => createSerializer({ maxBytes: 1_000_000 }).load(text));
    expect(code).toBe('LIMIT');
    const maxBytes = Number(/maxBytes to (\d+)/.exec(message)[1]);
    expect(createSerializer({ maxBytes }).load(text).names()).toHaveLength(41);
  });
});

it('makes the same copies once saved and loaded, also after the same update of a base', () => {
  const key = fc.constantFrom('id', 'status', 'box', 'x', 'width', 'owner', 'ownerId', 'items');
  const recordOf = (value) => fc.dictionary(key, value, { maxKeys: 3, noNullPrototype: true });
  const leaf = fc.oneof(
    fc.constantFrom(1, 2, 'a', null, undefined, 3n, db),
    fc.constantFrom(new Date(0), new Set([1]), new Page()),
  );
  const { copyOf, copiesOf } = createRegistry();
  const { data, part } = fc.letrec((tie) => ({
    data: fc.oneof(
      { maxDepth: 2 },
      leaf,
      recordOf(tie('data')),
      fc.array(tie('data'), { maxLength: 2 }),
    ),
    part: fc.oneof(
      { maxDepth: 2 },
      leaf,
      recordOf(tie('part')),
      fc.array(tie('part'), { maxLength: 2 }),
      tie('data').map(replace),
      fc.constant(ref(db)),
      recordOf(tie('part')).map((override) => copyOf('part', override)),
      fc.nat(2).map((count) => copiesOf('part', count)),
    ),
  }));
  const template = fc.oneof(
    recordOf(data),
    recordOf(data).map(({ width: _, box: __, ...fields }) => Object.assign(new Page(), fields)),
  );
  const relations = fc.record(
    {
      reuse: fc.boolean(),
      uses: fc.record(
        {
          owner: fc.constantFrom(
            'part',
            belongsTo('part', { foreignKey: 'ownerId' }),
            hasOne('part'),
          ),
          items: fc.constantFrom(
            ['part', 'part'],
            hasMany('part', { count: 2, inverse: 'holder' }),
          ),
          box: fc.constantFrom({ x: idOf('part') }),
        },
        { requiredKeys: [] },
      ),
    },
    { requiredKeys: [] },
  );
  const variant = fc.tuple(fc.nat(), recordOf(part), relations);
  const fresh = fc.option(recordOf(data), { nil: undefined });
  const outcome = (action) => {
    try {
      return action();
    } catch (error) {
      if (!error.code) throw error;
      return error.code;
    }
  };
  let variantsCompared = 0;
  const property = fc.property(
    fc.tuple(template, template, relations, fresh, fc.boolean()),
    fc.array(variant, { minLength: 1, maxLength: 3 }),
    ([first, second, options, freshValues, reuse], variants) => {
      const functions = freshValues ? { fresh: () => freshValues } : {};
      const original = createRegistry({ cloner })
        .register('part', { id: 9, box: { x: 1 } }, { reuse })
        .register('base', first, { ...options, ...functions });
      for (const [index, [pick, override, own]] of variants.entries()) {
        const bases = original.names().slice(1);
        outcome(() => original.derive(`v${index}`, bases[pick % bases.length], override, own));
      }
      const text = save(original);
      const loaded = load(text, { base: functions });
      expect(save(loaded)).toBe(text);
      const compare = (action) => {
        const [expected, actual] = [original, loaded].map((registry) =>
          outcome(() => action(registry)),
        );
        assertCopy(expected, actual, { cloner: createCloner({ shared: { db } }) });
        return expected;
      };
      for (const step of [() => {}, (registry) => void registry.update('base', second)]) {
        compare(step);
        for (const name of original.names().slice(1))
          if (typeof compare((registry) => registry.create(name)) === 'object' && name !== 'base')
            variantsCompared++;
      }
    },
  );
  fc.assert(property, runs(500, 1 / 16));
  expect(variantsCompared).toBeGreaterThan(500);
});

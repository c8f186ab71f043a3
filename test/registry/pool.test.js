import fc from 'fast-check';
import { classRule, createCloner, createRegistry } from 'protoclone';
import { assertCopy, objectGraph } from 'protoclone/testing';
import { describe, expect, it } from 'vitest';
import { objectKinds } from '../../src/testing/graphs/spec.ts';
import { features } from '../../src/testing/graphs/spec-writer.ts';
import { errorOf } from '../error-of.js';
import { runs } from '../runs.js';

const poolOf = (options) =>
  createRegistry()
    .register('bullet', { id: 0, x: 0 }, { fresh: ({ sequence }) => ({ id: sequence }) })
    .pool('bullet', options);

it('builds its size up front, makes more when dry, and never holds more', () => {
  const pool = poolOf({ size: 2, reset() {} });
  expect(pool.available).toBe(2);
  const taken = [pool.acquire(), pool.acquire(), pool.acquire()];
  expect([taken.map(({ id }) => id).sort(), pool.available]).toEqual([[1, 2, 3], 0]);
  taken.forEach(pool.release);
  expect(pool.available).toBe(2);
});

it('resets and keeps a released object', () => {
  const pool = poolOf({ size: 1, reset: (bullet) => Object.assign(bullet, { x: 0 }) });
  const bullet = Object.assign(pool.acquire(), { x: 5 });
  pool.release(bullet);
  expect(pool.acquire()).toBe(bullet);
  expect(bullet.x).toBe(0);
});

it('puts a new copy in its place where there is no reset', () => {
  const pool = poolOf({ size: 1 });
  pool.release(Object.assign(pool.acquire(), { x: 5 }));
  expect([pool.available, pool.acquire()]).toEqual([1, { id: 2, x: 0 }]);
});

it('refuses a second release and a stranger', () => {
  const pool = poolOf({ size: 2, reset() {} });
  const bullet = pool.acquire();
  pool.acquire();
  pool.release(bullet);
  for (const object of [bullet, poolOf({ size: 1 }).acquire(), null, 5]) {
    expect(errorOf(() => pool.release(object)).code).toBe('INVALID_ARGUMENT');
  }
  expect(pool.available).toBe(1);
});

it('leaves an object with its user when reset throws', () => {
  const pool = poolOf({ size: 1, reset: (bullet) => bullet.x.toFixed() });
  const bullet = Object.assign(pool.acquire(), { x: null });
  expect([errorOf(() => pool.release(bullet)).code, pool.available]).toEqual(['RULE_FAILED', 0]);
  pool.release(Object.assign(bullet, { x: 0 }));
  expect(pool.available).toBe(1);
});

it('keeps an object out until its reset settles, and for good if that fails', async () => {
  const settle = [];
  const pool = poolOf({ size: 2, reset: () => new Promise((...both) => settle.push(both)) });
  const [first, second] = [pool.acquire(), pool.acquire()];
  pool.release(first);
  pool.release(second);
  expect([pool.available, errorOf(() => pool.release(first)).code]).toEqual([
    0,
    'INVALID_ARGUMENT',
  ]);
  settle[0][0]();
  settle[1][1](new Error('no'));
  await new Promise((resolve) => setTimeout(resolve));
  expect(pool.available).toBe(1);
  expect(pool.acquire()).toBe(first);
});

it.each([undefined, 'template', () => {}])(
  'takes overrides and follows an update, with the reset %s',
  (reset) => {
    const registry = createRegistry().register('bullet', { x: 0, speed: 1 });
    const pool = registry.pool('bullet', { size: 2, reset });
    const bullet = pool.acquireWith({ x: 5 });
    expect(bullet).toEqual({ x: 5, speed: 1 });
    registry.update('bullet', { x: 0, speed: 2 });
    pool.release(bullet);
    expect([pool.acquire(), pool.acquire()]).toEqual(Array(2).fill({ x: 0, speed: 2 }));
  },
);

describe("reset: 'template'", () => {
  it('keeps the identity of the parts, and finishes a copy when it is acquired', () => {
    const pool = createRegistry()
      .register('gun', { ammo: 6 })
      .register(
        'orc',
        { id: 0, at: { x: 0 }, path: [], tags: new Set(['foe']), gun: null, log: [] },
        {
          uses: { gun: 'gun' },
          fresh: ({ sequence }) => ({ id: sequence }),
          afterCreate: (orc) => orc.log.push(orc.at.x),
        },
      )
      .pool('orc', { size: 1, reset: 'template' });
    const orc = pool.acquireWith({ at: { x: 3 } });
    const { at, path, tags } = orc;
    Object.assign(orc, { at: null, added: 1 }).path.push(1);
    orc.gun.ammo--;
    tags.clear();
    pool.release(orc);
    expect(pool.acquire()).toBe(orc);
    expect(orc).toEqual({
      id: 2,
      at: { x: 0 },
      path: [],
      tags: new Set(['foe']),
      gun: { ammo: 6 },
      log: [0],
    });
    expect([orc.at === at, orc.path === path, orc.tags === tags]).toEqual([true, true, true]);
  });

  it('makes anew what only a rule or a builder can make', () => {
    const cloner = createCloner({ rules: [classRule(Map, { copy: (map) => new Map(map) })] });
    const registry = createRegistry({ cloner })
      .register('a', { map: new Map() })
      .registerFactory('b', () => ({ map: new Map() }));
    for (const name of registry.names()) {
      const pool = registry.pool(name, { size: 1, reset: 'template' });
      const object = pool.acquire();
      object.map.set(1, 1);
      pool.release(object);
      expect([pool.available, pool.acquire().map.size]).toEqual([1, 0]);
    }
  });

  const objectsIn = (root) => {
    const found = new Set([root]);
    for (const object of found) {
      const contents =
        object instanceof Map || object instanceof Set
          ? [...(object instanceof Map ? Map : Set).prototype.entries.call(object)].flat()
          : [];
      const fields = Object.values(Object.getOwnPropertyDescriptors(object)).map(
        ({ value }) => value,
      );
      const buffer = ArrayBuffer.isView(object) && !Buffer.isBuffer(object) && object.buffer;
      for (const child of [...contents, ...fields, buffer])
        if (child && typeof child === 'object') found.add(child);
    }
    return [...found];
  };
  const changeValue = (object, key, other) => {
    object[key] = other;
  };
  const plainChanges = [
    changeValue,
    (object, key) => changeValue(object, key, 'changed'),
    (object, key) => delete object[key],
    (object, key) => delete object[key] && changeValue(object, key, 1),
    (object) => Array.isArray(object) && object.push(1),
    (object) => Array.isArray(object) || changeValue(object, 'added', 1),
    (object) => Array.isArray(object) && changeValue(object, 'length', 0),
    (object) => object.clear(),
    (object) => object.set('added', 1),
    (object) => object.append('added', '1'),
    (object) => object.setTime(5),
    (object) => object.fill(1),
    (object) => object.resize(8),
    (object) => object.compile('other'),
    (object) => object.searchParams.append('added', '1'),
    (object) => object instanceof ArrayBuffer && structuredClone(object, { transfer: [object] }),
    (object) => Object.setPrototypeOf(object, null),
    Object.freeze,
    Object.preventExtensions,
  ];
  const hiddenChanges = [
    (object) => changeValue(object, 'added', 1),
    (object) => changeValue(object, Symbol('added'), 1),
    (object) => Object.defineProperty(object, 'hidden', { value: 1, configurable: true }),
    (object, key) => Object.defineProperty(object, key, { enumerable: false }),
    (object, key) => Object.defineProperty(object, key, { writable: false }),
    (object, key) => Object.defineProperty(object, key, { configurable: false }),
    (object, key) => Object.defineProperty(object, key, { get: () => 1, set() {} }),
  ];

  it.each([{}, { codegen: false }, { frozen: 'keep' }, { properties: 'data' }])(
    'gives what a new copy is, whatever was done to it, under %o',
    (options) => {
      const cloner = createCloner(options);
      const locked = createCloner({ frozen: 'keep' });
      const changes = options.properties ? plainChanges : [...plainChanges, ...hiddenChanges];
      const scripts = fc.array(
        fc.tuple(fc.constantFrom(...changes), fc.nat(), fc.nat(), fc.nat()),
        { maxLength: 6 },
      );
      const graphs = objectGraph({
        kinds: [...objectKinds, ...features, 'arguments', 'boundMethod', 'sealed'],
        maxNodes: 8,
      });
      const property = fc.property(graphs, fc.array(scripts, { maxLength: 3 }), (graph, rounds) => {
        const registry = createRegistry({ cloner }).register('it', graph);
        registry.createMany('it', 101);
        const pool = registry.pool('it', { size: 1, reset: 'template' });
        let object = pool.acquire();
        for (const script of rounds) {
          const all = objectsIn(object);
          for (const [change, which, keyIndex, other] of script) {
            const target = all[which % all.length];
            const keys = Reflect.ownKeys(target);
            try {
              change(target, keys[keyIndex % keys.length] ?? '0', all[other % all.length]);
            } catch {
              // Not every object takes every change.
            }
          }
          pool.release(object);
          object = pool.acquire();
          assertCopy(registry.create('it'), object, { cloner: locked });
        }
      });
      fc.assert(property, runs(400, 1 / 20));
    },
  );
});

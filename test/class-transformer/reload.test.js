import fc from 'fast-check';
import { createRegistry } from 'protoclone';
import { registerConfig } from 'protoclone/class-transformer';
import { expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { createEach, fuzz, mutationsOf } from '../mutations.js';
import { runs } from '../runs.js';
import { Enemy, Shop, Task } from './awkward.ts';

const prefabs = (damage, more) => ({
  sword: { value: { damage } },
  goblin: { value: { id: 0, hp: 5, weapon: null }, uses: { weapon: 'sword' } },
  boss: { extends: 'goblin', value: { weapon: { name: 'Bane' } } },
  ...more,
});
const options = { goblin: { fresh: ({ sequence }) => ({ id: sequence }) } };
const start = () => registerConfig(createRegistry(), prefabs(1), { options });

it('fills the places that an entry uses', () => {
  expect(start().create('boss')).toEqual({ id: 1, hp: 5, weapon: { damage: 1, name: 'Bane' } });
});

it('updates the names that exist and adds the others, keeping options, sequences and dependants', () => {
  const registry = start().derive('runt', 'goblin', { hp: 1 });
  const [spawn, pool] = [
    registry.provider('runt'),
    registry.pool('sword', { size: 1, reset: 'template' }),
  ];
  spawn();
  registerConfig(registry, prefabs(7, { axe: { extends: 'sword' } }), { reload: true });
  expect([spawn(), pool.acquire(), registry.create('axe')]).toEqual([
    { id: 2, hp: 1, weapon: { damage: 7 } },
    { damage: 7 },
    { damage: 7 },
  ]);
});

it('drops a use that the file no longer has', () => {
  const registry = registerConfig(
    start(),
    { goblin: { value: { id: 0, weapon: null } } },
    { reload: true },
  );
  expect(registry.create('goblin').weapon).toBe(null);
});

it.each([
  ['DUPLICATE_NAME', prefabs(7), {}],
  ['MALFORMED', '{ "sword": ', { reload: true }],
  ['MALFORMED', prefabs(7, { bad: { uses: { a: 1 } } }), { reload: true }],
  ['UNKNOWN_NAME', prefabs(7, { bad: { extends: 'nothing' } }), { reload: true }],
  ['UNKNOWN_NAME', prefabs(7, { goblin: { uses: { weapon: 'swrod' } } }), { reload: true }],
  ['UNKNOWN_NAME', prefabs(7), { reload: true, options: { nothing: {} } }],
  ['UNCOPYABLE', prefabs(7, { bad: { value: [new WeakMap()] } }), { reload: true }],
])('throws %s and leaves the running registry as it was: case %#', (code, config, more) => {
  const registry = start();
  expect(errorOf(() => registerConfig(registry, config, more)).code).toBe(code);
  expect([registry.names(), registry.create('boss')]).toEqual([
    start().names(),
    start().create('boss'),
  ]);
});

it.each([true, false])('reloads a damaged config whole, or not at all (strict: %s)', (strict) => {
  const config = prefabs(1, {
    shop: {
      class: 'Shop',
      value: { customers: { size: { name: 'A' } }, others: [{ by: 'card' }] },
      uses: { notes: ['sword'] },
    },
    stall: { extends: 'shop', value: { first: { by: 'transfer' }, shelf: { width: 2 } } },
    task: {
      class: 'Task',
      value: { european: '01/02/2026', steps: { get: '2026-01-31' }, starts_at: 0 },
    },
    king: { extends: 'enemy', value: { hit_points: 9, master: { city: 'Avalon' } } },
  });
  const words = [
    'class',
    'extends',
    'alias',
    'value',
    'uses',
    'Shop',
    'enemy',
    'by',
    'size',
    'then',
    ...Object.keys(config),
  ];
  const reader = {
    open(input) {
      const registry = start().register('enemy', new Enemy('orc'));
      try {
        return registerConfig(registry, input, { classes: { Shop, Task }, strict, reload: true });
      } catch (error) {
        expect([registry.names().length, registry.create('boss')]).toEqual([
          4,
          start().create('boss'),
        ]);
        throw error;
      }
    },
    check: createEach,
  };
  const inputs = mutationsOf(fc.constant(JSON.stringify(config)), words);
  const counts = fuzz(inputs, reader, [Shop.prototype, Enemy.prototype], runs(800, 1 / 16));
  expect([counts.read > 20, counts.refused > 20, counts.changed]).toEqual([true, true, false]);
});

it('refuses a text of too many values', () => {
  const text = `{"a":{"value":[${'1,'.repeat(5_000_000)}1]}}`;
  expect(errorOf(() => registerConfig(createRegistry(), text)).code).toBe('LIMIT');
});

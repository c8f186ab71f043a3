import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { classRule, createCloner, createRegistry } from 'protoclone';
import { registerConfig } from 'protoclone/class-transformer';
import { createSerializer } from 'protoclone/serialize';
import { describe, expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { createEach, fuzz, mutationsOf } from '../mutations.js';
import { runs } from '../runs.js';
import { fileForms, reversedKeys } from '../serialize/file-forms.js';

class Weapon {
  name = '';
  range = 1;
  damage = { min: 1, max: 2 };
}

class Limb {
  name = '';
  health = 5;
}

class Stats {
  health = 1;
  resist = { fire: 0, frost: 0 };
}

class Monster {
  position = { x: 0, y: 0 };
  stats = new Stats();
  tags = new Set();
  weapon = null;
  limbs = [];
}

const classes = { Weapon, Limb, Stats, Monster };
const text = readFileSync(new URL('../../examples/prefabs/prefabs.jsonc', import.meta.url), 'utf8');
const config = parse(text);
const make = (Type, fields) => Object.assign(new Type(), fields);
const open = (input, registry = createRegistry()) =>
  registerConfig(registry, input, { classes, strict: true, reload: true });
const copiesOfAll = (registry) =>
  Object.fromEntries(registry.names().map((name) => [name, registry.create(name)]));

it('gives each prefab what its file says', () => {
  const { king, bat, camp } = copiesOfAll(open(text));
  expect(king).toStrictEqual(
    make(Monster, {
      stats: make(Stats, { health: 80, resist: { fire: 0.5, frost: 0 } }),
      tags: new Set(['hostile', 'boss']),
      weapon: make(Weapon, { name: 'Kingmaker', damage: { min: 1, max: 9 } }),
    }),
  );
  expect(bat).toStrictEqual(
    make(Monster, {
      position: { x: 0, y: 4 },
      limbs: ['left', 'right'].map((name) => make(Limb, { name, health: 2 })),
    }),
  );
  expect(camp.leader).toMatchObject({ position: { x: 5, y: 0 }, stats: { health: 80 } });
  expect(camp.guards.map(({ weapon }) => weapon.name)).toEqual(['bow', 'bow', 'bow']);
});

it.each([
  ...Object.entries(fileForms),
  ['by Prettier, with trailing commas', () => text.replace(/([}\]"\d])(\n *[}\]])/g, '$1,$2')],
  ['with a line for each key, and tabs', () => JSON.stringify(config, null, '\t')],
  ['on one line, with its keys reordered', () => JSON.stringify(config, reversedKeys)],
  ['with a $schema', () => text.replace('{', '{ "$schema": "./prefabs.schema.json",')],
])('gives the same prefabs from a file saved %s', (_, form) => {
  expect(copiesOfAll(open(form(text)))).toStrictEqual(copiesOfAll(open(text)));
});

it('gives the same prefabs once they are saved and loaded, and a variant still follows its base', () => {
  const cloner = createCloner({
    rules: Object.entries(classes).map(([name, type]) => classRule(type, { name })),
  });
  const { save, load } = createSerializer({ cloner });
  const saved = save(open(text, createRegistry({ cloner })));
  expect(copiesOfAll(load(saved))).toStrictEqual(copiesOfAll(open(text)));
  expect(load(saved.replace('"range": 8', '"range": 9')).create('longbow').range).toBe(9);
});

describe('while a pool is live', () => {
  it('an edit reaches what is acquired next, through three levels and a used prefab', () => {
    const registry = open(text);
    const kings = registry.pool('king', { size: 2, reset: 'template' });
    const old = kings.acquire();
    open(text.replace('"health": 80', '"health": 90').replace('"max": 3', '"min": 2'), registry);
    expect([old.stats.health, old.weapon.damage.min]).toEqual([80, 1]);
    kings.release(old);
    for (const king of [kings.acquire(), kings.acquire()])
      expect([king.stats.health, king.weapon.damage.min]).toEqual([90, 2]);
  });

  it.each([
    ['"weapon": "bow"', '"weapon": "bwo"', /In "archer" at weapon: .*"bwo"/],
    ['"count": 3', '"count": "3"', /"camp": the hasMany at uses.guards/],
    ['"max": 9', '"max": "9"', /"chief": weapon.damage.max is "9"/],
    [', { "name": "right" }', '', /"bat": limbs has 1 element, and "uses" has 2/],
    ['"extends": "chief"', '"extends": "king"', /form a loop/],
  ])('a mistake in %s gives its line, and changes nothing', (right, wrong, words) => {
    const registry = open(text);
    const goblins = registry.pool('goblin', { size: 1, reset: 'template' });
    const edited = text.replace('"health": 20', '"health": 25').replace(right, wrong);
    const { message } = errorOf(() => open(edited, registry));
    expect(message).toMatch(words);
    expect(message).toContain(`line ${text.slice(0, text.indexOf(right)).split('\n').length},`);
    expect(copiesOfAll(registry)).toStrictEqual(copiesOfAll(open(text)));
    expect(goblins.acquire().stats.health).toBe(20);
  });
});

it.each([true, false])('reloads a damaged file whole, or not at all (strict: %s)', (strict) => {
  const before = copiesOfAll(open(text));
  const related = {
    ...config,
    clan: { value: { id: 1 }, reuse: true },
    scout: {
      extends: 'camp',
      value: { id: 2, guards: [{ tags: ['sly'] }], clan: { id: 3 } },
      uses: {
        clan: { '$:belongsTo': 'clan', foreignKey: 'clanId' },
        rivalId: { '$:idOf': 'clan' },
        pet: { '$:hasOne': 'bat', foreignKey: 'scoutId' },
      },
    },
  };
  const words = [
    ...'class extends alias value uses reuse foreignKey inverse references'.split(' '),
    ...'$:belongsTo $:idOf $:hasMany $:hasOne Monster tags weapon limbs'.split(' '),
    ...Object.keys(related),
  ];
  let registry = open(text);
  const reader = {
    open(input) {
      try {
        return registerConfig(registry, input, { classes, strict, reload: true });
      } catch (error) {
        expect(copiesOfAll(registry)).toEqual(before);
        throw error;
      }
    },
    check(reloaded) {
      createEach(reloaded);
      registry = open(text);
    },
  };
  const inputs = mutationsOf(fc.constant(JSON.stringify(related)), words);
  const counts = fuzz(inputs, reader, [Monster.prototype, Stats.prototype], runs(200, 1 / 64));
  expect([counts.read > 5, counts.refused > 20, counts.changed]).toEqual([true, true, false]);
});

// A game's spawner, with a pool and a prefab file.
// With --watch it goes on, and reloads prefabs.jsonc each time that you save it.
import assert from 'node:assert/strict';
import { readFileSync, watchFile } from 'node:fs';
import { CloneError, createRegistry } from 'protoclone';
import { registerConfig } from 'protoclone/class-transformer';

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
  id = 0;
  position = { x: 0, y: 0 };
  stats = new Stats();
  tags = new Set<string>();
  weapon: Weapon | null = null;
  limbs: Limb[] = [];
}

type Prefabs = Record<'goblin' | 'king' | 'bat', Monster> & {
  sword: Weapon;
  camp: { leader: Monster; guards: Monster[] };
};

const prefabs = createRegistry<Prefabs>();
const file = new URL('./prefabs.jsonc', import.meta.url);

function loadPrefabs(text: string | Uint8Array): void {
  registerConfig(prefabs, text, {
    classes: { Weapon, Limb, Monster },
    options: { goblin: { fresh: ({ sequence }) => ({ id: sequence }) } },
    strict: true,
    reload: true,
  });
}

loadPrefabs(readFileSync(file));
const king = prefabs.create('king', { position: { x: 5 } });
assert.deepEqual(king.stats.resist, { fire: 0.5, frost: 0 });
assert.deepEqual(king.weapon?.damage, { min: 1, max: 9 });
assert(king.tags.has('boss'));
console.log(king);

assert.equal(prefabs.create('bat').limbs[1]?.name, 'right');
assert.equal(prefabs.create('camp').guards[2]?.weapon?.name, 'bow');

const goblins = prefabs.pool('goblin', { size: 100, reset: 'template' });

const goblin = goblins.acquireWith({ position: { x: 3 } });
goblin.stats.health = 0;
goblins.release(goblin);

const next = goblins.acquire();
assert.equal(next, goblin);
assert.deepEqual([next.stats.health, next.position.x], [20, 0]);

const edited = readFileSync(file, 'utf8').replace('"health": 20', '"health": 25');
loadPrefabs(edited);
assert.deepEqual([next.stats.health, goblins.acquire().stats.health], [20, 25]);

assert.throws(() => loadPrefabs(edited.replace('"range"', '"rnage"')), /rnage is not a key/);
assert.equal(goblins.acquire().stats.health, 25);

function reload(): void {
  try {
    loadPrefabs(readFileSync(file));
    console.log(goblins.acquire());
  } catch (error) {
    if (!(error instanceof CloneError)) throw error;
    console.error(error.message);
  }
}

if (process.argv.includes('--watch')) watchFile(file, { interval: 200 }, reload);

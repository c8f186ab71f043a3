// A game's spawner, with a pool and a prefab file.
// With --watch it goes on, and reloads prefabs.jsonc each time that you save it.
import assert from 'node:assert/strict';
import { readFileSync, watchFile } from 'node:fs';
import { CloneError, createRegistry } from 'protoclone';
import { registerConfig } from 'protoclone/class-transformer';

class Weapon {
  damage = 1;
}

class Monster {
  id = 0;
  health = 1;
  position = { x: 0, y: 0 };
  weapon: Weapon | null = null;
}

const prefabs = createRegistry<{ sword: Weapon; goblin: Monster; chief: Monster }>();
const file = new URL('./prefabs.jsonc', import.meta.url);

function loadPrefabs(text: string | Uint8Array): void {
  registerConfig(prefabs, text, {
    classes: { Weapon, Monster },
    options: { goblin: { fresh: ({ sequence }) => ({ id: sequence }) } },
    strict: true,
    reload: true,
  });
}

loadPrefabs(readFileSync(file));
console.log(prefabs.create('chief', { position: { x: 5 } }));

const goblins = prefabs.pool('goblin', { size: 100, reset: 'template' });

const goblin = goblins.acquireWith({ position: { x: 3 } });
goblin.health = 0;
goblins.release(goblin);

const next = goblins.acquire();
assert.equal(next, goblin);
assert.deepEqual([next.health > 0, next.position.x], [true, 0]);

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

// A game's spawner: variants of one monster, and a pool of bullets.
import assert from 'node:assert/strict';
import { createRegistry } from 'protoclone';

class Monster {
  constructor(kind, health) {
    this.id = 0;
    this.kind = kind;
    this.stats = { health, speed: 2 };
    this.position = { x: 0, y: 0 };
    this.brain = { owner: this };
  }

  hit({ damage }) {
    this.stats.health -= damage;
  }
}

const prototypes = createRegistry()
  .register('goblin', new Monster('goblin', 20), { fresh: ({ sequence }) => ({ id: sequence }) })
  .derive('scout', 'goblin', { kind: 'scout', stats: { speed: 5 } })
  .derive('chief', 'goblin', { kind: 'chief', stats: { health: 80 } })
  .register('bullet', { damage: 15, flown: 0 });

const wave = [
  ...prototypes.createMany('scout', 3, (scout, index) => {
    scout.position.x = 10 * index;
  }),
  prototypes.create('chief', { position: { y: 5 } }),
];

const bullets = prototypes.pool('bullet', {
  size: 2,
  reset(bullet) {
    bullet.flown = 0;
  },
});

for (const monster of wave) {
  const bullet = bullets.acquire();
  bullet.flown += monster.position.x;
  monster.hit(bullet);
  bullets.release(bullet);
  assert.equal(monster.brain.owner, monster);
}

assert.equal(prototypes.create('scout').stats.health, 20);
console.table(wave.map(({ id, kind, stats, position }) => ({ id, kind, ...stats, ...position })));

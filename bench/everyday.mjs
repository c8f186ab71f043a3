// The calls that programs make around a template, each beside what one would write without protoclone.
import { deepStrictEqual } from 'node:assert';
import { klona } from 'klona';
import { copyHook, createCloner, createRegistry } from 'protoclone';
import { measure } from './measure.mjs';
import { bytesAllocated } from './memory.mjs';

const TEMPLATES = 50;

function fixtures() {
  const templates = Array.from({ length: TEMPLATES }, (_, n) => ({
    id: 0,
    [`name${n}`]: 'Ada',
    roles: ['reader'],
    address: { [`street${n}`]: 'Main Street', city: 'Springfield', geo: { lat: 1.5, lng: 2.5 } },
    preferences: { theme: 'dark', newsletter: false },
  }));
  const names = templates.map((_, n) => `user ${n}`);
  const registry = createRegistry();
  for (const [n, template] of templates.entries()) {
    registry.register(names[n], template, { fresh: ({ sequence }) => ({ id: sequence }) });
  }
  const sequences = templates.map(() => 0);
  return {
    ours: (call) => registry.create(names[call % TEMPLATES], { address: { city: 'Paris' } }),
    theirs(call) {
      const user = klona(templates[call % TEMPLATES]);
      user.id = ++sequences[call % TEMPLATES];
      user.address.city = 'Paris';
      return user;
    },
  };
}

function beside(byHand) {
  const registry = createRegistry().register('it', byHand());
  return { ours: () => registry.create('it'), theirs: byHand };
}

const builtIns = () =>
  beside(() => ({
    name: 'chest',
    stock: new Map([
      ['gold', 10],
      ['keys', 1],
      ['maps', 2],
    ]),
    tags: new Set(['locked', 'wooden']),
    position: new Float32Array([1, 2, 3]),
    placed: new Date(1_700_000_000_000),
  }));

class Money {
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  [copyHook]() {
    return new Money(this.#cents);
  }
}

const ten = (make) => [
  make(0),
  make(1),
  make(2),
  make(3),
  make(4),
  make(5),
  make(6),
  make(7),
  make(8),
  make(9),
];

function hookedLeaves() {
  const cents = Array.from({ length: 10 }, (_, n) => n * 100);
  return beside(() => ({ name: 'prices', list: ten((n) => new Money(cents[n])) }));
}

class Basket {
  #lines;
  constructor(lines) {
    this.#lines = lines;
  }
  get lines() {
    return this.#lines;
  }
  [copyHook](context) {
    return new Basket(this.#lines.map((line) => context.clone(line)));
  }
}

function hookedRoot() {
  const basket = new Basket(ten((n) => ({ id: n, name: 'Tea', price: 4.5, tags: ['drink'] })));
  const registry = createRegistry().register('it', basket);
  const copyLine = ({ id, name, price, tags }) => ({ id, name, price, tags: tags.slice() });
  const actions = {
    ours: () => registry.create('it'),
    theirs: () => new Basket(basket.lines.map(copyLine)),
  };
  deepStrictEqual(actions.ours().lines, actions.theirs().lines);
  return actions;
}

const bullet = () => ({
  damage: 5,
  isLive: true,
  position: { x: 0, y: 0 },
  velocity: { x: 0, y: 9 },
  hits: [],
});

function resetByHand(it) {
  it.damage = 5;
  it.isLive = true;
  it.position.x = 0;
  it.position.y = 0;
  it.velocity.x = 0;
  it.velocity.y = 9;
  it.hits.length = 0;
}

function pools(options) {
  const registry = createRegistry({ cloner: createCloner(options) }).register('bullet', bullet());
  const cycle = (reset) => {
    const pool = registry.pool('bullet', { size: 8, reset });
    return (call) => {
      const it = pool.acquire();
      it.position.x = call & 1023;
      it.isLive = false;
      pool.release(it);
      return it;
    };
  };
  return { ours: cycle('template'), theirs: cycle(resetByHand) };
}

/** By name: what it is measured against, and the two actions. */
export const everydayCalls = {
  '`create` with `fresh` and a nested override, 50 templates': [
    'klona, then assignments',
    fixtures,
  ],
  'a template with a Map, a Set, a typed array and a Date': ['a hand-written copy', builtIns],
  'ten instances with a `copyHook` in a template': ['a hand-written copy', hookedLeaves],
  'a `copyHook` at the root that clones ten records': ['a hand-written copy', hookedRoot],
  "a pool with `reset: 'template'`": ['a hand-written `reset`', () => pools({})],
  "the same under `properties: 'data'`": [
    'a hand-written `reset`',
    () => pools({ properties: 'data' }),
  ],
};

export function everydaySpeed(name) {
  const actions = everydayCalls[name][1]();
  deepStrictEqual(actions.ours(0), actions.theirs(0));
  const times = measure(actions, 1500);
  return { ...times, allocated: bytesAllocated(actions.ours) };
}

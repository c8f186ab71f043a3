// Where a pool wins over a new copy, and where it loses.
import { GCProfiler } from 'node:v8';
import { createCloner, createRegistry } from 'protoclone';
import { measure } from './measure.mjs';
import { bytesAllocated } from './memory.mjs';

const bullet = {
  make: () => ({
    damage: 5,
    isLive: true,
    position: { x: 0, y: 0 },
    velocity: { x: 0, y: 9 },
    hits: [],
  }),
  use(it, call) {
    it.position.x = call & 1023;
    it.isLive = false;
  },
  reset(it) {
    it.position.x = 0;
    it.isLive = true;
  },
};

const chunkOf = (bytes) => ({
  make: () => ({ used: 0, bytes: new Uint8Array(bytes) }),
  use(it, call) {
    it.bytes[it.used++] = call;
  },
  reset(it) {
    it.bytes.fill(0, 0, it.used);
    it.used = 0;
  },
});

export const pooledObjects = {
  'a bullet, of four small objects': bullet,
  'a buffer of 4 KiB': chunkOf(2 ** 12),
  'a buffer of 1 MiB': chunkOf(2 ** 20),
};

/** By name: how an object is taken and given back. */
function waysFor({ make, reset }, size) {
  const registryOf = (options) =>
    createRegistry({ cloner: createCloner(options) }).register('it', make());
  return {
    '`create`': () => ({ acquire: registryOf({}).provider('it'), release() {} }),
    'a `reset` function': () => registryOf({}).pool('it', { size, reset }),
    "`reset: 'template'`": () => registryOf({}).pool('it', { size, reset: 'template' }),
    "the same under `properties: 'data'`": () =>
      registryOf({ properties: 'data' }).pool('it', { size, reset: 'template' }),
  };
}

export const wayNames = Object.keys(waysFor(bullet));

/** The time to take one object, change it and give it back. */
export function poolCycle(name) {
  const object = pooledObjects[name];
  const cycleOf = (source) => (call) => {
    const it = source.acquire();
    object.use(it, call);
    source.release(it);
    return it;
  };
  const ways = Object.entries(waysFor(object, 8));
  return measure(Object.fromEntries(ways.map(([way, start]) => [way, cycleOf(start())])), 500);
}

export const frameLoopSize = { frames: 3000, perFrame: 500, lifetime: 100 };

/** A game's loop, whose bullets live long enough to reach the old heap. Times are in milliseconds. */
export function frameLoop(way) {
  const { frames, perFrame, lifetime } = frameLoopSize;
  const source = waysFor(bullet, perFrame * lifetime)[way]();
  const live = new Array(perFrame * lifetime);
  const spawn = (call) => {
    const slot = call % live.length;
    if (live[slot]) source.release(live[slot]);
    live[slot] = source.acquire();
    bullet.use(live[slot], call);
  };
  const allocated = bytesAllocated(spawn);
  const profiler = new GCProfiler();
  profiler.start();
  const start = performance.now();
  for (let call = 0; call < frames * perFrame; call++) spawn(call);
  const frame = (performance.now() - start) / frames;
  const pauses = profiler.stop().statistics.map(({ cost }) => cost / 1000);
  return { frame, allocated, pauses: pauses.length, longest: Math.max(0, ...pauses) };
}

import { createRegistry } from 'protoclone';
import { expect, it } from 'vitest';
import { errorOf } from '../error-of.js';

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

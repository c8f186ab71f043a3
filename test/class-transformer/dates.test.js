import { createRegistry } from 'protoclone';
import { registerConfig } from 'protoclone/class-transformer';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { errorOf } from '../error-of.js';
import { Task } from './awkward.ts';

afterEach(() => vi.unstubAllEnvs());

describe.each(['UTC', 'America/Los_Angeles'])('a date, read in %s', (zone) => {
  const read = (due) => {
    vi.stubEnv('TZ', zone);
    const config = { a: { class: 'Task', value: { due } } };
    return registerConfig(createRegistry(), config, { classes: { Task } }).create('a').due;
  };

  it.each([
    '2026-01-31 09:00:00+00',
    '2026-01-31 10:00:00 +0100',
    '2026-01-31t09:00:00z',
    '2026-01-31 09:00:00.000000 UTC',
    '2026-01-31 14:30 GMT+05:30',
    '2026-01-31 04:00 GMT-5',
    '2026-01-31 04:00:00 EST',
    '2026/1/31 9:00 UTC',
    '01/31/2026 09:00 UTC',
    '31 January 2026 09:00 GMT',
    '31-Jan-2026 09:00:00 +0000',
    'Saturday, January 31, 2026 9:00 AM UTC',
    'Sat Jan 31 09:00:00 UTC 2026',
    'Sat Jan 31 10:00:00 +0100 2026',
    '2026-01-31 10:00:00 +0100 CET',
    'jan 30 2026 11:00 pm -1000',
  ])('may be spelt %s', (text) => {
    expect(read(text)).toEqual(new Date('2026-01-31T09:00:00Z'));
  });

  it.each(['0001-01-01 00:00:00+00:00', '0001-01-01T00:00:00+0000', '1 Jan 0001 00:00 UTC'])(
    'keeps the year of %s',
    (text) => expect(read(text).toISOString()).toBe('0001-01-01T00:00:00.000Z'),
  );

  it.each([
    'Sat Jan 31 09:00:00 2026',
    '2026-01-31 09:00',
    '2026-01-31-05',
    '2026-02-29 09:00 UTC',
    '2026-01-31 25:00 UTC',
    '2026-01-31 09:00 +0190',
    '2026-01-31 13:00 pm UTC',
    '2026-01-31 09:00 IST',
    '01/02/2026 09:00 UTC',
    '31 Janvier 2026 09:00 UTC',
    '31 Jan 26 09:00 UTC',
  ])('may not be spelt %s', (text) => {
    expect(errorOf(() => read(text))).toMatchObject({ code: 'MALFORMED', path: 'a.value.due' });
  });
});

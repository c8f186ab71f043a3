import { createHash, createSecretKey } from 'node:crypto';
import { runInNewContext } from 'node:vm';
import { Temporal } from '@js-temporal/polyfill';
import { ObjectId } from 'bson';
import dayjs from 'dayjs';
import Decimal from 'decimal.js';
import { enableMapSet, produce } from 'immer';
import { DateTime } from 'luxon';
import { makeAutoObservable } from 'mobx';
import { clone } from 'protoclone';
import { Temporal as OtherTemporal } from 'temporal-polyfill';
import { expect, it } from 'vitest';
import { reactive } from 'vue';
import { tableOf } from '../cases/table.js';
import { library } from '../library.js';

const textError = ['UNSERIALIZABLE'];

const cases = {
  'copies a Luxon DateTime': () => ({
    source: DateTime.fromISO('2026-01-31T10:00', { zone: 'Europe/Paris', locale: 'fr' }),
    textError,
    check: (copy) =>
      expect(copy.plus({ days: 1 }).toFormat('d LLLL HH ZZ')).toBe('1 février 10 +01:00'),
  }),
  'copies a Day.js value': () => ({
    source: dayjs('2026-01-31'),
    textError,
    check: (copy) => expect(copy.add(1, 'day').format('YYYY-MM-DD')).toBe('2026-02-01'),
  }),
  'copies a Decimal': () => ({
    source: new Decimal('0.1'),
    textError,
    check: (copy) => expect(copy.plus('0.2').toString()).toBe('0.3'),
  }),
  'copies an ObjectId': () => ({
    source: new ObjectId(),
    classes: [ObjectId],
    check: (copy, source) => expect(copy.toHexString()).toBe(source.toHexString()),
  }),
  'shares Temporal values of two polyfills': () => ({
    source: [Temporal.PlainDate.from('2026-01-31'), OtherTemporal.Duration.from({ days: 2 })],
    textError,
    check: (copy, source) => expect(copy.filter((value) => source.includes(value))).toHaveLength(2),
  }),
  'reads through Vue, keeping an object that is in a Map and in a field': () => {
    const user = { name: 'Ada' };
    return {
      source: reactive({ user, byId: new Map([[1, user]]), seen: new Set([user]), list: [user] }),
      check(copy) {
        expect(Map.prototype.get.call(copy.byId, 1)).toBe(copy.user);
        expect(copy.list[0]).toBe(copy.user);
        expect(copy.user).not.toBe(user);
      },
    };
  },
  "thaws Immer's Map and Set": () => {
    enableMapSet();
    return {
      source: produce({ map: new Map(), set: new Set() }, (draft) => {
        draft.map.set('a', { n: 1 });
        draft.set.add(1);
      }),
      check(copy) {
        expect(copy.map.set('b', 2).size).toBe(2);
        expect(copy.set.add(2).size).toBe(2);
      },
    };
  },
  'takes a plain snapshot of a MobX store': () => {
    class Store {
      count = 1;
      constructor() {
        makeAutoObservable(this);
      }
    }
    return {
      source: new Store(),
      classes: [Store],
      options: { properties: 'enumerable' },
      check(copy, source) {
        copy.count++;
        expect([copy.count, source.count]).toEqual([2, 1]);
      },
    };
  },
  'gives a Buffer its own bytes, and none of the pool': () => ({
    source: Buffer.from('abc'),
    check(copy) {
      expect(Buffer.isBuffer(copy)).toBe(true);
      expect(copy.buffer.byteLength).toBe(3);
    },
  }),
  'shares the SharedArrayBuffer behind a view': () => {
    const memory = new SharedArrayBuffer(8);
    return {
      source: [new Int32Array(memory), new Uint8Array(memory, 4)],
      options: { shared: { memory } },
      check: (copy) => expect(copy[1].buffer).toBe(memory),
    };
  },
  'refuses a timer': () => ({
    source: { timer: setTimeout(() => {}) },
    error: ['UNCOPYABLE', 'timer'],
  }),
  'refuses an object with a native handle': () => ({
    source: createHash('md5'),
    error: ['UNCOPYABLE'],
  }),
  'recognises values from another realm': () => ({
    source: runInNewContext(
      '({ map: new Map([[1, {}]]), date: new Date(5), list: [/a/g], error: new TypeError("x"), bytes: new Uint8Array(2), box: Object(1) })',
    ),
    // Text brings them into this realm.
    isAltered: true,
    check(copy, source) {
      expect(copy.map.get(1)).toEqual({});
      expect(copy.map.get(1)).not.toBe(source.map.get(1));
      expect([
        copy.date.getTime(),
        copy.list[0].flags,
        copy.error.name,
        copy.bytes.length,
        +copy.box,
      ]).toEqual([5, 'g', 'TypeError', 2, 1]);
    },
  }),
  "refuses another realm's WeakMap": () => ({
    source: runInNewContext('new WeakMap()'),
    error: ['UNCOPYABLE', ''],
  }),
};

it.each(tableOf(library, cases))('%s', (_, run) => run());

it("keeps another realm's prototypes", () => {
  const source = runInNewContext('({ map: new Map([[[], new Set()]]), error: new Error("x") })');
  expect(library.compareCopy(source, library.clone(source))).toEqual([]);
});

it("shares Node's key objects, which are immutable", () => {
  const key = createSecretKey('secret');
  expect(clone({ key }).key).toBe(key);
});

it('copies an instance of a class that is wrapped in a Proxy', () => {
  class Model {}
  Model.prototype.constructor = new Proxy(Model, {});
  expect(clone(new Model())).toBeInstanceOf(Model);
});

import { createHash, createSecretKey } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { BlockList } from 'node:net';
import { Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { CalendarDate } from '@internationalized/date';
import { DayOfWeek, LocalDate, ZonedDateTime } from '@js-joda/core';
import { Temporal } from '@js-temporal/polyfill';
import Big from 'big.js';
import BigNumber from 'bignumber.js';
import BN from 'bn.js';
import { Decimal128, ObjectId } from 'bson';
import Color from 'color';
import { CronExpressionParser } from 'cron-parser';
import currency from 'currency.js';
import dayjs from 'dayjs';
import Decimal from 'decimal.js';
import Dinero from 'dinero.js';
import Fraction from 'fraction.js';
import ipaddr from 'ipaddr.js';
import { parsePhoneNumber } from 'libphonenumber-js';
import Long from 'long';
import { DateTime, Duration, Interval } from 'luxon';
import * as math from 'mathjs';
import moment from 'moment-timezone';
import { ok } from 'neverthrow';
import rrule from 'rrule';
import semver from 'semver';
import tinycolor from 'tinycolor2';
import { classRule, valueRule } from '../../../dist/index.js';

const day = '2026-01-31T10:00:00Z';

export const dates = {
  'Moment moment': {
    build: () => moment.utc(day),
    read: (m) => [m.format('LLL'), moment.isMoment(m)],
    change: (m) => m.add(1, 'day'),
  },
  'Moment moment in a zone': {
    build: () => moment.tz(day, 'Europe/Paris'),
    read: (m) => m.format(),
    change: (m) => m.add(6, 'months'),
  },
  'Moment duration': {
    build: () => moment.duration(90, 'minutes'),
    read: (d) => d.humanize(),
    change: (d) => d.add(2, 'days'),
  },
  'Luxon DateTime': {
    build: () => DateTime.fromISO(day, { zone: 'Europe/Paris' }),
    read: (d) => [
      d.plus({ months: 6 }).toISO(),
      d.equals(DateTime.fromISO(day, { zone: 'Europe/Paris' })),
    ],
  },
  'Luxon Duration': {
    build: () => Duration.fromObject({ hours: 30 }),
    read: (d) => d.shiftTo('days', 'hours').toISO(),
  },
  'Luxon Interval': {
    build: () => Interval.after(DateTime.fromISO(day), { days: 2 }),
    read: (i) => i.length('hours'),
  },
  'Day.js date': {
    build: () => dayjs(day),
    read: (d) => [d.add(1, 'month').toISOString(), dayjs.isDayjs(d)],
  },
  'js-joda LocalDate': {
    build: () => LocalDate.parse('2026-01-31'),
    read: (d) => d.plusMonths(1).toString(),
  },
  'js-joda ZonedDateTime': {
    build: () => ZonedDateTime.parse(day),
    read: (d) => d.plusHours(20).toString(),
  },
  'js-joda DayOfWeek': {
    build: () => ({ day: DayOfWeek.MONDAY }),
    read: ({ day: which }) => which.equals(DayOfWeek.MONDAY),
    mend: () => ({ constants: 'share' }),
  },
  '@internationalized/date CalendarDate': {
    build: () => new CalendarDate(2026, 1, 31),
    read: (d) => d.add({ months: 1 }).toString(),
  },
  'Temporal polyfill PlainDate': {
    build: () => Temporal.PlainDate.from('2026-01-31'),
    read: (d) => d.add({ days: 1 }).toString(),
  },
  'rrule RRule': {
    build: () => new rrule.RRule({ freq: rrule.RRule.WEEKLY, count: 2, dtstart: new Date(day) }),
    read: (r) => r.all(),
  },
  'cron-parser expression': {
    build: () => CronExpressionParser.parse('0 0 * * *', { currentDate: day, tz: 'UTC' }),
    read(e) {
      const next = e.next().toISOString();
      e.prev();
      return next;
    },
    change: (e) => e.take(3),
  },
};

export const numbers = {
  'decimal.js Decimal': {
    build: () => new Decimal('0.1'),
    read: (d) => [d.plus('0.2').toString(), Decimal.isDecimal(d)],
  },
  'big.js Big': { build: () => new Big('0.1'), read: (b) => b.times(3).toFixed(2) },
  'bignumber.js BigNumber': {
    build: () => new BigNumber('1e30'),
    read: (b) => b.plus(1).toFixed(),
  },
  'bn.js BN': {
    build: () => new BN('123456789012345678901'),
    read: (b) => b.toString(),
    change: (b) => b.iaddn(1),
  },
  'fraction.js Fraction': {
    build: () => new Fraction(1, 3),
    read: (f) => f.add(1, 6).toFraction(),
  },
  'currency.js amount': { build: () => currency(1.23), read: (c) => c.add(0.1).format() },
  'Dinero amount': { build: () => Dinero({ amount: 250 }), read: (d) => d.multiply(2).getAmount() },
  'long Long': {
    build: () => Long.fromString('9007199254740993'),
    read: (l) => [l.add(1).toString(), Long.isLong(l)],
  },
  'mathjs Matrix': {
    build: () =>
      math.matrix([
        [1, 2],
        [3, 4],
      ]),
    read: (m) => math.det(m),
    change: (m) => m.set([0, 0], 5),
  },
  'mathjs Unit': {
    build: () => math.unit(5, 'km'),
    read: (u) => math.add(u, math.unit(1, 'm')).toNumber('m'),
  },
  'bson ObjectId': {
    build: () => new ObjectId('65b9f1a0c2d3e4f5a6b7c8d9'),
    read: (id) => id.equals('65b9f1a0c2d3e4f5a6b7c8d9'),
  },
  'bson Decimal128': { build: () => Decimal128.fromString('1.50'), read: String },
};

export const values = {
  'semver SemVer': {
    build: () => new semver.SemVer('1.2.3'),
    read: (v) => semver.gt(v, '1.2.5'),
    change: (v) => v.inc('minor'),
  },
  'semver Range of any version': {
    build: () => new semver.Range('*'),
    read: (range) => range.test('1.2.3'),
  },
  'color Color': { build: () => Color('#336699'), read: (c) => c.lighten(0.5).hex() },
  'tinycolor2 colour': {
    build: () => tinycolor('#336699'),
    read: (c) => c.toRgbString(),
    change: (c) => c.setAlpha(0.5),
  },
  'libphonenumber-js PhoneNumber': {
    build: () => parsePhoneNumber('+33123456789'),
    read: (p) => [p.formatNational(), p.isValid()],
    change: (p) => p.setExt('12'),
  },
  'ipaddr.js address': { build: () => ipaddr.parse('2001:db8::1'), read: (a) => a.range() },
  'neverthrow Result': {
    build: () => ok({ n: 1 }),
    read: (r) => r.map(({ n }) => n + 1).unwrapOr(0),
  },
};

export const node = {
  'Node EventEmitter': {
    build: () => new EventEmitter().on('a', Math.max),
    read: (e) => e.listenerCount('a'),
    change: (e) => e.on('a', Math.min),
  },
  'Node Readable': {
    build: () => new Readable({ read() {} }),
    read: (r) => r.readableLength,
    change: (r) => r.push('a'),
  },
  'Node Hash': {
    build: () => createHash('sha256').update('a'),
    read: (h) => h.copy().digest('hex'),
    change: (h) => h.update('b'),
    mend: () => ({
      rules: [
        valueRule((value) => value.constructor?.name === 'Hash', { copy: (hash) => hash.copy() }),
      ],
    }),
  },
  'Node KeyObject': {
    build: () => ({ key: createSecretKey('secret') }),
    read: ({ key }) => key.export().toString(),
  },
  'Node StringDecoder': {
    build: () => new StringDecoder(),
    read: (d) => d.lastNeed,
    change: (d) => d.write(Buffer.from([0xe2])),
  },
  'Node BlockList': {
    build: () => new BlockList(),
    read: (l) => l.rules.length,
    change: (l) => l.addAddress('192.0.2.1'),
  },
  'Node URL': {
    build: () => new URL('https://example.com/?a=1'),
    read: String,
    change: (u) => u.searchParams.set('b', '2'),
  },
  'Node Headers': {
    build: () => new Headers({ a: '1' }),
    read: (h) => [...h],
    change: (h) => h.append('a', '2'),
  },
  'Node FormData': {
    build: () => new FormData(),
    read: (f) => [...f],
    change: (f) => f.append('a', '2'),
  },
  'Node Request': {
    build: () => new Request('https://example.com/', { headers: { a: '1' } }),
    read: (r) => [r.url, ...r.headers],
    change: (r) => r.headers.set('a', '2'),
    mend: () => ({ rules: [classRule(Request, { copy: (request) => request.clone() })] }),
  },
  'Node AbortController': {
    build: () => new AbortController(),
    read: (c) => c.signal.aborted,
    change: (c) => c.abort(),
  },
  'Node TextEncoder': {
    build: () => ({ encoder: new TextEncoder() }),
    read: ({ encoder }) => [...encoder.encode('é')],
  },
};

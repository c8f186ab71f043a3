import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';
import { createCloner, createRegistry } from 'protoclone';
import { registerConfig, transformerRule } from 'protoclone/class-transformer';
import { assertCopy } from 'protoclone/testing';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { errorOf } from '../error-of.js';
import { Enemy, Shop, Task, Wallet } from './awkward.ts';
import { Card, Customer, Invoice, Transfer } from './decorated.ts';

const classes = { Shop, Task, Invoice, Enemy };
const build = (type, value, options) =>
  registerConfig(createRegistry(), { a: { class: type, value } }, { classes, ...options }).create(
    'a',
  );
const byRule = (value) =>
  createCloner({ rules: [transformerRule(value.constructor)] }).clone(value);
const customer = (name) => Object.assign(new Customer(), { name });

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

describe('keys', () => {
  const keys = ['first', 'size', 'get', 'keys', 'constructor', '__proto__', 'toString', 'last'];
  const expected = () => new Map(keys.map((key) => [key, customer(key)]));
  const entries = keys.map((name) => [name, { name }]);

  it.each([
    ['an object', () => build('Shop', { size: 2, customers: Object.fromEntries(entries) })],
    ['a Map', () => build('Shop', { size: 2, customers: new Map(entries) })],
    [
      'transformerRule',
      () => byRule(Object.assign(new Shop(), { size: 2, customers: expected() })),
    ],
  ])('keeps every key of a Map that comes from %s', (_, make) => {
    const shop = make();
    assertCopy(expected(), shop.customers);
    expect(shop.size).toBe(2);
  });

  it('gives a discriminated child its class in each place', () => {
    const card = { by: 'card' };
    const shop = build('Shop', { first: card, others: [card, card] });
    expect([shop.first, ...shop.others].map((payment) => payment.constructor)).toEqual([
      Card,
      Card,
      Card,
    ]);
    expect(card).toEqual({ by: 'card' });
  });

  it('takes a very wide object: in a field, as the instance, as a Map and through uses', () => {
    const wide = Object.fromEntries(
      Array.from({ length: 30_000 }, (_, index) => [`k${index}`, {}]),
    );
    expect(build('Shop', { notes: wide }).notes).toEqual(wide);
    expect(Object.keys(build('Shop', { shelf: wide }).shelf)).toHaveLength(30_001);
    expect(build('Shop', wide).k29999).toEqual({});
    expect(build('Shop', { customers: wide }).customers.size).toBe(30_000);
    const config = { a: { class: 'Shop', uses: { notes: 'wide' } }, wide: { value: wide } };
    expect(registerConfig(createRegistry(), config, { classes }).create('a').notes).toEqual(wide);
  });
});

it('leaves the source of transformerRule untouched, and calls none of its functions', () => {
  const onEmpty = vi.fn();
  const source = Object.assign(new Wallet(), { cents: 5, payment: new Card(), onEmpty });
  const copy = byRule(source);
  expect([source.calls, Object.keys(source.payment), onEmpty.mock.calls]).toEqual([
    0,
    ['digits'],
    [],
  ]);
  expect([copy.cents, copy.payment, copy.onEmpty]).toStrictEqual([5, new Card(), onEmpty]);
  expect([copy.spend(), source.calls]).toEqual([1, 0]);
});

describe.each(['UTC', 'Europe/Berlin', 'America/Los_Angeles'])('dates in %s', (zone) => {
  const task = (value) => {
    vi.stubEnv('TZ', zone);
    return build('Task', { european: '01/02/2026', ...value });
  };

  it.each([
    ...['02/30/2026', '2026/02/30', '2026-2-30', '1. 2. 2026', 'TBD 1', '01/31/2026', '', true],
    ...['2026-01-31T10:00', 'Jan 31, 2026', '2026-02-30T00:00:00Z', '30 Feb 2026 10:00 GMT'],
  ])('refuses %o at its own path', (text) => {
    for (const [value, path] of [
      [{ due: text }, 'due'],
      [{ starts_at: text }, 'starts_at'],
      [{ reminders: ['2026-01-01', text] }, 'reminders[1]'],
      [{ steps: { size: text } }, 'steps.size'],
    ]) {
      expect(errorOf(() => task(value))).toMatchObject({
        code: 'MALFORMED',
        path: `a.value.${path}`,
      });
    }
  });

  const moment = new Date('2026-01-31T00:00:00Z');
  it.each([
    '2026-01-31',
    '2026-01-31T01:00+01:00',
    moment.toUTCString(),
    `${moment}`,
    +moment,
    moment,
  ])('accepts %o', (due) => {
    expect(task({ due }).due).toEqual(moment);
  });

  it("judges no other field, and no @Transform of the user's", () => {
    const made = task({ due: '2026-01-02', note: '01/02/2026', american: '01/02/2026' });
    expect([made.note, made.american.getDate(), made.european]).toEqual([
      '01/02/2026',
      2,
      new Date('2026-02-01'),
    ]);
  });
});

describe('strict', () => {
  it.each([
    ['Invoice', { curency: 'usd' }, 'curency', 'Did you mean "currency"'],
    ['Invoice', { number: 7 }, 'number', 'Did you mean "invoice_no"'],
    ['Invoice', { invoice_no: '7' }, 'invoice_no', 'its default is a number'],
    ['Invoice', { secret: 'x' }, 'secret', 'excludes it'],
    ['Invoice', { orders: [{ customer: { nmae: 'A' } }] }, 'nmae', 'Did you mean "name"'],
    ['Invoice', { orders: {} }, 'orders', 'its default is an array'],
    ['Invoice', { customer: 'ACME' }, 'customer', 'its default is an instance'],
    ['Invoice', { constructor: 1 }, 'constructor', 'not a key'],
    ['Shop', { label: 'x' }, 'label', 'a getter'],
    ['Shop', { rent: 'much' }, 'rent', 'its default is a number'],
    ['Shop', { size: null }, 'size', 'its default is a number'],
    ['Shop', { shelf: { width: '2' } }, 'width', 'its default is a number'],
    ['Shop', { owner: { nmae: 'A' } }, 'nmae', 'Did you mean "name"'],
    ['Shop', { first: { digits: '1', by: 'crad' } }, 'by', 'Did you mean "card"'],
    ['Shop', { kept: { by: 'crad' } }, 'by', 'Did you mean "card"'],
    ['Shop', { others: [{ by: 'tranfser' }] }, 'by', 'Did you mean "transfer"'],
    ['Shop', { first: { by: 'card', iban: '1' } }, 'iban', 'not a key'],
  ])('refuses in a %s %j', (type, value, key, words) => {
    const text = JSON.stringify({ a: { class: type, value } }, null, 2);
    const lines = text.split('\n');
    const line = lines.findIndex((item) => item.includes(`"${key}"`));
    const { code, message } = errorOf(() =>
      registerConfig(createRegistry(), text, { classes, strict: true }),
    );
    expect(code).toBe('MALFORMED');
    expect(message).toContain(words);
    expect(message).toContain(`line ${line + 1}, column ${lines[line].indexOf('"') + 1}`);
    expect(build(type, value)).toBeInstanceOf(classes[type]);
  });

  it.each([
    [
      'Invoice',
      { invoice_no: 7, currency: 1, issued: '2026-01-31', orders: [{ payment: { by: 'card' } }] },
    ],
    [
      'Shop',
      { rent: '3', notes: [1], kept: { by: 'card' }, shelf: { depth: 1 }, customers: { size: {} } },
    ],
    ['Task', { european: '01/02/2026', owner: { fullName: 'Ada' } }],
  ])('accepts a right %s', (type, value) => {
    assertCopy(build(type, value), build(type, value, { strict: true }));
  });

  it.each([
    [{ uses: { ntoes: 'invoice' } }, 'a.uses.ntoes', 'Did you mean "notes"'],
    [
      { uses: { notes: 'invoice' }, value: { notes: { curency: 'USD' } } },
      'a.value.notes.curency',
      'Did you mean "currency"',
    ],
  ])('holds uses, and what is passed on to them, to the classes: %j', (entry, path, words) => {
    const config = { a: { class: 'Shop', ...entry }, invoice: { class: 'Invoice' } };
    expect(
      errorOf(() => registerConfig(createRegistry(), config, { classes, strict: true })),
    ).toMatchObject({
      path,
      message: expect.stringContaining(words),
    });
  });

  it('finds an unknown discriminator in a bundle, where the record of decorators is out of reach', () => {
    const find = defaultMetadataStorage.findTypeMetadata.bind(defaultMetadataStorage);
    // Only class-transformer itself reaches the record.
    vi.spyOn(defaultMetadataStorage, 'findTypeMetadata').mockImplementation((...given) =>
      /discriminatorOf/.test(
        new Error().stack.split('\n').find((line) => /discriminatorOf|Executor/.test(line)),
      )
        ? undefined
        : find(...given),
    );
    expect(build('Shop', { first: { by: 'card' } }, { strict: true }).first).toBeInstanceOf(Card);
    expect(
      errorOf(() => build('Shop', { first: { by: 'crad' } }, { strict: true })).message,
    ).toContain('one of its subTypes');
  });
});

describe('an entry that extends a template from code', () => {
  const extend = (value, options) =>
    registerConfig(
      createRegistry().register('enemy', new Enemy('orc')),
      { boss: { extends: 'enemy', value }, king: { extends: 'boss', value: { hit_points: 99 } } },
      options,
    );

  it('converts what it gives, and keeps the rest', () => {
    const registry = extend(
      {
        hit_points: '9',
        born: '2026-01-31',
        master: { city: 'Avalon' },
        squire: { name: 'Tom' },
        loot: { by: 'transfer' },
      },
      { strict: true },
    );
    const expected = Object.assign(new Enemy('orc'), {
      hp: 9,
      born: new Date('2026-01-31'),
      squire: customer('Tom'),
      loot: new Transfer(),
    });
    expected.master.city = 'Avalon';
    assertCopy(expected, registry.create('boss'));
    assertCopy(Object.assign(expected, { hp: 99 }), registry.create('king'));
  });

  it('follows an update of that template', () => {
    const registry = extend({ born: '2026-01-31' }).update('enemy', new Enemy('elf'));
    expect(registry.create('boss')).toMatchObject({
      name: 'ELF',
      hp: 1,
      born: new Date('2026-01-31'),
    });
  });

  it.each([[{ nmae: 'x' }], [{ name: 1 }], [{ born: '01/02/2026' }]])(
    'is held to its class: %j',
    (value) => {
      expect(errorOf(() => extend(value, { strict: true })).code).toBe('MALFORMED');
    },
  );
});

it("lets a variant's renamed key win over its base's fresh", () => {
  const config = {
    invoice: { class: 'Invoice' },
    sample: { extends: 'invoice', value: { invoice_no: -1 } },
  };
  const options = { invoice: { fresh: ({ sequence }) => ({ number: sequence }) } };
  const registry = registerConfig(createRegistry(), config, { classes, options });
  expect(['invoice', 'sample'].map((name) => registry.create(name).number)).toEqual([1, -1]);
});

it("keeps class-transformer's own ways, as the manual lists them", () => {
  expect(build('Invoice', {}).number).toBeUndefined();
  expect(build('Invoice', {}, { transform: { exposeDefaultValues: true } }).number).toBe(0);
  expect(build('Shop', { rent: 'much', isOpen: 'false', label: 'x' })).toMatchObject({
    rent: Number.NaN,
    isOpen: true,
    label: '0',
  });
  expect(errorOf(() => build('Enemy', {})).code).toBe('RULE_FAILED');
  const notes = [new Set([1]), new Map([[1, 2]]), customer('A'), /a/];
  expect(byRule(Object.assign(new Shop(), { notes })).notes).toStrictEqual([
    [1],
    { 1: 2 },
    { name: 'A', city: '' },
    {},
  ]);
});

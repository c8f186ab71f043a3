import fc from 'fast-check';
import { createRegistry } from 'protoclone';
import { registerConfig } from 'protoclone/class-transformer';
import { assertCopy, checkRegistry } from 'protoclone/testing';
import { expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { fuzz, mutationsOf } from '../mutations.js';
import { runs } from '../runs.js';
import { fileForms, reversedKeys, unreadableForms } from '../serialize/file-forms.js';
import { built, Card, Customer, Invoice, Order, Transfer } from './decorated.ts';

const config = {
  default: { alias: 'paris' },
  paris: { extends: 'invoice', value: { customer: { city: 'Paris' } } },
  invoice: {
    class: 'Invoice',
    value: {
      invoice_no: 7,
      currency: 'usd',
      issued: '2026-01-31',
      secret: 'from the file',
      customer: { name: 'Café Zoë 東京 😀', city: 'Lyon' },
      orders: [
        { customer: { name: 'ACME' }, payment: { by: 'card', digits: '1234' } },
        { payment: { by: 'transfer', iban: 'FR76' } },
      ],
    },
  },
  limits: { value: { perDay: 10 } },
};
const typed = `// Templates\n${JSON.stringify(config, null, 2).replace(/\n}$/, ', /* more to come */\n}')}`;
const open = (input, registry = createRegistry()) =>
  registerConfig(registry, input, { classes: { Invoice } });
const make = (Type, fields) => Object.assign(new Type(), fields);

const expected = () =>
  make(Invoice, {
    number: 7,
    currency: 'USD',
    issued: new Date('2026-01-31'),
    customer: make(Customer, { name: 'Café Zoë 東京 😀', city: 'Paris' }),
    orders: [
      make(Order, {
        customer: make(Customer, { name: 'ACME' }),
        payment: make(Card, { digits: '1234' }),
      }),
      make(Order, { payment: make(Transfer, { iban: 'FR76' }) }),
    ],
  });

it('applies the decorators after extends, and leaves a given object as it is', () => {
  const before = structuredClone(config);
  const registry = open(config);
  assertCopy(expected(), registry.create('default'));
  assertCopy(before, config);
  expect(registry.names()).toEqual(Object.keys(config));
  expect([registry.describe('paris').derivedFrom, registry.create('limits')]).toEqual([
    'invoice',
    { perDay: 10 },
  ]);
  checkRegistry(registry, { seed: 1 });
});

it('runs constructors only at registration', () => {
  built.invoices = 0;
  open(typed).createMany('paris', 200);
  expect(built.invoices).toBe(2);
});

it.each([
  ...Object.entries(fileForms),
  ['on one line, with its keys reordered', () => JSON.stringify(config, reversedKeys)],
])('reads a config saved %s', (_, form) => {
  assertCopy(expected(), open(form(typed)).create('default'));
});

it.each(unreadableForms)('names the cause for a config saved %s', (_, form, cause) => {
  expect(errorOf(() => open(form(typed)))).toMatchObject({
    code: 'MALFORMED',
    message: expect.stringMatching(cause),
  });
});

it('keeps keys such as constructor and __proto__ as data', () => {
  const notes = '{"constructor":{"prototype":{"a":1}},"__proto__":{"a":1},"toString":1}';
  const registry = open(
    `{"a":{"class":"Invoice","value":{"notes":${notes}}},"__proto__":{"extends":"a","value":{"notes":${notes}}}}`,
  );
  for (const name of ['a', '__proto__']) assertCopy(JSON.parse(notes), registry.create(name).notes);
});

it('leaves a text alone that only looks like a date', () => {
  const registry = open({
    a: { class: 'Invoice', value: { issued: '2026-02-28', version: '1.2.30' } },
  });
  expect(registry.create('a').version).toBe('1.2.30');
});

it('lets an alias point at a template of the program', () => {
  expect(open('{"b":{"alias":"a"}}', createRegistry().register('a', [1])).create('b')).toEqual([1]);
});

it.each([
  ['MALFORMED', '{\n  "a": { "value": 1 }\n  "b": {}\n}', 'line 3, column 3'],
  [
    'MALFORMED',
    '{\r\n  "a": { "value": { "x": 1,\r\n "x": 2 } } }',
    'line 3, column 2: the key "x" is repeated',
  ],
  ['MALFORMED', '{ “a”: {} }', 'U+201C'],
  ['MALFORMED', '', 'line 1, column 1'],
  ['MALFORMED', '[]', 'an array'],
  ['MALFORMED', { a: { vaule: 1 } }, 'Did you mean "value"'],
  ['MALFORMED', { a: { class: 5 } }, '"class" is 5'],
  ['MALFORMED', { a: { alias: 'fine', value: 1 } }, 'no other key'],
  ['MALFORMED', { a: { extends: 'b' }, b: { extends: 'a' } }, 'loop'],
  ['MALFORMED', { a: { class: 'Invoice', value: 5 } }, 'needs an object'],
  [
    'MALFORMED',
    { a: { class: 'Invoice', value: { issued: '31.01.2026' } } },
    'issued is not a valid date',
  ],
  [
    'MALFORMED',
    { a: { class: 'Invoice', value: { issued: '01/02/2026' } } },
    'issued is the unclear date "01/02/2026"',
  ],
  ['MALFORMED', { a: { class: 'Invoice', value: { issued: '2026-02-30' } } }, '"2026-02-30"'],
  ['UNKNOWN_CLASS', { a: { class: 'Invioce' } }, 'Did you mean "Invoice"'],
  ['UNKNOWN_CLASS', { a: { class: 'constructor' } }, '"constructor"'],
  ['UNKNOWN_NAME', { a: { extends: 'fien' } }, 'Did you mean "fine"'],
  ['UNKNOWN_NAME', { a: { alias: 'missing' } }, '"missing"'],
  ['DUPLICATE_NAME', { taken: { value: 1 } }, '"taken"'],
  ['UNCOPYABLE', { a: { value: [new WeakMap()] } }, 'In "a"'],
  ['LIMIT', '['.repeat(1_000_000), 'levels deep'],
  ['INVALID_ARGUMENT', 5, 'not 5'],
])('throws %s and registers nothing: case %#', (code, input, words) => {
  const registry = createRegistry().register('taken', {});
  const error = errorOf(() =>
    open(typeof input === 'object' ? { fine: { value: 1 }, ...input } : input, registry),
  );
  expect([error.code, error.message, registry.names()]).toEqual([
    code,
    expect.stringContaining(words),
    ['taken'],
  ]);
});

it('reads a damaged config whole, or not at all', () => {
  const words = [
    'class',
    'extends',
    'alias',
    'value',
    'Invoice',
    'by',
    'card',
    'orders',
    ...Object.keys(config),
  ];
  const reader = {
    open(input) {
      const registry = createRegistry();
      try {
        return open(input, registry);
      } catch (error) {
        expect(registry.names()).toEqual([]);
        throw error;
      }
    },
    check: (registry) =>
      registry.names().map((name) => assertCopy(registry.create(name), registry.create(name))),
  };
  const counts = fuzz(
    mutationsOf(fc.constant(JSON.stringify(config)), words),
    reader,
    [Invoice.prototype, Customer.prototype],
    runs(1500, 1 / 8),
  );
  expect([counts.read > 20, counts.refused > 20, counts.changed]).toEqual([true, true, false]);
});

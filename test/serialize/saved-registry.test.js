import { readFileSync } from 'node:fs';
import { classRule, createCloner, createRegistry, ref } from 'protoclone';
import { createSerializer } from 'protoclone/serialize';
import { assertCopy, checkRegistry } from 'protoclone/testing';
import { describe, expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { fileForms, reversedKeys, unreadableForms } from './file-forms.js';

class Invoice {
  number = 0;
  customer = { name: 'Café Zoë 東京 😀' };
  payer = this.customer;
  issued = new Date(0);
  db = db;
}

const db = {};
const cloner = createCloner({ shared: { db }, rules: [classRule(Invoice, { name: 'Invoice' })] });
const { save, load, stringify } = createSerializer({ cloner });
const numbered = { fresh: ({ sequence }) => ({ number: sequence }) };
const original = createRegistry({ cloner })
  .register('invoice', new Invoice())
  .derive('sample', 'invoice', { number: -1 })
  .registerLazy('__proto__', () => [1n])
  .alias('default', 'sample');
const text = save(original);

it.each(Object.entries(fileForms))('loads a registry saved %s', (_, form) => {
  const loaded = load(form(text));
  for (const name of original.names())
    assertCopy(original.create(name), loaded.create(name), { cloner });
  expect(save(loaded)).toBe(text);
});

it('loads a registry that was reformatted, with its keys reordered', () => {
  const invoice = load(JSON.stringify(JSON.parse(text), reversedKeys, '\t')).create('default');
  expect(invoice).toStrictEqual(original.create('default'));
  expect(invoice.payer).toBe(invoice.customer);
});

it.each(['1970-01-01 00:00:00Z', '1970-01-01T01:00:00+0100'])(
  'reads a date respelt as %s',
  (date) => {
    const loaded = load(text.replaceAll('1970-01-01T00:00:00.000Z', date));
    expect(loaded.create('invoice').issued).toEqual(new Date(0));
  },
);

it.each(unreadableForms)('names the cause for a file saved %s', (_, form, cause) => {
  expect(errorOf(() => load(form(text)))).toMatchObject({
    code: 'MALFORMED',
    message: expect.stringMatching(cause),
  });
});

describe('a file with relations', () => {
  const file = readFileSync(new URL('../fixtures/saved/3/relations.json', import.meta.url), 'utf8');
  const serializer = createSerializer({ cloner: createCloner({ shared: { round: Math.round } }) });
  const copiesIn = (input) => {
    const loaded = serializer.load(input);
    return Object.fromEntries(loaded.names().map((name) => [name, loaded.create(name)]));
  };

  it.each(
    Object.entries({
      ...fileForms,
      'on one line': (text) => JSON.stringify(JSON.parse(text)),
      'with short lists on one line': (text) =>
        text.replace(/\[\s+("\w+",)\s+("\w+")\s+\]/g, '[$1 $2]'),
      'with tabs, and its keys reordered': (text) =>
        JSON.stringify(JSON.parse(text), reversedKeys, '\t'),
      'with escapes for plain characters': (text) =>
        text.replaceAll('$', '\\u0024').replace('é', '\\u00e9'),
      'with comments and old Mac line ends': (text) => text.replaceAll('\n', ' // note\r'),
    }),
  )('gives the same copies when saved %s', (_, form) => {
    expect(form(file)).not.toBe(file);
    expect(copiesIn(form(file))).toEqual(copiesIn(file));
  });

  it.each([
    ['in a Markdown fence', (text) => `\`\`\`json\n${text}\`\`\``, /not JSON at line 1, column 1/],
    ['empty', () => '', /cut short at line 1/],
    ['cut short', (text) => text.slice(0, 300), /cut short at line \d+/],
    ['with NaN', (text) => text.replace('"id": 7', '"id": NaN'), /line 7, .*"NaN"/],
    [
      'with a count in quotes',
      (text) => text.replace('"count": 2', '"count": "2"'),
      /"task".*"2" as its count.*line \d+/,
    ],
    [
      'with a name in another case',
      (text) => text.replace('"thread",\n      "o', '"Thread",\n      "o'),
      /"quarrel" needs "Thread".*line \d+.*Did you mean "thread"/s,
    ],
  ])('names the cause when it is %s', (_, form, cause) => {
    expect(errorOf(() => serializer.load(form(file))).message).toMatch(cause);
  });
});

it('takes options by name, which a variant inherits and wins over', () => {
  const loaded = load(text, { invoice: numbered });
  expect(['invoice', 'default', 'invoice'].map((name) => loaded.create(name).number)).toEqual([
    1, -1, 3,
  ]);
  expect(loaded.describe('sample').derivedFrom).toBe('invoice');
  checkRegistry(loaded, { seed: 1 });
});

it('saves what a child and a view show', () => {
  const child = original.child().register('invoice', 'shadow');
  expect(load(save(child)).create('sample').number).toBe(-1);
  const view = load(save(original.pick('default')));
  expect([view.names(), view.create('default').number]).toEqual([['default'], -1]);
});

it.each([
  ['a function', { run() {} }],
  ['a ref with no name', { run: ref({}) }],
])('names the entry that holds %s', (_, overrides) => {
  const error = errorOf(() => save(original.child().derive('odd', 'invoice', overrides)));
  expect(error.code).toBe('UNSERIALIZABLE');
  expect(error.message).toMatch(/"odd".*template\.run/);
});

const registryOf = (...registry) => stringify({ registry });

it.each([
  ['MALFORMED', stringify([1])],
  ['MALFORMED', registryOf({ name: 'a' })],
  ['MALFORMED', registryOf({ name: 'a', template: 1 }, { name: 'a', template: 2 })],
  ['MALFORMED', registryOf({ name: 'a', aliasOf: 'b' }, { name: 'b', aliasOf: 'a' })],
  ['UNKNOWN_NAME', registryOf({ name: 'a', aliasOf: 'b' })],
  ['UNKNOWN_NAME', registryOf(), { missing: {} }],
  ['INVALID_ARGUMENT', text, { default: numbered }],
  ['INVALID_ARGUMENT', text, { invoice: { fresh: 1 } }],
])('refuses with %s: case %#', (code, input, options) => {
  expect(errorOf(() => load(input, options)).code).toBe(code);
});

it('sends a config file to registerConfig', () => {
  const load = () => createSerializer().load('{ "orc": { "value": {} } }');
  expect(errorOf(load)).toMatchObject({
    code: 'MALFORMED',
    message: expect.stringContaining('registerConfig'),
  });
});

import { createRegistry } from 'protoclone';
import { createSerializer, deserialize } from 'protoclone/serialize';
import { describe, expect, it } from 'vitest';
import { errorOf } from '../error-of.js';

const { save, load, stringify, parse } = createSerializer();
const value = {
  on: true,
  when: new Date('2026-02-20'),
  big: 7n,
  inner: new Set([new Error('no')]),
};
const registry = createRegistry()
  .register('first', 1)
  .register('second', value)
  .alias('third', 'first');

/** The line of the last place where a text has these words. */
const lineOf = (text, words) => text.slice(0, text.lastIndexOf(words)).split('\n').length;

describe.each([
  ['a value', stringify(value, { indent: 2 }), parse],
  ['a registry', save(registry), load],
])('a damaged file of %s', (_, text, open) => {
  it.each([
    ['true', 'True'],
    ['true', 'NaN'],
    ['true', "'yes'"],
    ['true,', 'true, # a comment'],
    ['true,', 'true,\n<<<<<<< HEAD', '<<<<<<<'],
    ['"on"', '“on”'],
    ['2026-02-20', '2026-02-30'],
    ['2026-02-20', '2026-13-01'],
    ['2026-02-20T00:00:00.000Z', '2026-02-20T00:00:00'],
    ['"7"', '"7.5"'],
    ['"Error"', '"Eror"', '{\n', -1],
  ])('gives the line where %s became %s', (before, after, words = after, shift = 0) => {
    const damaged = text.replace(before, after);
    const line = lineOf(damaged, shift ? after : words) + shift;
    expect(errorOf(() => open(damaged))).toMatchObject({
      code: 'MALFORMED',
      message: expect.stringMatching(new RegExp(`line ${line}, column \\d+`)),
    });
  });
});

it.each([
  ['MALFORMED', '"aliasOf"', '"aliasof"'],
  ['MALFORMED', '"big"', '"on"'],
  ['MALFORMED', '"template": 1', '"uses": { "a": 1 }, "template": 1'],
  ['MALFORMED', '"$:bigint": "7"', '"$:bigint": "7", "more": 1'],
  ['UNKNOWN_CLASS', '{ "$:bigint": "7" }', '{ "$:class": "Money" }'],
  ['UNKNOWN_NAME', '"third": {\n      "aliasOf": "first"', '"third": {\n      "aliasOf": "frist"'],
  ['VERSION', '"protoclone": 3', '"protoclone": 4'],
  ['MALFORMED', '"template": 1', '"reuse": "yes", "template": 1'],
  ['MALFORMED', '"template": 1', '"uses": { "a": { "$:belongTo": "second" } }, "template": 1'],
  ['MALFORMED', '{ "$:bigint": "7" }', '{ "$:copyOf": "first" }'],
  ['INVALID_OVERRIDE', '"aliasOf": "first"', '"derivedFrom": "second", "override": [1]'],
  ...[
    '{ "$:copyOf": 1 }',
    '{ "$:copyOf": "first", "count": 1 }',
    '{ "$:copyOf": "first", "overrides": {} }',
    '{ "$:copiesOf": "first" }',
    '{ "$:copiesOf": "first", "count": 1e12 }',
    '{ "$:replace": 1, "$:asIs": 1 }',
    '{ "$:elements": 1 }',
  ].map((marker) => [
    'MALFORMED',
    '"aliasOf": "first"',
    `"derivedFrom": "second", "override": { "on": ${marker} }`,
  ]),
])('throws %s with the line where %s became %s', (code, before, after) => {
  const damaged = save(registry).split(before).join(after);
  expect(errorOf(() => load(damaged))).toMatchObject({
    code,
    message: expect.stringContaining(`line ${lineOf(damaged, after)}, column`),
  });
});

it('sends a saved registry to load', () => {
  expect(errorOf(() => parse(save(registry))).message).toContain('Read it with load');
});

it('gives no line for a document that came as no text', () => {
  expect(errorOf(() => deserialize({ protoclone: 1, json: { '$:ref': 1 } })).message).not.toContain(
    'line',
  );
});

import { readdirSync, readFileSync } from 'node:fs';
import { createSerializer } from 'protoclone/serialize';
import { assertCopy } from 'protoclone/testing';
import { describe, expect, it } from 'vitest';
import { kinds } from '../../src/kinds/catalog.ts';
import * as format from '../../src/serialize/format.ts';
import { leafMarkers } from '../../src/serialize/leaves.ts';
import { overrideMarkers } from '../../src/serialize/override-markers.ts';
import {
  namesOfFirstValues,
  registryOfValues,
  registryWithRelations,
  registryWithUses,
} from '../fixtures/saved-registries.js';
import { savedCloner as cloner, savedRegistry, savedValues } from '../fixtures/saved-values.js';

const saved = new URL('../fixtures/saved/', import.meta.url);
const read = (version, name) => readFileSync(new URL(`${version}/${name}.json`, saved), 'utf8');
const { parse, load, save, stringify } = createSerializer({ cloner, errorStacks: true });

describe.each(readdirSync(saved))('a file of format %s', (version) => {
  // The later formats are for registries only, so they have each value as a template.
  const open = (name) =>
    version === '1' ? parse(read(version, name)) : load(read(version, 'values')).create(name);
  const names = version === '1' ? Object.keys(savedValues) : namesOfFirstValues;

  it.each(names)('opens whole: %s', (name) => {
    assertCopy(savedValues[name](), open(name), { cloner });
  });

  it('opens as a registry', () => {
    const [expected, loaded] = [savedRegistry(), load(read(version, 'registry'))];
    expect(loaded.names().map(loaded.describe)).toEqual(expected.names().map(expected.describe));
    for (const name of expected.names())
      assertCopy(expected.create(name), loaded.create(name), { cloner });
  });
});

it.each(Object.entries(savedValues))('still writes the same text: %s', (name, make) => {
  expect(stringify(make())).toBe(JSON.stringify(JSON.parse(read(format.FORMAT, name))));
});

it('has a file with each kind and each marker', () => {
  const text = Object.keys(savedValues)
    .map((name) => read(format.FORMAT, name))
    .join();
  const markers = Object.values(format).filter((value) => typeof value === 'string');
  // A bare array needs no marker, and Node 20 has no Float16Array or SuppressedError.
  const names = kinds
    .map(({ name }) => name)
    .filter((name) => !/^(Array|Float16Array|SuppressedError)$/.test(name));
  const wanted = [
    ...markers.map((marker) => `"${marker}`),
    ...names.map((name) => `"$:kind": "${name}"`),
  ];
  expect(wanted.filter((word) => !text.includes(word))).toEqual([]);
});

const registries = [
  ['registry', savedRegistry],
  ['values', registryOfValues],
  ['uses', registryWithUses],
];

it.each([...registries, ['relations', registryWithRelations]])(
  'still saves the same text of format 3: %s',
  (name, make) => {
    expect(save(make())).toBe(read(3, name));
    expect(save(load(read(3, name)))).toBe(read(3, name));
  },
);

it.each([[1, 'registry'], ...registries.map(([name]) => [2, name])])(
  'moves a file of format %s to format 3, with each variant as its override: %s',
  (version, name) => {
    expect(save(load(read(version, name)))).toBe(read(3, name));
  },
);

it.each([2, 3])('opens the uses of format %s', (version) => {
  const [expected, loaded] = [registryWithUses(), load(read(version, 'uses'))];
  expect(loaded.names()).toEqual(expected.names());
  for (const name of expected.names()) assertCopy(expected.create(name), loaded.create(name));
  expect(loaded.create('boss').gear.weapon).toEqual({ name: 'sword', damage: 9 });
});

it('opens the relations and overrides of format 3', () => {
  const [expected, loaded] = [registryWithRelations(), load(read(3, 'relations'))];
  expect(loaded.names()).toEqual(expected.names());
  for (const name of expected.names())
    assertCopy(expected.create(name), loaded.create(name), { cloner });
  const task = loaded.create('urgent');
  expect(task.author).toMatchObject({ role: 'admin', name: 'Grace', orgId: 7 });
  expect(task.comments.map((comment) => comment.task === task)).toEqual([true, true, true]);
});

it.each([2, 3])('has a file with each marker of values in format %s', (version) => {
  const text = read(version, 'values');
  expect(
    [...Object.values(leafMarkers), format.MORE].filter((marker) => !text.includes(`"${marker}"`)),
  ).toEqual([]);
});

it('has a file with each marker of overrides and relations', () => {
  const text = read(3, 'relations');
  const relations = ['belongsTo', 'idOf', 'hasMany', 'hasOne'].map((kind) => `$:${kind}`);
  expect(
    [...overrideMarkers.keys(), ...relations].filter((marker) => !text.includes(`"${marker}"`)),
  ).toEqual([]);
});

import { readdirSync, readFileSync } from 'node:fs';
import { createSerializer } from 'protoclone/serialize';
import { assertCopy } from 'protoclone/testing';
import { describe, expect, it } from 'vitest';
import { kinds } from '../../src/kinds/catalog.ts';
import * as format from '../../src/serialize/format.ts';
import { savedCloner as cloner, savedRegistry, savedValues } from '../fixtures/saved-values.js';

const saved = new URL('../fixtures/saved/', import.meta.url);
const read = (version, name) => readFileSync(new URL(`${version}/${name}.json`, saved), 'utf8');
const { parse, load, stringify } = createSerializer({ cloner, errorStacks: true });

describe.each(readdirSync(saved))('a file of format %s', (version) => {
  it.each(Object.entries(savedValues))('opens whole: %s', (name, make) => {
    assertCopy(make(), parse(read(version, name)), { cloner });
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
  // A bare array needs no marker, and Node 20 has no Float16Array.
  const names = kinds.map(({ name }) => name).filter((name) => !/^(Float16)?Array$/.test(name));
  const wanted = [
    ...markers.map((marker) => `"${marker}`),
    ...names.map((name) => `"$:kind": "${name}"`),
  ];
  expect(wanted.filter((word) => !text.includes(word))).toEqual([]);
});

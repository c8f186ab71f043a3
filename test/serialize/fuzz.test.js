import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { createCloner } from 'protoclone';
import { createSerializer } from 'protoclone/serialize';
import { assertCopy, objectGraph } from 'protoclone/testing';
import { SuperJSON } from 'superjson';
import { expect, it } from 'vitest';
import { kinds } from '../../src/kinds/catalog.ts';
import * as format from '../../src/serialize/format.ts';
import { leafMarkers } from '../../src/serialize/leaves.ts';
import { overrideMarkers } from '../../src/serialize/override-markers.ts';
import { savedCloner } from '../fixtures/saved-values.js';
import { createEach, fuzz, mutationsOf } from '../mutations.js';
import { runs } from '../runs.js';
import { namedClasses, textClasses, textGraphs } from './text-graphs.js';

const words = [
  ...Object.values(format).filter((value) => typeof value === 'string'),
  ...kinds.map(({ name }) => name),
  ...textClasses.map(({ name }) => name),
  ...[
    'KeyedArray',
    'URL.searchParams',
    'map',
    'set',
    'bigint',
    'undefined',
    'typed-array',
    'values',
    'referentialEqualities',
    '$:key:0',
    '$:key:length',
    '$:symbol:a',
    '0',
  ],
];
const prototypes = textClasses.map((type) => type.prototype);
const cloner = createCloner({ rules: namedClasses });
const { stringify, parse, roundTrip } = createSerializer({ cloner, errorStacks: true });
const bothWays = {
  read: expect.toSatisfy((n) => n > 20),
  refused: expect.toSatisfy((n) => n > 20),
  changed: false,
};

// Whatever is accepted must be a sound value, which is saved whole again.
const reader = { open: parse, check: (value) => assertCopy(value, roundTrip(value)) };

it('reads or refuses a damaged document', () => {
  const texts = textGraphs({ maxNodes: 6 }).map((graph) => stringify(graph));
  expect(fuzz(mutationsOf(texts, words), reader, prototypes, runs(3000, 1 / 2))).toEqual(bothWays);
});

it('reads or refuses a damaged document of superjson', () => {
  const graphs = objectGraph({
    kinds: ['object', 'array', 'map', 'set', 'date', 'url', 'error', 'nonJsonValue'],
    maxNodes: 6,
  });
  const texts = graphs
    .map((graph) => {
      try {
        return SuperJSON.stringify(graph);
      } catch {
        // It refuses some keys.
        return undefined;
      }
    })
    .filter(Boolean);
  expect(fuzz(mutationsOf(texts, words), reader, prototypes, runs(1500, 1 / 4))).toEqual(bothWays);
});

it.each(['1/registry', '2/registry', '2/uses', '2/values', '3/registry', '3/relations'])(
  'loads or refuses a damaged registry: %s',
  (file) => {
    const { load } = createSerializer({ cloner: savedCloner });
    const document = JSON.parse(
      readFileSync(new URL(`../fixtures/saved/${file}.json`, import.meta.url)),
    );
    // Most of that file is one deep list, where most of the damage would go.
    delete document.registry?.deep;
    const text = JSON.stringify(document);
    const keys = [
      ...['name', 'template', 'aliasOf', 'derivedFrom', 'sets', 'uses', 'override', 'reuse'],
      ...['$:belongsTo', '$:idOf', '$:hasMany', '$:hasOne', 'foreignKey', 'inverse', '$schema'],
      ...[...overrideMarkers].flat(2),
    ];
    const names = [...keys, ...Object.values(leafMarkers), ...load(text).names()];
    const loader = {
      open: load,
      // Format 1 has no `uses`, so whatever loads must also be created.
      check: file.startsWith('1/')
        ? (registry) => registry.names().map((name) => registry.create(name))
        : createEach,
    };
    expect(
      fuzz(mutationsOf(fc.constant(text), [...words, ...names]), loader, [], runs(1000, 1 / 8)),
    ).toEqual(bothWays);
  },
);

import fc from 'fast-check';
import { classRule, createCloner, valueRule } from 'protoclone';
import { createSerializer, parse, stringify } from 'protoclone/serialize';
import { assertCopy, objectGraph } from 'protoclone/testing';
import { expect, it, vi } from 'vitest';
import { settingsOf } from '../../src/rules/options.ts';
import { dateOf, isoText } from '../../src/serialize/iso-date.ts';
import { Vocabulary } from '../../src/serialize/vocabulary.ts';
import { writeDirectly } from '../../src/serialize/writing/direct-writer.ts';
import { features } from '../../src/testing/graphs/spec-writer.ts';
import { errorOf } from '../error-of.js';
import { mutationsOf } from '../mutations.js';
import { runs } from '../runs.js';

class Thing {}
class Versioned {
  set a(_) {
    throw new Error('No setter may run.');
  }
}
class Unnamed {}

const options = { shared: { log: () => {}, db: {} } };
const rules = [
  classRule(Thing, { name: 'A "thing"' }),
  classRule(Versioned, { name: 'Versioned', version: 3 }),
];
const cloner = createCloner({ ...options, rules });
const fast = createSerializer({ cloner });
// These rules change nothing, but the first turns off direct writing, and the second direct reading.
const idle = [
  valueRule(() => false, { instances: 'share' }),
  classRule(Boolean, { afterCopy() {} }),
];
const general = createSerializer({
  cloner: createCloner({ ...options, rules: [...rules, ...idle] }),
});

function outcomeOf(action) {
  try {
    return action();
  } catch (error) {
    return error.message;
  }
}

const keys = fc.constantFrom(
  ...['a', 'b', 'a.b', '\\', '"', '\n', '\ud800', '0', '7', '07', '4294967295', '', 'toString'],
  ...['toJSON', 'constructor', '__proto__', '$:id', 'k'.repeat(49), `"${'.'.repeat(24)}`],
);
const leaves = fc.oneof(
  fc.double(),
  fc.string({ unit: 'binary', maxLength: 3 }),
  fc.constantFrom(undefined, null, true, 5n, '\udc00"', ...Object.values(options.shared)),
);

const sharedBuffer = Uint8Array.of(1, 2, 3, 4, 5).buffer;

/** Graphs of all that the fast paths take: a list of objects, each of which may hold any other. */
const ordinaryGraphs = fc
  .array(
    fc.tuple(
      fc.oneof(
        fc.constantFrom(Object, Array, Map, Set, Thing, Versioned).map((Type) => () => new Type()),
        fc.date({ noInvalidDate: true }).map((date) => () => new Date(date)),
        fc.constantFrom(
          () => /"\//gi,
          () => new URL('https://example.com/?a="'),
          () => Object.create(null),
          () => new Float32Array([1.5, -0]),
          () => sharedBuffer,
          () => new Uint16Array(sharedBuffer, 2, 1),
          () => new DataView(sharedBuffer, 1),
        ),
      ),
      fc.array(fc.tuple(keys, fc.oneof(fc.nat(), fc.nat(), fc.tuple(leaves))), { maxLength: 4 }),
    ),
    { minLength: 1, maxLength: 8 },
  )
  .map((specs) => {
    const objects = specs.map(([make]) => make());
    specs.forEach(([, children], index) => {
      const object = objects[index];
      for (const [key, child] of children) {
        const value = Array.isArray(child) ? child[0] : objects[child % objects.length];
        const property = { value, enumerable: true, writable: true, configurable: true };
        if (Array.isArray(object)) object.push(value);
        else if (object instanceof Set) object.add(value);
        else if (object instanceof Map) object.set(key === 'a' ? value : key, value);
        else if (Object.prototype.toString.call(object) === '[object Object]')
          Object.defineProperty(object, key, property);
      }
    });
    return objects[0];
  });

it('writes an ordinary graph directly, as the general path does, and reads it back', () => {
  const vocabulary = new Vocabulary(settingsOf(cloner), undefined);
  const property = fc.property(ordinaryGraphs, (graph) => {
    const text = general.stringify(graph);
    expect(writeDirectly(graph, vocabulary)).toBe(text);
    expect(fast.stringify(graph, { indent: 1 })).toBe(general.stringify(graph, { indent: 1 }));
    assertCopy(graph, fast.parse(text), { cloner });
  });
  fc.assert(property, runs(2000, 1 / 8));
});

it('gives up on whatever it would write differently', () => {
  const others = [
    'date',
    'map',
    'set',
    'regexp',
    'url',
    'instance',
    'sparseArray',
    'nullPrototype',
    'arrayBuffer',
    'typedArray',
    'dataView',
    ...features,
  ];
  const graphs = fc
    .tuple(fc.subarray(others, { maxLength: 2 }), fc.boolean(), fc.constantFrom(Thing, Unnamed))
    .chain(([more, sharing, type]) =>
      objectGraph({ kinds: ['object', 'array', ...more], classes: [type], sharing, maxNodes: 6 }),
    );
  const property = fc.property(graphs, (graph) => {
    expect(outcomeOf(() => fast.stringify(graph))).toBe(outcomeOf(() => general.stringify(graph)));
  });
  fc.assert(property, runs(2000, 1 / 8));
});

it('reads or refuses a damaged document as the general path does', () => {
  const words = ['$:id', '$:ref', '$:value', '$:class', '$:version', '$:shared', '$:key:a', 'map'];
  const texts = ordinaryGraphs.map((graph) => fast.stringify(graph));
  const property = fc.property(
    mutationsOf(texts, [
      ...words,
      'set',
      'Versioned',
      '$:kind',
      '$:contents',
      '$:bytes',
      'ArrayBuffer',
      'Uint8Array',
    ]),
    (text) => {
      const read = (serializer) => outcomeOf(() => general.stringify(serializer.parse(text)));
      expect(read(fast)).toBe(read(general));
    },
  );
  fc.assert(property, runs(3000, 1 / 8));
});

it('spells and reads dates as the built-in functions do', () => {
  const usual = fc.date({ min: new Date('0990'), max: new Date('+010010'), noInvalidDate: true });
  const property = fc.property(fc.oneof(usual, fc.date({ noInvalidDate: true })), (date) => {
    expect([isoText(date.getTime()), dateOf(date.toISOString())]).toEqual([date.toJSON(), date]);
  });
  fc.assert(property, runs(3000, 1 / 8));
});

it.each([255, 256, 257])('agrees at the depth of %i', (length) => {
  const deep = Array.from({ length }).reduce((inner) => [inner], 0);
  expect(stringify(deep)).toBe(general.stringify(deep));
});

it.each(['\\u0024:', '$\\u003a'])('reads a marker whose start is spelt %s', (start) => {
  expect(parse(`{"protoclone":1,"json":{"${start}symbol":"a"}}`)).toBe(Symbol.for('a'));
});

it('does not call the toJSON that a Proxy makes up', () => {
  const proxy = new Proxy({ a: 1 }, { get: (target, key) => target[key] ?? (() => 'made up') });
  expect(parse(stringify(proxy))).toEqual({ a: 1 });
});

it('heeds shared values, maxNodes and rules for arrays in plain data', () => {
  const constants = { pi: 3 };
  const using = (options) => createSerializer({ cloner: createCloner(options) });
  expect(using({ shared: { constants } }).roundTrip([constants])[0]).toBe(constants);
  expect(errorOf(() => using({ maxNodes: 1 }).stringify([[]])).code).toBe('LIMIT');
  const rules = [classRule(Array, { instances: 'forbid' })];
  expect(errorOf(() => using({ rules }).stringify({ list: [] })).code).toBe('FORBIDDEN');
});

it('annotates Dates as the general path does, under any keys', () => {
  const key = fc.constantFrom('a', 'a.b', '\\', '0', '7', '', 'toString', 'k'.repeat(49));
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.date(),
      fc.array(tie('tree'), { maxLength: 3 }),
      fc.dictionary(key, tie('tree'), { maxKeys: 3, noNullPrototype: true }),
    ),
  }));
  const property = fc.property(tree, (value) => {
    expect(stringify(value)).toBe(general.stringify(value));
  });
  fc.assert(property, runs(1000, 1 / 8));
});

it("does not use a toJSON that the program put on Date's prototype", () => {
  const spy = vi.spyOn(Date.prototype, 'toJSON').mockReturnValue('today');
  const text = stringify([new Date(0)]);
  spy.mockRestore();
  expect(parse(text)).toEqual([new Date(0)]);
});

it('writes and reads bytes alike on a host that has no Buffer', () => {
  const bytes = Uint8Array.from({ length: 20_000 }, (_, index) => index * 7);
  const text = stringify(bytes);
  vi.stubGlobal('Buffer', undefined);
  const without = outcomeOf(() => [stringify(bytes), parse(text)]);
  vi.unstubAllGlobals();
  expect(without).toEqual([text, bytes]);
});

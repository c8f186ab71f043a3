import fc from 'fast-check';
import { classRule, createCloner } from 'protoclone';
import { createSerializer, parse, serialize, stringify } from 'protoclone/serialize';
import { objectGraph } from 'protoclone/testing';
import { expect, it, vi } from 'vitest';
import { features } from '../../src/testing/recipe-writer.ts';
import { errorOf } from '../error-of.js';
import { runs } from '../runs.js';

function outcomeOf(action) {
  try {
    return action();
  } catch (error) {
    return error.code;
  }
}

// `serialize` always takes the general path, and `stringify` the fast one where it can.
it('writes the same text on the fast path as on the general one', () => {
  const others = ['date', 'map', 'sparseArray', 'nullPrototype', ...features];
  const graphs = fc
    .tuple(fc.subarray(others, { maxLength: 1 }), fc.boolean())
    .chain(([more, sharing]) =>
      objectGraph({ kinds: ['object', 'array', ...more], sharing, maxNodes: 6 }),
    );
  const property = fc.property(graphs, (graph) => {
    expect(outcomeOf(() => stringify(graph))).toBe(
      outcomeOf(() => JSON.stringify(serialize(graph))),
    );
  });
  fc.assert(property, runs(2000, 1 / 8));
});

it.each([255, 256, 257])('agrees at the depth of %i', (length) => {
  const deep = Array.from({ length }).reduce((inner) => [inner], 0);
  expect(stringify(deep)).toBe(JSON.stringify(serialize(deep)));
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
    expect(stringify(value)).toBe(JSON.stringify(serialize(value)));
  });
  fc.assert(property, runs(1000, 1 / 8));
});

it("does not use a toJSON that the program put on Date's prototype", () => {
  const spy = vi.spyOn(Date.prototype, 'toJSON').mockReturnValue('today');
  const text = stringify([new Date(0)]);
  spy.mockRestore();
  expect(parse(text)).toEqual([new Date(0)]);
});

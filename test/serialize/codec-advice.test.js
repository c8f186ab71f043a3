import Immutable from 'immutable';
import { classRule, createCloner, createRegistry } from 'protoclone';
import { createSerializer } from 'protoclone/serialize';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { errorOf } from '../error-of.js';

const serializerWith = (...rules) => createSerializer({ cloner: createCloner({ rules }) });

function messageFor(value, ...rules) {
  const error = errorOf(() => serializerWith(...rules).stringify({ value }));
  expect(error.code).toBe('UNSERIALIZABLE');
  return error.message;
}

/** The first rule that a message offers, as a user would paste it beside these names. */
function offeredRule(message, names) {
  const [code] = /classRule\(.*\)(?=\.$)/m.exec(message);
  const scope = { classRule, ...names };
  return new Function(...Object.keys(scope), `return ${code}`)(...Object.values(scope));
}

const Point = Immutable.Record({ x: 0 });
const byEntries = (make) => ({ encode: (value) => [...value], decode: (items) => make(items) });

describe.each([
  [
    'a zod error',
    z.object({ a: z.string() }).safeParse({}).error,
    { encode: (error) => error.issues, decode: (issues) => new z.ZodRealError(issues) },
  ],
  ['an Immutable Map', Immutable.Map({ a: new Date(0) }), byEntries(Immutable.Map)],
  ['an Immutable OrderedMap', Immutable.OrderedMap({ a: 1 }), byEntries(Immutable.OrderedMap)],
  ['an Immutable List', Immutable.List([1, 2]), byEntries(Immutable.List)],
  ['an Immutable Set', Immutable.Set([1, 2]), byEntries(Immutable.Set)],
  ['an Immutable Record', Point({ x: 2 }), byEntries(Point)],
])('%s', (_, value, codec) => {
  const { List, OrderedMap, Record } = Immutable;
  const names = { value, name: 'Saved', ...codec, List, OrderedMap, Record, ZodError: z.ZodError };

  it.each([
    ['no rule', []],
    ['only a name', [classRule(value.constructor, { name: 'Saved' })]],
  ])('is offered a codec that works, where it has %s', (_, rules) => {
    const message = messageFor(value, ...rules);
    expect(message).toContain(`Cannot serialize ${value.constructor.name} at value`);
    const copy = serializerWith(offeredRule(message, names)).roundTrip({ value }).value;
    expect(Object.getPrototypeOf(copy)).toBe(Object.getPrototypeOf(value));
    expect(codec.encode(copy)).toEqual(codec.encode(value));
  });
});

it('offers the codec on the instance whose inner state cannot be copied', () => {
  class Cache {
    _entries = { byOwner: new WeakMap() };
  }
  const names = {
    Cache,
    value: new Cache(),
    name: 'Cache',
    encode: () => 0,
    decode: () => new Cache(),
  };
  const rule = offeredRule(messageFor(new Cache()), names);
  expect(serializerWith(rule).roundTrip(new Cache())).toBeInstanceOf(Cache);
});

it("still leads to names for the user's own classes under an inner key", () => {
  class Line {}
  class Order {
    _lines = [new Line()];
  }
  expect(messageFor(new Order())).toContain('give its rule only a name');
  const named = classRule(Order, { name: 'Order' });
  expect(messageFor(new Order(), named)).toContain("classRule(Line, { name: 'Line' })");
  const { roundTrip } = serializerWith(named, classRule(Line, { name: 'Line' }));
  expect(roundTrip(new Order())).toStrictEqual(new Order());
});

it.each([
  ['File', new File(['abc'], 'a.txt')],
  ['Blob', new Blob(['abc'])],
  ['Response', new Response('abc')],
])('says to read the bytes of a %s first', async (_, value) => {
  const message = messageFor(value);
  expect(message).not.toContain('classRule');
  const [, code] = /Read the bytes first, with (.*), and save/.exec(message);
  const bytes = await new Function('value', `return (async () => ${code})()`)(value);
  expect(serializerWith().roundTrip(bytes)).toEqual(new TextEncoder().encode('abc'));
});

it('says the same of a File in a saved registry', () => {
  const registry = createRegistry().register('upload', { file: new File([], 'a.txt') });
  expect(errorOf(() => serializerWith().save(registry)).message).toContain('Read the bytes first');
});

it('says that an encode cannot be awaited', () => {
  const encode = (file) => file.arrayBuffer();
  const rule = classRule(File, { name: 'File', encode, decode: (bytes) => new File([bytes], '') });
  const message = messageFor(new File([], 'a.txt'), rule);
  expect([message.includes('Await it first'), message.includes('classRule')]).toEqual([
    true,
    false,
  ]);
});

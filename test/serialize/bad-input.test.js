import { classRule, createCloner } from 'protoclone';
import { createSerializer, deserialize, parse, stringify } from 'protoclone/serialize';
import { expect, it } from 'vitest';
import { errorOf } from '../error-of.js';

const ours = (json, meta) => JSON.stringify({ protoclone: 1, json, meta });
const kind = (name, ...contents) => ({ '$:kind': name, '$:contents': contents });
const fourBytes = kind('ArrayBuffer', { '$:bytes': 'AAAAAA==' });
const brackets = '['.repeat(1_000_000) + ']'.repeat(1_000_000);

it('refuses a text cut at any place', () => {
  const text = stringify({ when: new Date(0), bytes: new Uint8Array(3), name: 'é' });
  const bytes = Buffer.from(text);
  for (let length = 0; length < bytes.length; length++) {
    expect(errorOf(() => parse(bytes.subarray(0, length))).code).toBe('MALFORMED');
  }
});

it.each([
  ['INVALID_ARGUMENT', 'no text', 5],
  ['MALFORMED', 'plain JSON', '{"a":1}'],
  ['MALFORMED', 'a dangling reference', ours([{ '$:ref': 1 }]), '[0]'],
  ['MALFORMED', 'an id given twice', ours([{ '$:id': 1 }, { '$:id': 1 }])],
  ['MALFORMED', 'an unknown marker', ours({ a: { '$:eval': '1' } }), 'a'],
  ['MALFORMED', 'an unknown kind', ours(kind('Function', 'return 1'))],
  ['MALFORMED', 'a date that is a word', ours(kind('Date', 'today'))],
  ['MALFORMED', 'a pattern that is not valid', ours(kind('RegExp', '(', '', 0))],
  ['MALFORMED', 'bytes that are not base64', ours(kind('Buffer', { '$:bytes': '!' }))],
  ['MALFORMED', 'a length in place of bytes', ours(kind('ArrayBuffer', 2 ** 32))],
  ['MALFORMED', 'a length in place of a buffer', ours(kind('Uint8Array', 2 ** 32, 0, 0))],
  ['MALFORMED', 'a view far beyond its buffer', ours(kind('Uint8Array', fourBytes, 0, 2 ** 40))],
  [
    'MALFORMED',
    'a greatest length beyond any memory',
    ours(kind('ArrayBuffer', { '$:bytes': '' }, 2 ** 52)),
  ],
  ['MALFORMED', 'an array longer than any', ours(kind('KeyedArray', 2 ** 40))],
  [
    'MALFORMED',
    'a view on itself',
    ours({ '$:id': 1, ...kind('Uint8Array', { '$:ref': 1 }, 0, 0) }),
  ],
  [
    'MALFORMED',
    'a length for a typed array of superjson',
    ours(2 ** 32, { values: [['typed-array', 'Uint8Array']], v: 1 }),
  ],
  [
    'MALFORMED',
    'meta for a place that is not there',
    ours({}, { values: { 'a.b': ['Date'] }, v: 1 }),
  ],
  [
    'MALFORMED',
    'meta that leads to a prototype',
    ours({}, { values: { '__proto__.toString': ['undefined'] }, v: 1 }),
  ],
  [
    'MALFORMED',
    'an equality that leads to a prototype',
    ours({ a: 1 }, { referentialEqualities: { a: ['constructor.prototype.b'] } }),
  ],
  ['UNKNOWN_CLASS', 'a class that was not named', ours({ a: { '$:class': 'Function' } }), 'a'],
  ['UNKNOWN_CLASS', 'a class named like an inherited key', ours({ '$:class': 'constructor' })],
  ['UNKNOWN_CLASS', 'a shared value that was not named', ours({ '$:shared': 'toString' })],
  ['VERSION', 'a newer format', '{"protoclone":2,"other":1}'],
  ['LIMIT', 'a million nested brackets', `{"protoclone":1,"json":${brackets}}`],
  ['MALFORMED', 'a million nested brackets in meta', `{"json":1,"meta":{"values":${brackets}}}`],
  ['MALFORMED', 'a million open brackets', '['.repeat(1_000_000)],
  ['LIMIT', 'ten million open brackets', '['.repeat(10_000_000)],
])('throws %s on %s', (code, _, text, path) => {
  expect(errorOf(() => parse(text))).toMatchObject(path ? { code, path } : { code });
});

it('opens a sparse array at the cost of its entries', () => {
  expect(Object.keys(parse(ours({ ...kind('KeyedArray', 2 ** 32 - 1), 7: 1 })))).toEqual(['7']);
});

it('keeps __proto__ as a key, escaped or not', () => {
  const value = parse(
    '{"protoclone":1,"json":[{"__proto__":{"a":1}},{"$:key:__proto__":{"a":1}}]}',
  );
  expect(value.map((item) => [item.a, Object.keys(item)])).toEqual(
    Array(2).fill([undefined, ['__proto__']]),
  );
});

it('refuses a document that is no JSON', () => {
  const cyclic = {};
  cyclic.json = cyclic;
  for (const document of [cyclic, undefined, 'text', { json: 1n }]) {
    expect(errorOf(() => deserialize(document)).code).toBe('MALFORMED');
  }
});

it('holds both directions to maxBytes, counted in UTF-8', () => {
  const text = stringify('é'.repeat(10));
  const limited = (maxBytes) => createSerializer({ maxBytes });
  const size = Buffer.byteLength(text);
  expect(limited(size).parse(text)).toBe('é'.repeat(10));
  const tight = limited(size - 1);
  for (const action of [
    () => tight.parse(text),
    () => tight.parse(Buffer.from(text)),
    () => tight.stringify('é'.repeat(10)),
  ]) {
    expect(errorOf(action).code).toBe('LIMIT');
  }
});

it.each([[[[], []]], [[new Date(0), new Date(1)]], [[new Map(), Object.create(null)]]])(
  'reads up to maxNodes objects: %o',
  (value) => {
    const limited = (maxNodes) => createSerializer({ cloner: createCloner({ maxNodes }) });
    expect(limited(3).parse(stringify(value))).toEqual(value);
    expect(errorOf(() => limited(2).parse(stringify(value))).code).toBe('LIMIT');
  },
);

it('does not build a class that its rule forbids', () => {
  class Secret {}
  const cloner = createCloner({
    rules: [classRule(Secret, { name: 'Secret', instances: 'forbid' })],
  });
  expect(
    errorOf(() => createSerializer({ cloner }).parse(ours({ '$:class': 'Secret' }))).code,
  ).toBe('FORBIDDEN');
});

it("leaves out an error's stack unless asked", () => {
  const error = new Error('no');
  expect(Object.getOwnPropertyNames(parse(stringify(error)))).toEqual(['message']);
  expect(createSerializer({ errorStacks: true }).roundTrip(error).stack).toBe(error.stack);
});

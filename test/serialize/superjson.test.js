import fc from 'fast-check';
import { deserialize, parse, serialize, stringify } from 'protoclone/serialize';
import { assertCopy } from 'protoclone/testing';
import { SuperJSON } from 'superjson';
import { expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { runs } from '../runs.js';

const keys = fc.oneof(
  fc.constantFrom('a', 'b', 'a.b', '\\', 'a\\.', '', '0', 'json', 'x'.repeat(120)),
  fc.string({ minLength: 3 }).map((key) => `k${key}`),
);
const { tree: trees } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(
      fc.double(),
      fc.string(),
      fc.bigInt(),
      fc.constantFrom(undefined, null, true),
      fc.date({ noInvalidDate: true }),
      fc.nat(9).map((n) => new RegExp(`a/${n}`, 'gi')),
      fc.nat(9).map((n) => new URL(`https://example.com/${n}`)),
    ),
    fc.array(tie('tree'), { maxLength: 3 }),
    fc.dictionary(keys, tie('tree'), { maxKeys: 3, noNullPrototype: true }),
    fc.array(tie('tree'), { maxLength: 3 }).map((members) => new Set(members)),
    fc
      .array(fc.tuple(tie('tree'), tie('tree')), { maxLength: 2 })
      .map((entries) => new Map(entries)),
  ),
}));

it('writes trees that superjson reads', () => {
  fc.assert(
    fc.property(trees, (tree) => assertCopy(tree, SuperJSON.parse(stringify(tree)))),
    runs(500, 1 / 50),
  );
});

it('reads the trees that superjson writes', () => {
  fc.assert(
    fc.property(trees, (tree) => assertCopy(tree, parse(SuperJSON.stringify(tree)))),
    runs(500, 1 / 50),
  );
});

it.each([false, true])("reads superjson's shared references and cycles, dedupe: %s", (dedupe) => {
  const shared = { at: new Date(1), list: [] };
  const source = {
    a: shared,
    b: [shared, shared.list, shared.at],
    index: new Map([['k', shared]]),
  };
  source.self = source;
  assertCopy(source, parse(new SuperJSON({ dedupe }).stringify(source)));
});

it("reads superjson's errors and typed arrays", () => {
  const source = { error: new TypeError('no', { cause: 1n }), floats: new Float32Array([1.5, -2]) };
  const { error, floats } = parse(SuperJSON.stringify(source));
  expect([error instanceof TypeError, error.message, error.cause]).toEqual([true, 'no', 1n]);
  assertCopy(source.floats, floats);
});

it("finds no markers in superjson's text", () => {
  const source = { '$:ref': 1, inner: { '$:class': 'Invoice' } };
  assertCopy(source, parse(SuperJSON.stringify(source)));
});

it('names a class that only superjson knew', () => {
  class Known {}
  const superjson = new SuperJSON();
  superjson.registerClass(Known);
  expect(errorOf(() => parse(superjson.stringify({ a: new Known() })))).toMatchObject({
    code: 'UNKNOWN_CLASS',
    path: 'a',
  });
});

it('writes each object once, where superjson writes 13 MB', () => {
  const diamond = Array.from({ length: 20 }).reduce((n) => ({ l: n, r: n }), {});
  expect(stringify(diamond).length).toBeLessThan(1000);
});

it('leaves a JSON-ready document as it is, and shares nothing with it', () => {
  const source = { when: new Date(1), list: [{}] };
  const document = serialize(source);
  const text = JSON.stringify(document);
  const copy = deserialize(document);
  assertCopy(source, copy);
  expect([
    JSON.stringify(document),
    copy.list === document.json.list,
    source.list === document.json.list,
  ]).toEqual([text, false, false]);
});

const run = () => {};
const point = { x: 1 };

it.each([
  ['one function held twice', [{ run }, { run }], [{}, {}]],
  ['one function in a list and in a field', { list: [run], run }, { list: [null] }],
  ['a match', { m: 'abc'.match(/b/) }, { m: ['b'] }],
  ['a match with an unused group', { m: 'abc'.match(/b(?<x>x)?/) }, { m: ['b', undefined] }],
  ['a Date under a named key of a list', Object.assign([1], { at: new Date(0) }), [1]],
  ['a Date under a toJSON', { a: { at: new Date(0), toJSON: () => 'a' } }, { a: 'a' }],
])('opens what superjson wrote of %s, whose meta names what JSON dropped', (_, source, value) => {
  expect(parse(SuperJSON.stringify(source))).toStrictEqual(value);
});

it('keeps the sharing of the places that JSON did not drop', () => {
  const source = { list: Object.assign([], { point }), a: { b: { point } }, c: { d: { point } } };
  const { a, c } = parse(SuperJSON.stringify(source));
  expect([a.b.point, a.b.point === c.d.point]).toEqual([point, true]);
});

it.each([
  { values: { renamed: ['Date'] } },
  { values: { 'list.1': ['Date'] } },
  { values: { 'list.__proto__.a': ['undefined'] } },
  { referentialEqualities: { list: ['gone.a'] } },
  { referentialEqualities: { list: ['__proto__'] } },
])('still refuses meta that superjson cannot have written: %j', (meta) => {
  expect(errorOf(() => deserialize({ json: { list: [0] }, meta })).code).toBe('MALFORMED');
});

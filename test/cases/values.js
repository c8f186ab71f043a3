import { is } from './run-case.js';

const unserializable = ['UNSERIALIZABLE'];

function hidden(object, key, value) {
  return Object.defineProperty(object, key, { value, writable: true, configurable: true });
}

/** What is copied and what is shared by default. */
export const valueCases = {
  'keeps primitives': () => ({
    source: [
      undefined,
      null,
      -0,
      Number.NaN,
      -Infinity,
      2n ** 80n,
      '',
      '\ud800',
      true,
      Symbol.for('a'),
      Symbol.iterator,
    ],
  }),
  'returns a primitive root': () => ({ source: 5 }),
  'returns an undefined root': () => ({ source: undefined }),
  'keeps key order, symbols and hidden keys': () => ({
    source: hidden(
      hidden({ b: 1, 2: 2, a: {}, [Symbol.for('s')]: [] }, 'h', { x: 1 }),
      Symbol.for('t'),
      1,
    ),
  }),
  'keeps a local symbol key': () => ({
    source: { [Symbol('local')]: {} },
    textError: unserializable,
  }),
  'keeps a null prototype': () => ({
    source: Object.assign(Object.create(null), { a: Object.create(null) }),
    check: (copy) => is(Object.getPrototypeOf(copy.a), null),
  }),
  'keeps an array with a null prototype': () => ({
    source: [[{}], Object.assign([1], { extra: {} })].map((list) =>
      Object.setPrototypeOf(list, null),
    ),
  }),
  'keeps each row of a matrix apart': () => ({
    source: Array.from({ length: 20 }, (_, row) => [row, 0.5, -0, 'text'].slice(0, row % 5)),
  }),
  'keeps an own __proto__ key as data': () => ({
    source: JSON.parse('{"__proto__": {"polluted": true}, "constructor": {"prototype": 1}}'),
    check(copy) {
      is(Object.getPrototypeOf(copy), Object.prototype);
      is(copy.polluted, undefined);
    },
  }),
  'keeps keys that would break out of generated code': () => {
    class Keyed {}
    const keys = [
      '"',
      "'",
      '\\',
      '`',
      // biome-ignore lint/suspicious/noTemplateCurlyInString: the key under test.
      '${a}',
      '\n',
      '\u2028',
      '\u2029',
      '*/',
      '"};throw 1;//',
      '\\"',
      '',
      '$&',
      '\ud800',
    ];
    const plain = Object.fromEntries(keys.map((key) => [key, { [key]: key }]));
    plain['"\u2028'] = plain;
    return { source: [plain, Object.assign(new Keyed(), plain)], classes: [Keyed] };
  },
  'keeps keys that look like markers': () => ({
    source: {
      '$:ref': 1,
      '$:id': 1,
      '$:key:a': new Date(1),
      '$:class': 'C0',
      'a.b': undefined,
      'a\\': 1n,
    },
  }),
  'keeps holes and extra keys of arrays': () => ({
    source: [
      // biome-ignore lint/suspicious/noSparseArray: the value under test.
      [1, , 3, ,],
      Object.assign([1], { extra: {} }),
      hidden([1], 'h', 2),
      hidden([1, 2], 0, 5),
      /a/.exec('a'),
    ],
    check: (copy) => is(1 in copy[0], false),
  }),
  'copies a sparse array by its entries': () => ({
    source: Object.assign([], { 4000000000: { last: true } }),
    check: (copy) => is(copy.length, 4_000_000_001),
  }),
  'copies an object with thousands of keys': () => ({
    source: Object.fromEntries(
      Array.from({ length: 3000 }, (_, index) => [`k${index}`, index % 9 ? index : [index]]),
    ),
  }),
  'keeps cycles': () => {
    const source = { list: [], map: new Map(), set: new Set() };
    source.self = source;
    source.list.push(source, source.list);
    source.map.set(source.map, source);
    source.set.add(source.set).add(source.list);
    return { source, check: (copy) => is(copy.map.get(copy.map), copy) };
  },
  'keeps a Map key identical to the field that holds it': () => {
    const key = { id: 1 };
    return {
      source: { key, index: new Map([[key, 'found']]) },
      check(copy) {
        is(copy.index.get(copy.key), 'found');
        is(copy.key === key, false);
      },
    };
  },
  'keeps a Date held twice as one': () => {
    const date = new Date(5);
    return {
      source: [date, date, new Date(5), new Date(Number.NaN)],
      check: (copy) => is(copy[0], copy[1]),
    };
  },
  'keeps lastIndex': () => ({ source: [Object.assign(/a\/b/gy, { lastIndex: 3 }), /\p{L}/u] }),
  'copies boxed primitives': () => ({
    source: [
      Object(1),
      Object.assign(Object('ab'), { 5: 'x', extra: 1 }),
      Object(false),
      Object(1n),
      Object(Symbol.for('s')),
    ],
  }),
  "keeps an Error subclass's class, cause and fields": () => {
    class HttpError extends Error {
      status = 404;
    }
    const source = new HttpError('gone', {
      cause: new AggregateError([new TypeError('inner')], 'all'),
    });
    return {
      source,
      classes: [HttpError],
      check(copy) {
        is(copy.stack, source.stack);
        is(copy.cause.errors[0].message, 'inner');
        is(Object.prototype.toString.call(copy), '[object Error]');
      },
    };
  },
  'copies a DOMException': () => ({
    source: new DOMException('stopped', 'AbortError'),
    check: (copy) => is(copy.name, 'AbortError'),
  }),
  'keeps views on one buffer': () => {
    const { buffer } = Uint8Array.from({ length: 16 }, (_, index) => index);
    return {
      source: [
        new Uint16Array(buffer, 2, 3),
        new DataView(buffer, 1),
        buffer,
        new BigInt64Array(buffer, 8),
      ],
      check: (copy) => is(copy[0].buffer, copy[2]),
    };
  },
  'closes a cycle between a buffer and its view': () => {
    const buffer = new ArrayBuffer(4);
    buffer.view = new Uint8Array(buffer);
    const other = new DataView(new ArrayBuffer(2));
    other.buffer.view = other;
    return { source: [buffer, other] };
  },
  'keeps a resizable buffer and the view that follows it': () => ({
    source: new Uint8Array(new ArrayBuffer(4, { maxByteLength: 8 })),
    check(copy) {
      copy.buffer.resize(8);
      is(copy.length, 8);
    },
  }),
  'copies URL, URLSearchParams and Headers': () => ({
    source: [
      new URL('https://example.com/a?b=1#c'),
      new URLSearchParams('a=1&a=2'),
      new Headers({ a: '1' }),
    ],
    check: (copy) => is(copy[0].searchParams.get('b'), '1'),
  }),
  "keeps a URL's own searchParams tied to it, whichever comes first": () => {
    const [first, second] = [
      new URL('https://example.com/?a=1'),
      new URL('https://example.com/?b=2'),
    ];
    return {
      source: [first, first.searchParams, second.searchParams, second],
      check(copy) {
        copy[2].set('b', '3');
        is(copy[3].search, '?b=3');
      },
    };
  },
  'copies subclasses of built-ins without running their code': () => {
    let calls = 0;
    const subclass = (Base, method) =>
      class extends Base {
        constructor(...parameters) {
          super(...parameters);
          calls++;
          this.extra = { of: Base.name };
        }
        [method](...parameters) {
          calls++;
          return super[method](...parameters);
        }
      };
    const source = [
      new (subclass(Map, 'set'))([[1, {}]]),
      new (subclass(Map, 'forEach'))([[1, {}]]),
      new (subclass(Set, 'add'))([{}]),
      new (subclass(Array, 'push'))(1, 2),
      new (subclass(Date, 'getTime'))(7),
      new (subclass(RegExp, 'exec'))('a', 'g'),
      new (subclass(Uint8Array, 'slice'))([1, 2]),
      new (subclass(ArrayBuffer, 'slice'))(2),
      new (subclass(URL, 'toLocaleString'))('https://example.com/'),
      new (subclass(Number, 'toFixed'))(2),
    ];
    calls = 0;
    return { source, classes: source.map((value) => value.constructor), check: () => is(calls, 0) };
  },
  'calls no constructor and no setter': () => {
    class Account {
      constructor(owner) {
        if (!owner) throw new Error('needs an owner');
        Object.defineProperty(this, 'owner', { value: owner, enumerable: true });
      }
      set owner(_) {
        throw new Error('the setter ran');
      }
    }
    return { source: new Account({ name: 'Ada' }), classes: [Account] };
  },
  'sees through a lying tag and a lying constructor key': () => {
    class Tagged {
      items = [1];
      get [Symbol.toStringTag]() {
        return 'Promise';
      }
    }
    const Impostor = { Map: class {} }.Map;
    return {
      source: [new Tagged(), { [Symbol.toStringTag]: 'Date', constructor: 'Date' }, new Impostor()],
      classes: [Tagged, Impostor],
    };
  },
  'copies an heir of Error.prototype that is no real error': () => {
    function OldError() {
      this.message = 'old';
    }
    OldError.prototype = Object.create(Error.prototype);
    return { source: new OldError(), classes: [OldError] };
  },
  'shares functions and values that exist to be held in common': () => ({
    source: [
      () => 1,
      Symbol('s'),
      Promise.resolve(),
      new WeakRef({}),
      new Blob(['a']),
      new Intl.NumberFormat(),
    ],
    textError: ['UNSERIALIZABLE', '[0]'],
    check: (copy, source) =>
      is(
        copy.every((value, index) => value === source[index]),
        true,
      ),
  }),
  'thaws frozen data': () => ({
    source: Object.freeze({ list: Object.freeze([1]), inner: Object.seal({ a: 1 }) }),
    check(copy) {
      copy.list.push(2);
      copy.inner.b = 2;
      copy.list = 0;
      is(delete copy.inner, true);
    },
  }),
  'keeps an accessor that works through this': () => ({
    source: {
      n: 2,
      get double() {
        return this.n * 2;
      },
      set double(value) {
        this.n = value / 2;
      },
    },
    textError: ['UNSERIALIZABLE', 'double'],
    check(copy, source) {
      copy.double = 10;
      is(copy.n, 5);
      is(source.double, 4);
    },
  }),
  'stores any other accessor as data': () => {
    let state = { n: 1 };
    const source = {
      get state() {
        // Not through this.
        return state ?? 'this';
      },
      set state(value) {
        state = value;
      },
      list: Object.defineProperty([0], 0, { get: () => 7, enumerable: true }),
    };
    return {
      source,
      check(copy) {
        copy.state = 2;
        copy.list[0]++;
        is(source.state.n, 1);
      },
    };
  },
  'copies arguments': () => ({
    source: (function () {
      // biome-ignore lint/complexity/noArguments: the value under test.
      return { given: arguments };
    })(1, { a: 1 }),
    textError: ['UNSERIALIZABLE', 'given'],
    check({ given }) {
      is(Object.prototype.toString.call(given), '[object Arguments]');
      is(JSON.stringify([...given]), '[1,{"a":1}]');
    },
  }),
  'copies FormData, and keeps its files': () => {
    const source = new FormData();
    source.append('a', '1');
    source.append('file', new Blob(['text']), 'name.txt');
    return {
      source,
      textError: unserializable,
      // Bun gives a new File each time that it is asked.
      isAltered: new Set([source.get('file'), source.get('file')]).size > 1,
      check(copy) {
        copy.append('a', '2');
        is(`${copy.getAll('a')} ${source.getAll('a')} ${copy.get('file').name}`, '1,2 1 name.txt');
      },
    };
  },
  'shares a TextEncoder': () => ({
    source: [new TextEncoder()],
    textError: unserializable,
    check: (copy, source) => is(copy[0], source[0]),
  }),
  'keeps a working console as a logger': () => ({
    source: { logger: console },
    textError: unserializable,
    check: (copy) => is(copy.logger.log, console.log),
  }),
  'reads through a Proxy': () => ({
    source: new Proxy(
      { n: 1, list: new Proxy([1], {}) },
      { get: (target, key) => (key === 'n' ? 2 : target[key]) },
    ),
    check: (copy) => is(copy.n, 2),
  }),
};

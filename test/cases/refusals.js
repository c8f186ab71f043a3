import { is } from './run-case.js';

const refused = (value) => ({
  source: { orders: [0, { value }] },
  error: ['UNCOPYABLE', 'orders[1].value'],
});
const accepted = (source) => ({ source, classes: [source.constructor] });

/** What is refused, and what only looks as if it should be. */
export const refusalCases = {
  'refuses #private fields': () => {
    class Vault {
      #pin = 1;
      open() {
        return this.#pin;
      }
    }
    return refused(new Vault());
  },
  "refuses a base class's #private methods": () => {
    class Base {
      #help() {}
      run() {
        this.#help();
      }
    }
    return refused(new (class extends Base {})());
  },
  'refuses #private members on a subclass of a built-in': () => {
    class Counted extends Map {
      #count = 0;
      count() {
        return this.#count;
      }
    }
    return refused(new Counted());
  },
  'refuses an arrow field that uses this': () => {
    class Counter {
      n = 0;
      bump = () => this.n++;
    }
    return refused(new Counter());
  },
  'refuses a WeakMap': () => refused(new WeakMap()),
  'refuses a WeakSet': () => refused(new WeakSet()),
  'refuses a generator': () => refused((function* () {})()),
  'refuses an iterator': () => refused(new Map().keys()),
  'refuses the iterator of a web class': () => refused(new URLSearchParams().keys()),
  'refuses an AbortController': () => refused(new AbortController()),
  'refuses a stream': () => refused(new ReadableStream()),
  'refuses a Proxy that hides a Map': () => refused(new Proxy(new Map([[1, 2]]), {})),
  'refuses a detached buffer': () => {
    const buffer = new ArrayBuffer(1);
    structuredClone(buffer, { transfer: [buffer] });
    return refused(buffer);
  },
  'refuses a typed array whose buffer shrank': () => {
    const buffer = new ArrayBuffer(8, { maxByteLength: 8 });
    const view = new Uint16Array(buffer, 2, 2);
    buffer.resize(2);
    return refused(view);
  },
  'refuses a DataView whose buffer shrank': () => {
    const buffer = new ArrayBuffer(8, { maxByteLength: 8 });
    const view = new DataView(buffer, 4);
    buffer.resize(2);
    return refused(view);
  },
  "refuses a class that keeps its state in its module's WeakMap": () => {
    const state = new WeakMap();
    class Account {
      constructor() {
        state.set(this, { balance: 1 });
      }
      balance() {
        return state.get(this).balance;
      }
    }
    return refused(new Account());
  },
  'accepts a #private member that only brands a type': () => {
    class Day {
      // biome-ignore lint/correctness/noUnusedPrivateClassMembers: the case under test.
      #brand;
      n = 1;
    }
    return accepted(new Day());
  },
  ...Object.fromEntries(
    ['all', 'enumerable', 'data'].map((properties) => [
      `shares an object whose getter throws, under uncopyable: 'share' and properties: '${properties}'`,
      () => {
        const a = Object.defineProperty({ list: [] }, 'x', {
          get: () => JSON.parse(''),
          enumerable: true,
        });
        return {
          source: { a, b: {} },
          options: { uncopyable: 'share', properties },
          textError: ['UNSERIALIZABLE', 'a'],
          check: (copy, source) => is(`${copy.a === a} ${copy.b === source.b}`, 'true false'),
        };
      },
    ]),
  ),
  'reports a getter that throws': () => ({
    source: { a: Object.defineProperty({}, 'b', { get: () => JSON.parse('') }) },
    error: ['UNCOPYABLE', 'a.b'],
    textError: ['UNCOPYABLE', 'a.b'],
  }),
  'gives the path through Maps, Sets and odd keys': () => ({
    source: { 'a b': new Map([['k', new Set([0, new Map([[new WeakSet(), 1]])])]]) },
    error: ['UNCOPYABLE', '["a b"].get("k").values()[1].keys()[0]'],
  }),
  'ends an endless graph in LIMIT': () => {
    const endless = () => Object.defineProperty({}, 'next', { get: endless, enumerable: true });
    return { source: endless(), options: { maxNodes: 1000 }, error: ['LIMIT'] };
  },
  "accepts '#' in strings, patterns and templates, and static #private members": () => {
    class Theme {
      static #count = 0;
      static get #next() {
        return ++Theme.#count;
      }
      color = '#fff';
      label = `#${Theme.#next} ${`#a`} }#b`;
      matches(text) {
        return /#[a-f'{]+/.test(text) || text === '"#x';
      }
    }
    return accepted(new Theme());
  },
  'accepts a class whose method holds a class with #private members': () => {
    class Factory {
      make() {
        return new (class {
          #id = 1;
          id() {
            return this.#id;
          }
        })();
      }
    }
    return accepted(new Factory());
  },
  "accepts fields that hold someone else's callbacks": () => {
    class Button {
      format = (value) => `this ${value}`;
      constructor(onClick, log) {
        this.onClick = onClick;
        this.log = log;
      }
    }
    class Page {
      clicks = 0;
      log() {}
      button() {
        return new Button(() => this.clicks++, this.log.bind(this));
      }
    }
    const page = new Page();
    return {
      source: page.button(),
      classes: [Button],
      textError: ['UNSERIALIZABLE'],
      check(copy) {
        copy.onClick();
        is(page.clicks, 1);
      },
    };
  },
  "accepts user classes with a host class's name": () => {
    const named = { Request: class {}, Blob: class {}, URL: class {} };
    return {
      source: Object.values(named).map((Type) => new Type()),
      classes: Object.values(named),
    };
  },
  "shares what it cannot copy under uncopyable: 'share'": () => ({
    source: { cache: new WeakMap(), list: [] },
    options: { uncopyable: 'share' },
    textError: ['UNSERIALIZABLE', 'cache'],
    check: (copy, source) => is(copy.cache, source.cache),
  }),
};

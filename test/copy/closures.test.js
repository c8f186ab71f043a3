import { EventEmitter } from 'node:events';
import { classRule, clone, createCloner, createRegistry } from 'protoclone';
import { describe, expect, it } from 'vitest';
import { errorOf } from '../error-of.js';

const preamble = `let last = 0;
  const base = [1], store = new WeakMap();
  const nextId = () => ++last, load = () => ({ n: 1 }), list = () => [1], label = (id) => 'no. ' + id;
  const bump = (state) => ++state.n, counter = () => { let n = 0; return () => ++n; };
  const throttle = (action) => (...all) => action(...all);
  const att = (owner, map, value) => map.set(owner, value), attach = att, get = (owner, map) => map.get(owner);
  class Tally { n = 0; get() { return ++this.n; } }`;

/** From text, so that no tool rewrites the class before it is read. */
const instanceOf = (members, heritage = '') =>
  new Function(
    'EventEmitter',
    `${preamble}; return new (class Subject ${heritage} { ${members} })('-a');`,
  )(EventEmitter);
const constructedBy = (body) => instanceOf(`constructor(text) { ${body} }`);
const isRefused = (source) => expect(errorOf(() => clone(source)).code).toBe('UNCOPYABLE');

describe("a closure over a constructor's local", () => {
  it.each([
    "const format = new Intl.NumberFormat('en'); this.f = () => format.format(1000)",
    "const format = (this.format = new Intl.NumberFormat('en')); this.f = () => format.format(1000)",
    'const key = text.slice(1); this.f = () => ({ a: 1 })[key]',
    'const key = text.slice(1); this.key = key; this.f = () => text.endsWith(key)',
    'const pattern = new RegExp(text); this.f = () => pattern.test(text)',
    'const id = nextId(); this.f = () => id',
    'const id = nextId(); this.id = id; this.f = () => id',
    'const id = nextId(); this.meta = { id }; this.f = () => label(id)',
    'const time = new Date(5).getTime(); this.f = () => time',
    'const list = [1, 2]; this.f = () => list.includes(1) && [...list].length',
    'const table = {}; for (const key of text) table[key] = 1; this.f = () => table.a',
    'const table = new Map(); base.forEach((n) => table.set(n, 2)); this.f = () => table.get(1)',
    'let sum = 0; base.forEach((n) => { sum += n; }); this.f = () => sum',
    'const options = { n: 1, ...load() }; bump(options); this.f = () => JSON.stringify(options) + options.n',
    'const checks = [label].concat(label); this.f = () => checks.map((check) => check(1)).join()',
    'const sorted = [2, 1]; this.f = () => sorted.slice().sort()[0]',
    'this.name = text; const { name } = this; this.f = () => name',
    "for (const key of ['f', 'g']) this[key] = () => ({ key })",
    'for (const key in { f: 1, g: 2 }) this[key] = () => key',
    'const state = load(); const n = state.n; this.f = () => (n + 1).toFixed(1) + (n ?? 0)',
    'const pair = [1, 2]; this.f = () => { let a, b; [a, b] = [pair[1], pair[0]]; return a - b; }',
    'const sorted = [2, 1]; this.f = () => [...sorted].sort()[0]',
    'const on = {}; on.a = (n) => n + 1; this.f = () => on[text.slice(1)](1)',
    'const state = { n: 1, tags: [] }; this.n = state.n; this.tags = state.tags; this.f = () => state.n',
    'const rows = { a: load() }; this.f = () => { for (const row of Object.values(rows)) return row.n; }',
    'const rows = { a: load() }; this.f = () => Object.values(rows).map((row) => row.n).sort()[0]',
    'this.items = [1]; const size = this.items.length; this.f = () => size',
  ])('is shared where it only reads: %s', (body) => {
    const source = constructedBy(body);
    const copy = clone(source);
    expect([copy === source, copy.f()]).toEqual([false, source.f()]);
  });

  it.each([
    'const items = base.concat(); this.f = () => items.push(1)',
    'const items = []; this.f = () => items',
    'for (const items of [[], []]) this.f = () => items',
    'for (const state of [load()]) this.f = () => state.n++',
    "for (let key of ['f']) this.f = () => (key += '!')",
    'let n = 0; this.all = base.map((step) => () => (n += step))',
    'const state = { n: 1 }; this.f = () => bump(state)',
    'const state = load(); this.f = () => bump(state); this.g = () => state.n',
    'const state = load(); this.f = () => state.n++',
    'const state = load(); this.f = () => (state.n)++',
    "const on = new Map(); on.set('a', () => ++this.n); this.f = () => on.get('a')()",
    'const on = {}; let n = 0; on.a = () => ++n; this.f = (key) => on[key]()',
    'const a = [], b = []; const items = text ? a : b; this.f = () => items.push(1)',
    'const state = { items: [] }; this.items = state.items; this.f = () => state.items.length',
    'const rows = new Map([[1, load()]]); this.f = () => { for (const row of rows.values()) row.n++; }',
    'const rows = { a: load() }; this.f = () => { for (const row of Object.values(rows)) row.n++; }',
    'const rows = { a: load() }; this.f = () => Object.values(rows).forEach((row) => row.n++)',
    'let a = 0, b = 1; this.f = () => { [a, b] = [b, a + b]; }',
    'const state = load(); this.f = () => { ({ n: state.n } = load()); }',
    'const all = { items: [] }; const items = all.items; this.f = () => items.push(1)',
    'const items = []; const same = items; this.f = () => same.push(1)',
    'const items = [1, 2]; this.f = () => { [items[0], items[1]] = [2, 1]; }',
    'const items = []; this.f = () => Array.prototype.push.apply(items, [1])',
    "const items = []; this.f = () => items['push'](1)",
    'const items = list(); this.f = () => (items ?? []).push(1)',
    'const rows = [load()]; this.f = () => [...rows][0].n++',
    'const state = load(); this.f = () => delete state.n',
    'const state = load(); this.f = (patch) => { Object.assign(state, patch); }',
    'const state = { list: [] }; this.f = () => state.list.push(1)',
    'const state = { list: [] }; this.f = () => { const { list } = state; list.push(1); }',
    'const rows = [load()]; this.f = () => rows.forEach((row) => row.n++)',
    'const rows = [load()]; this.f = () => rows.forEach(row => row.n++)',
    'const rows = [load()]; this.f = () => { for (const row of rows) row.n++; }',
    'const lists = new Map([[1, []]]); this.f = () => lists.get(1).push(1)',
    'const next = counter(); this.f = () => next()',
    'const tally = new Tally(); this.f = () => tally.get()',
    "const pattern = new RegExp(text, 'g'); this.f = () => pattern.test(text)",
    'const items = list(); this.items = items; this.f = () => items',
    'const items = list(); this.items = items; this.api = { all: () => items }',
    'const items = (this.items = []); this.f = () => items.length',
    'const state = load(); this.all = { state }; this.f = () => state.n',
    'const items = []; Object.assign(this, { items }); this.f = () => items.length',
    'this.items = []; const { items } = this; this.f = () => items.length',
    'this.items = []; const { items: all } = this; this.f = () => all',
    'this.items = []; const items = this.items; this.f = () => items[0]',
  ])('is refused where it changes it, or others can: %s', (body) => isRefused(constructedBy(body)));
});

describe('a local that a field also holds, under instantiate', () => {
  const copyOf = (body, fields) => {
    const source = constructedBy(body);
    const Subject = source.constructor;
    const rule = classRule(Subject, { instantiate: () => new Subject(), fields });
    return createCloner({ rules: [rule] }).clone(source);
  };
  const adding = 'const items = (this.items = []); this.f = () => items.push(1)';

  it.each([
    adding,
    'const items = []; Object.assign(this, { items }); this.f = () => items.push(1)',
    'const items = (this.items = []); this.f = () => items.length',
  ])('is refused, as the function would keep a lost list: %s', (body) => {
    const { code, message } = errorOf(() => copyOf(body));
    expect(code).toBe('UNCOPYABLE');
    expect(message).not.toContain('instantiate');
  });

  it("stays the new instance's own where the field is omitted", () => {
    const copy = copyOf(adding, { items: 'omit' });
    expect([copy.f(), copy.items]).toEqual([1, [1]]);
  });

  it.each([
    ['every instance gets the same one', 'Object(base)', undefined],
    ['the field is shared', 'list()', { log: 'share' }],
  ])('is copied where %s', (_, made, fields) => {
    const body = `const log = ${made}; this.log = log; this.n = 0; this.f = () => log.push(1) && ++this.n`;
    const copy = copyOf(body, fields);
    expect([copy.f(), copy.n]).toEqual([1, 1]);
  });

  it('is copied where it is a record that the function only reads', () =>
    expect(copyOf('const limits = (this.limits = { n: 2 }); this.f = () => limits.n').f()).toBe(2));
});

it('takes Reflect for no store of private state', () => {
  const members =
    "constructor() { Reflect.set(this, 'n', 1); } f() { return Reflect.get(this, 'n'); }";
  expect(clone(instanceOf(members)).f()).toBe(1);
});

describe('a wrapper of a tied function in a list', () => {
  const hit = 'throttle(() => this.n++)';

  it.each([
    `all = [${hit}]`,
    `all = new Set([${hit}])`,
    `all = [[${hit}]]`,
    `all = new Map([['hit', ${hit}]])`,
    `all = new Map(); constructor(key) { super(); this.all.set(key, ${hit}); }`,
    `on = { hit: [${hit}] }`,
    `all = []; constructor() { super(); this.all.push(${hit}); }`,
    `constructor() { super(); this.on('hit', ${hit}); this.on('hit', ${hit}); }`,
    `bus = new EventEmitter(); constructor() { super(); this.bus.on('hit', ${hit}).on('hit', ${hit}); }`,
  ])('is refused: %s', (members) => isRefused(instanceOf(members, 'extends EventEmitter')));

  it('does not count against the functions of another list', () => {
    const source = instanceOf(`all = [${hit}]; others = [label]`);
    source.all.pop();
    expect(clone(source).others).toEqual(source.others);
  });
});

describe.each([
  ['a value', (value) => ({ value, configurable: true, writable: true })],
  ['a locked value', (value) => ({ value })],
  ['an accessor', (value) => ({ get: () => value, configurable: true })],
])('a method that a getter binds on first use, and defines as %s', (_, describeBound) => {
  class Button {
    n = 0;
  }
  function click() {
    return ++this.n;
  }
  Object.defineProperty(Button.prototype, 'click', {
    get() {
      const bound = click.bind(this);
      Object.defineProperty(this, 'click', describeBound(bound));
      return bound;
    },
  });

  it('is bound to the copy, wherever the graph holds it', () => {
    const button = new Button();
    const source = { listeners: [button.click], button };
    const copies = createRegistry().register('form', source).createMany('form', 150);
    for (const copy of [clone(source), copies[0], copies.at(-1)]) {
      expect([copy.listeners[0](), copy.button.click(), button.n]).toEqual([1, 2, 0]);
      expect(copy.listeners[0]).toBe(copy.button.click);
      expect(Reflect.ownKeys(copy.button)).toEqual(['n', 'click']);
    }
  });
});

it.each(['/[}]/', "/'/", '/[(`]/', '/=[{]/'])(
  'finds a #private field after the pattern %s behind a block',
  (pattern) =>
    isRefused(
      instanceOf(
        `test(n) { switch (n) { case 1: {} ${pattern}.test(n) } } #n = 1; read() { return this.#n }`,
      ),
    ),
);

it('notices brackets that do not pair, and then goes by the bare text', () =>
  isRefused(
    instanceOf(
      'test(n) { do n--; while (n) /[}]/.test(n); for (const x of /[}]/.exec(n)); } #n = 1; read() { return this.#n }',
    ),
  ));

it("takes only a function with a minifier's name for a compiler's helper, as the manual says", () => {
  const filedBy = (helper) =>
    instanceOf(`constructor() { ${helper}(this, store, 1) } read() { return get(this, store) }`);
  isRefused(filedBy('att'));
  expect(clone(filedBy('attach')).read()).toBeUndefined();
});

it('copies a class whose WeakMap is a cache of what it can work out again', () => {
  const members =
    'n = 2; constructor() { store.set(this, 4) } square() { return store.get(this) ?? this.n ** 2 }';
  expect(clone(instanceOf(members)).square()).toBe(4);
  isRefused(
    instanceOf('constructor() { store.set(this, 4) } read() { return store.get(this) ?? 0 }'),
  );
});

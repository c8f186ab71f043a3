import { EventEmitter } from 'node:events';
import { classRule, clone, createCloner, createRegistry, valueRule } from 'protoclone';
import { describe, expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { classesIn, firstFix, pasteRule, withHooks } from '../first-fix.js';

const throttle = 'const throttle = (action) => (...all) => action(...all);';

/** From text, so that a method can be pasted into a class. */
const builder = (classes, expression) =>
  new Function('EventEmitter', `${throttle} ${classes}; return () => ${expression};`)(EventEmitter);
const messageFor = (value, options) => errorOf(() => createCloner(options).clone(value)).message;

/** Each has `use()`, which changes the instance and tells its state. */
describe.each([
  [
    'an aggregate with a back reference',
    'hooks',
    `class Order {
      #lines = []; #customer; #status = 'new'; tags = [];
      constructor(customer) { this.#customer = customer; }
      use() {
        this.#lines.push({ order: this }); this.#status += '!'; this.tags.push(this.#customer.visits++);
        return [this.#lines.map((line) => line.order === this), this.#status, [...this.tags]];
      }
    }`,
    'new Order({ visits: 0 })',
  ],
  [
    'a private record that a method writes into',
    'hooks',
    `class Tally { #s; constructor(id) { this.#s = { id, n: 0 }; } get id() { return this.#s.id; } use() { return [this.id, ++this.#s.n]; } }`,
    'new Tally(7)',
  ],
  [
    'a parameter that a method writes',
    'hooks',
    `class Purse { #cents; constructor(cents) { this.#cents = cents; } get cents() { return this.#cents; } use() { return ++this.#cents; } }`,
    'new Purse(7)',
  ],
  [
    'a parameter that is a list',
    'hooks',
    `class Basket { #items; constructor(items) { this.#items = items; } get items() { return this.#items; } use() { return this.items.push(1); } }`,
    'new Basket([])',
  ],
  [
    'a parameter that the constructor converts',
    'hooks',
    `class Price { #amount; constructor(amount) { this.#amount = amount * 100; } get amount() { return this.#amount; } use() { return this.amount; } }`,
    'new Price(2)',
  ],
  [
    'a parameter that the constructor assigns first',
    'hooks',
    `class Price { #amount; constructor(amount) { amount *= 100; this.#amount = amount; } get amount() { return this.#amount; } use() { return this.amount; } }`,
    'new Price(2)',
  ],
  [
    'a field that the constructor assigns again',
    'hooks',
    `class Price { #amount; constructor(amount) { this.#amount = amount; this.#amount *= 100; } get amount() { return this.#amount; } use() { return this.amount; } }`,
    'new Price(2)',
  ],
  [
    'a getter that a subclass converts',
    'hooks',
    `class Price { #amount; constructor(amount) { this.#amount = amount; } get amount() { return this.#amount; } }
    class Euros extends Price { get amount() { return super.amount / 100; } use() { return this.amount; } }`,
    'new Euros(2)',
  ],
  [
    'a getter that converts',
    'hooks',
    `class Price { #amount; constructor(amount) { this.#amount = amount; } get amount() { return this.#amount / 100; } use() { return this.amount; } }`,
    'new Price(2)',
  ],
  [
    'options, which the constructor checks',
    'hooks',
    `class Account {
      #id; #n = 0;
      constructor(props, { limit }) { if (!props.id || !limit) throw new Error('incomplete'); this.#id = props.id; this.limit = limit; }
      use() { return [this.#id, this.limit, ++this.#n]; }
    }`,
    'new Account({ id: 1 }, { limit: 2 })',
  ],
  [
    'private fields in a subclass and in its bases',
    'hooks',
    `class Entity { #events = []; record() { return this.#events.push(1); } }
    class Middle extends Entity { n = 0; }
    class Invoice extends Middle { #total = 0; use() { return [this.record(), ++this.n, ++this.#total]; } }`,
    'new Invoice()',
  ],
  [
    'a subclass that adds no private field',
    'hooks',
    `class Entity { #n = 0; use() { return ++this.#n; } } class Invoice extends Entity {}`,
    'new Invoice()',
  ],
  [
    'a subclass of a class that has its hook',
    'hooks',
    `class Entity {
      #n = 0; next() { return ++this.#n; }
      [Symbol.for('protoclone.copy')](context) { const copy = context.copyInto(new this.constructor()); copy.#n = this.#n; return copy; }
    }
    class Invoice extends Entity { #m = 0; use() { return [this.next(), ++this.#m]; } }`,
    'new Invoice()',
  ],
  [
    'private functions that are tied to the instance',
    'hooks',
    `class Clock {
      #n = 0; #tick = () => ++this.#n; #slow = throttle(() => ++this.#n); #bound = this.step.bind(this); #on = { tick: () => ++this.#n };
      step() { return ++this.#n; }
      use() { return [this.#tick?.(), this.#slow(), this.#bound(), this.#on.tick(), this.#n]; }
    }`,
    'new Clock()',
  ],
  [
    'a private list that only the constructor fills with functions',
    'hooks',
    `class Clock {
      #n = 0; #steps = [];
      constructor() { this.#steps.push(() => ++this.#n); }
      use() { for (const step of this.#steps) step(); return this.#n; }
    }`,
    'new Clock()',
  ],
  [
    'a private list to which a method may add a tied function',
    'hooks',
    `class Topic {
      #n = 0; #listeners = [];
      count() { this.#listeners.push(() => this.#n++); }
      use() { return this.#listeners.push(Math.abs); }
    }`,
    'new Topic()',
  ],
  [
    'a private store that is made with a listener',
    'factory',
    `const createStore = (listener) => { let n = 0; return { set: () => listener(++n) }; };
    class Meter { #last = 0; #store = createStore((n) => (this.#last = n)); use() { return this.#store.set(); } }`,
    'new Meter()',
  ],
  [
    'a constructor that adopts what it is given',
    'hooks',
    `class Order {
      #lines = [];
      constructor(lines = []) { for (const line of lines) this.add(line); }
      add(line) { line.order = this; this.#lines.push(line); }
      use() { this.add({}); return this.#lines.map((line) => line.order === this); }
    }`,
    'new Order([{}])',
  ],
  [
    'a constructor that joins its parent',
    'rule',
    `class Twig {
      children = []; n = 0; grow = () => ++this.n;
      constructor(parent) { this.parent = parent; parent?.children.push(this); }
      use() { return [this.grow(), this.parent.children.length]; }
    }`,
    'new Twig(new Twig())',
  ],
  [
    'a private field behind a plain accessor',
    'hooks',
    `class Cell { #n = 0; get n() { return this.#n; } set n(value) { this.#n = value; } use() { return ++this.n; } }`,
    'new Cell()',
  ],
  [
    'a subclass of Map',
    'hooks',
    `class Index extends Map { #n = 0; use() { this.set(++this.#n, 1); return [...this.keys()]; } }`,
    'new Index()',
  ],
  [
    'an arrow over a parameter that is an object',
    'hooks',
    `class Log { constructor(lines) { this.lines = lines; this.use = () => [lines.push(1), this.lines.length]; } }`,
    'new Log([])',
  ],
  [
    'parameters that can be read back',
    'rule',
    `class Money { #cents; constructor(cents) { this.#cents = cents; } get cents() { return this.#cents; } use() { return this.cents; } }`,
    'new Money(5)',
  ],
  [
    'only private methods',
    'rule',
    `class Tally { n = 0; #next() { return ++this.n; } use() { return this.#next(); } }`,
    'new Tally()',
  ],
  [
    'an arrow over a parameter that a field keeps',
    'rule',
    `class Stepper { n = 0; constructor(by = 1) { this.step = by; this.use = () => (this.n += by); } }`,
    'new Stepper(5)',
  ],
  [
    'a listener that the constructor adds through a method',
    'rule',
    `class Player extends EventEmitter {
      n = 0; constructor() { super(); this.listen(); } listen() { this.on('hit', () => this.n++); } use() { this.emit('hit'); return this.n; }
    }`,
    'new Player()',
  ],
  [
    'an arrow over a parameter that no field keeps',
    'factory',
    `class Stepper { n = 0; constructor(by = 1) { this.use = () => (this.n += by); } }`,
    'new Stepper(5)',
  ],
  [
    'arrows over the elements of a parameter',
    'factory',
    `class Pad { n = 0; constructor(steps = [1]) { this.keys = steps.map((step) => () => (this.n += step)); } }`,
    'new Pad([5])',
  ],
  [
    'private fields beside a counter in a closure',
    'factory',
    `class Serial { #n = 0; constructor() { let last = 0; this.use = () => [++last, ++this.#n]; } }`,
    'new Serial()',
  ],
  [
    'an arrow beside a closure over an id',
    'factory',
    `let last = 0; class Row { n = 0; use = () => ++this.n; constructor() { const id = ++last; this.getId = () => id; } }`,
    'new Row()',
  ],
  [
    'a listener that a later call adds',
    'factory',
    `class Player { n = 0; all = []; watch() { this.all.push(() => this.n++); return this; } }`,
    'new Player().watch()',
  ],
  [
    'a shallow clone() beside a closure',
    'factory',
    `class Serial { constructor() { let n = 0; this.use = () => ++n; } clone() { return Object.assign(new Serial(), this); } }`,
    'new Serial()',
  ],
  ['a WeakMap in a field', 'factory', `class Marks { seen = new WeakMap(); }`, 'new Marks()'],
  [
    'a class with no usable name',
    'factory',
    'class e { #n = 0; use() { return ++this.#n; } }',
    'new e()',
  ],
])('the first fix for %s', (_, sort, classes, expression) => {
  const message = messageFor(builder(classes, expression)());
  const fix = firstFix(message);

  it(`is the ${sort}, and nothing that is offered shares the root`, () => {
    expect(Object.keys(fix)).toEqual([sort]);
    expect(message).not.toMatch(/(?<!WeakMap, { )instances: 'share'/);
  });

  if (sort === 'factory') return;

  it('copies a source that has been used, and leaves it alone', () => {
    const build = builder(fix.hooks ? withHooks(classes, fix.hooks) : classes, expression);
    const [source, twin] = [build(), build()];
    for (const object of [source, source, twin, twin]) object.use();
    const names = { classRule, valueRule, ...classesIn(source) };
    const cloner = createCloner({ rules: fix.rule ? [pasteRule(fix.rule, names)] : [] });
    const copies = createRegistry({ cloner }).register('it', source).createMany('it', 150);
    const expected = twin.use();
    for (const object of [cloner.clone(source), copies[0], copies.at(-1), source])
      expect(object.use()).toEqual(expected);
  });
});

it.each([
  ['a method', 'use() { const was = this.#n++; this.#undo.push(() => (this.#n = was)); }'],
  [
    'the constructor and a method',
    'constructor() { this.#undo.push(() => (this.#n = 0)); } use() { this.#undo.push(Math.abs); }',
  ],
])('does not drop a private list that %s filled with tied functions', (_, members) => {
  const classes = `class Editor { #n = 0; #undo = []; ${members} }`;
  expect(messageFor(usedWithHooks(classes, 'new Editor()'))).toContain('captures');
});

/** Pastes the first fix, lets `edit` follow the rest of the advice in it, and builds a used instance. */
function usedWithHooks(classes, expression, edit = (method) => method) {
  const { hooks } = firstFix(messageFor(builder(classes, expression)()));
  const edited = hooks.map(([name, method]) => [name, edit(method)]);
  const instance = builder(withHooks(classes, edited), expression)();
  instance.use();
  return instance;
}

it('says how the method of an abstract class does without its constructor', () => {
  const invoice = usedWithHooks(
    `class Entity { #n = 0; constructor() { if (new.target === Entity) throw new Error('abstract'); } use() { return ++this.#n; } }
    class Invoice extends Entity {}`,
    'new Invoice()',
    (method) => method.replace(/copyInto\(.*In an abstract class: /, ''),
  );
  const copies = createRegistry().register('it', invoice).createMany('it', 150);
  const all = [clone(invoice), copies[0], copies.at(-1), invoice];
  expect(all.map((entity) => entity.use())).toEqual([2, 2, 2, 2]);

  class Receipt extends Object.getPrototypeOf(invoice.constructor) {}
  expect(errorOf(() => clone(new Receipt()))).toMatchObject({
    code: 'SLICED',
    message: expect.stringContaining('Give its class a [copyHook]'),
  });
});

it('says to leave out a private field that holds a tied function somewhere inside', () => {
  const classes = `class Bell {
    #n = 0; #events = new EventEmitter();
    constructor() { this.#events.on('ring', () => this.#n++); }
    use() { this.#events.emit('ring'); return this.#n; }
  }`;
  expect(messageFor(usedWithHooks(classes, 'new Bell()'))).toContain('take its line out');
  const bell = usedWithHooks(classes, 'new Bell()', (method) => method.replace(/.*#events.*/, ''));
  expect([clone(bell).use(), bell.use()]).toEqual([2, 2]);
});

it('says how to copy an instance that its constructor freezes', () => {
  const classes = `class Label {
    #n = 0; constructor(tags) { this.tags = [...tags]; Object.freeze(this); }
    use() { return this.tags.push(++this.#n); }
  }`;
  const follow = (method) =>
    method.replace(/context.copyInto.*/, 'new Label(context.clone(this.tags));');
  expect(messageFor(usedWithHooks(classes, 'new Label([])'))).toContain('without context.copyInto');
  const label = usedWithHooks(classes, 'new Label([])', follow);
  const copy = clone(label);
  copy.use();
  expect([copy.tags, label.tags]).toEqual([[1, 2], [1]]);
});

it('offers sharing last for a value below the root, and names its condition', () => {
  const money = builder('class Money { #n = 0; use() { return ++this.#n; } }', 'new Money()')();
  const lines = messageFor({ money }).split('\n');
  const sharing = lines.findIndex((line) => line.includes("instances: 'share'"));
  expect(sharing).toBeGreaterThan(lines.indexOf('    return copy;'));
  expect(lines[sharing]).toContain('if it never changes, or is a service');
});

it('does not offer a rule that the class has', () => {
  const player = builder(
    'class Player { n = 0; all = []; hit = () => this.n++; watch() { this.all.push(() => this.n--); return this; } }',
    'new Player().watch()',
  )();
  const Player = player.constructor;
  const message = messageFor(player, {
    rules: [classRule(Player, { instantiate: () => new Player() })],
  });
  expect(message).not.toContain('instantiate');
  expect(message).toContain('afterCopy');
  expect(firstFix(message)).toEqual({ factory: true });
});

it('warns that a new rule would replace the one that the class has', () => {
  const player = builder('class Player { n = 0; hit = () => this.n++; }', 'new Player()')();
  const rules = [classRule(player.constructor, { fields: { n: 'omit' } })];
  expect(messageFor(player, { rules })).toContain('keep the options that it has now');
  expect(errorOf(() => clone(player)).message).not.toContain('keep the options');
});

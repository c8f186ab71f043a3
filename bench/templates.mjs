// Templates with collections and copy functions, each beside the quickest plain code for the same copy.
import { deepStrictEqual } from 'node:assert';
import { copyHook, createRegistry } from 'protoclone';
import { measure } from './measure.mjs';
import { bytesAllocated } from './memory.mjs';

function beside(byHand, read = (copy) => copy) {
  const registry = createRegistry().register('it', byHand());
  deepStrictEqual(read(registry.create('it')), read(byHand()));
  return { ours: () => registry.create('it'), theirs: byHand };
}

function chest() {
  const position = new Float32Array(3);
  position[0] = 1;
  position[1] = 2;
  position[2] = 3;
  return {
    name: 'chest',
    stock: new Map().set('gold', 10).set('keys', 1).set('maps', 2),
    tags: new Set().add('locked').add('wooden'),
    position,
    placed: new Date(1_700_000_000_000),
  };
}

class Money {
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  [copyHook]() {
    return new Money(this.#cents);
  }
}

function prices() {
  const list = new Array(10);
  for (let n = 0; n < 10; n++) list[n] = new Money(n * 100);
  return { name: 'prices', list };
}

function tenLines() {
  const lines = new Array(10);
  for (let id = 0; id < 10; id++) lines[id] = { id, name: 'Tea', price: 4.5, tags: ['drink'] };
  return lines;
}

class Basket {
  #lines;
  constructor(lines) {
    this.#lines = lines;
  }
  get lines() {
    return this.#lines;
  }
  [copyHook](context) {
    return new Basket(this.#lines.map((line) => context.clone(line)));
  }
}

class Order {
  status = 'open';
  #lines = [];
  static withLines(lines) {
    const order = new Order();
    order.#lines = lines;
    return order;
  }
  get lines() {
    return this.#lines;
  }
  [copyHook](context) {
    const copy = context.copyInto(new Order());
    copy.#lines = context.clone(this.#lines);
    return copy;
  }
}

const linesOf = ({ lines }) => lines;

export const templatesByHand = {
  'a template with a Map, a Set, a typed array and a Date': () => beside(chest),
  'ten instances with a `copyHook` in a template': () => beside(prices),
  'a `copyHook` at the root that clones ten records': () =>
    beside(() => new Basket(tenLines()), linesOf),
  'the same through `copyInto`': () => beside(() => Order.withLines(tenLines()), linesOf),
};

export function templateSpeed(name) {
  const actions = templatesByHand[name]();
  return { ...measure(actions, 1000), allocated: bytesAllocated(actions.ours) };
}

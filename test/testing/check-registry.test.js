import { classRule, copyHook, createCloner, createRegistry, ref } from 'protoclone';
import { checkRegistry } from 'protoclone/testing';
import { expect, it } from 'vitest';
import { seed } from '../runs.js';

class Order {
  id = 0;
  lines = [{ sku: 'a' }];
  db = db;
}

const db = { open: true };
const withRule = (options) => createCloner({ shared: { db }, rules: [classRule(Order, options)] });

it('passes a sound registry with per-copy and shared values, and leaves it as it was', () => {
  const clock = { now: 0 };
  let next = 0;
  const copy = (order, context) =>
    Object.assign(new Order(), { id: next++, lines: context.clone(order.lines) });
  const registry = createRegistry({ cloner: withRule({ copy }) })
    .register('order', new Order(), { afterCreate: (order) => order.lines.push({}) })
    .register('user', { id: 0 }, { fresh: ({ sequence }) => ({ id: sequence, clock: ref(clock) }) })
    .register('stamp', {})
    .registerLazy('number', () => 5)
    .register('plain', { list: [] }, { copy: structuredClone })
    .derive('timed', 'stamp', { clock: ref(clock) })
    .alias('default', 'timed');
  checkRegistry(registry, { seed });
  checkRegistry(registry.child().pick('default'), { seed });
  expect([registry.create('user').id, db, clock]).toEqual([1, { open: true }, { now: 0 }]);
});

const cache = [];
class Shallow {
  list = [];
  [copyHook]() {
    return Object.assign(new Shallow(), this);
  }
}

it.each([
  ['a shallow copy option', 'independent at list', { list: [] }, { copy: (t) => ({ ...t }) }],
  ['a shallow hook', 'independent at [0].list', [new Shallow()]],
  [
    'a copy option that loses the class',
    'equal at the root',
    new Order(),
    { copy: structuredClone },
  ],
  [
    'a copy option that loses a key',
    'equal at a',
    { a: undefined },
    { copy: (t) => JSON.parse(JSON.stringify(t)) },
  ],
  [
    'an afterCreate that shares',
    'independent at cache',
    {},
    { afterCreate: (copy) => Object.assign(copy, { cache }) },
  ],
  [
    'a template that its schema refuses',
    'creating it threw',
    {},
    { validate: { '~standard': { validate: () => ({ issues: [{ message: 'no' }] }) } } },
  ],
])('names the entry with %s', (_, problem, template, options) => {
  const registry = createRegistry().register('sound', {}).register('faulty', template, options);
  expect(() => checkRegistry(registry, { seed })).toThrow(`"faulty" is not sound:\n  ${problem}`);
});

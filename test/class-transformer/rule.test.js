import { instanceToInstance } from 'class-transformer';
import { createCloner, createRegistry } from 'protoclone';
import { transformerRule } from 'protoclone/class-transformer';
import { createSerializer } from 'protoclone/serialize';
import { assertCopy } from 'protoclone/testing';
import { expect, it } from 'vitest';
import { copyPaths } from '../cases/paths.js';
import { library } from '../library.js';
import { Card, Invoice, Order } from './decorated.ts';

const rules = [transformerRule(Invoice, { name: 'Invoice' })];

function invoice(fields) {
  const order = Object.assign(new Order(), { payment: new Card() });
  return Object.assign(new Invoice(), { number: 7, orders: [order], ...fields });
}

it.each(copyPaths(library))('lets the decorators decide what $name copies', ({ copy }) => {
  const notes = () => ({ constructor: 'a key' });
  const source = invoice({ secret: 'changed', notes: notes() });
  const [first, second] = copy([source, source], { rules });
  assertCopy(invoice({ notes: notes() }), first);
  expect(second).toBe(first);
  assertCopy(invoice({ secret: 'changed', notes: notes() }), source);
});

it('saves the exposed names, and no excluded field', () => {
  const { json } = createSerializer({ cloner: createCloner({ rules }) }).serialize(invoice());
  expect(Object.keys(json['$:data'])).toEqual(expect.arrayContaining(['invoice_no']));
  expect(JSON.stringify(json)).not.toContain('secret');
});

it('passes its options on', () => {
  const rule = transformerRule(Invoice, { transform: { excludeExtraneousValues: true } });
  const copy = createCloner({ rules: [rule] }).clone(invoice({ extra: 1 }));
  expect([copy.number, copy.orders, copy.extra]).toEqual([7, [], undefined]);
});

it('takes instanceToInstance as the copy option', () => {
  const registry = createRegistry().register('order', new Order(), { copy: instanceToInstance });
  expect(registry.create('order', { customer: { name: 'ACME' } }).customer.constructor.name).toBe(
    'Customer',
  );
});

import {
  createRegistry,
  type Overrides,
  type Pool,
  type Registry,
  type RegistryView,
  ref,
  replace,
} from 'protoclone';
import * as v from 'valibot';
import { expectTypeOf, it } from 'vitest';
import { z } from 'zod';

class Customer {
  name = '';
  address = { city: '', zip: 0 };
}

class Invoice {
  number = 0;
  status: 'draft' | 'paid' = 'draft';
  customer = new Customer();
  issued = new Date();
  lines: { sku: string; count: number }[] = [];
  rates = new Map<string, number>();
  note?: string;
  previous: Invoice | null = null;

  total(): number {
    return 0;
  }
}

const registry = createRegistry()
  .register('invoice', new Invoice(), { fresh: ({ sequence }) => ({ number: sequence }) })
  .registerLazy('limits', () => ({ perDay: 10, open: true }))
  .derive('paid', 'invoice', { status: 'paid' })
  .alias('default', 'paid');

it("returns the template's own type", () => {
  expectTypeOf(registry.create('invoice')).toEqualTypeOf<Invoice>();
  expectTypeOf(registry.create('default')).toEqualTypeOf<Invoice>();
  expectTypeOf(registry.create('limits')).toEqualTypeOf<{ perDay: number; open: boolean }>();
  expectTypeOf(registry.createMany('paid', 2)).toEqualTypeOf<Invoice[]>();
  expectTypeOf(registry.provider('paid')({ number: 1 })).toEqualTypeOf<Invoice>();
  expectTypeOf(registry.pool('paid', { size: 1 })).toEqualTypeOf<Pool<Invoice>>();
  expectTypeOf(registry.seal().child().create('paid')).toEqualTypeOf<Invoice>();
});

it('knows its names', () => {
  expectTypeOf(registry.names()).toEqualTypeOf<('invoice' | 'limits' | 'paid' | 'default')[]>();
  const name = String(1);
  if (registry.has(name)) registry.create(name);
  // @ts-expect-error: no such name
  registry.create('invocie');
  // @ts-expect-error: no such base
  registry.derive('new', 'missing', {});
  // @ts-expect-error: no such target
  registry.alias('new', 'missing');
  // @ts-expect-error: not picked
  registry.pick('paid').create('invoice');
  // @ts-expect-error: a view is read-only
  registry.pick('paid').register('new', {});
});

it('takes deeply partial overrides', () => {
  registry.create(
    'invoice',
    { customer: { address: { city: 'Paris' } }, note: undefined },
    { previous: { previous: { number: 1 } } },
    { customer: ref(new Customer()), previous: null },
    { customer: { address: replace({ city: '', zip: 1 }) }, lines: [] },
    (copy, index) => {
      expectTypeOf(copy).toEqualTypeOf<Invoice>();
      expectTypeOf(index).toEqualTypeOf<number>();
    },
  );
  expectTypeOf({ number: 1 }).toExtend<Overrides<Invoice>>();
});

it('refuses wrong keys and values', () => {
  // @ts-expect-error: no such key
  registry.create('invoice', { customer: { nmae: 'x' } });
  // @ts-expect-error: not a number
  registry.create('invoice', { number: '1' });
  // @ts-expect-error: not one of the union
  registry.derive('new', 'invoice', { status: 'late' });
  // @ts-expect-error: a Date is given whole
  registry.create('invoice', { issued: {} });
  // @ts-expect-error: a Map is given whole
  registry.create('invoice', { rates: { size: 1 } });
  // @ts-expect-error: an array's elements are given whole
  registry.create('invoice', { lines: [{ sku: 'a' }] });
  // @ts-expect-error: a replacement is given whole
  registry.create('invoice', { customer: { address: replace({ city: '' }) } });
  // @ts-expect-error: a ref of another type
  registry.create('invoice', { customer: ref(5) });
  // @ts-expect-error: fresh gives a wrong value
  registry.register('new', new Invoice(), { fresh: () => ({ number: 'a' }) });
});

it('takes the schemas of zod and valibot, and structuredClone', () => {
  const checked = createRegistry()
    .register('a', { id: 1 }, { validate: z.object({ id: z.number() }), copy: structuredClone })
    .register('b', { id: 1 }, { validate: v.object({ id: v.number() }) });
  expectTypeOf(checked.create('a')).toEqualTypeOf<{ id: number }>();
  // @ts-expect-error: not a schema
  checked.register('c', {}, { validate: () => true });
});

it('holds a declared registry, and a child that shadows, to the known types', () => {
  const declared = createRegistry<{ invoice: Invoice; paid: Invoice }>();
  declared.register('invoice', new Invoice());
  declared.derive('paid', 'invoice', { status: 'paid' });
  expectTypeOf(declared.create('paid')).toEqualTypeOf<Invoice>();
  // @ts-expect-error: not an Invoice
  declared.register('invoice', new Customer());
  // @ts-expect-error: not declared
  declared.register('other', {});
  // @ts-expect-error: not an Invoice
  registry.child().register('invoice', 5);
});

it('takes recursive types', () => {
  type Json = null | number | string | Json[] | { [key: string]: Json };
  interface Tree {
    parent?: Tree;
    children: Tree[];
    data: Json;
  }
  const trees = createRegistry().register('tree', {} as Tree);
  const tree = trees.create('tree', { parent: { parent: { data: { a: [1] } } } });
  expectTypeOf(tree).toEqualTypeOf<Tree>();
});

it('can be handed to a function, whole or as a view', () => {
  const generic = <T extends { paid: Invoice }>(any: Registry<T>) => any.create('paid');
  const narrow = (view: RegistryView<{ paid: Invoice }>) => view.create('paid');
  expectTypeOf(generic(registry)).toEqualTypeOf<Invoice>();
  expectTypeOf(narrow(registry.pick('paid'))).toEqualTypeOf<Invoice>();
});

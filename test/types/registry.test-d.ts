import {
  createRegistry,
  type EntryOptions,
  each,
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

class Line {
  sku = '';
}

class Order {
  id = 0;
  customer: Customer | null = null;
  lines: Line[] = [];
  gift = { line: new Line() };
}

const shop = createRegistry()
  .registerChecked('customer', () => new Customer())
  .registerFactory('line', ({ sequence }): Line => ({ sku: `${sequence}` }));

it('types uses by key and by name', () => {
  shop.register('order', new Order(), {
    uses: { customer: 'customer', lines: ['line'], gift: { line: 'line' } },
  });
  // @ts-expect-error: no such key
  shop.register('order', new Order(), { uses: { costumer: 'customer' } });
  // @ts-expect-error: no such name
  shop.register('order', new Order(), { uses: { customer: 'costumer' } });
  // @ts-expect-error: a Line is no Customer
  shop.register('order', new Order(), { uses: { customer: 'line' } });
  // @ts-expect-error: a Customer is no Line
  shop.register('order', new Order(), { uses: { lines: ['customer'] } });
});

it('types the context by the names so far', () => {
  shop.register('order', new Order(), {
    fresh: ({ create, createMany, overrides, index }) => {
      expectTypeOf(overrides.id).toEqualTypeOf<number | undefined>();
      // @ts-expect-error: no such name
      create('order');
      return {
        id: index,
        customer: create('customer', { name: 'a' }),
        lines: createMany('line', 2),
      };
    },
    afterCreate: (order, { create }) => order.lines.push(create('line')),
    persist: async (order) => order,
  });
  // @ts-expect-error: persist gives another type
  shop.register('order', new Order(), { persist: async () => 5 });
});

it('types each, persist, update and pools', async () => {
  const orders = shop.register('order', new Order());
  const withLines = (count: number) =>
    each(({ createMany }) => ({ lines: createMany('line', count) }));
  orders.create(
    'order',
    withLines(2),
    each(({ create }) => ({ customer: create('customer') })),
  );
  orders.derive(
    'big',
    'order',
    each(({ sequence }) => ({ id: sequence })),
  );
  orders.create(
    'order',
    // @ts-expect-error: no such name
    each(({ create }) => ({ customer: create('costumer') })),
    // @ts-expect-error: not a number
    each(() => ({ id: 'a' })),
  );
  const withWrongId = each(() => ({ id: 'a' }));
  // @ts-expect-error: not a number
  orders.create('order', withWrongId);
  expectTypeOf(await orders.persist('order', { id: 1 })).toEqualTypeOf<Order>();
  expectTypeOf(await orders.persistMany('line', 2)).toEqualTypeOf<Line[]>();
  expectTypeOf(orders.update('line', new Line()).create('order')).toEqualTypeOf<Order>();
  // @ts-expect-error: not a Line
  orders.update('line', new Customer());
  // @ts-expect-error: no such name
  orders.resetSequence('oder');
  const pool = orders.pool('order', { size: 1, reset: 'template' });
  expectTypeOf(pool.acquireWith({ id: 1 })).toEqualTypeOf<Order>();
  // @ts-expect-error: no such key
  pool.acquireWith({ di: 1 });
});

it('holds variants, aliases and factories to their declared types', () => {
  type Paid = Invoice & { status: 'paid' };
  const declared = createRegistry<{
    order: Order;
    line: Line;
    invoice: Invoice;
    paid: Paid;
    loop: { next: Order };
  }>();
  declared.register('loop', { next: new Order() }, { uses: { next: 'order' } });
  declared.registerFactory('order', ({ overrides }) =>
    Object.assign(new Order(), { id: overrides.id ?? 0 }),
  );
  declared.derive('paid', 'invoice', { status: 'paid' });
  // @ts-expect-error: it would still be a draft
  declared.derive('paid', 'invoice', {});
  // @ts-expect-error: a Line is no Order
  declared.derive('order', 'line', {});
  // @ts-expect-error: a Line is no Order
  declared.alias('order', 'line');
  // @ts-expect-error: a Line is no Order
  declared.registerFactory('order', () => new Line());
  // @ts-expect-error: a Line is no Order
  declared.registerChecked('order', () => new Line());
});

it('takes options that were typed apart from any registry', () => {
  const numbered: EntryOptions<Order> = { fresh: ({ sequence }) => ({ id: sequence }) };
  const fresh = ({ sequence }: { sequence: number }) => ({ id: sequence });
  expectTypeOf(
    shop.register('a', new Order(), numbered).register('b', new Order(), { fresh }).create('b'),
  ).toEqualTypeOf<Order>();
});

it('lets a declared template leave out what its uses fill', () => {
  type Post = { title: string; author: { name: string } };
  const blog = createRegistry<{ author: Post['author']; post: Post }>();
  blog.register('post', { title: '' }, { uses: { author: 'author' } });
  expectTypeOf(blog.create('post')).toEqualTypeOf<Post>();
  // @ts-expect-error: nothing fills the author
  blog.register('post', { title: '' });
  // @ts-expect-error: nothing fills the title
  blog.register('post', {}, { uses: { author: 'author' } });
  // @ts-expect-error: no such key
  blog.register('post', { title: '' }, { uses: { author: 'author', editor: 'author' } });
  // @ts-expect-error: no such name
  blog.register('post', { title: '' }, { uses: { author: 'writer' } });
});

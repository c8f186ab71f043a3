import 'reflect-metadata';
import assert from 'node:assert/strict';
import { after, it } from 'node:test';
import { container } from 'tsyringe';
import { DataSource, EntitySchema } from 'typeorm';
import {
  belongsTo,
  classRule,
  createCloner,
  createRegistry,
  each,
  hasMany,
  ref,
} from '../../dist/index.js';

class Organisation {
  name = '';
}

class User {
  email = '';
  role = 'reader';
}

class Order {
  note = '';
}

class Line {
  sku = 'anvil';
  count = 1;
}

class Invoice {}

class Payment {
  cents = 100;
}

const id = { type: Number, primary: true, generated: true };
const manyToOne = (target, more) => ({ type: 'many-to-one', target, nullable: false, ...more });
const entity = (target, columns, relations) =>
  new EntitySchema({ name: target.name, target, columns: { id, ...columns }, relations });

const database = await new DataSource({
  type: 'sqljs',
  synchronize: true,
  entities: [
    entity(Organisation, { name: { type: String, unique: true } }),
    entity(
      User,
      { email: { type: String, unique: true }, role: { type: String } },
      { organisation: manyToOne('Organisation') },
    ),
    entity(
      Order,
      { note: { type: String } },
      {
        user: manyToOne('User'),
        lines: { type: 'one-to-many', target: 'Line', inverseSide: 'order', cascade: true },
      },
    ),
    entity(
      Line,
      { sku: { type: String }, count: { type: Number } },
      { order: manyToOne('Order', { inverseSide: 'lines' }) },
    ),
    entity(
      Invoice,
      {},
      { payments: { type: 'one-to-many', target: 'Payment', inverseSide: 'invoice' } },
    ),
    entity(
      Payment,
      { cents: { type: Number } },
      { invoice: manyToOne('Invoice', { inverseSide: 'payments' }) },
    ),
  ],
}).initialize();
after(() => database.destroy());

const { manager } = database;
const persist = (record) => manager.save(record);
const counts = () =>
  Promise.all([Organisation, User, Order, Line].map((type) => manager.count(type)));
const load = (order) =>
  manager.findOne(Order, {
    where: { id: order.id },
    relations: { user: { organisation: true }, lines: { order: true } },
  });

const fixtures = createRegistry()
  .register('organisation', new Organisation(), {
    fresh: ({ sequence }) => ({ name: `Org ${sequence}` }),
    persist,
  })
  .register('user', new User(), {
    uses: { organisation: 'organisation' },
    fresh: ({ sequence }) => ({ email: `user${sequence}@example.com` }),
    persist,
  })
  .register('line', new Line())
  .register('order', new Order(), { uses: { user: 'user', lines: ['line', 'line'] }, persist })
  .derive('staff order', 'order', { user: { role: 'admin' } });

async function added(action) {
  const before = await counts();
  const result = await action();
  return [result, (await counts()).map((count, index) => count - before[index])];
}

it('persists orders with their users and organisations, under foreign keys and unique columns', async () => {
  const [orders, rows] = await added(() => fixtures.persistMany('staff order', 2));
  assert.deepEqual(rows, [2, 2, 2, 4]);
  const { user, lines } = await load(orders[1]);
  assert.deepEqual(
    [user.email, user.role, user.organisation.name, lines.length],
    ['user2@example.com', 'admin', 'Org 2', 2],
  );
});

it('builds no association that is supplied', async () => {
  const organisation = await fixtures.persist('organisation');
  const withLines = each(({ createMany }) => ({ lines: createMany('line', 3) }));
  const [order, rows] = await added(() =>
    fixtures.persist('order', { user: { organisation: ref(organisation) } }, withLines),
  );
  assert.deepEqual(rows, [0, 1, 1, 3]);
  assert.equal((await load(order)).user.organisation.id, organisation.id);
});

const billing = createRegistry()
  .register('payment', new Payment(), { uses: { invoice: belongsTo('invoice') }, persist })
  .register('invoice', new Invoice(), {
    uses: { payments: hasMany('payment', { inverse: 'invoice' }) },
    persist,
  });
const paymentsOf = ({ id }) => manager.countBy(Payment, { invoice: { id } });

it('saves the children of a hasMany after their parent, with no cascade', async () => {
  const before = await manager.count(Invoice);
  const invoice = await billing.persist('invoice', { payments: billing.copiesOf('payment', 3) });
  assert.deepEqual([await paymentsOf(invoice), await manager.count(Invoice)], [3, before + 1]);
});

it('leaves children that have no persist option unsaved at a hasMany, even under a cascade', async () => {
  const uses = { lines: hasMany('line', { inverse: 'order' }) };
  const child = fixtures.child().derive('late order', 'order', {}, { uses });
  assert.deepEqual((await added(() => child.persist('late order')))[1], [1, 1, 1, 0]);
});

it("saves nothing that a context's createMany made, with no cascade", async () => {
  const child = billing
    .child()
    .register('payment', new Payment(), { persist })
    .register('invoice', new Invoice(), { persist });
  const invoice = await child.persist(
    'invoice',
    each(({ createMany }) => ({ payments: createMany('payment', 3) })),
  );
  assert.equal(await paymentsOf(invoice), 0);
});

it("passes on the database's refusal, and can go on after it", async () => {
  const { email } = await fixtures.persist('user');
  await assert.rejects(fixtures.persist('order', { user: { email } }), ({ cause }) =>
    /UNIQUE/.test(cause.message),
  );
  await assert.rejects(fixtures.persist('order', { user: ref({ id: 999 }) }), ({ cause }) =>
    /FOREIGN KEY/.test(cause.message),
  );
  assert.deepEqual((await added(() => fixtures.persist('order')))[1], [1, 1, 1, 2]);
});

it('duplicates a loaded order with its lines as a new record, and leaves the first whole', async () => {
  const asNew = createCloner({
    rules: [
      classRule(Order, { fields: { id: 'omit', user: 'share' } }),
      classRule(Line, { fields: { id: 'omit', order: 'omit' } }),
    ],
  });
  const first = await load(await fixtures.persist('order', { note: 'first' }));
  const copy = asNew.clone(first);
  copy.lines[0].count = 9;
  assert.deepEqual((await added(() => persist(copy)))[1], [0, 0, 1, 2]);
  assert.deepEqual(await load(first), first);
  const second = await load(copy);
  assert.deepEqual(
    [second.user.id, second.lines.map(({ count }) => count)],
    [first.user.id, [9, 1]],
  );
});

it('serves a DI container through a provider', () => {
  const provide = fixtures.provider('line');
  container.register('line', { useFactory: () => provide() });
  assert.deepEqual(container.resolve('line'), new Line());
  assert.notEqual(container.resolve('line'), container.resolve('line'));
});

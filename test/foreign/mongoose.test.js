import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { clone } from '../../dist/index.js';
import { copiers } from './copiers.js';

class Price {
  cents = 250;
  valueOf() {
    return this.cents;
  }
}

for (const major of [6, 7, 8, 9]) {
  const { default: mongoose } = await import(`mongoose${major}`);
  const line = new mongoose.Schema({ name: String, extra: {}, size: { width: Number } });
  const User = mongoose.model('User', new mongoose.Schema({ name: String }));
  const user = { type: mongoose.Schema.Types.ObjectId, ref: 'User' };
  const Order = mongoose.model(
    'Order',
    new mongoose.Schema({
      address: { city: String },
      tags: [String],
      lines: [line],
      main: line,
      prices: { type: Map, of: Number },
      bytes: Buffer,
      placed: Date,
      mixed: {},
      buyer: user,
      readers: [user],
    }),
  );
  const load = () =>
    Order.hydrate({
      _id: '65b9f1a0c2d3e4f5a6b7c8d9',
      address: { city: 'Oslo' },
      tags: ['a'],
      lines: [{ name: 'anvil', extra: { seen: new Set([1]) }, size: { width: 1 } }],
      main: { name: 'rope' },
      prices: { anvil: 1 },
      bytes: Buffer.from('abc'),
      placed: new Date(0),
      mixed: { tags: new Set([1]), list: [new Price()] },
    });
  const edits = {
    'address.city': (order) => Object.assign(order.address, { city: 'Rome' }),
    tags: (order) => order.tags.push('b'),
    lines: (order) => order.lines.push({ name: 'nail' }),
    'lines.0.name': (order) => Object.assign(order.lines[0], { name: 'nail' }),
    'lines.0.size.width': (order) => Object.assign(order.lines[0].size, { width: 2 }),
    'main.name': (order) => Object.assign(order.main, { name: 'nail' }),
    'prices.rope': (order) => order.prices.set('rope', 2),
    bytes: (order) => order.bytes.write('x'),
  };

  for (const [way, copy] of copiers) {
    describe(`Mongoose ${major}, by ${way}`, () => {
      it('copies a loaded document, with nothing modified', () => {
        const order = load();
        const made = copy(order);
        assert.ok(made instanceof Order);
        assert.equal(JSON.stringify(made), JSON.stringify(order));
        assert.deepEqual(
          [made.isNew, made.modifiedPaths(), order.modifiedPaths()],
          [false, [], []],
        );
      });

      it('keeps the changes that are not saved yet', () => {
        const order = load();
        order.tags.push('b');
        order.address.city = 'Rome';
        const made = copy(order);
        assert.deepEqual(made.modifiedPaths(), order.modifiedPaths());
        assert.match(JSON.stringify(made.getChanges()), /"b".*Rome|Rome.*"b"/);
      });

      for (const [path, edit] of Object.entries(edits)) {
        it(`tracks an edit of ${path} in the copy alone`, () => {
          const order = load();
          // Fills the document's cache of nested paths.
          assert.equal(order.address.city + order.lines[0].size.width, 'Oslo1');
          const before = JSON.stringify(order);
          const made = copy(order);
          edit(made);
          assert.ok(made.isModified(path));
          assert.notEqual(JSON.stringify(made), before);
          assert.deepEqual([JSON.stringify(order), order.modifiedPaths()], [before, []]);
        });
      }

      it('copies what a Mixed path holds, with its class', () => {
        const order = load();
        const made = copy(order);
        made.mixed.tags.add(2);
        made.lines[0].extra.seen.add(2);
        assert.deepEqual([order.mixed.tags.size, order.lines[0].extra.seen.size], [1, 1]);
        assert.ok(made.mixed.list[0] instanceof Price);
      });

      it('copies populated documents', () => {
        const order = load();
        order.buyer = new User({ name: 'Ada' });
        order.readers = [new User({ name: 'Bo' })];
        const made = copy(order);
        assert.equal(JSON.stringify(made), JSON.stringify(order));
        for (const each of [made.buyer, made.readers[0]]) each.set('name', 'Cy');
        assert.deepEqual([order.buyer.name, order.readers[0].name], ['Ada', 'Bo']);
      });

      it('makes a plain object of a nested path', () => {
        assert.deepEqual(copy({ a: load().address }), { a: { city: 'Oslo' } });
        assert.deepEqual(copy(load().address), { city: 'Oslo' });
      });
    });
  }

  it(`Mongoose ${major} has the limits that the manual lists`, () => {
    const order = load();
    const made = clone({ order, line: order.lines[0] });
    assert.notEqual(made.line, made.order.lines[0]);
    if (major >= 8) assert.throws(() => clone(order.prices), { code: 'UNCOPYABLE' });
    else
      assert.deepEqual(
        [clone(order.prices).set('rope', 2) !== order.prices, order.modifiedPaths()],
        [true, []],
      );
    assert.deepEqual(clone(new Map(order.prices)), new Map([['anvil', 1]]));
  });
}

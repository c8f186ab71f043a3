// Duplicates an order that has private lines, a back reference, a shared customer and new ids.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { type CopyContext, classRule, clone, copyHook, createCloner } from 'protoclone';
import { assertCopy } from 'protoclone/testing';

class Customer {
  constructor(public name: string) {}
}

class Line {
  id: string = randomUUID();
  constructor(
    readonly order: Order,
    readonly sku: string,
    public quantity: number,
  ) {}
}

class Order {
  id: string = randomUUID();
  notes: string[] = [];
  #lines: Line[] = [];
  #discount = 0;

  constructor(readonly customer: Customer) {}

  get lines(): readonly Line[] {
    return this.#lines;
  }

  add = (sku: string, quantity: number) => {
    this.#lines.push(new Line(this, sku, quantity));
  };

  grantDiscount(percent: number) {
    this.#discount = Math.max(this.#discount, percent);
  }

  [copyHook](context: CopyContext) {
    const copy = context.copyInto(new Order(this.customer));
    copy.#lines = context.clone(this.#lines);
    copy.#discount = context.clone(this.#discount);
    return copy;
  }
}

const order = new Order(new Customer('Ada'));
order.add('anvil', 2);
order.notes.push('Ring twice');
order.grantDiscount(10);

const snapshot = clone(order);
snapshot.add('rope', 1);

assert.deepEqual([order.lines.length, snapshot.lines.length], [1, 2]);
assert.equal(snapshot.lines[0].order, snapshot);

const giveNewId = (copy: { id: string }) => {
  copy.id = randomUUID();
};

const duplicator = createCloner({
  rules: [
    classRule(Customer, { instances: 'share' }),
    classRule(Order, { afterCopy: giveNewId }),
    classRule(Line, { afterCopy: giveNewId }),
  ],
});

const duplicate = duplicator.clone(order);

assert.equal(duplicate.customer, order.customer);
assert.notEqual(duplicate.lines[0].id, order.lines[0].id);

assertCopy(order, duplicator.clone(order), {
  cloner: duplicator,
  privateState: true,
  differs: ['id', '#lines[*].id'],
});

console.log(`Order ${order.id} was duplicated as ${duplicate.id}.`);

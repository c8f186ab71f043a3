// Copies a cart that has all four things which a plain deep copy gets wrong.
import assert from 'node:assert/strict';
import { classRule, clone, createCloner } from 'protoclone';
import { assertCopyable } from 'protoclone/testing';

class Currency {
  static readonly EUR = new Currency('EUR');
  constructor(readonly code: string) {}
}

class Money {
  #cents: number;
  constructor(cents: number) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}

class Cart {
  currency = Currency.EUR;
  terms = Object.freeze({ returnDays: 30 });
  prices: Money[] = [];
  add = (cents: number) => this.prices.push(new Money(cents));
}

function buildCart(): Cart {
  const cart = new Cart();
  cart.add(250);
  return cart;
}

const cart = buildCart();
assert.throws(() => clone(cart), { code: 'UNCOPYABLE', path: 'prices[0]' });

const cloner = createCloner({
  rules: [
    classRule(Money, { instantiate: (source) => new Money(source.cents) }),
    classRule(Cart, { instantiate: () => new Cart() }),
  ],
  constants: 'share',
  frozen: 'keep',
});

const copy = cloner.clone(cart);
copy.add(100);

assert.deepEqual([cart.prices.length, copy.prices.length], [1, 2]);
assert.equal(copy.prices[0].cents, 250);
assert.equal(copy.currency, Currency.EUR);
assert.ok(Object.isFrozen(copy.terms));

assertCopyable(buildCart, { cloner });
console.log('The copy works as a new cart does.');

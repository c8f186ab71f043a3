import { is } from './run-case.js';

class Currency {
  static EUR = new Currency('EUR');
  constructor(code) {
    this.code = code;
  }
}

class Token extends Currency {}
Currency.COIN = new Token('coin');

class Money {
  #cents;
  tags = ['new'];
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}

const textError = ['UNSERIALIZABLE'];

/** `constants`, `frozen`, `properties: 'data'`, `instantiate` and `valueRule`. */
export const optionCases = {
  'copies a constant by default': () => ({
    source: { currency: Currency.EUR },
    classes: [Currency],
    check: (copy) => is(copy.currency === Currency.EUR, false),
  }),
  "shares the constants of a class and of its bases under constants: 'share'": () => ({
    source: { all: new Map([[Currency.EUR, Currency.COIN]]), other: new Currency('EUR') },
    classes: [Currency],
    options: { constants: 'share' },
    check(copy, source) {
      is(copy.all.get(Currency.EUR), Currency.COIN);
      is(copy.other === source.other, false);
    },
  }),
  "copies them where a rule says instances: 'copy'": ({ classRule }) => ({
    source: [Currency.EUR],
    options: {
      constants: 'share',
      rules: [classRule(Currency, { name: 'Currency', instances: 'copy' })],
    },
    check: (copy) => is(copy[0] === Currency.EUR, false),
  }),
  "keeps locks under frozen: 'keep', and puts them on after afterCopy": ({ classRule }) => {
    class Stamped {
      stamp = 0;
    }
    const source = Object.freeze({
      list: Object.freeze([{}]),
      sealed: Object.seal({ a: 1 }),
      closed: Object.preventExtensions(new Map([[1, 2]])),
      fixed: Object.defineProperty({ b: 1 }, 'a', { value: 1, enumerable: true }),
      stamped: Object.freeze(new Stamped()),
    });
    const rule = classRule(Stamped, { afterCopy: (copy) => copy.stamp++ });
    return {
      source,
      options: { frozen: 'keep', rules: [rule] },
      textError,
      isAltered: true,
      check(copy) {
        is([copy, copy.list, copy.stamped].every(Object.isFrozen), true);
        is(`${Object.isSealed(copy.sealed)} ${Object.isFrozen(copy.sealed)}`, 'true false');
        is(
          `${Object.isExtensible(copy.closed)} ${Object.isExtensible(copy.list[0])}`,
          'false true',
        );
        is(`${Reflect.set(copy.fixed, 'a', 2)} ${Reflect.set(copy.fixed, 'b', 2)}`, 'false true');
        is(copy.stamped.stamp, 1);
      },
    };
  },
  "takes only enumerable string keys and elements under properties: 'data'": () => {
    // biome-ignore lint/suspicious/noSparseArray: the value under test.
    const list = Object.assign([1, , { a: 1 }], { extra: 1 });
    const dense = Object.assign([list], { extra: 1 });
    return {
      source: Object.defineProperties(
        {
          list,
          dense,
          far: Object.assign([], { 4000000000: 1 }),
          [Symbol('s')]: 1,
          at: new Date(1),
        },
        { hidden: { value: 1 }, read: { enumerable: true, get: () => 2 } },
      ),
      options: { properties: 'data' },
      check(copy) {
        is(Reflect.ownKeys(copy).join(), 'list,dense,far,at,read');
        is(`${Object.keys(copy.list)} ${Object.keys(copy.dense)}`, '0,2 0');
        is(copy.dense[0], copy.list);
      },
    };
  },
  'serves private and public fields by instantiate': ({ classRule }) => {
    const money = Object.assign(new Money(250), { tags: ['paid'] });
    money.self = money;
    return {
      source: { money, tags: money.tags },
      options: { rules: [classRule(Money, { instantiate: (source) => new Money(source.cents) })] },
      textError,
      check(copy) {
        is(`${copy.money.cents} ${copy.money.tags}`, '250 paid');
        is(copy.money.tags, copy.tags);
        is(copy.money.self, copy.money);
      },
    };
  },
  "gives a blank just the source's keys and entries, in their order": ({ classRule }) => {
    class Index extends Map {
      a = 1;
      b = 2;
      constructor() {
        super([['default', 0]]);
      }
    }
    const source = new Index().set('own', {});
    source.delete('default');
    delete source.a;
    return {
      source,
      options: { rules: [classRule(Index, { instantiate: () => new Index() })] },
      textError,
    };
  },
  'fails where an inherited instantiate slices': ({ classRule }) => ({
    source: [new (class extends Money {})(1)],
    options: { rules: [classRule(Money, { instantiate: (source) => new Money(source.cents) })] },
    error: ['SLICED', '[0]'],
    textError,
  }),
  'applies a value rule after shared and before class rules, the later one first': ({
    classRule,
    valueRule,
  }) => {
    const [named, sentinel, copied] = [{ none: 1 }, { none: 2 }, new Currency('none')];
    const rules = [
      valueRule((value) => 'none' in value, { instances: 'forbid' }),
      valueRule((value) => value.none === 2, { instances: 'share' }),
      valueRule((value) => value.code === 'none', { copy: (source) => new Currency(source.code) }),
      classRule(Currency, { instances: 'forbid' }),
    ];
    return {
      source: [named, sentinel, copied],
      options: { shared: { named }, rules },
      textError: ['UNSERIALIZABLE', '[1]'],
      check: (copy, source) =>
        is(copy.map((value, index) => value === source[index]).join(), 'true,true,false'),
    };
  },
  'forbids by a value rule': ({ valueRule }) => ({
    source: { list: [{ secret: 1 }] },
    options: { rules: [valueRule((value) => 'secret' in value, { instances: 'forbid' })] },
    error: ['FORBIDDEN', 'list[0]'],
  }),
  "reports a value rule's test that throws": ({ valueRule }) => ({
    source: { a: { b: 1 } },
    options: { rules: [valueRule((value) => value.b && JSON.parse(''), { instances: 'share' })] },
    error: ['RULE_FAILED', 'a'],
  }),
};

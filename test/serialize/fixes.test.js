import { readFile } from 'node:fs/promises';
import { Temporal } from '@js-temporal/polyfill';
import { classRule, createCloner, createRegistry, each } from 'protoclone';
import { createSerializer, parse, stringify } from 'protoclone/serialize';
import { Temporal as OtherTemporal } from 'temporal-polyfill';
import { expect, it } from 'vitest';
import { errorOf } from '../error-of.js';

const serializerWith = (options) => createSerializer({ cloner: createCloner(options) });
const refusal = (value, options) => {
  const error = errorOf(() => serializerWith(options).stringify({ value }));
  expect(error.code).toBe('UNSERIALIZABLE');
  return error.message;
};
const through = (value, options) => serializerWith(options).roundTrip({ value }).value;

class Plain {
  n = 1;
}

class Money {
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}

class Currency {
  static EUR = new Currency();
  digits = 2;
}

const moneyCodec = { encode: (money) => money.cents, decode: (cents) => new Money(cents) };

it.each([
  ['a class with no name', new Plain(), {}],
  ['an anonymous class', new (class {})(), {}],
  ['an heir of a plain object', Object.create({ a: 1 }), {}],
  ['a built-in error that is no kind', new WebAssembly.RuntimeError('no'), {}],
  ['a constant', Currency.EUR, { constants: 'share' }],
])('offers a rule to paste for %s', (_, value, options) => {
  const [code] = /classRule\(.*\)(?=\.$)/m.exec(refusal(value, options));
  const scope = { classRule, value, Plain, Currency };
  const rule = new Function(...Object.keys(scope), `return ${code}`)(...Object.values(scope));
  const copy = through(value, { ...options, rules: [rule] });
  expect(Object.getPrototypeOf(copy)).toBe(Object.getPrototypeOf(value));
  expect(copy === value).toBe(value === Currency.EUR);
});

it.each([
  ['a function', () => {}, {}],
  ['a symbol', Symbol('local'), {}],
  ['a WeakMap', new WeakMap(), {}],
  ['an instance with private fields', new Money(1), {}],
  [
    'an instance that its rule shares',
    new Plain(),
    { rules: [classRule(Plain, { name: 'Plain', instances: 'share' })] },
  ],
  ['an element of React', { $$typeof: Symbol.for('react.element') }, {}],
])('offers a shared name for %s', (_, value, options) => {
  expect(refusal(value, options)).toContain('createCloner({ shared');
  expect(through(value, { ...options, shared: { value } })).toBe(value);
});

it('offers a codec for hidden state, and then a name for it', () => {
  expect(refusal(new Money(5))).toContain('classRule(Money, { name, encode, decode })');
  expect(refusal(new Money(5), { rules: [classRule(Money, moneyCodec)] })).toContain(
    'Give its rule a name',
  );
  expect(
    through(new Money(5), { rules: [classRule(Money, { name: 'Money', ...moneyCodec })] }).cents,
  ).toBe(5);
});

it('offers to read an accessor as data', () => {
  const value = {
    n: 2,
    get double() {
      return this.n * 2;
    },
  };
  expect(refusal(value)).toContain("properties: 'enumerable'");
  expect(through(value, { properties: 'enumerable' })).toEqual({ n: 2, double: 4 });
});

it('offers to omit a bound method, and to bind it again', () => {
  class Button {
    constructor() {
      this.self = this.self.bind(this);
    }
    self() {
      return this;
    }
  }
  expect(refusal(new Button(), { rules: [classRule(Button, { name: 'Button' })] })).toMatch(
    /'omit'.*afterCopy/,
  );
  const afterCopy = (button) => {
    button.self = button.self.bind(button);
  };
  const copy = through(new Button(), {
    rules: [classRule(Button, { name: 'Button', fields: { self: 'omit' }, afterCopy })],
  });
  expect(copy.self.call(undefined)).toBe(copy);
});

it("writes Node's own errors as the built-in ones, with their code", async () => {
  const error = await readFile({}).catch((thrown) => thrown);
  const copy = parse(stringify(error));
  expect([Object.getPrototypeOf(copy), copy.code, copy.message]).toEqual([
    TypeError.prototype,
    'ERR_INVALID_ARG_TYPE',
    error.message,
  ]);
});

it.each([
  ['Duration', 'P1Y2M3DT4H5M6.000000007S'],
  ['Instant', '2026-01-31T10:00:00.000000001Z'],
  ['PlainDate', '2026-01-31[u-ca=hebrew]'],
  ['PlainDateTime', '2026-01-31T10:00:00'],
  ['PlainMonthDay', '02-29'],
  ['PlainTime', '10:00:00.5'],
  ['PlainYearMonth', '2026-01'],
  ['ZonedDateTime', '2026-10-25T02:30:00+01:00[Europe/Berlin]'],
])('writes a Temporal.%s, as a value and in a registry', (type, text) => {
  const value = Temporal[type].from(text);
  const serializer = createSerializer({ Temporal });
  expect(serializer.serialize(value).json).toEqual({
    '$:class': `Temporal.${type}`,
    '$:data': text,
  });
  const registry = serializer.load(serializer.save(createRegistry().register('a', { value })));
  for (const copy of [serializer.roundTrip(value), registry.create('a').value]) {
    expect([copy instanceof Temporal[type], `${copy}`]).toEqual([true, text]);
  }
});

it('asks for Temporal where there is none, and reads with any', () => {
  const day = Temporal.PlainDate.from('2026-01-31');
  const text = createSerializer({ Temporal }).stringify(day);
  if (!globalThis.Temporal) {
    expect(refusal(day)).toContain('createSerializer({ Temporal })');
    expect(errorOf(() => parse(text)).message).toContain('Temporal to the options');
  }
  const other = createSerializer({ Temporal: OtherTemporal });
  expect(other.parse(text)).toBeInstanceOf(OtherTemporal.PlainDate);
  expect(errorOf(() => other.parse(text.replace('01-31', '02-30'))).code).toBe('MALFORMED');
});

it.each([
  ['a factory', (registry) => registry.registerFactory('made', () => ({}))],
  [
    'a variant with each',
    (registry) =>
      registry.derive(
        'made',
        'plain',
        each(() => ({})),
      ),
  ],
])('refuses to save %s by name, and saves the rest', (_, add) => {
  const { save, load } = createSerializer();
  const registry = add(createRegistry().register('plain', {}));
  expect(errorOf(() => save(registry))).toMatchObject({
    code: 'UNSERIALIZABLE',
    message: expect.stringMatching(/"made".*\n.*pick/),
  });
  expect(load(save(registry.pick('plain'))).names()).toEqual(['plain']);
});

it('saves a variant that overrides what it uses only with its base', () => {
  const { save, load } = createSerializer();
  const registry = createRegistry()
    .register('user', { name: 'Ada', role: 'reader' })
    .register('order', { user: null, n: 0 }, { uses: { user: 'user' } })
    .derive('first', 'order', { n: 1 })
    .derive('byAdmin', 'order', { user: { role: 'admin' } });
  expect(load(save(registry.pick('user', 'first'))).create('first')).toEqual(
    registry.create('first'),
  );
  expect(errorOf(() => save(registry.pick('user', 'byAdmin'))).message).toContain(
    'Save the two together',
  );
  expect(load(save(registry.pick('user', 'byAdmin', 'order'))).create('byAdmin').user).toEqual({
    name: 'Ada',
    role: 'admin',
  });
});

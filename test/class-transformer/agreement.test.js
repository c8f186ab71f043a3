import { Exclude, Expose, plainToInstance, Transform, Type } from 'class-transformer';
import { createCloner, createRegistry } from 'protoclone';
import { registerConfig, transformerRule } from 'protoclone/class-transformer';
import { describe, expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { declaredAs, decorate } from './decorate.js';

const build = (Class, value, options) =>
  registerConfig(
    createRegistry(),
    { a: { class: 'Class', value } },
    { classes: { Class }, strict: true, ...options },
  ).create('a');
const extend = (template, value, options) =>
  registerConfig(
    createRegistry().register('base', template),
    { a: { extends: 'base', value } },
    { strict: true, ...options },
  ).create('a');
const byRule = (value, options) =>
  createCloner({ rules: [transformerRule(value.constructor, options)] }).clone(value);
const holderOf = (decorators, initial = () => null) =>
  decorate(
    class Holder {
      field = initial();
    },
    { field: decorators },
  );
const allWays = [
  ['under a class', build],
  [
    'when extending an entry',
    (Class, value, options) =>
      registerConfig(
        createRegistry(),
        { base: { class: 'Class' }, a: { extends: 'base', value } },
        { classes: { Class }, strict: true, ...options },
      ).create('a'),
  ],
  [
    'when extending a template from code',
    (Class, value, options) => extend(new Class(), value, options),
  ],
];

it('leaves out an exposed getter of a base class, at any depth', () => {
  class Person {
    name = '';
    get full() {
      return `${this.name}!`;
    }
  }
  decorate(Person, { full: Expose() });
  class Admin extends Person {}
  const Team = holderOf(Type(() => Admin));
  const team = build(Team, { field: [{ name: 'Ada' }] });
  const admins = [build(Admin, { name: 'Ada' }), byRule(team.field[0]), byRule(team).field[0]];
  expect(admins.map(({ full }) => full)).toEqual(['Ada!', 'Ada!', 'Ada!']);
});

describe.each(allWays)('%s', (_, load) => {
  it('an inherited method is left out, and refused under strict', () => {
    class Unit {
      hit() {}
    }
    class Orc extends Unit {}
    expect(load(Orc, { hit: 5 }, { strict: false }).hit).toBe(Unit.prototype.hit);
    expect(errorOf(() => load(Orc, { hit: 5 })).message).toContain('a method');
  });

  it('a guarded @Transform decides, and sees only the real value', () => {
    class Money {
      constructor(cents) {
        this.cents = cents;
      }
    }
    const seen = [];
    const guarded = Transform(({ value }) => {
      seen.push(value);
      return value?.dollars ? new Money(value.dollars * 100) : value;
    });
    const Item = holderOf(guarded, () => new Money(1));
    expect(load(Item, { field: { dollars: 5 } }).field).toStrictEqual(new Money(500));
    expect(load(Item, { field: { cents: 7 } }).field).toStrictEqual(new Money(7));
    expect(seen).toEqual([{ dollars: 5 }, { cents: 7 }]);
  });

  it('a guarded parser of dates decides', () => {
    const parse = ({ value, obj, key }) =>
      /\//.test(obj[key]) ? new Date(obj[key].split('/').reverse().join('-')) : value;
    const Task = holderOf([Type(() => Date), Transform(parse)]);
    expect(load(Task, { field: '01/02/2026' }).field).toEqual(new Date('2026-02-01'));
    expect(errorOf(() => load(Task, { field: '2026-02-30' })).code).toBe('MALFORMED');
  });

  it.each([
    ['much', [], 'field'],
    [[1, 'much'], [], 'field[1]'],
    [{ a: 'much' }, [declaredAs(Map)], 'field.a'],
  ])('strict refuses the NaN of %j', (field, more, path) => {
    const Unit = holderOf([Type(() => Number), ...more], () => undefined);
    expect(errorOf(() => load(Unit, { field }))).toMatchObject({
      code: 'MALFORMED',
      path: `a.value.${path}`,
    });
  });

  it('a new item of a list gets what its exposed fields work out', () => {
    const Item = decorate(class {}, { id: [Expose(), Transform(({ value }) => value ?? 'auto')] });
    expect(load(holderOf(Type(() => Item)), { field: [{}] }).field[0].id).toBe('auto');
  });

  it('a class with a push method is checked like any other', () => {
    class Stack {
      limit = 1;
      label = '';
      push() {}
    }
    const Game = holderOf([Type(() => Stack), declaredAs(Stack)], () => new Stack());
    expect(load(Game, { field: { limit: 2 } }).field).toEqual({ limit: 2, label: '' });
    expect(errorOf(() => load(Game, { field: { limt: 2 } })).path).toBe('a.value.field.limt');
  });

  it.each([null, { from: 0, to: 0 }])(
    'what a @Transform edits in an object is kept, over %j',
    (initial) => {
      const widen = Transform(({ value }) => Object.assign(value, { to: value.from + 1 }));
      const value = { field: { from: 4 } };
      expect(
        load(
          holderOf(widen, () => initial),
          value,
        ).field,
      ).toEqual({ from: 4, to: 5 });
      expect(value).toEqual({ field: { from: 4 } });
    },
  );

  it('what a @Transform edits in its instance is kept', () => {
    class Range {
      from = 0;
      to = 0;
    }
    const widen = Transform(({ value }) => Object.assign(value, { to: value.from + 1 }));
    const Plan = holderOf([Type(() => Range), widen], () => new Range());
    expect(load(Plan, { field: { from: 4 } }).field).toEqual({ from: 4, to: 5 });
  });
});

it("extends a subclass's instance under that subclass's keys and decorators", () => {
  class Weapon {}
  class Bow extends Weapon {
    range = 1;
    strung = new Date(0);
  }
  decorate(Bow, { strung: Type(() => Date) });
  const discriminator = { property: 'kind', subTypes: [{ name: 'bow', value: Bow }] };
  const Archer = holderOf(
    Type(() => Weapon, { discriminator }),
    () => Object.assign(new Bow(), { range: 9 }),
  );
  for (const more of [{}, { kind: 'bow' }]) {
    expect(extend(new Archer(), { field: { strung: '2026-01-31', ...more } }).field).toStrictEqual(
      Object.assign(new Bow(), { range: 9, strung: new Date('2026-01-31') }),
    );
  }
});

it('takes no default from a new item when it extends a template from code', () => {
  class Item {
    name = 'stick';
  }
  decorate(Item, { name: Expose() });
  const Bag = holderOf(Type(() => Item));
  expect(extend(new Bag(), { field: [{}] }).field).toStrictEqual([new Item()]);
});

it("works out a variant's exposed field from its own data and its base's", () => {
  const full = [Expose(), Transform(({ obj }) => `${obj.first} ${obj.last}`)];
  const config = {
    a: { class: 'Person', value: { first: 'Ada', last: 'Byron' } },
    b: { extends: 'a', value: { last: 'Lovelace' } },
  };
  const classes = { Person: decorate(class {}, { full }) };
  expect(registerConfig(createRegistry(), config, { classes }).create('b').full).toBe(
    'Ada Lovelace',
  );
});

it('gives a toPlainOnly transform the real function, subclass of Array, or instance', () => {
  class Path extends Array {
    toText() {
      return this.join('/');
    }
  }
  class Secret {
    #text = 'hidden';
    static read = (secret) => secret.#text;
  }
  const plainBy = (convert) => Transform(({ value }) => convert(value), { toPlainOnly: true });
  const Route = decorate(class {}, {
    handler: plainBy((handler) => handler.name),
    path: plainBy((path) => path.toText()),
    secret: plainBy(Secret.read),
  });
  const fields = { handler: Math.max, path: Path.from('ab'), secret: new Secret() };
  expect(byRule(Object.assign(new Route(), fields))).toEqual({
    handler: 'max',
    path: 'a/b',
    secret: 'hidden',
  });
});

describe('code that throws', () => {
  class Money {
    constructor(text) {
      this.cents = text.length;
    }
  }
  const load = (Class) =>
    registerConfig(createRegistry(), '{"a": {"class": "Class", "value": {\n"field": {}}}}', {
      classes: { Class },
    });

  it.each([
    [Type(() => Money), 'in a @Transform with no @Type'],
    [Transform(({ value }) => value.text.length), "the field's @Transform"],
  ])('is reported with the entry, the field, the line and a fix: case %#', (decorator, fix) => {
    const { code, message, cause } = errorOf(() => load(holderOf(decorator)));
    expect([code, cause.constructor]).toEqual(['RULE_FAILED', TypeError]);
    expect(message).toMatch(/"a": converting field threw .*line 2, column 1/);
    expect(message).toContain(fix);
  });

  it('is mended by the fixes for a constructor', () => {
    expect(errorOf(() => load(Money)).message).toContain('register a template from code');
    expect(extend(new Money('abc'), { cents: 1 })).toBeInstanceOf(Money);
    const Item = holderOf(Transform(({ value }) => new Money(value)));
    expect(build(Item, { field: 'abc' }).field).toEqual({ cents: 3 });
  });
});

describe('where no default is merged into, the result is that of plainToInstance', () => {
  class Cat {
    lives = 9;
  }
  class Dog {
    born = null;
  }
  decorate(Dog, { born: [Expose({ name: 'born_at' }), Type(() => Date)] });
  const discriminator = { property: 'is', subTypes: [{ name: 'dog', value: Dog }] };
  const Closed = decorate(class {}, { pet: [Expose(), Type(() => Cat)] });
  Exclude()(Closed);
  const Zoo = decorate(class {}, {
    pets: [Expose(), Type(() => Cat, { discriminator }), declaredAs(Set)],
    byObject: Type(({ object }) => (object.meta.dog ? Dog : Cat)),
    byInstance: Type(({ newObject }) => (newObject.meta.dog ? Dog : Cat)),
    closed: [Expose({ groups: ['staff'] }), Type(() => Closed)],
    counts: [Type(() => Number), declaredAs(Map)],
    open: declaredAs(Boolean),
    secret: [Exclude(), Expose()],
    old: [Expose({ until: 2 }), Transform(({ value }) => `${value}!`, { since: 1 })],
    seen: [Expose(), Transform(({ obj, options }) => JSON.stringify([obj.meta, options.strategy]))],
  });
  const data = () => ({
    meta: { dog: true, _note: 'x' },
    pets: [{ is: 'dog', born_at: 5 }, { lives: 1 }],
    byObject: { born_at: 0 },
    byInstance: {},
    closed: { pet: {}, other: 1 },
    counts: { a: '1' },
    mapped: [{}],
    open: 1,
    secret: 1,
    _note: 1,
  });

  it.each([
    {},
    { groups: ['staff'] },
    { version: 2 },
    { excludePrefixes: ['_'] },
    { excludeExtraneousValues: true },
    { strategy: 'excludeAll' },
    { exposeDefaultValues: true },
    { exposeUnsetFields: false },
    { ignoreDecorators: true },
    { enableImplicitConversion: true },
    { targetMaps: [{ target: Zoo, properties: { mapped: Cat } }] },
  ])('with the options %j', (transform) => {
    expect(build(Zoo, data(), { transform, strict: false })).toStrictEqual(
      plainToInstance(Zoo, data(), transform),
    );
  });
});

import fc from 'fast-check';
import { belongsTo, classRule, createCloner, createRegistry, hasMany, replace } from 'protoclone';
import { createSerializer } from 'protoclone/serialize';
import { describe, expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { runs } from '../runs.js';

class Contact {
  id = 0;
  fullName = 'Ada Lovelace';
  home = { town: 'London', zip: 1 };
}

class Person {
  get fullName() {
    return `${this.given} ${this.family}`;
  }
}

class Money {
  cents = 100;
}

const personRule = classRule(Person, {
  name: 'Contact',
  version: 2,
  migrate({ fullName, home: { town, ...home }, ...rest }) {
    const [given, family] = fullName.split(' ');
    return { ...rest, given, family, home: { ...home, city: town } };
  },
});
const contactRule = classRule(Contact, { name: 'Contact' });
const serializerOf = (rules) => createSerializer({ cloner: createCloner({ rules }) });

/** Saves under the old rules what `build` registers, and loads it under the new. */
function migrated(build, before = [contactRule], after = [personRule], options = {}) {
  const registry = createRegistry({ cloner: createCloner({ rules: before }) });
  build(registry);
  return serializerOf(after).load(serializerOf(before).save(registry), options);
}

const overrideOf = (registry, name, rules = [personRule]) =>
  JSON.parse(serializerOf(rules).save(registry)).registry[name].override;

it('takes an override to the new keys, and the variant still follows its base', () => {
  const loaded = migrated((registry) =>
    registry
      .register('contact', new Contact())
      .alias('default', 'contact')
      .derive('engineer', 'default', {
        id: 0,
        fullName: 'Grace Hopper',
        home: { town: 'Arlington' },
      }),
  );
  expect(overrideOf(loaded, 'engineer')).toEqual({
    id: 0,
    given: 'Grace',
    family: 'Hopper',
    home: { city: 'Arlington' },
  });
  loaded.update('contact', loaded.create('contact', { id: 5, home: { zip: 2 } }));
  expect({ ...loaded.create('engineer') }).toEqual({
    id: 0,
    given: 'Grace',
    family: 'Hopper',
    home: { zip: 2, city: 'Arlington' },
  });
});

it('migrates the overrides that are meant for other templates', () => {
  const named = (fullName) => ({ fullName });
  const loaded = migrated((registry) => {
    const uses = {
      lead: belongsTo('contact'),
      staff: hasMany('contact'),
      desk: { user: 'contact' },
    };
    registry.register('contact', new Contact()).register('team', { lead: new Contact() }, { uses });
    registry.derive('ours', 'team', {
      lead: named('A B'),
      staff: [named('C D'), registry.copyOf('contact', named('E F'))],
      desk: { user: named('G H') },
      guests: registry.copiesOf('contact', 1, named('I J')),
    });
  });
  const { lead, staff, desk, guests } = loaded.create('ours');
  const people = [lead, ...staff, desk.user, ...guests];
  expect(people.map((person) => person instanceof Person && person.family).join('')).toBe('BDFHJ');
});

describe('a key that migrate renames', () => {
  const fresh = () => ({ given: 'Fresh', family: 'Fresh', home: { city: 'Fresh', zip: 9 } });

  it.each([
    [
      'an override that has the same values as its base',
      { fullName: 'Ada Lovelace', home: { town: 'London' } },
      'Lovelace',
      'London',
    ],
    [
      'a variant that is saved whole',
      (contact) => {
        contact.fullName = 'Ada Byron';
        contact.home.town = 'Paris';
      },
      'Byron',
      'Paris',
    ],
  ])('still wins over fresh in %s', (_, override, family, city) => {
    const build = (registry) =>
      registry.register('contact', new Contact()).derive('ada', 'contact', override);
    const loaded = migrated(build, undefined, undefined, { contact: { fresh } });
    expect({ ...loaded.create('ada') }).toEqual({
      id: 0,
      given: 'Ada',
      family,
      home: { city, zip: 9 },
    });
  });

  it('still undoes what an earlier variant passed on', () => {
    const loaded = migrated((registry) =>
      registry
        .register('contact', new Contact())
        .register('team', {}, { uses: { lead: 'contact' } })
        .derive('theirs', 'team', { lead: { fullName: 'Grace Hopper' } })
        .derive('ours', 'theirs', { lead: { fullName: 'Ada Lovelace' } }),
    );
    expect(loaded.create('ours').lead.fullName).toBe('Ada Lovelace');
  });

  it.each([[null], [true], [0], [['a']], [new Date(0)]])('is kept where both have %o', (old) => {
    const migrate = ({ old, ...rest }) => ({ ...rest, today: old });
    const rules = [classRule(Contact, { name: 'Contact', version: 2, migrate })];
    const build = (registry) =>
      registry.register('a', Object.assign(new Contact(), { old })).derive('b', 'a', { old });
    const loaded = migrated(build, undefined, rules, { a: { fresh: () => ({ today: 'fresh' }) } });
    expect(loaded.create('b').today).toEqual(old);
  });

  it('loads though migrate throws on any value but the saved one', () => {
    const migrate = ({ fullName, ...rest }) => {
      if (fullName !== 'Ada Lovelace') throw new Error('unknown');
      return { ...rest, name: fullName };
    };
    const build = (registry) =>
      registry.register('a', new Contact()).derive('b', 'a', { fullName: 'Ada Lovelace' });
    const rules = [classRule(Contact, { name: 'Contact', version: 2, migrate })];
    expect(migrated(build, undefined, rules).create('b').name).toBe('Ada Lovelace');
  });
});

it('leaves to fresh an id that migrate makes up', () => {
  let last = 100;
  const migrate = ({ id, ...rest }) => ({ ...rest, number: id, uid: ++last });
  const loaded = migrated(
    (registry) =>
      registry
        .register('a', new Contact())
        .derive('b', 'a', { id: 1 })
        .derive('c', 'a', (contact) => {
          contact.id = 2;
        }),
    undefined,
    [classRule(Contact, { name: 'Contact', version: 2, migrate })],
    { a: { fresh: ({ sequence }) => ({ uid: sequence }) } },
  );
  expect(['b', 'b', 'c'].map((name) => loaded.create(name).uid)).toEqual([1, 2, 3]);
});

it('keeps what is meant for relations from a migrate that lists its fields', () => {
  const listing = classRule(Money, {
    name: 'Money',
    version: 2,
    migrate: ({ cents }) => ({ cents }),
  });
  const uses = { owner: belongsTo('user', { foreignKey: 'ownerId' }), heirs: hasMany('user') };
  const loaded = migrated(
    (registry) =>
      registry
        .register('user', { id: 1 })
        .register('money', new Money(), { uses })
        .derive('mine', 'money', { ownerId: 5, heirs: [{ id: 2 }] }),
    [classRule(Money, { name: 'Money' })],
    [listing],
  );
  expect({ ...loaded.create('mine') }).toEqual({ cents: 100, ownerId: 5, heirs: [{ id: 2 }] });
});

it('gives the entry and the line of an override that migrate cannot take', () => {
  const build = (registry) =>
    registry.register('contact', new Contact()).derive('nameless', 'contact', { fullName: null });
  expect(errorOf(() => migrated(build))).toMatchObject({
    code: 'RULE_FAILED',
    message: expect.stringMatching(/^In "nameless": .*migrate.*\(line 17, column 7\)/),
  });
});

describe('beside a class with a codec', () => {
  const codec = {
    encode: ({ cents }) => cents,
    decode: (cents) => Object.assign(new Money(), { cents }),
  };
  const encoded = classRule(Money, { name: 'Money', ...codec });
  const build = (registry) =>
    registry
      .register('contact', Object.assign(new Contact(), { pay: new Money() }))
      .derive('rich', 'contact', { pay: { cents: 900 } });

  it('merges into the decoded instance', () => {
    const loaded = migrated(build, [contactRule, encoded], [personRule, encoded]);
    expect(overrideOf(loaded, 'rich', [personRule, encoded])).toEqual({ pay: { cents: 900 } });
  });

  it('follows a class that has gained its codec since', () => {
    const gained = classRule(Money, {
      name: 'Money',
      version: 2,
      migrate: ({ cents }) => cents * 2,
      ...codec,
    });
    const loaded = migrated(
      build,
      [contactRule, classRule(Money, { name: 'Money' })],
      [contactRule, gained],
    );
    expect(loaded.create('rich').pay.cents).toBe(1800);
  });

  it('refuses to drop a change whose key has gone, and takes the whole instance', () => {
    const migrate = ({ pay, ...rest }) => ({ ...rest, wage: pay });
    const { load } = serializerOf([
      classRule(Contact, { name: 'Contact', version: 2, migrate }),
      encoded,
    ]);
    const rules = [contactRule, encoded];
    const text = serializerOf(rules).save(
      build(createRegistry({ cloner: createCloner({ rules }) })),
    );
    expect(errorOf(() => load(text))).toMatchObject({
      code: 'VERSION',
      message: expect.stringMatching(/"rich".*"pay".*line \d+.*whole instance/s),
    });
    const mended = text.replace('"cents": 900', '"$:class": "Money", "$:data": 900');
    expect(load(mended).create('rich').wage.cents).toBe(900);
  });
});

it('gives each variant what migrating its finished copy gives', () => {
  const optional = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
  const town = fc.constantFrom('London', 'Paris');
  const contact = fc.oneof(
    optional({
      id: fc.nat(1),
      fullName: fc.constantFrom('Ada Lovelace', 'Ada Byron', 'Grace Hopper'),
      home: fc.oneof(optional({ town, zip: fc.nat(2) }), optional({ town }).map(replace)),
      since: fc.constantFrom(new Date(0), new Set([1n]), { a: 1 }),
    }),
    town.map((fullName) => Object.assign(new Contact(), { fullName })),
  );
  const overrides = fc.array(optional({ boss: contact, deputy: contact, size: fc.nat(1) }), {
    minLength: 1,
    maxLength: 3,
  });
  const [before, after] = [serializerOf([contactRule]), serializerOf([personRule])];
  const property = fc.property(overrides, fc.boolean(), (chain, isOnePerson) => {
    const boss = new Contact();
    const registry = createRegistry().register('v0', {
      boss,
      deputy: isOnePerson ? boss : new Contact(),
    });
    for (const [index, override] of chain.entries())
      registry.derive(`v${index + 1}`, `v${index}`, override);
    const loaded = after.load(before.save(registry));
    for (const name of registry.names())
      expect(loaded.create(name)).toStrictEqual(
        after.parse(before.stringify(registry.create(name))),
      );
  });
  fc.assert(property, runs(300, 1 / 16));
});

import { classRule, createCloner, createRegistry, ref, replace } from 'protoclone';
import { assertCopy } from 'protoclone/testing';
import { describe, expect, it } from 'vitest';
import { errorOf } from '../error-of.js';

class Address {
  city = 'Springfield';
  geo = { lat: 1, lng: 2 };
}

class User {
  name = 'Ada';
  address = new Address();
  roles = ['reader'];
  joined = new Date(0);
  manager = null;
}

const users = () => createRegistry().register('user', new User());
const one = (template, cloner) => createRegistry({ cloner }).register('it', template);

it('keeps what an override shares among places where the template has null', () => {
  const registry = createRegistry().register('team', { lead: null, deputy: null, coach: null });
  const person = { name: 'Ada', skills: ['go'] };
  const alone = registry.create('team', { lead: person });
  const both = registry.create('team', { lead: person, deputy: person });
  const later = registry.create('team', { lead: person, coach: new Map([[1, person]]) });
  expect([alone.lead, both.lead, later.lead]).toEqual([person, person, person]);
  expect(alone.lead.skills).not.toBe(person.skills);
  expect(both.deputy).toBe(both.lead);
  expect(later.coach.get(1)).toBe(later.lead);
});

describe('an override', () => {
  it('is never shared between results', () => {
    const override = { roles: ['admin'], manager: { name: 'Grace' } };
    const [first, second] = users().createMany('user', 2, override);
    assertCopy(first, second);
    assertCopy(override.roles, first.roles);
    assertCopy(override.manager, first.manager);
  });

  it('merges into an instance, which keeps its class', () => {
    const expected = new User();
    expected.address.geo.lat = 9;
    assertCopy(expected, users().create('user', { address: { geo: { lat: 9 } } }));
  });

  it.each([[['admin']], [new Map([[1, 2]])], [new Date(5)], [new User()], [null], [undefined]])(
    'replaces with %o',
    (value) => {
      const user = users().create('user', { address: value });
      expect(Object.hasOwn(user, 'address')).toBe(true);
      assertCopy(value, user.address);
    },
  );

  it('replaces an array, a Date or null with a plain object', () => {
    const user = users().create('user', { roles: { a: 1 }, joined: { b: 2 }, manager: { c: 3 } });
    assertCopy([{ a: 1 }, { b: 2 }, { c: 3 }], [user.roles, user.joined, user.manager]);
  });

  it('replaces without merging through replace, also at the root', () => {
    const address = { city: 'Paris' };
    assertCopy(address, users().create('user', { address: replace(address) }).address);
    assertCopy(address, users().create('user', replace(address)));
  });

  it('replaces the whole copy with an instance, also of a subclass', () => {
    class Admin extends User {}
    const admin = new Admin();
    assertCopy(admin, users().create('user', admin));
  });

  it('puts a ref in as it is, at any depth', () => {
    const boss = new User();
    const user = users().create('user', {
      manager: ref(boss),
      roles: [{ by: ref(boss) }, new Map([[ref(boss), new Set([ref(boss)])]])],
      address: replace({ owner: ref(boss) }),
    });
    const [[key, members]] = user.roles[1];
    for (const held of [user.manager, user.roles[0].by, key, ...members, user.address.owner]) {
      expect(held).toBe(boss);
    }
  });

  it('keeps the sharing within itself, and none with the next override', () => {
    const list = [];
    const user = users().create('user', { roles: list, address: { geo: list } }, { manager: list });
    expect(user.roles).toBe(user.address.geo);
    expect(user.manager).not.toBe(user.roles);
  });

  it('changes both places that hold one object', () => {
    const address = new Address();
    const copy = one({ home: address, work: address }).create('it', { home: { city: 'Paris' } });
    expect(copy.work.city).toBe('Paris');
  });

  it('applies from left to right, and a function gets the copy and its index', () => {
    const edit = (user, index) => {
      user.name += index;
    };
    const made = users().createMany('user', 2, { name: 'a' }, undefined, { name: 'b' }, edit);
    expect(made.map(({ name }) => name)).toEqual(['b0', 'b1']);
  });

  it('leaves the defaults of the next copy alone', () => {
    const registry = users();
    registry.create('user', { address: { geo: { lat: 9 } } }, (user) => user.roles.push('x'));
    assertCopy(new User(), registry.create('user'));
  });

  it('applies its keys in order, where one cuts a path that another has taken', () => {
    const ring = {};
    ring.next = ring;
    expect(one(ring).create('it', { next: { next: 1 }, added: true })).toEqual({
      next: 1,
      added: true,
    });

    const city = { name: 'Lyon' };
    const person = { home: { city } };
    const copy = one({ city, buyer: person, owner: person }).create('it', {
      city: { name: 'Paris' },
      buyer: { home: { city: { name: 'Nice' } } },
      owner: { home: { city: null } },
      added: true,
    });
    expect(copy.city).toEqual({ name: 'Nice' });
    expect(copy.buyer.home.city).toBe(null);
  });

  it('closes its cycles on the copy', () => {
    const override = { name: 'Self' };
    override.manager = override;
    const user = users().create('user', override);
    expect(user.manager).toBe(user);
  });

  it('ends where a cyclic override meets a cyclic template', () => {
    const template = { count: 0 };
    template.next = { count: 0, next: template };
    const override = { count: 1 };
    override.next = override;
    const copy = one(template).create('it', override);
    expect([copy.count, copy.next.count, copy.next.next === copy]).toEqual([1, 1, true]);
  });

  it('may be 100,000 levels deep', () => {
    const chain = (end) => Array.from({ length: 100_000 }).reduce((next) => ({ next }), end);
    let link = one(chain({ a: 1, b: 1 })).create('it', chain({ b: 2 }));
    while (link.next) link = link.next;
    expect(link).toEqual({ a: 1, b: 2 });
  });

  it('treats __proto__ and constructor as ordinary keys', () => {
    const text = '{"__proto__": {"polluted": 1}, "constructor": {"prototype": {"polluted": 1}}}';
    const user = users().create('user', JSON.parse(text), JSON.parse(text));
    expect(Object.getPrototypeOf(user)).toBe(User.prototype);
    expect(Object.keys(user).slice(-2)).toEqual(['__proto__', 'constructor']);
    expect([user.polluted, new User().polluted, {}.polluted]).toEqual(Array(3).fill(undefined));
  });

  it('does not merge into an object on the prototype', () => {
    class Styled {}
    Styled.prototype.style = { colour: 'red' };
    const copy = one(new Styled()).create('it', { style: { colour: 'blue' } });
    expect([copy.style.colour, Styled.prototype.style.colour]).toEqual(['blue', 'red']);
  });

  it("goes through a class's setter", () => {
    class Price {
      cents = 0;
      set euros(value) {
        this.cents = value * 100;
      }
    }
    expect({ ...one(new Price()).create('it', { euros: 2 }) }).toEqual({ cents: 200 });
  });

  it('keeps a shared value that it holds', () => {
    const db = { open: true };
    const registry = one({ db: { open: false } }, createCloner({ shared: { db } }));
    expect(registry.create('it', { db }).db).toBe(db);
  });
});

describe('INVALID_OVERRIDE', () => {
  const db = { host: 'a' };
  class Holder {
    config = db;
  }
  class Connection {
    host = 'a';
  }
  const connection = new Connection();

  it.each([
    ['a named value', { config: db }, { shared: { db } }],
    [
      'a shared field',
      new Holder(),
      { rules: [classRule(Holder, { fields: { config: 'share' } })] },
    ],
    [
      'a shared class',
      { config: connection },
      { rules: [classRule(Connection, { instances: 'share' })] },
    ],
  ])('stops a merge into %s', (_, template, options) => {
    const registry = one(template, createCloner(options));
    const merge = { config: { host: 'b' } };
    for (const action of [
      () => registry.create('it', merge),
      () => registry.derive('v', 'it', merge),
    ]) {
      expect(errorOf(action)).toMatchObject({ code: 'INVALID_OVERRIDE', path: 'config' });
    }
    expect([db.host, connection.host, registry.names()]).toEqual(['a', 'a', ['it']]);
    expect(registry.create('it', { config: replace({ host: 'b' }) }).config.host).toBe('b');
  });

  it('stops a merge into a ref, also that of a variant', () => {
    const registry = users().derive('managed', 'user', { manager: ref(db) });
    const merge = { manager: { host: 'b' } };
    expect(errorOf(() => registry.create('user', { manager: ref(db) }, merge)).path).toBe(
      'manager',
    );
    expect(errorOf(() => registry.create('managed', merge)).code).toBe('INVALID_OVERRIDE');
    expect(db.host).toBe('a');
  });

  it('stops a merge into the template, where a shallow copy function passes it on', () => {
    const registry = createRegistry().register('it', { a: { b: 1 } }, { copy: (t) => ({ ...t }) });
    expect(errorOf(() => registry.create('it', { a: { b: 2 } })).code).toBe('INVALID_OVERRIDE');
    expect(registry.create('it').a.b).toBe(1);
  });

  it.each([[5], ['text'], [null], [[]]])('stops %o in place of an object', (override) => {
    expect(errorOf(() => users().create('user', override)).code).toBe('INVALID_OVERRIDE');
  });

  it('stops a value for a getter without a setter', () => {
    class Total {
      get sum() {
        return 1;
      }
    }
    const error = errorOf(() => one({ total: new Total() }).create('it', { total: { sum: 2 } }));
    expect(error).toMatchObject({ code: 'INVALID_OVERRIDE', path: 'total.sum' });
  });
});

it.each([ref, replace])('refuses %o in a template, where it has no meaning', (marker) => {
  const error = errorOf(() => one({ db: marker({}) }));
  expect([error.path, error.message]).toEqual(['db', expect.stringContaining('for overrides')]);
});

it('gives the path of an uncopyable value in an override', () => {
  const error = errorOf(() => users().create('user', { address: { geo: [new WeakMap()] } }));
  expect(error).toMatchObject({ code: 'UNCOPYABLE', path: 'address.geo[0]' });
});

import { classRule, createCloner, createRegistry } from 'protoclone';
import { createSerializer } from 'protoclone/serialize';
import { expect, it, vi } from 'vitest';
import { errorOf } from '../error-of.js';

class OldUser {
  fullName = 'Ada';
}
class Person {}

const serializerFor = (type, options) =>
  createSerializer({
    cloner: createCloner({ rules: [classRule(type, { name: 'User', ...options })] }),
  });
const old = serializerFor(OldUser);
const rename = ({ fullName, ...rest }) => ({ name: fullName, ...rest });

it('opens a renamed class under the same name', () => {
  const person = serializerFor(Person).parse(old.stringify(new OldUser()));
  expect(person).toStrictEqual(Object.assign(new Person(), { fullName: 'Ada' }));
});

it('renames a field and adds one, over one version or two in one step', () => {
  const migrate = (data, from) => ({ ...(from < 2 ? rename(data) : data), roles: [] });
  const second = serializerFor(Person, { version: 2, migrate: rename });
  const third = serializerFor(Person, { version: 3, migrate });
  const first = old.stringify(new OldUser());
  const expected = Object.assign(new Person(), { name: 'Ada', roles: [] });
  expect(third.parse(first)).toStrictEqual(expected);
  expect(third.parse(second.stringify(second.parse(first)))).toStrictEqual(expected);
  expect(third.roundTrip(expected)).toStrictEqual(expected);
});

it('migrates an instance once that is held twice and in a cycle, before afterCopy', () => {
  const [ada, bob] = [new OldUser(), Object.assign(new OldUser(), { fullName: 'Bob' })];
  Object.assign(ada, { friend: bob, self: ada });
  bob.friend = ada;
  const migrate = vi.fn(rename);
  const greetings = [];
  const afterCopy = (user) => greetings.push(user.friend.name);
  const [first, index] = serializerFor(Person, { version: 2, migrate, afterCopy }).parse(
    old.stringify([ada, new Map([[ada, bob]])]),
  );
  expect(migrate).toHaveBeenCalledTimes(2);
  expect(first.self).toBe(first);
  expect(index.get(first).friend).toBe(first);
  expect(greetings).toEqual(['Ada', 'Bob']);
});

it('migrates fields to a codec, and back', () => {
  const codec = {
    encode: (person) => person.name,
    decode: (name) => Object.assign(new Person(), { name }),
  };
  const second = serializerFor(Person, {
    version: 2,
    ...codec,
    migrate: ({ fullName }) => fullName,
  });
  const third = serializerFor(Person, { version: 3, migrate: (name) => ({ nick: name }) });
  const person = second.parse(old.stringify(new OldUser()));
  expect([person.name, third.parse(second.stringify(person)).nick]).toEqual(['Ada', 'Ada']);
});

it('migrates the templates and variants of a saved registry', () => {
  const text = old.save(
    createRegistry().register('user', new OldUser()).derive('bob', 'user', { fullName: 'Bob' }),
  );
  const registry = serializerFor(Person, { version: 2, migrate: rename }).load(text);
  expect(registry.create('bob')).toStrictEqual(Object.assign(new Person(), { name: 'Bob' }));
});

it.each([
  ['newer data', 'VERSION', { version: 3 }, { version: 2, migrate: rename }],
  ['older data with no migrate', 'VERSION', {}, { version: 2 }],
  ['fields where a codec is expected', 'VERSION', {}, { encode: String, decode: Object }],
  ['a migrate that returns nothing', 'RULE_FAILED', {}, { version: 2, migrate() {} }],
  ['a migrate that throws', 'RULE_FAILED', {}, { version: 2, migrate: (data) => data.a.b }],
])('refuses %s', (_, code, before, after) => {
  const text = serializerFor(OldUser, before).stringify({ owner: new OldUser() });
  expect(errorOf(() => serializerFor(Person, after).parse(text))).toMatchObject({
    code,
    path: 'owner',
  });
});

it('opens an instance whose afterCopy files it in the WeakMap of its class', () => {
  const visits = new WeakMap();
  class Member {
    name = 'Ada';
    constructor() {
      visits.set(this, []);
    }
    visit() {
      return visits.get(this).push(1);
    }
  }
  const text = '{"protoclone":1,"json":{"$:class":"User","name":"Ada"}}';
  const filing = serializerFor(Member, { afterCopy: (copy) => visits.set(copy, []) });
  expect([filing.parse(text).visit(), filing.stringify(new Member())]).toEqual([1, text]);
  expect(errorOf(() => serializerFor(Member).parse(text)).code).toBe('VERSION');
});

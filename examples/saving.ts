// Saves a registry, changes the class, and loads what was saved.
import assert from 'node:assert/strict';
import { classRule, createCloner, createRegistry } from 'protoclone';
import { createSerializer } from 'protoclone/serialize';

class Contact {
  id = 0;
  fullName = 'Ada Lovelace';
  since = new Date('2026-01-31');
}

const cloner = createCloner({ rules: [classRule(Contact, { name: 'Contact' })] });
const contacts = createRegistry({ cloner })
  .register('contact', new Contact())
  .derive('engineer', 'contact', { fullName: 'Grace Hopper' });

const text = createSerializer({ cloner }).save(contacts);
console.log(text);

class Person {
  id = 0;
  given = '';
  family = '';
  since = new Date(0);
}

const personRule = classRule(Person, {
  name: 'Contact',
  version: 2,
  migrate({ fullName, ...rest }) {
    const [given, family] = fullName.split(' ');
    return { ...rest, given, family };
  },
});

const { load } = createSerializer({ cloner: createCloner({ rules: [personRule] }) });
const people = load<{ contact: Person; engineer: Person }>(text, {
  contact: { fresh: ({ sequence }) => ({ id: sequence }) },
});

const engineer = people.create('engineer');
assert.deepEqual([engineer instanceof Person, engineer.id, engineer.family], [true, 1, 'Hopper']);

// Saves a registry, changes the class, and loads what was saved.
import assert from 'node:assert/strict';
import { classRule, createCloner, createRegistry } from 'protoclone';
import { createSerializer } from 'protoclone/serialize';

// The first release of a program.
class Contact {
  fullName = 'Ada Lovelace';
  since = new Date('2026-01-31');
}

const before = createCloner({ rules: [classRule(Contact, { name: 'Contact' })] });
const text = createSerializer({ cloner: before }).save(
  createRegistry({ cloner: before })
    .register('contact', new Contact())
    .derive('engineer', 'contact', { fullName: 'Grace Hopper' }),
);
console.log(text);

// The second release renames the class, splits one field and adds another.
class Person {
  get initials() {
    return this.given[0] + this.family[0];
  }
}

const rule = classRule(Person, {
  name: 'Contact',
  version: 2,
  migrate({ fullName, ...rest }) {
    const [given, family] = fullName.split(' ');
    return { given, family, ...rest, tags: [] };
  },
});
const loaded = createSerializer({ cloner: createCloner({ rules: [rule] }) }).load(text);

const engineer = loaded.create('engineer');
assert.equal(engineer.initials, 'GH');
console.log(engineer);

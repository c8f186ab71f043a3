// Runs on the build that `npm ci` makes: the registry is the CommonJS one, and all else is the source.
import { createRequire } from 'node:module';
import { registerConfig } from 'protoclone/class-transformer';
import { createSerializer } from 'protoclone/serialize';
import { assertCopyable, checkRegistry } from 'protoclone/testing';
import { expect, it } from 'vitest';

const other = createRequire(import.meta.url)('../../dist/index.cjs');

class Order {
  id = 0;
  placed = new Date(0);
  lines = new Map([['anvil', [1]]]);
}

const cloner = other.createCloner({ rules: [other.classRule(Order, { name: 'Order' })] });

it("takes a cloner and a registry of the package's other build", () => {
  const fresh = ({ sequence }) => ({ id: sequence });
  const registry = other.createRegistry({ cloner }).register('order', new Order(), { fresh });
  for (const id of [7, 8]) {
    const config = { first: { extends: 'order', value: { id } }, plain: { class: 'Order' } };
    registerConfig(registry, config, { classes: { Order }, reload: true, strict: true });
  }
  checkRegistry(registry, { seed: 1 });
  assertCopyable(() => new Order(), { cloner });
  expect([registry.create('order').id, registry.create('first').id]).toEqual([1, 8]);
  const { save, load } = createSerializer({ cloner });
  expect(load(save(registry)).createMany('plain', 200).pop()).toStrictEqual(new Order());
});

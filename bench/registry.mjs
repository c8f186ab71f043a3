import { deepStrictEqual } from 'node:assert';
import { Factory } from 'fishery';
import { createCloner, createRegistry } from 'protoclone';
import { invoiceMessage } from './domain.mjs';
import { measure } from './measure.mjs';

const user = (id) => ({
  id,
  name: 'Ada',
  roles: ['reader'],
  address: { street: 'Main Street', city: 'Springfield', geo: { lat: 1.5, lng: 2.5 } },
  preferences: { theme: 'dark', newsletter: false },
});

/** What the registry adds to a compiled template, and overrides beside fishery's. */
export function registrySpeed() {
  const compiled = createCloner().compile(invoiceMessage());
  const registry = createRegistry()
    .register('message', invoiceMessage())
    .derive('reminder', 'message', { sender: 'reminders' })
    .register('user', user(0), { fresh: ({ sequence }) => ({ id: sequence }) });
  const factory = Factory.define(({ sequence }) => user(sequence));
  const override = () => ({ address: { city: 'Paris' } });
  deepStrictEqual(registry.create('user', override()), factory.build(override()));
  return measure({
    compile: () => compiled(),
    create: () => registry.create('message'),
    variant: () => registry.create('reminder'),
    override: () => registry.create('user', override()),
    fishery: () => factory.build(override()),
  });
}

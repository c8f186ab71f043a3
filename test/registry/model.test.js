import fc from 'fast-check';
import { createCloner, createRegistry, each, ref, replace, valueRule } from 'protoclone';
import {
  assertCopy,
  checkCloneLaws,
  checkRegistry,
  compareCopy,
  objectGraph,
} from 'protoclone/testing';
import { expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { runs } from '../runs.js';

/** The registry as the manual tells it, in the plainest way. An alias is a string. */
class Model {
  own = new Map();

  constructor(parent) {
    this.parent = parent;
  }

  binding(name) {
    return this.own.get(name) ?? this.parent?.binding(name);
  }

  trail(name) {
    const trail = [name];
    for (
      let next = this.binding(name);
      typeof next === 'string' && !trail.includes(next);
      next = this.binding(next)
    ) {
      trail.push(next);
    }
    return trail;
  }

  entry(name) {
    const binding = this.binding(this.trail(name).at(-1));
    return typeof binding === 'object' ? binding : undefined;
  }

  /** Returns the code of the error to expect, or else binds the name. */
  bind(name, needed, make) {
    if (this.own.has(name)) return 'DUPLICATE_NAME';
    if (needed !== undefined && !this.entry(needed)) return 'UNKNOWN_NAME';
    this.own.set(name, make());
  }
}

const allNames = ['a', 'b', '__proto__', 'toString'];
const names = fc.constantFrom(...allNames);
const steps = fc.record({
  action: fc.constantFrom(
    'register',
    'register',
    'registerLazy',
    'derive',
    'alias',
    'child',
    'unregister',
    'create',
    'create',
  ),
  scope: fc.nat(),
  name: names,
  other: names,
  graph: objectGraph({ maxNodes: 5 }),
  level: fc.option(fc.nat(9), { nil: undefined }),
});

function wreck(copy) {
  copy.settings.level = 'wrecked';
  copy.settings.list.push('wrecked');
  for (const key of Reflect.ownKeys(copy.graph)) Reflect.deleteProperty(copy.graph, key);
  Reflect.defineProperty(copy.graph, 'wrecked', { value: true });
}

const fresh = ({ sequence }) => ({ id: sequence });
const overrideOf = (level) => (level === undefined ? {} : { settings: { level } });
const templateOf = ({ graph, level }, id) => ({ id, graph, settings: { level, list: [] } });

function perform({ action, name, other, graph, level }, real, model) {
  const outcome = (code, call) => (code ? expect(errorOf(call).code).toBe(code) : call());
  if (action === 'register' || action === 'registerLazy') {
    const entry = { graph, level, counter: { last: 0 } };
    const template = action === 'register' ? templateOf(entry, 0) : () => templateOf(entry, 0);
    outcome(
      model.bind(name, undefined, () => entry),
      () => real[action](name, template, { fresh }),
    );
  } else if (action === 'derive') {
    const base = model.entry(other);
    const code = model.bind(name, other, () => ({ ...base, level: level ?? base.level }));
    outcome(code, () => real.derive(name, other, overrideOf(level)));
  } else if (action === 'alias') {
    const loops = !model.own.has(name) && model.trail(other).includes(name);
    outcome(loops ? 'INVALID_ARGUMENT' : model.bind(name, other, () => other), () =>
      real.alias(name, other),
    );
  } else if (action === 'unregister') {
    const had = model.own.has(name);
    const doomed = [...model.own.keys()].filter((own) => had && model.trail(own).includes(name));
    for (const own of doomed) model.own.delete(own);
    expect(real.unregister(name)).toBe(had);
  } else {
    const entry = model.entry(name);
    const copy = outcome(!entry && 'UNKNOWN_NAME', () => real.create(name, overrideOf(level)));
    if (!entry) return;
    assertCopy(templateOf({ ...entry, level: level ?? entry.level }, ++entry.counter.last), copy);
    wreck(copy);
  }
}

it('agrees with a model, with copies wrecked in between', () => {
  const property = fc.property(fc.array(steps, { maxLength: 40, size: 'max' }), (script) => {
    const scopes = [[createRegistry(), new Model()]];
    for (const step of script) {
      const [real, model] = scopes[step.scope % scopes.length];
      if (step.action === 'child') scopes.push([real.child(), new Model(model)]);
      else perform(step, real, model);
      for (const [each, itsModel] of scopes) {
        expect(new Set(each.names())).toEqual(
          new Set(allNames.filter((name) => itsModel.entry(name))),
        );
      }
    }
    checkRegistry(scopes.at(-1)[0], { numRuns: 1, seed: 1 });
  });
  fc.assert(property, runs(200, 1 / 200));
});

it.each([
  ['a template', (graph) => createRegistry().register('it', graph).create('it')],
  [
    'an override',
    (graph) =>
      createRegistry()
        .register('it', {})
        .create('it', { list: [graph] }).list[0],
  ],
  [
    'fresh',
    (graph) =>
      createRegistry()
        .register('it', {}, { fresh: () => ({ list: [graph] }) })
        .create('it').list[0],
  ],
  [
    'a variant',
    (graph) =>
      createRegistry()
        .register('it', {})
        .derive('v', 'it', { list: [graph] })
        .create('v').list[0],
  ],
  [
    'a variant of a lazy base',
    (graph) =>
      createRegistry()
        .registerLazy('it', () => ({ graph }))
        .derive('v', 'it', { more: 1 })
        .create('v').graph,
  ],
])('keeps the five laws for a graph in %s', (_, copy) => {
  checkCloneLaws(copy, runs(150, 1 / 100));
});

class Person {
  name = 'new';
  role = 'reader';
  home = { city: 'Lyon' };
}

const singleton = { shared: true };
const places = fc.constantFrom(
  {},
  { role: 'admin' },
  { home: { city: 'Paris' }, tags: ['a'] },
  null,
  Object.assign(new Person(), { name: 'given' }),
  replace({ name: 'replaced' }),
);
const plainOverrides = fc.record(
  {
    id: fc.nat(3),
    owner: places,
    buyer: places,
    twin: places,
    extra: fc.constantFrom([{}], ref(singleton)),
  },
  { requiredKeys: [] },
);
const overrides = fc.oneof(
  plainOverrides,
  plainOverrides.map((override) => each(({ index }) => ({ ...override, note: index }))),
);
const worlds = fc.record({
  method: fc.constantFrom('register', 'registerLazy', 'registerChecked', 'registerFactory'),
  usesOwner: fc.boolean(),
  freshness: fc.nat(3),
  isUpdated: fc.boolean(),
});

function worldOf({ method, usesOwner, freshness, isUpdated }, variants = []) {
  const order = () => {
    const buyer = new Person();
    return { id: 0, owner: null, buyer, twin: buyer };
  };
  const freshOrder = [
    undefined,
    ({ sequence }) => ({ id: sequence, owner: { name: `fresh ${sequence}` } }),
    ({ sequence }) => ({ buyer: new Person(), added: sequence }),
    ({ create }) => ({ owner: create('person'), twin: { role: 'twin' } }),
  ][freshness];
  const registry = createRegistry().register('person', new Person(), {
    fresh: ({ sequence }) => ({ name: `person ${sequence}` }),
  });
  registry[method]('order', method === 'register' ? order() : order, {
    fresh: freshOrder,
    uses: usesOwner ? { owner: 'person' } : undefined,
  });
  variants.forEach((override, index) => {
    registry.derive(`variant ${index + 1}`, index ? `variant ${index}` : 'order', override);
  });
  if (isUpdated) registry.update('order', { ...order(), version: 2 });
  return registry.alias('last', variants.length > 0 ? `variant ${variants.length}` : 'order');
}

const cloner = createCloner({ shared: { singleton } });
const lists = fc.array(overrides, { maxLength: 3 });

it('makes a variant as its base with the overrides', () => {
  const property = fc.property(worlds, lists, lists, (world, variants, given) => {
    const expected = worldOf(world).createMany('order', 2, ...variants, ...given);
    assertCopy(expected, worldOf(world, variants).createMany('last', 2, ...given), { cloner });
  });
  fc.assert(property, runs(1500, 1 / 20));
});

it('lets two results share nothing but what is shared on purpose', async () => {
  const property = fc.asyncProperty(worlds, lists, lists, async (world, variants, given) => {
    const registry = worldOf(world, variants);
    const pool = registry.pool('last', { size: 1, reset: 'template' });
    const first = registry.create('last', ...given);
    for (const other of [
      registry.create('last', ...given),
      await registry.persist('last', ...given),
      pool.acquireWith(...given),
    ]) {
      const leaks = compareCopy(first, other, { cloner }).filter(({ law }) => law !== 'equal');
      expect(leaks).toEqual([]);
    }
  });
  await fc.assert(property, runs(300, 1 / 100));
});

it('is changed by neither a failed call nor a child', async () => {
  const fail = () => JSON.parse('');
  const calls = fc.constantFrom(
    (registry) => errorOf(() => registry.create('last', fail)),
    (registry) =>
      errorOf(() => registry.createMany('last', 3, (_, index) => index === 2 && fail())),
    (registry) =>
      errorOf(() =>
        registry.create(
          'last',
          each(({ createMany }) => createMany('person', 2) && fail()),
        ),
      ),
    (registry) =>
      expect(registry.persistMany('last', 2, (_, index) => index && fail())).rejects.toThrow(),
    (registry) => errorOf(() => registry.update('order', { cache: new WeakMap() })),
    (registry) =>
      errorOf(() => registry.pool('last', { size: 1, reset: 'template' }).acquireWith(fail)),
    (registry) => errorOf(() => registry.child().update('order', {})),
    (registry) => checkRegistry(registry, { numRuns: 1, seed: 1 }),
    (registry) => {
      const child = registry
        .child()
        .register('person', { name: 'shadow' })
        .update('person', { name: 'updated' });
      child.resetSequence('last');
      child.create('last');
    },
  );
  const property = fc.asyncProperty(
    worlds,
    lists,
    fc.array(calls),
    async (world, variants, script) => {
      const registry = worldOf(world, variants);
      for (const call of script) await call(registry);
      const copiesOf = (from) => [from.create('last'), from.create('person')];
      assertCopy(copiesOf(worldOf(world, variants)), copiesOf(registry), { cloner });
    },
  );
  await fc.assert(property, runs(200, 1 / 200));
});

it('merges alike on the fast path, cold and hot, and on the general one', () => {
  const keys = fc.constantFrom('a', 'b', 'c', 'k0', '__proto__', 'constructor');
  const values = fc.oneof(
    fc.constantFrom(1, null, undefined, [], new Date(1), [{ a: 1, b: [] }], {
      [Symbol.for('a')]: [],
    }),
    objectGraph({ maxNodes: 3 }).map((graph) => [graph]),
  );
  const { patch } = fc.letrec((tie) => ({
    patch: fc.dictionary(keys, fc.oneof({ maxDepth: 3 }, values, tie('patch')), {
      maxKeys: 2,
      noNullPrototype: true,
    }),
  }));
  // A value rule turns the fast path off.
  const general = createCloner({ rules: [valueRule(() => false, { instances: 'share' })] });
  const graphs = objectGraph({
    kinds: ['object', 'array', 'instance', 'protoKey', 'hiddenKey'],
    maxNodes: 8,
  });
  const property = fc.property(graphs, patch, patch, (graph, first, second) => {
    const [fast, slow] = [undefined, general].map((using) =>
      createRegistry({ cloner: using }).register('it', { a: graph, b: { a: 0, b: 0 }, c: 0 }),
    );
    const expected = slow.create('it', first, second);
    assertCopy(expected, fast.create('it', first, second));
    fast.createMany('it', 100, { b: {} }, { a: {} });
    assertCopy(expected, fast.create('it', first, second));
  });
  fc.assert(property, runs(600, 1 / 50));
});

import fc from 'fast-check';
import { createRegistry } from 'protoclone';
import { assertCopy, checkCloneLaws, checkRegistry, objectGraph } from 'protoclone/testing';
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

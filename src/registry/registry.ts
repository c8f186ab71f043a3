import {
  aCountFrom,
  aFunction,
  check,
  checkOptions,
  type Expectation,
} from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { callNow } from '../errors/user-function.js';
import type { Bag } from '../kinds/reflection.js';
import { holdOverride } from '../overrides/values.js';
import { aCloner, settingsOf } from '../rules/options.js';
import { Entry } from './entry.js';
import { createPool } from './pool.js';
import { Scope } from './scope.js';
import type { Description, EntryOptions, PoolOptions, Registry, RegistryOptions } from './types.js';
import { buildVariant } from './variant.js';

type Options = EntryOptions<unknown>;

const scopeKey: symbol = Symbol.for('protoclone.scope');

const aRegistry: Expectation = [
  (value) => scopeKey in Object(value),
  'a registry from createRegistry',
];

export function scopeOf(registry: object): Scope {
  check('registry', registry, aRegistry);
  return (registry as Bag)[scopeKey] as Scope;
}

function createOne(scope: Scope, entry: Entry, overrides: unknown[], index: number): unknown {
  if (entry.isBare && overrides.length === 0) return entry.snapshot().copier.copy();
  if (entry.fresh.length === 0) return entry.create(overrides, 0, index);
  const counter = scope.counterFor(entry);
  const sequence = ++counter.last;
  try {
    return entry.create(overrides, sequence, index);
  } catch (error) {
    // Not if a copy made in the meantime has the next number, which would then be given twice.
    if (counter.last === sequence) counter.last--;
    throw error;
  }
}

function createMany(scope: Scope, entry: Entry, count: number, overrides: unknown[]): unknown[] {
  check('count', count, aCountFrom(0));
  const { maxNodes } = scope.settings;
  if (count > maxNodes) {
    throw new CloneError('LIMIT', `count is over ${maxNodes}.\nRaise maxNodes.`);
  }
  const counter = scope.counterFor(entry);
  const before = counter.last;
  const copies: unknown[] = [];
  try {
    while (copies.length < count) copies.push(createOne(scope, entry, overrides, copies.length));
  } catch (error) {
    if (counter.last === before + copies.length) counter.last = before;
    throw error;
  }
  return copies;
}

function describe(scope: Scope, name: string): Description {
  const { built, isLazy, base } = scope.resolve(name);
  const binding = scope.lookUp(name)?.[0];
  return {
    name,
    type: built?.type as Description['type'],
    lazy: isLazy,
    ...(typeof binding === 'string' ? { aliasOf: binding } : base && { derivedFrom: base.name }),
  };
}

export function registryOn(scope: Scope): Registry {
  const { settings } = scope;
  const add = (name: string, make: () => Entry): object => {
    scope.bind(name, make);
    return registry;
  };
  const registry = {
    [scopeKey]: scope,
    register: (name: string, template: unknown, options: Options = {}) =>
      add(
        name,
        () => new Entry(scope, name, (entry) => entry.take(template, settings), options, false),
      ),
    registerLazy(name: string, build: () => unknown, options: Options = {}) {
      check('build', build, aFunction);
      const take = (entry: Entry) => entry.take(callNow(name, 'builder', build), settings);
      return add(name, () => new Entry(scope, name, take, options, true));
    },
    derive: (name: string, baseName: string, overrides: unknown, options: Options = {}) =>
      add(name, () => {
        const base = scope.resolve(baseName);
        const isLazy = !base.built;
        const held = isLazy ? holdOverride(overrides, settings) : overrides;
        const build = (entry: Entry) => buildVariant(entry, base, held);
        return new Entry(scope, name, build, options, isLazy, { name: baseName, entry: base });
      }),
    alias(name: string, target: string) {
      scope.alias(name, target);
      return registry;
    },
    unregister: (name: string) => scope.unbind(name),

    create: (name: string, ...overrides: unknown[]) =>
      createOne(scope, scope.resolve(name), overrides, 0),
    createMany: (name: string, count: number, ...overrides: unknown[]) =>
      createMany(scope, scope.resolve(name), count, overrides),
    provider(name: string) {
      const entry = scope.resolve(name);
      return (...overrides: unknown[]) => createOne(scope, entry, overrides, 0);
    },
    pool(name: string, options: PoolOptions<unknown>) {
      const entry = scope.resolve(name);
      return createPool(name, (count) => createMany(scope, entry, count, []), options);
    },

    has: (name: string) => !!scope.follow(name)[1],
    names: () => scope.names(),
    describe: (name: string) => describe(scope, name),
    child: () => registryOn(new Scope(settings, scope)),
    pick(...names: string[]) {
      for (const name of names) scope.resolve(name);
      return registryOn(new Scope(settings, scope, new Set(names)));
    },
    seal() {
      scope.isSealed = true;
      return registry;
    },
    resetSequences: () => scope.resetSequences(),
  };
  return registry as unknown as Registry;
}

/**
 * A registry of templates. Names and types grow along the chain of calls, or are declared up front
 * for registration across modules.
 *
 * @example
 * const prototypes = createRegistry().register('user', { name: 'Ada', roles: ['reader'] });
 * const user = prototypes.create('user', { name: 'Grace' });
 *
 * const declared = createRegistry<{ invoice: Invoice }>();
 */
export function createRegistry(options?: RegistryOptions): Registry;
export function createRegistry<Templates extends object>(
  options?: RegistryOptions,
): Registry<Templates, keyof Templates & string>;
export function createRegistry(options: RegistryOptions = {}): Registry {
  checkOptions('createRegistry', options, { cloner: aCloner });
  return registryOn(new Scope(settingsOf(options.cloner)));
}

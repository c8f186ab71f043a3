import { aFunction, check, checkOptions, type Expectation } from '../errors/arguments.js';
import { callNow } from '../errors/user-function.js';
import { copiesOf, copyOf } from '../overrides/markers.js';
import { holdOverride } from '../overrides/values.js';
import { aCloner, settingsOf } from '../rules/options.js';
import { buildChecked } from './checked.js';
import { create, createMany, createOne, persistMany, startBuild } from './create.js';
import { type Definition, type Options, once, readOptions } from './definition.js';
import { type Base, Entry } from './entry.js';
import { type Internals, internalsKey } from './internals.js';
import { createPool } from './pool.js';
import { registerListings } from './register-listings.js';
import { Scope } from './scope.js';
import { withSequencesKept } from './sequences.js';
import { Factory, Snapshot } from './template.js';
import type { Description, PoolOptions, Registry, RegistryOptions } from './types.js';
import { snapshotSource, update } from './update.js';

function describe(scope: Scope, name: string): Description {
  const entry = scope.resolve(name);
  const { base } = entry;
  const binding = scope.lookUp(name)?.[0];
  return {
    name,
    type: (entry.compiled && entry.pipeline().whole?.type) as Description['type'],
    lazy: entry.definition.isLazy ?? false,
    ...(typeof binding === 'string' ? { aliasOf: binding } : base && { derivedFrom: base.name }),
  };
}

const aWholeNumber: Expectation = [Number.isSafeInteger, 'a whole number'];

/** A reset is often passed as a callback, and then gets a test's context, or an index and a list. */
function firstNumber(first: unknown, list: unknown): number {
  if (typeof first !== 'number' || Array.isArray(list)) return 1;
  check('The first number of a sequence', first, aWholeNumber);
  return first;
}

export function registryOn(scope: Scope): Registry {
  const { settings } = scope;
  const add = (
    name: string,
    options: Options,
    define: () => Omit<Definition, 'options'> & { base?: Base },
  ): object => {
    scope.bind(name, () => {
      const checked = readOptions(name, options);
      const { template, override, isLazy = false, base } = define();
      return new Entry(scope, name, { template, override, isLazy, options: checked }, base);
    });
    return registry;
  };
  const registry = {
    [internalsKey]: {
      scope,
      registerListings,
      startBuild,
      create,
      withSequencesKept,
    } satisfies Internals,
    register: (name: string, template: unknown, options: Options = {}) =>
      add(name, options, () => ({ template: snapshotSource(name, template, settings) })),
    registerLazy(name: string, build: () => unknown, options: Options = {}) {
      check('build', build, aFunction);
      const template = once(
        (copy) => new Snapshot(name, callNow(name, 'builder', build), settings, copy),
      );
      return add(name, options, () => ({ template, isLazy: true }));
    },
    registerChecked(name: string, build: () => unknown, options: Options = {}) {
      check('build', build, aFunction);
      return add(name, options, () => ({
        template: snapshotSource(name, ...buildChecked(name, build, settings)),
      }));
    },
    registerFactory(name: string, build: (context: never) => unknown, options: Options = {}) {
      check('build', build, aFunction);
      return add(name, options, () => ({ template: once(() => new Factory(build, settings)) }));
    },
    derive: (name: string, baseName: string, overrides: unknown, options: Options = {}) =>
      add(name, options, () => {
        const entry = scope.resolve(baseName);
        const override = holdOverride(overrides, entry.compiled?.whole?.settings ?? settings);
        return { override, base: { name: baseName, entry }, isLazy: !entry.compiled };
      }),
    alias(name: string, target: string) {
      scope.alias(name, target);
      return registry;
    },
    update(name: string, template: unknown) {
      update(scope, name, template);
      return registry;
    },
    unregister: (name: string) => scope.unbind(name),

    create: (name: string, ...overrides: unknown[]) =>
      createOne(scope, scope.resolve(name), overrides),
    createMany: (name: string, count: number, ...overrides: unknown[]) =>
      createMany(scope, scope.resolve(name), count, overrides),
    persist: async (name: string, ...overrides: unknown[]) =>
      (await persistMany(scope, scope.resolve(name), 1, overrides))[0],
    persistMany: async (name: string, count: number, ...overrides: unknown[]) =>
      persistMany(scope, scope.resolve(name), count, overrides),
    copyOf,
    copiesOf,
    provider(name: string) {
      const entry = scope.resolve(name);
      return (...overrides: unknown[]) => createOne(scope, entry, overrides);
    },
    pool: (name: string, options: PoolOptions<unknown>) =>
      createPool(scope, scope.resolve(name), options),

    has: (name: string) => !!scope.follow(name)[1],
    names: () => scope.names(),
    describe: (name: string) => describe(scope, name),
    child: () => registryOn(new Scope(settings, scope)),
    pick(...names: string[]) {
      for (const name of names) scope.resolve(name);
      return registryOn(new Scope(settings, scope, new Set(names)));
    },
    seal() {
      for (const name of scope.names()) scope.checkUses(scope.resolve(name));
      scope.isSealed = true;
      return registry;
    },
    resetSequence: (name: string, first?: unknown, list?: unknown) =>
      void scope.resetSequence(scope.resolve(name).origin, firstNumber(first, list)),
    resetSequences: (first?: unknown, _index?: unknown, list?: unknown) =>
      scope.resetSequences(firstNumber(first, list)),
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

import { aFunction, check, checkOptions } from '../errors/arguments.js';
import { callNow } from '../errors/user-function.js';
import { holdOverride } from '../overrides/values.js';
import { aCloner, settingsOf } from '../rules/options.js';
import { adopt } from './adopt.js';
import { buildChecked } from './checked.js';
import { createMany, createObserved, createOne } from './create.js';
import { type Definition, Entry, type Options, readOptions } from './entry.js';
import { type Internals, internalsKey } from './internals.js';
import { persistMany } from './persist.js';
import { createPool } from './pool.js';
import { Scope } from './scope.js';
import { withSequencesKept } from './sequences.js';
import { Snapshot } from './snapshot.js';
import type { Description, PoolOptions, Registry, RegistryOptions } from './types.js';
import { templateSource, update } from './update.js';

function describe(scope: Scope, name: string): Description {
  const entry = scope.resolve(name);
  const { base, isLazy = false } = entry.definition;
  const binding = scope.lookUp(name)?.[0];
  return {
    name,
    type: (entry.built && entry.recipe().whole?.type) as Description['type'],
    lazy: isLazy,
    ...(typeof binding === 'string' ? { aliasOf: binding } : base && { derivedFrom: base.name }),
  };
}

export function registryOn(scope: Scope): Registry {
  const { settings } = scope;
  const add = (
    name: string,
    options: Options,
    define: () => Omit<Definition, 'options'>,
  ): object => {
    scope.bind(name, () => {
      const checked = readOptions(options);
      const { source, base, isLazy } = define();
      return new Entry(scope, name, { source, base, isLazy, options: checked });
    });
    return registry;
  };
  const registry = {
    [internalsKey]: { scope, adopt, createObserved, withSequencesKept } satisfies Internals,
    register: (name: string, template: unknown, options: Options = {}) =>
      add(name, options, () => ({ source: templateSource(name, template, settings) })),
    registerLazy(name: string, build: () => unknown, options: Options = {}) {
      check('build', build, aFunction);
      const take = (copy: Options['copy']): Snapshot =>
        new Snapshot(name, callNow(name, 'builder', build), settings, copy);
      return add(name, options, () => ({ source: { sort: 'template', take }, isLazy: true }));
    },
    registerChecked(name: string, build: () => unknown, options: Options = {}) {
      check('build', build, aFunction);
      return add(name, options, () => ({
        source: templateSource(name, ...buildChecked(name, build, settings)),
      }));
    },
    registerFactory(name: string, build: (context: never) => unknown, options: Options = {}) {
      check('build', build, aFunction);
      return add(name, options, () => ({ source: { sort: 'factory', build } }));
    },
    derive: (name: string, baseName: string, overrides: unknown, options: Options = {}) =>
      add(name, options, () => {
        const entry = scope.resolve(baseName);
        const override = holdOverride(overrides, entry.built?.whole?.settings ?? settings);
        return {
          source: { sort: 'variant', override },
          base: { name: baseName, entry },
          isLazy: !entry.built,
        };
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
    resetSequence: (name: string) => void scope.resetSequence(scope.resolve(name).origin),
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

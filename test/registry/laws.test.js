// The laws of the registry, over random registries with rules, hooks, relations, variants and scopes.
import fc from 'fast-check';
import { CloneError } from 'protoclone';
import { expect, it } from 'vitest';
import { runs } from '../runs.js';
import {
  build,
  overrideOf,
  overrides,
  print,
  programs,
  templateOf,
  templates,
} from './programs.js';

const holds = (...parts) => fc.assert(fc.asyncProperty(...parts), runs(150, 0.01));

/** What a call gives, in a form to compare: its printed result, or its error's code. */
async function outcomeOf(action) {
  try {
    return print(await action());
  } catch (error) {
    if (!(error instanceof CloneError)) throw error;
    return error.code;
  }
}

// The exception is a rule that reads what the variant sets. It gets the variant's values: see pipeline.test.js.
it('makes a variant as its base with the override', () =>
  holds(programs, overrides, overrides, async (program, fixed, given) => {
    const [one, other] = [build(program), build(program)];
    const ofVariant = () =>
      one.registry
        .derive('variant', one.name, overrideOf(fixed, one))
        .create('variant', overrideOf(given, one));
    const ofBase = () =>
      other.registry.create(other.name, overrideOf(fixed, other), overrideOf(given, other));
    const [expected, actual] = [await outcomeOf(ofBase), await outcomeOf(ofVariant)];
    // `derive` tries its override on the template, and cannot know that each copy will lose the shared service.
    const isServiceReplaced = program.entries.some(
      ({ fresh, override }) => 'service' in { ...fresh, ...override.patch },
    );
    fc.pre(!(isServiceReplaced && fixed.patch.service && !one.registry.has('variant')));
    expect(actual).toBe(expected);
  }));

it('lends from a pool what create gives, new or reset to its template', () =>
  holds(
    programs,
    overrides,
    overrides,
    fc.constantFrom(undefined, 'template'),
    async (program, earlier, given, reset) => {
      const [one, other] = [build(program), build(program)];
      const expected = await outcomeOf(() =>
        other.registry.create(other.name, overrideOf(given, other)),
      );
      const lend = () => {
        const pool = one.registry.pool(one.name, { size: reset ? 1 : 0, reset });
        if (reset) {
          try {
            pool.release(pool.acquireWith(overrideOf(earlier, one)));
          } catch {
            // A call that fails must leave the pool as it was, too.
          }
          one.registry.resetSequences();
        }
        return pool.acquireWith(overrideOf(given, one));
      };
      expect(await outcomeOf(lend)).toBe(expected);
    },
  ));

it('lends an object that was built ahead as create gives it, but for its numbers', () =>
  holds(programs, overrides, async (program, given) => {
    const [one, other] = [build(program), build(program)];
    fc.pre((await outcomeOf(() => build(program).registry.create(one.name))).startsWith('#'));
    const pool = one.registry.pool(one.name, { size: 1 });
    const withoutNumbers = (text) => text.replace(/"(\w+)-\d+"/g, '$1');
    const expected = await outcomeOf(() =>
      other.registry.create(other.name, overrideOf(given, other)),
    );
    const actual = await outcomeOf(() => pool.acquireWith(overrideOf(given, one)));
    expect(withoutNumbers(actual)).toBe(withoutNumbers(expected));
  }));

it('persists what create gives, where the save returns its argument', () =>
  holds(programs, overrides, async (program, given) => {
    const [one, other] = [build(program), build(program)];
    const expected = await outcomeOf(() =>
      other.registry.create(other.name, overrideOf(given, other)),
    );
    expect(await outcomeOf(() => one.registry.persist(one.name, overrideOf(given, one)))).toBe(
      expected,
    );
  }));

it('makes the first copy, the thousandth and one without generated code alike', () =>
  fc.assert(
    fc.asyncProperty(programs, overrides, async (program, given) => {
      const copyOf = (world) =>
        outcomeOf(() => world.registry.create(world.name, overrideOf(given, world)));
      const hot = build(program);
      const first = await copyOf(hot);
      fc.pre(first.startsWith('#'));
      hot.registry.createMany(hot.name, 1000, overrideOf(given, hot));
      hot.registry.resetSequences();
      expect(await copyOf(hot)).toBe(first);
      expect(await copyOf(build(program, { codegen: false }))).toBe(first);
    }),
    runs(15, 0.0005),
  ));

it('acts after any updates as a registry that was built afresh', () =>
  holds(
    programs,
    fc.array(fc.tuple(fc.nat(), templates), { maxLength: 3 }),
    overrides,
    async (program, updates, given) => {
      const world = build(program);
      const entries = [...program.entries];
      for (const [choice, template] of updates) {
        const position = choice % entries.length;
        if (entries[position].base !== undefined) continue;
        // So that there is something compiled to go stale.
        await outcomeOf(() => world.registry.create(world.name));
        const update = () =>
          void world.homes[position].update(`t${position}`, templateOf(template, world));
        if ((await outcomeOf(update)) === print(undefined))
          entries[position] = { ...entries[position], template, isFactory: false };
      }
      const afresh = build({ ...program, entries });
      fc.pre(afresh.registry.names().join() === world.registry.names().join());
      world.registry.resetSequences();
      const copyOf = (one) =>
        outcomeOf(() => one.registry.create(one.name, overrideOf(given, one)));
      expect(await copyOf(world)).toBe(await copyOf(afresh));
    },
  ));

// Not so for persist, whose saved records keep their numbers.
it('is not changed by a call that fails', () =>
  holds(programs, overrides, async (program, given) => {
    const [one, other] = [build(program), build(program)];
    const { registry, name, homes } = one;
    const cache = new WeakMap();
    const failing = [
      () => registry.create(name, overrideOf(given, one), { cache }),
      () => registry.createMany(name, 3, (_, index) => index < 2 || registry.create('missing')),
      () => registry.derive('variant', name, { cache }),
      () => homes[0].update('t0', { cache }),
    ];
    for (const action of failing) expect(await outcomeOf(action)).toMatch(/^[A-Z_]+$/);
    expect(registry.names()).toEqual(other.registry.names());
    expect(await outcomeOf(() => registry.create(name))).toBe(
      await outcomeOf(() => other.registry.create(name)),
    );
  }));

it('writes into no template, no override and nothing shared', () =>
  holds(programs, overrides, async (program, given) => {
    const world = build(program);
    const { registry, name, handedOver } = world;
    const override = overrideOf(given, world);
    const before = print(handedOver);
    const { length } = handedOver;
    const first = await outcomeOf(() => registry.create(name));
    await outcomeOf(() => registry.createMany(name, 2, override));
    await outcomeOf(() => registry.persist(name, override));
    await outcomeOf(() => registry.derive('variant', name, override).create('variant'));
    for (const reset of [undefined, 'template', () => {}]) {
      await outcomeOf(() => {
        const pool = registry.pool(name, { size: 1, reset });
        pool.release(pool.acquireWith(override));
        return pool.acquireWith(override);
      });
    }
    expect(print(handedOver.slice(0, length))).toBe(before);
    registry.resetSequences();
    expect(await outcomeOf(() => registry.create(name))).toBe(first);
  }));

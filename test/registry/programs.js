// Random registries. Each is described by data, so that it can be built twice and shrunk.
import fc from 'fast-check';
import {
  belongsTo,
  classRule,
  copyHook,
  createCloner,
  createRegistry,
  each,
  hasMany,
  hasOne,
  idOf,
  ref,
  replace,
} from 'protoclone';

class Stamped {
  level = 0;
}

class Hooked {
  level = 0;
  [copyHook](context) {
    return context.copyInto(new Hooked());
  }
}

class Titled {
  set title(text) {
    this.level = `titled ${text}`;
  }
}

const classes = { Object, Stamped, Hooked, Titled };
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const someOf = (parts) => fc.record(parts, { requiredKeys: [] });

export const templates = fc.record({
  type: fc.constantFrom(...Object.keys(classes)),
  innerType: fc.constantFrom(...Object.keys(classes)),
  level: fc.nat(3),
  holdsInnerTwice: fc.boolean(),
  holdsService: fc.boolean(),
});

export function templateOf({ type, innerType, level, holdsInnerTwice, holdsService }, world) {
  const inner = Object.assign(new classes[innerType](), { level, tags: ['a'] });
  const template = Object.assign(new classes[type](), { id: 'none', level, inner });
  if (holdsInnerTwice) template.again = inner;
  if (holdsService) template.service = world.service;
  return template;
}

const leaves = someOf({
  level: fc.nat(9),
  title: fc.nat(9),
  tags: fc.array(fc.nat(3), { maxLength: 2 }),
});
const marked = (...markers) => fc.record({ marker: fc.constantFrom(...markers), value: leaves });
const single = fc.oneof(leaves, marked('ref', 'replace', 'copyOf'), fc.constant(null));
const patches = fc
  .subarray(
    [
      'level',
      'title',
      'inner',
      'again',
      'service',
      'used',
      'parent',
      'parentId',
      'ownerId',
      'children',
      'child',
    ],
    { maxLength: 3 },
  )
  .chain((keys) => {
    const byKey = {
      level: fc.nat(9),
      title: fc.nat(9),
      parentId: fc.nat(9),
      ownerId: fc.oneof(fc.nat(9), leaves, marked('copyOf')),
      children: fc.oneof(fc.array(leaves, { maxLength: 2 }), marked('copiesOf')),
    };
    return fc.record(Object.fromEntries(keys.map((key) => [key, byKey[key] ?? single])));
  });

export const overrides = fc.record({ patch: patches, isEach: fc.boolean() });

function patchOf(patch, { outside, registry }) {
  const byMarker = {
    ref: () => ref(outside),
    replace: (value) => replace({ ...value, id: 'replaced' }),
    copyOf: (value) => registry.copyOf('leaf', value),
    copiesOf: (value) => registry.copiesOf('leaf', 2, value),
  };
  const partOf = (part) =>
    part?.marker ? byMarker[part.marker](structuredClone(part.value)) : structuredClone(part);
  return Object.fromEntries(Object.entries(patch).map(([key, part]) => [key, partOf(part)]));
}

export function overrideOf({ patch, isEach }, world) {
  const override = patchOf(patch, world);
  world.handedOver.push(override);
  return isEach ? each(() => override) : override;
}

const relations = {
  used: (name) => name,
  parent: (name) => belongsTo(name, { foreignKey: 'parentId' }),
  ownerId: (name) => idOf(name),
  children: (name) => hasMany(name, { count: 2, foreignKey: 'parentId', inverse: 'parent' }),
  child: (name) => hasOne(name, { foreignKey: 'ownerId' }),
};

const entries = fc.record({
  template: templates,
  isFactory: fc.constantFrom(false, false, false, true),
  /** If this is given, the entry is a variant of an earlier one. */
  base: optional(fc.nat(9)),
  override: overrides,
  fresh: optional(patches),
  uses: fc.dictionary(fc.constantFrom(...Object.keys(relations)), fc.nat(9), { maxKeys: 2 }),
  hasAfterCreate: fc.boolean(),
  reuse: fc.boolean(),
  startsScope: fc.boolean(),
});

export const programs = fc.record({
  hasRule: fc.boolean(),
  entries: fc
    .array(entries, { minLength: 1, maxLength: 4 })
    .map(([first, ...rest]) => [{ ...first, base: undefined }, ...rest]),
});

function optionsOf({ fresh, uses, hasAfterCreate, reuse }, name, earlier, world) {
  const patch = fresh && overrideOf({ patch: fresh }, world);
  const relationAt = ([key, choice]) => [key, relations[key](earlier[choice % earlier.length])];
  return {
    reuse,
    persist: async (copy) => copy,
    uses: Object.fromEntries(Object.entries(uses).map(relationAt)),
    fresh: patch && (({ sequence }) => ({ id: `${name}-${sequence}`, ...patch })),
    afterCreate: hasAfterCreate
      ? (copy) => Object.assign(copy, { seen: [copy.level, copy.parentId] })
      : undefined,
  };
}

/** Builds a program's registry. `name` is its last entry, and `handedOver` all that the registry was given. */
export function build({ hasRule, entries }, clonerOptions) {
  const [service, outside] = [{ id: 'service' }, { id: 'outside' }];
  const afterCopy = (copy) => Object.assign(copy, { level: 'stamped' });
  const rules = hasRule ? [classRule(Stamped, { afterCopy })] : [];
  const registry = createRegistry({
    cloner: createCloner({ rules, shared: { service }, ...clonerOptions }),
  });
  registry.register(
    'leaf',
    { level: 0 },
    { fresh: ({ sequence }) => ({ id: `leaf-${sequence}` }) },
  );
  const world = { registry, service, outside, handedOver: [service, outside], homes: [] };
  for (const [position, entry] of entries.entries()) {
    if (entry.startsScope) world.registry = world.registry.child();
    const name = `t${position}`;
    const earlier = world.registry.names();
    const options = optionsOf(entry, name, earlier, world);
    const makeTemplate = () => templateOf(entry.template, world);
    world.homes.push(world.registry);
    try {
      if (entry.base !== undefined)
        world.registry.derive(
          name,
          earlier[entry.base % earlier.length],
          overrideOf(entry.override, world),
          options,
        );
      else if (entry.isFactory) world.registry.registerFactory(name, makeTemplate, options);
      else
        world.registry.register(
          name,
          world.handedOver[world.handedOver.push(makeTemplate()) - 1],
          options,
        );
      world.name = name;
    } catch (error) {
      // A variant that merges into the shared service is refused.
      if (error.code !== 'INVALID_OVERRIDE') throw error;
    }
  }
  return world;
}

/** A value's classes, keys, values and sharing, as text. Objects are numbered as they are met. */
export function print(value, numbers = new Map()) {
  if (typeof value !== 'object' || value === null) return `${JSON.stringify(value)}`;
  if (numbers.has(value)) return `#${numbers.get(value)}`;
  numbers.set(value, numbers.size);
  const fields = Object.keys(value).map((key) => `${key}: ${print(value[key], numbers)}`);
  return `#${numbers.get(value)} ${value.constructor.name} { ${fields.join(', ')} }`;
}

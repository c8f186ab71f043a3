import { Exclude, Expose, Transform, Type } from 'class-transformer';
import fc from 'fast-check';
import { clone, createRegistry } from 'protoclone';
import { registerConfig } from 'protoclone/class-transformer';
import { assertCopy } from 'protoclone/testing';
import { it } from 'vitest';
import { runs } from '../runs.js';
import { decorate } from './decorate.js';

it('gives what register and derive give with the same values', () => {
  class Part {
    a = { a: 0, b: 0 };
    b = 1;
  }
  const recordOf = (value) =>
    fc.dictionary(fc.constantFrom('a', 'b', 'c'), value, { noNullPrototype: true });
  const treeOf = (...leaves) =>
    fc.letrec((tie) => ({
      record: recordOf(tie('value')),
      value: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(fc.nat(9), fc.constant(null), fc.array(fc.nat(9), { maxLength: 2 }), ...leaves),
        tie('record'),
      ),
    })).record;
  const defaults = treeOf(fc.nat().map(() => new Part()));
  const values = fc.array(treeOf(), { minLength: 1, maxLength: 4 });
  const hasClasses = fc.boolean();
  const usesOrNone = fc.constantFrom(undefined, undefined, { a: 'part' }, { c: { a: 'part' } });
  const property = fc.property(
    defaults,
    values,
    hasClasses,
    usesOrNone,
    (fields, chain, hasClass, uses) => {
      class Root {
        constructor() {
          Object.assign(this, clone(fields));
        }
      }
      const start = { ...(hasClass ? { class: 'Root' } : { value: {} }), uses };
      const config = { part: { class: 'Part' }, 'e-1': start };
      const inCode = createRegistry()
        .register('part', new Part())
        .register('e-1', hasClass ? new Root() : {}, { uses });
      for (const [level, value] of chain.entries()) {
        inCode.derive(`e${level}`, `e${level - 1}`, value);
        // Only in a variant does a value that is no object take a used place.
        const isVariant = level > 0 || uses;
        config[`e${level}`] = { ...(isVariant ? { extends: `e${level - 1}` } : start), value };
      }
      const classes = { Root, Part };
      const loaded = registerConfig(createRegistry(), JSON.stringify(config), { classes });
      for (const name of loaded.names()) assertCopy(inCode.create(name), loaded.create(name));
    },
  );
  fc.assert(property, runs(150, 1 / 32));
});

/** A sort of field: its default, its decorators, and the values that a file may give it. */
const leafFields = [
  { initial: () => 1, values: fc.oneof(fc.nat(9), fc.constant('text')) },
  { initial: () => ({ x: 0, y: 0 }), values: fc.record({ x: fc.nat(9) }) },
  { initial: () => new Set([1]), values: fc.array(fc.nat(3)) },
  { initial: () => 0, decorators: [Type(() => Number)], values: fc.constantFrom('7', 'much') },
  {
    initial: () => new Date(0),
    decorators: [Type(() => Date)],
    values: fc.constantFrom('2026-01-31', 5, '01/02/2026'),
  },
  { initial: () => 'kept', decorators: [Exclude()], values: fc.constant('given') },
  { initial: () => 1, decorators: [Expose()], values: fc.nat(9) },
  {
    initial: () => ({ cents: 0, unit: 'c' }),
    decorators: [
      Transform(({ value }) => (value.dollars ? { cents: value.dollars * 100 } : value)),
    ],
    values: fc.oneof(fc.record({ dollars: fc.nat(2) }), fc.record({ cents: fc.nat(9) })),
  },
  { member: { value() {} }, values: fc.nat(9) },
  { member: { get: () => 1 }, decorators: [Expose()], values: fc.nat(9) },
];

const fieldsHolding = ({ type, values }) => [
  { initial: () => new type(), values },
  { initial: () => new type(), decorators: [Type(() => type)], values },
  { initial: () => null, decorators: [Type(() => type)], values },
  { initial: () => [], decorators: [Type(() => type)], values: fc.array(values, { maxLength: 2 }) },
  {
    initial: () => new type(),
    decorators: [
      Type(() => Object.getPrototypeOf(type), {
        discriminator: { property: 'is', subTypes: [{ name: 'own', value: type }] },
      }),
    ],
    values: values.map((value) => ({ ...value, is: 'own' })),
  },
];

/** A chain of classes, each of which adds some fields. */
function classOf(levels) {
  let type = class {};
  const values = {};
  for (const [level, fields] of levels.entries()) {
    const named = fields.map((field, index) => [`f${level}${index}`, field]);
    type = class extends type {
      constructor() {
        super();
        for (const [name, { initial }] of named) if (initial) this[name] = initial();
      }
    };
    for (const [name, field] of named) {
      if (field.member) Object.defineProperty(type.prototype, name, field.member);
      const renamed = field.isRenamed ? [Expose({ name: `${name}_` })] : [];
      decorate(type, { [name]: [...renamed, ...(field.decorators ?? [])] });
      values[field.isRenamed ? `${name}_` : name] = field.values;
    }
  }
  return { type, values: fc.record(values, { requiredKeys: [], noNullPrototype: true }) };
}

function classes(depth) {
  const leaf = fc.constantFrom(...leafFields);
  const holder = () =>
    classes(depth - 1).chain((inner) => fc.constantFrom(...fieldsHolding(inner)));
  const field = fc
    .tuple(depth > 0 ? fc.oneof(leaf, holder()) : leaf, fc.nat(4))
    .map(([sort, roll]) => ({ ...sort, isRenamed: roll === 2 }));
  return fc.array(fc.array(field, { maxLength: 3 }), { minLength: 1, maxLength: 3 }).map(classOf);
}

it('gives the same whether it names a class, extends an entry or extends a template from code', () => {
  const cases = classes(2).chain(({ type, values }) => fc.tuple(fc.constant(type), values));
  const property = fc.property(cases, fc.boolean(), ([Root, value], strict) => {
    // Without this option, only a new instance loses the defaults of exposed fields that the file leaves out.
    const options = { classes: { Root }, strict, transform: { exposeDefaultValues: true } };
    const [first, ...others] = [
      { a: { class: 'Root', value } },
      { a: { extends: 'entry', value }, entry: { class: 'Root' } },
      { a: { extends: 'code', value } },
    ].map((config) => {
      const registry = createRegistry().register('code', new Root());
      try {
        return registerConfig(registry, JSON.stringify(config), options).create('a');
      } catch (error) {
        if (error.code !== 'MALFORMED') throw error;
        return error.message.replace(/column \d+/, '');
      }
    });
    for (const other of others) assertCopy(first, other);
  });
  fc.assert(property, runs(200, 1 / 32));
});

it('gives the same whether a base with values of its own is in the file or in the registry', () => {
  const cases = classes(2).chain(({ type, values }) => fc.tuple(fc.constant(type), values, values));
  // Only in one file does a variant's @Transform see the data of its base.
  const isValid = (key, value) => key !== 'dollars' && value !== '01/02/2026';
  const textOf = (config) =>
    JSON.stringify(config, (key, value) => (isValid(key, value) ? value : undefined));
  const property = fc.property(cases, ([Root, baseValue, value]) => {
    const options = { classes: { Root }, transform: { exposeDefaultValues: true } };
    const load = (registry, config) => registerConfig(registry, textOf(config), options);
    const [base, a] = [
      { class: 'Root', value: baseValue },
      { extends: 'base', value },
    ];
    const together = load(createRegistry(), { base, a });
    const apart = load(load(createRegistry(), { base }), { a });
    assertCopy(together.create('a'), apart.create('a'));
  });
  fc.assert(property, runs(150, 1 / 32));
});

import fc from 'fast-check';
import { CloneError, classRule, copyHook, createCloner, valueRule } from 'protoclone';
import { assertCopy, checkCloneLaws, objectGraph } from 'protoclone/testing';
import { describe, expect, it } from 'vitest';
import { objectKinds } from '../../src/testing/graphs/spec.ts';
import { features } from '../../src/testing/graphs/spec-writer.ts';
import { TiedSpecimen } from '../../src/testing/graphs/specimens.ts';
import { copyPaths } from '../cases/paths.js';
import { library } from '../library.js';
import { runs } from '../runs.js';
import { namedClasses, textGraphs } from '../serialize/text-graphs.js';

const paths = copyPaths(library);

describe.each(paths)('$name', ({ copy, isText }) => {
  it('keeps the five laws on random graphs', () => {
    const options = isText ? { rules: namedClasses } : {};
    const arbitrary = isText ? textGraphs() : objectGraph();
    checkCloneLaws((value) => copy(value, options), { arbitrary, ...runs(500, 1 / 8) });
  });

  it('keeps them on large graphs', () => {
    const options = isText ? { rules: namedClasses } : {};
    const arbitrary = (isText ? textGraphs : objectGraph)({ maxNodes: 600 });
    checkCloneLaws((value) => copy(value, options), { arbitrary, ...runs(8, 1 / 1000) });
  });
});

class Plain {}
class Copied {}
class Encoded {}
class Hooked {
  [copyHook](context) {
    return copyFields(this, context);
  }
}
class Heir extends Plain {}
const classes = [Plain, Copied, Encoded, Hooked, Heir];

function withFields(target, source, map) {
  for (const key of Reflect.ownKeys(source)) {
    const { enumerable } = Object.getOwnPropertyDescriptor(source, key);
    Object.defineProperty(target, key, {
      value: map(source[key]),
      enumerable,
      writable: true,
      configurable: true,
    });
  }
  return target;
}

function copyFields(source, context) {
  return withFields(
    context.remember(Object.create(Object.getPrototypeOf(source))),
    source,
    context.clone,
  );
}

const singleton = { name: 'singleton' };
const fields = fc.dictionary(fc.constantFrom('a', 'b', 'c'), fc.constantFrom('share', 'omit'));
const ruleSets = fc.record({
  base: fields,
  heir: fields,
  dates: fc.constantFrom('copy', 'share'),
  hasCodec: fc.boolean(),
});

function optionsFor({ base, heir, dates, hasCodec }, isText) {
  // Text cannot share what has no name.
  const usable = (chosen) =>
    Object.fromEntries(Object.entries(chosen).filter(([, rule]) => !isText || rule === 'omit'));
  const codec = {
    encode: (source) => withFields({}, source, (value) => value),
    decode: (data) => withFields(new Encoded(), data, (value) => value),
  };
  const rules = [
    classRule(Plain, { name: 'Plain', fields: usable(base), afterCopy() {} }),
    classRule(Heir, { name: 'Heir', fields: usable(heir) }),
    classRule(Copied, { name: 'Copied', copy: copyFields }),
    classRule(Hooked, { name: 'Hooked' }),
    classRule(Encoded, { name: 'Encoded', ...(hasCodec && codec) }),
    classRule(Date, { instances: isText ? 'copy' : dates }),
  ];
  return { rules, shared: { singleton } };
}

describe.each(paths)('$name', ({ copy, isText }) => {
  it('keeps the laws under random rules', () => {
    const kinds = [
      'object',
      'array',
      'map',
      'set',
      'date',
      'typedArray',
      'arrayBuffer',
      'hiddenKey',
      'symbolKey',
      'protoKey',
    ];
    const arbitrary = objectGraph({
      kinds,
      classes,
      leaves: fc.constantFrom(1, 'a', undefined, singleton),
    });
    const { seed, numRuns } = runs(400, 1 / 16);
    let copied = 0;
    for (const [index, ruleSet] of fc
      .sample(ruleSets, { seed, numRuns: Math.ceil(numRuns / 20) })
      .entries()) {
      const options = optionsFor(ruleSet, isText);
      const cloner = createCloner(options);
      // A codec cannot close a cycle that starts at itself. Then every path must say so.
      const closes = (graph) => {
        try {
          cloner.clone(graph);
          return true;
        } catch (error) {
          expect(error).toBeInstanceOf(CloneError);
          expect(error.message).toMatch(/leads back to itself/);
          expect(() => copy(graph, options)).toThrow(/leads back to itself/);
          return false;
        }
      };
      const copyOf = (graph) => {
        copied++;
        return copy(graph, options);
      };
      checkCloneLaws(copyOf, {
        arbitrary: arbitrary.filter(closes),
        cloner,
        seed: seed + index,
        numRuns: 20,
      });
    }
    expect(copied).toBeGreaterThanOrEqual(numRuns);
  });
});

const further = ['arguments', 'formData', 'immutable', 'constant', 'boundMethod', 'sealed'];
const optionSets = fc.record({
  constants: fc.constantFrom('copy', 'share'),
  frozen: fc.constantFrom('thaw', 'keep'),
  closures: fc.constantFrom('refuse', 'share'),
  properties: fc.constantFrom('all', 'all', 'enumerable', 'data'),
  rules: fc.subarray([
    valueRule((value) => Object.hasOwn(value, 'e'), { instances: 'share' }),
    classRule(Plain, { instantiate: () => Object.assign(new Plain(), { stale: 1, a: 2 }) }),
    classRule(TiedSpecimen, { instantiate: () => new TiedSpecimen() }),
  ]),
});

it.each(paths.filter(({ isText }) => !isText))(
  '$name keeps the laws under random options',
  ({ copy }) => {
    const { seed, numRuns } = runs(500, 1 / 16);
    for (const [index, options] of fc
      .sample(optionSets, { seed, numRuns: Math.ceil(numRuns / 10) })
      .entries()) {
      const takesTied =
        options.closures === 'share' ||
        options.rules.some((rule) => rule.prototype === TiedSpecimen.prototype);
      const kinds = [
        ...objectKinds,
        ...features,
        ...further,
        ...(takesTied ? ['tiedFunction'] : []),
      ];
      checkCloneLaws((graph) => copy(graph, options), {
        // A list, as what is shared below the root is not so at the root.
        arbitrary: objectGraph({ kinds, classes: [Plain] }).map((graph) => [graph]),
        cloner: createCloner(options),
        seed: seed + index,
        numRuns: 10,
      });
    }
  },
);

/** Options that the direct path must heed itself, as they do not turn it off. */
const directOptions = fc.record({
  constants: fc.constantFrom('copy', 'share'),
  shared: fc.constantFrom({}, { singleton }),
  rules: fc.subarray(
    [
      classRule(Object, { fields: { a: 'omit' } }),
      classRule(Plain, { fields: { b: 'share' } }),
      ...[Array, Date, Map, Set].map((type) => classRule(type, { instances: 'share' })),
    ],
    { maxLength: 1 },
  ),
});

it.each(['all', 'enumerable', 'data'])(
  "copies alike on the direct path and the general one: '%s'",
  (properties) => {
    const kinds = [...objectKinds, ...features, ...further];
    const leaves = fc.constantFrom(1, -0, Number.NaN, 'a', undefined, null, singleton);
    const graphs = fc.oneof(
      objectGraph({ kinds, maxNodes: 60 }),
      objectGraph({ kinds, leaves, classes: [Plain], maxNodes: 60 }),
    );
    const property = fc.property(graphs, directOptions, (graph, options) => {
      const direct = createCloner({ ...options, properties });
      // A value rule turns the direct path off.
      const general = direct.extend({ rules: [valueRule(() => false, { instances: 'share' })] });
      assertCopy(general.clone({ graph }), direct.clone({ graph }), { cloner: direct });
    });
    fc.assert(property, runs(600, 1 / 20));
  },
);

it('gives the same result on every path', () => {
  const [reference, ...others] = paths.filter(({ isText }) => !isText);
  const property = fc.property(objectGraph(), (graph) => {
    const expected = reference.copy(graph);
    for (const { copy } of others) assertCopy(expected, copy(graph));
  });
  fc.assert(property, runs(300, 1 / 40));
});

import * as fc from 'fast-check';
import {
  aBoolean,
  aCountFrom,
  anArray,
  check,
  checkOptions,
  type Expectation,
  invalidArgument,
  oneOf,
} from '../../errors/arguments.js';
import { aClass, type Class } from '../../rules/class-rule.js';
import { simplerSpecs } from './shrink.js';
import {
  buildGraph,
  type Edge,
  furtherKinds,
  type GraphSpec,
  type ObjectKind,
  objectKinds,
} from './spec.js';
import { type Feature, features, type GraphChoices, SpecWriter } from './spec-writer.js';

/**
 * A kind of object, or a feature of objects, that {@link objectGraph} can generate.
 *
 * @example
 * const jsonKinds: GraphKind[] = ['object', 'array'];
 */
export type GraphKind = ObjectKind | Feature;

/**
 * The options of {@link objectGraph}.
 *
 * @example
 * const options: GraphOptions = { classes: [Invoice], maxNodes: 50 };
 */
export interface GraphOptions {
  /** What to generate. The default is all that a copy takes with no option; `['object', 'array']` is JSON's data. */
  kinds?: readonly GraphKind[];
  /** Classes to make instances of, with random fields and no constructor call. */
  classes?: readonly Class<object>[];
  /** The values at the ends of the graph, in place of the default primitives. */
  leaves?: fc.Arbitrary<unknown>;
  /** The most objects in one graph. The default is 24. */
  maxNodes?: number;
  /** `false` makes trees, for a copy function that does not promise to keep sharing. */
  sharing?: boolean;
}

export const anArbitrary: Expectation = [
  (value) => typeof (value as fc.Arbitrary<unknown> | null)?.generate === 'function',
  'a fast-check arbitrary',
];

class GraphArbitrary extends fc.Arbitrary<unknown> {
  constructor(private readonly choices: GraphChoices) {
    super();
  }

  generate(random: fc.Random, bias: number | undefined): fc.Value<unknown> {
    const spec = new SpecWriter(this.choices, random, bias).write();
    return new fc.Value(buildGraph(spec), spec);
  }

  canShrinkWithoutContext(_value: unknown): _value is unknown {
    return false;
  }

  shrink(_value: unknown, spec: unknown): fc.Stream<fc.Value<unknown>> {
    const { kinds, leaves } = this.choices;
    const simplerLeaves = (edge: Edge): Iterable<Edge> => {
      if (edge.to !== undefined) return [];
      if (!leaves) return Object.is(edge.leaf, 0) ? [] : [{ ...edge, leaf: 0 }];
      return leaves
        .shrink(edge.leaf, edge.leafContext?.context)
        .map(({ value, context }) => ({ ...edge, leaf: value, leafContext: { context } }));
    };
    function* values(): Generator<fc.Value<unknown>> {
      for (const simpler of simplerSpecs(
        (spec ?? []) as GraphSpec,
        kinds.has('object'),
        simplerLeaves,
      ))
        yield new fc.Value(buildGraph(simpler), simpler);
    }
    // fast-check 4 wants its own Stream. 5 has none, and takes the iterator.
    const toStream = Reflect.get(fc, 'stream') ?? ((iterator: unknown) => iterator);
    return toStream(values());
  }
}

/**
 * A fast-check arbitrary of real graphs: with cycles, diamonds, objects as Map keys, views on one
 * buffer, holes and awkward keys. A failing graph shrinks to a few objects.
 *
 * @example
 * checkCloneLaws(copyJson, { arbitrary: objectGraph({ kinds: ['object', 'array'] }) });
 */
export function objectGraph(options: GraphOptions = {}): fc.Arbitrary<unknown> {
  checkOptions('objectGraph', options, {
    kinds: anArray,
    classes: anArray,
    leaves: anArbitrary,
    maxNodes: aCountFrom(1),
    sharing: aBoolean,
  });
  const all = [...objectKinds, ...features];
  const { kinds = all, classes = [], leaves, maxNodes = 24, sharing = true } = options;
  for (const kind of kinds) check('Each of kinds', kind, oneOf(...all, ...furtherKinds, 'sealed'));
  for (const type of classes) check('Each of classes', type, aClass);
  if (
    classes.length === 0 &&
    ![...objectKinds, ...furtherKinds].some((kind) => kinds.includes(kind))
  ) {
    throw invalidArgument(
      "objectGraph has no objects to make.\nAdd a kind such as 'object', or a class.",
    );
  }
  const prototypes = classes.map((type) => type.prototype as object);
  return new GraphArbitrary({ kinds: new Set(kinds), prototypes, leaves, maxNodes, sharing });
}

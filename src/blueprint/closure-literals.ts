import type { AnyObject } from '../kinds/reflection.js';
import {
  type ChildBuilders,
  type LiteralCompiler,
  listBuilder,
  type ValueBuilder,
} from './assemble.js';
import type { RecordShape } from './layout.js';
import { spreadFor } from './spread.js';

type RecordCompiler = (values: unknown[], builders: ChildBuilders) => ValueBuilder;

/** An object with more keys than this is a hash table, for which there is no quick way. */
export const MAX_FIELDS = 127;

/** The general way. A constructor of its own lets V8 size the objects to fit the shape. */
function byAssignment({ keys, prototype }: RecordShape): RecordCompiler {
  function Blank(): void {}
  Blank.prototype = prototype;
  return (values, builders) => (table) => {
    const record = new (Blank as unknown as new () => AnyObject)();
    for (let index = 0; index < keys.length; index++) {
      const make = builders[index];
      record[keys[index] as string] = make ? make(table) : values[index];
    }
    return record;
  };
}

/** The quick way for plain objects: copies a model, and then sets the children. */
function bySpread(
  values: unknown[],
  builders: ChildBuilders,
  shape: RecordShape,
): ValueBuilder | undefined {
  const { keys, prototype } = shape;
  // Index keys are listed first, and are kept in a hash table too.
  const fits =
    prototype === Object.prototype && keys.length <= MAX_FIELDS && !/^\d/.test(`${keys[0]}`);
  const spread = fits && spreadFor(shape);
  if (!spread) return undefined;
  const model = Object.fromEntries(keys.map((key, index) => [key, values[index]]));
  const childKeys = keys.filter((_, index) => builders[index]);
  const children = builders.filter(Boolean) as ValueBuilder[];
  return (table) => {
    const record = spread(model);
    for (let index = 0; index < children.length; index++) {
      record[childKeys[index] as string] = (children[index] as ValueBuilder)(table);
    }
    return record;
  };
}

/** Builds records and lists without generating code. Spreads are few, so they go where no code is. */
export function closureLiterals(usesSpreads: boolean): LiteralCompiler {
  const known = new Map<RecordShape, RecordCompiler>();
  return (values, builders, { record: shape }) => {
    if (!shape) return listBuilder(values, builders);
    const general = known.get(shape) ?? byAssignment(shape);
    known.set(shape, general);
    return (usesSpreads && bySpread(values, builders, shape)) || general(values, builders);
  };
}

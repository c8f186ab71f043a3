import type { Bag } from '../kinds/reflection.js';
import { type LiteralMaker, listMaker, type Make, type Makers } from './assemble.js';
import type { RecordShape } from './layout.js';
import { spreadFor } from './spread.js';

type RecordMaker = (values: unknown[], makers: Makers) => Make;

/** An object with more keys than this is a hash table, for which there is no quick way. */
export const MAX_FIELDS = 127;

/** The general way. A constructor of its own lets V8 size the objects to fit the shape. */
function byAssignment({ keys, prototype }: RecordShape): RecordMaker {
  function Blank(): void {}
  Blank.prototype = prototype;
  return (values, makers) => (table) => {
    const record = new (Blank as unknown as new () => Bag)();
    for (let index = 0; index < keys.length; index++) {
      const make = makers[index];
      record[keys[index] as string] = make ? make(table) : values[index];
    }
    return record;
  };
}

/** The quick way for plain objects: copies a model, and then sets the children. */
function bySpread(values: unknown[], makers: Makers, shape: RecordShape): Make | undefined {
  const { keys, prototype } = shape;
  // Index keys are listed first, and are kept in a hash table too.
  const fits =
    prototype === Object.prototype && keys.length <= MAX_FIELDS && !/^\d/.test(`${keys[0]}`);
  const spread = fits && spreadFor(shape);
  if (!spread) return undefined;
  const model = Object.fromEntries(keys.map((key, index) => [key, values[index]]));
  const childKeys = keys.filter((_, index) => makers[index]);
  const children = makers.filter(Boolean) as Make[];
  return (table) => {
    const record = spread(model);
    for (let index = 0; index < children.length; index++) {
      record[childKeys[index] as string] = (children[index] as Make)(table);
    }
    return record;
  };
}

/** Builds records and lists without generating code. Spreads are few, so they go where no code is. */
export function closureLiterals(usesSpreads: boolean): LiteralMaker {
  const known = new Map<RecordShape, RecordMaker>();
  return (values, makers, { record: shape }) => {
    if (!shape) return listMaker(values, makers);
    const general = known.get(shape) ?? byAssignment(shape);
    known.set(shape, general);
    return (usesSpreads && bySpread(values, makers, shape)) || general(values, makers);
  };
}

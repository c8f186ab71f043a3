import { arrayKind } from './arrays.js';
import { arrayBufferKind, nodeBufferKind, viewKind } from './binary.js';
import { mapKind, setKind } from './collections.js';
import { domExceptionKind, errorKind } from './errors.js';
import type { Kind } from './kind.js';
import { boxedKind, dateKind, regExpKind } from './scalars.js';
import { formDataKind, headersKind, searchParamsKind, urlKind } from './web.js';

const viewNames = [
  'DataView',
  'Int8Array',
  'Uint8Array',
  'Uint8ClampedArray',
  'Int16Array',
  'Uint16Array',
  'Int32Array',
  'Uint32Array',
  'Float16Array',
  'Float32Array',
  'Float64Array',
  'BigInt64Array',
  'BigUint64Array',
];

const errorNames = [
  'Error',
  'AggregateError',
  'EvalError',
  'RangeError',
  'ReferenceError',
  'SuppressedError',
  'SyntaxError',
  'TypeError',
  'URIError',
];

/** Every kind that a global class of the same name stands for, and that text can hold. */
export const kinds: readonly Kind[] = [
  arrayKind,
  mapKind,
  setKind,
  dateKind,
  regExpKind,
  arrayBufferKind,
  nodeBufferKind,
  urlKind,
  searchParamsKind,
  headersKind,
  domExceptionKind,
  ...viewNames.map(viewKind),
  ...errorNames.map(errorKind),
  ...['Boolean', 'Number', 'String', 'BigInt', 'Symbol'].map(boxedKind),
];

const kindsByClass: ReadonlyMap<unknown, Kind> = new Map(
  [...kinds, formDataKind].map((kind) => [kind.name, kind]),
);

export function kindOfClass(name: unknown): Kind | undefined {
  return kindsByClass.get(name);
}

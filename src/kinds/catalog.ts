import { arrayKind } from './arrays.js';
import { arrayBufferKind, nodeBufferKind, viewKind } from './binary.js';
import { mapKind, setKind } from './collections.js';
import { domExceptionKind, errorKind } from './errors.js';
import type { Kind } from './kind.js';
import { boxedKind, dateKind, regExpKind } from './scalars.js';
import { formDataKind, headersKind, searchParamsKind, urlKind } from './web.js';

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
  viewKind('DataView'),
  ...'Int8 Uint8 Uint8Clamped Int16 Uint16 Int32 Uint32 Float16 Float32 Float64 BigInt64 BigUint64'
    .split(' ')
    .map((element) => viewKind(`${element}Array`)),
  ...['', 'Aggregate', 'Eval', 'Range', 'Reference', 'Syntax', 'Type', 'URI'].map((prefix) =>
    errorKind(`${prefix}Error`),
  ),
  ...['Boolean', 'Number', 'String', 'BigInt', 'Symbol'].map(boxedKind),
];

const kindsByClass: ReadonlyMap<unknown, Kind> = new Map(
  [...kinds, formDataKind].map((kind) => [kind.name, kind]),
);

export function kindOfClass(name: unknown): Kind | undefined {
  return kindsByClass.get(name);
}

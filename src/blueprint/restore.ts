import { arrayKind } from '../kinds/arrays.js';
import { boundMethodKind } from '../kinds/callables.js';
import { ownSymbols } from '../kinds/kind.js';
import { type AnyObject, attempt } from '../kinds/reflection.js';
import type { Locks } from '../walk/locks.js';
import { countOf, fill, type Shape } from '../walk/shape.js';
import type { Table } from './assemble.js';
import { Part } from './blueprint.js';
import type { Copier } from './copier.js';
import { type CopyBuilder, isSmall, tryToGenerate } from './hot.js';
import { allocateIn, rootIn, valuesIn } from './interpret.js';
import { generatedReset } from './restore-code.js';

/** Listing the keys of a typed array costs a string for each element. */
const MAX_SEARCHED_ELEMENTS = 1024;

function isPlainData(object: object, key: PropertyKey): boolean {
  const property = Object.getOwnPropertyDescriptor(object, key);
  return !!property && !!property.writable && !!property.enumerable && !!property.configurable;
}

/** Whether a record has just the enumerable string keys that it is to have, in their order. */
function listsKeys(record: object, keys: readonly PropertyKey[]): boolean {
  let count = 0;
  for (const key in record) if (Object.hasOwn(record, key) && key !== keys[count++]) return false;
  return count === keys.length;
}

/** Whether an object has nothing that a for-in loop would miss, and no property with odd attributes. */
function hidesNothing(object: object, { shape, values }: Part): boolean {
  if (Object.getOwnPropertySymbols(object).length > 0) return false;
  const names = Object.getOwnPropertyNames(object);
  if (shape.kind !== arrayKind)
    return names.length === values.length && names.every((key) => isPlainData(object, key));
  const isBare =
    names.pop() === 'length' && Object.getOwnPropertyDescriptor(object, 'length')?.writable;
  return !!isBare && names.every((key) => isPlainData(object, key));
}

/** Takes an object back to what `allocate` gave. Fails on one that was locked. */
function empty(object: object, { shape, values }: Part): boolean {
  const { kind, plan } = shape;
  if (kind === boundMethodKind || !Reflect.setPrototypeOf(object, plan.prototype)) return false;
  if (kind?.reset?.(object, values, countOf(shape, values)) === false) return false;
  if (Array.isArray(object) && !Object.getOwnPropertyDescriptor(object, 'length')?.writable)
    return false;
  const isSearched =
    !plan.builtIn || !ArrayBuffer.isView(object) || object.byteLength <= MAX_SEARCHED_ELEMENTS;
  const names = Array.isArray(object)
    ? Object.getOwnPropertyNames(object).filter((name) => name !== 'length')
    : (kind?.names?.(object, isSearched) ?? Object.getOwnPropertyNames(object));
  // From the last, as V8 keeps an object fast only then.
  return [...names, ...ownSymbols(object, kind)]
    .reverse()
    .every((key) => Reflect.deleteProperty(object, key));
}

function isAssignable({ kind, flagsByKey, keys }: Shape): boolean {
  return (
    (!kind || kind === arrayKind) && !flagsByKey && keys.every((key) => typeof key === 'string')
  );
}

/** Puts copies of one template back to it, in place. Each has a table with the object of each part. */
export class Restorer {
  private readonly builder: CopyBuilder;
  /** By part: whether assignments are enough, where only its values have changed. */
  private readonly assignable: boolean[];
  /** Under `properties: 'data'` there are no other keys to look for, and that search is what allocates. */
  private readonly isExact: boolean;
  private readonly resetValues: ((table: Table) => boolean) | undefined;

  constructor(readonly copier: Copier) {
    this.builder = { ...copier.cold, make: (table) => this.restoreParts(table) };
    this.assignable = copier.blueprint.parts.map(
      ({ shape, source }) => !source && isAssignable(shape),
    );
    this.isExact = copier.settings.properties !== 'data';
    const { blueprint, settings } = copier;
    this.resetValues =
      isSmall(blueprint) && this.assignable.every(Boolean)
        ? tryToGenerate(settings, () =>
            generatedReset(blueprint, this.isExact ? hidesNothing : undefined),
          )
        : undefined;
  }

  /** Returns the root. What the table lacks, or holds beyond repair, is made anew. */
  restore(table: Table, locks: Locks | undefined): unknown {
    const { walked, unfinished } = this.builder;
    return walked.length + unfinished.length > 0
      ? this.copier.build(this.builder, { locks }, table)
      : this.restoreParts(table);
  }

  private restoreParts(table: Table): unknown {
    const { blueprint } = this.copier;
    if (this.resetValues?.(table)) return rootIn(table, blueprint);
    const { parts } = blueprint;
    let emptied: Set<Part> | undefined;
    // Holders first: a host's class may reset itself through parts of its own.
    for (let index = parts.length - 1; index >= 0; index--) {
      const part = parts[index] as Part;
      if (part.source || this.isIntact(table[index], part)) continue;
      emptied ??= new Set();
      emptied.add(part);
      if (!emptyAgain(table[index], part)) table[index] = undefined;
    }
    if (emptied) this.reallocate(table, emptied);
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index] as Part;
      if (emptied?.has(part)) fill(table[index] as object, part.shape, valuesIn(table, part));
      else if (!part.source && !assign(table, part)) {
        // A property was made read-only, which only the exact search sees beforehand.
        table[index] = undefined;
        return this.restoreParts(table);
      }
    }
    return rootIn(table, blueprint);
  }

  private isIntact(object: unknown, part: Part): boolean {
    const { shape } = part;
    if (!this.assignable[part.index] || object === undefined || !Object.isExtensible(object))
      return false;
    if (Object.getPrototypeOf(object) !== shape.plan.prototype) return false;
    return (
      (!!shape.kind || listsKeys(object as object, shape.keys)) &&
      (!this.isExact || hidesNothing(object as object, part))
    );
  }

  private reallocate(table: Table, emptied: Set<Part>): void {
    for (const { shape, values, index } of emptied) {
      const base = shape.kind?.base && values[0];
      if (base instanceof Part && (base.source || table[base.index] === undefined))
        table[index] = undefined;
    }
    for (const part of emptied) allocateIn(table, part);
  }
}

function emptyAgain(object: unknown, part: Part): boolean {
  return (
    object !== undefined &&
    Object.isExtensible(object) &&
    !!attempt(() => empty(object as object, part))
  );
}

function assign(table: Table, { shape, values, index }: Part): boolean {
  const object = table[index] as AnyObject;
  const { keys, kind } = shape;
  try {
    if (kind && object.length !== values.length) object.length = values.length;
    for (let place = 0; place < values.length; place++) {
      const value = values[place];
      const wanted = value instanceof Part ? table[value.index] : value;
      if (kind) object[place] = wanted;
      else object[keys[place] as string] = wanted;
    }
    return true;
  } catch {
    return false;
  }
}

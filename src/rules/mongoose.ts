import { type AnyObject, attempt, globalClass, isObject } from '../kinds/reflection.js';
import type { CopyContext } from './copy-hook.js';

/** What is used here of a Mongoose document. */
interface MongooseDocument {
  /** The values of its paths. */
  _doc: AnyObject;
  /** Its bookkeeping. */
  $__: AnyObject;
  readonly $__isNested?: boolean;
  readonly schema: { path(path: string): SchemaType | undefined };
  $clone(): MongooseDocument;
  toObject(): unknown;
}

interface SchemaType {
  cast(value: unknown, document: MongooseDocument, isLoading: boolean): unknown;
}

/** The brands of the values that report their changes to a document. */
const brands = ['$__', 'isMongooseArray', '$isMongooseMap', 'isMongooseBuffer'];

function brandOf(value: unknown): string | undefined {
  return isObject(value) ? brands.find((brand) => value[brand]) : undefined;
}

function isRecord(value: unknown): value is AnyObject {
  return isObject(value) && Object.getPrototypeOf(value) === Object.prototype;
}

/** A list or a Map reports each write, which would mark its path as modified. */
function putQuietly(holder: AnyObject, key: string, value: unknown): void {
  if (holder instanceof Map) Map.prototype.set.call(holder, key, value);
  else ((holder.isMongooseArray ? (holder.__array ?? holder) : holder) as AnyObject)[key] = value;
}

function valueIn(holder: AnyObject, key: string): unknown {
  return holder instanceof Map ? Map.prototype.get.call(holder, key) : holder[key];
}

/** Mends what `$clone()` made of the values of one document. */
class ValueMender {
  constructor(
    private readonly copy: MongooseDocument,
    private readonly context: CopyContext,
  ) {}

  /** For the document's own values, or for a record, list or Map among them. */
  mendAll(source: AnyObject, made: AnyObject, prefix: string): void {
    const isCollection = source instanceof Map || Array.isArray(source);
    for (const key of isCollection ? Array.from(source.keys(), String) : Object.keys(source)) {
      const value = valueIn(source, key);
      if (!isObject(value) || '_bsontype' in value) continue;
      putQuietly(made, key, this.mendOne(value, valueIn(made, key), prefix + key));
    }
  }

  private mendOne(value: AnyObject, cloned: unknown, path: string): unknown {
    const brand = brandOf(value);
    const isHolder = brand || isRecord(value) || Array.isArray(value);
    // Of a Set or an instance in a Mixed path, `$clone()` keeps the very object, or its `valueOf()`.
    if (!isHolder) return this.context.clone(value);
    const made = brand === brandOf(cloned) ? cloned : this.trackAgain(value, cloned, path);
    if (!isObject(made) || brand !== brandOf(made)) return made;
    if (brand === '$__') mend(value as never, made as never, this.context);
    else if (brand === 'isMongooseBuffer') made._subtype = value._subtype;
    else this.mendAll(value, made, `${path}.`);
    return made;
  }

  /** For a value that `$clone()` made plain, so that it would no longer report its changes. */
  private trackAgain(value: AnyObject, cloned: unknown, path: string): unknown {
    const isPopulated = value.$__ && !value.$isSubdocument;
    if (isPopulated) return this.context.clone(value);
    const buffers = globalClass('Buffer') as unknown as { from(bytes: unknown): unknown };
    const plain = value.isMongooseBuffer ? buffers.from(value) : cloned;
    // A value that its path does not take stays as it is, for `validate` to report.
    return attempt(() => this.copy.schema.path(path)?.cast(plain, this.copy, true)) ?? cloned;
  }
}

function mend(source: MongooseDocument, copy: MongooseDocument, context: CopyContext): void {
  // Caches of nested paths and of subdocuments, which `$clone()` fills with plain objects.
  copy.$__.getters = undefined;
  copy.$__.subdocs = undefined;
  new ValueMender(copy, context).mendAll(source._doc, copy._doc, '');
}

/** Copies a document by its own `$clone()`, and then mends what that shares or loses. */
export function copyMongooseDocument(object: object, context: CopyContext): unknown {
  const source = object as MongooseDocument;
  // A nested path has a document's prototype, but is only a view on a part of one.
  if (source.$__isNested) return context.clone(source.toObject() ?? {});
  const copy = source.$clone();
  mend(source, copy, context);
  return copy;
}

import { allocate, fill } from '../clone/construct.js';
import { failure, type Node, pathTo, runRule } from '../clone/node.js';
import { decodeInto, runAfterCopy } from '../clone/rule-walk.js';
import { Walk } from '../clone/walk.js';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { reasonOf } from '../errors/path.js';
import type { Kind } from '../kinds/kind.js';
import { type Bag, isObject } from '../kinds/reflection.js';
import { fromBase64 } from './base64.js';
import { Describer, SavedNode } from './describe.js';
import * as format from './format.js';
import { tooMany } from './json.js';
import { fieldsOf, migrateFields } from './migrate.js';
import { valueNamed } from './names.js';
import { Annotated } from './superjson-meta.js';
import type { Vocabulary } from './vocabulary.js';

/** The markers that are a whole object. */
const valueMarkers: readonly string[] = [
  format.REF,
  format.SHARED_NAME,
  format.SYMBOL,
  format.WELL_KNOWN,
];

function isContainer(json: unknown): json is object {
  return Array.isArray(json) || json instanceof Annotated || format.isJsonObject(json);
}

/** Builds the graph that a document's tree describes, with the walk that copies use. */
export class Reader extends Walk {
  private readonly describer: Describer;
  private readonly awaitingMigration: SavedNode[] = [];
  private readonly awaitingAfterCopy: Node[] = [];
  private objects = 0;
  private readonly path = (): string => pathTo(this.top, this.top?.cursor ?? 0);

  constructor(
    private readonly vocabulary: Vocabulary,
    /** Absent for superjson's own documents, which have no markers. */
    private readonly definitions: ReadonlyMap<unknown, Bag> | undefined,
  ) {
    super(vocabulary.settings);
    this.describer = new Describer(vocabulary, !!definitions, this.path);
  }

  read(tree: unknown, runsAfterCopy: boolean): unknown {
    let value: unknown;
    try {
      value = this.visit(tree);
    } catch (error) {
      // The walk's word for a failure that it did not expect: here, a built-in refusing its data.
      if (!(error instanceof CloneError) || error.code !== 'UNCOPYABLE') throw error;
      const { cause, path } = error;
      throw format.malformed(`the value is not valid (${reasonOf(cause)})`, path, { cause });
    }
    this.migrateAll();
    if (runsAfterCopy) {
      for (const node of this.awaitingAfterCopy) runAfterCopy(node, node.target as object);
    }
    return value;
  }

  protected override enter(place: Bag): unknown {
    let json: unknown = place;
    let identity: object | undefined = place instanceof Annotated ? place : undefined;
    if (this.definitions && format.isJsonObject(place)) {
      const marker = valueMarkers.find((key) => place[key] !== undefined);
      if (marker) {
        if (Object.keys(place).length > 1) throw this.bad(`${marker} has other keys beside it`);
        if (marker !== format.REF)
          return valueNamed(marker, place[marker], this.vocabulary, this.path);
        json = this.definitions.get(place[marker]);
        if (!json) throw this.bad(`no object has the id ${show(place[marker])}`);
      }
      const record = json as Bag;
      if (record[format.ID] !== undefined) {
        identity = record;
        if (Object.hasOwn(record, format.VALUE) && Object.keys(record).length === 2) {
          json = record[format.VALUE];
          if (!isObject(json) || format.isJsonObject(json))
            throw this.bad(`${format.VALUE} is out of place`);
        }
      }
    }
    if (!isContainer(json)) identity = json as object;
    const known = identity && this.seen.get(identity);
    if (known) return known;
    if (known === null) throw this.bad('the object is needed to build itself');
    if (++this.objects > this.settings.maxNodes) throw tooMany(this.settings.maxNodes);

    const node = isContainer(json)
      ? this.describer.describe(json, this.top)
      : new SavedNode(this.settings.planFor(Object.getPrototypeOf(json)), this.top);
    if (node.plan.instances === 'forbid') {
      throw failure('FORBIDDEN', node, 'its rule forbids it.\nRemove it from the document.');
    }
    if (identity) this.seen.set(identity, null);
    this.top = node;
    if (node.plan.codec && (node.isData || node.migration)) {
      node.source = identity ?? {};
      return undefined;
    }
    node.target = isContainer(json) ? this.open(node) : (json as object);
    if (identity) this.seen.set(identity, node.target);
    return node.target;
  }

  protected byRule(): boolean {
    return false;
  }

  protected open(node: Node): object {
    const { kind, values, count } = node;
    if (!kind || kind.fill) return allocate(node, values);
    if (node.parent?.kind?.base && node.parent.cursor === 0 && kind.base) {
      throw this.bad(`a ${kind.name} cannot be built on`);
    }
    for (node.cursor = 0; node.cursor < count; node.cursor++) {
      values[node.cursor] = this.content(node, kind, values[node.cursor]);
    }
    node.cursor = count - 1;
    // An error from here on is this object's. Its base may be on top, with children yet to walk.
    const { top } = this;
    this.top = node.parent;
    const target = allocate(node, values);
    // Constructors coerce what they are given. Reading the contents back shows whether they did.
    const actual =
      kind.read(target, node.plan.via as object) ?? values.slice(0, Math.min(count, 1));
    const isExact = (value: unknown, index: number): boolean =>
      typeof value === 'number'
        ? Object.is(value, values[index])
        : typeof value === typeof values[index];
    if (actual.length !== count || !actual.every(isExact)) {
      throw this.bad(`its contents do not make a ${kind.name}`);
    }
    this.top = top;
    return target;
  }

  /** One of the contents that a kind needs before it can allocate. */
  private content(node: Node, kind: Kind, json: unknown): unknown {
    const isBase = !!kind.base && node.cursor === 0;
    if (!isBase && format.isJsonObject(json) && typeof json[format.BYTES] === 'string') {
      return fromBase64(json[format.BYTES] as string);
    }
    const value = isObject(json)
      ? (this.enter(json) ?? (this.top === node ? null : this.drain(node)))
      : json;
    const plan = isObject(value) ? this.settings.planFor(Object.getPrototypeOf(value)) : undefined;
    if (isBase ? plan?.kind?.name === kind.base || plan?.sharedType : !plan) return value;
    throw format.malformed(
      `its contents do not make a ${kind.name}`,
      pathTo(node.parent, node.place),
    );
  }

  protected close(node: SavedNode): void {
    const { plan, migration, keys, values } = node;
    if (node.source) {
      // So that `decode` sees its children in their present form.
      this.migrateAll();
      let data = node.isData ? values[0] : fieldsOf(node);
      if (migration) data = runRule(node, 'migrate', () => migration(data));
      decodeInto(this, node, data);
    } else {
      const target = node.target as object;
      this.top = node.parent;
      fill(target, node, values);
      const isWhole =
        !node.kind ||
        (keys.every((key) => Object.hasOwn(target, key)) &&
          (!Array.isArray(target) || target.length === (node.kind.fill ? node.count : values[0])));
      if (!isWhole) throw this.bad(`it has keys that do not fit a ${node.kind?.name}`);
      if (migration) this.awaitingMigration.push(node);
    }
    if (plan.afterCopy) this.awaitingAfterCopy.push(node);
  }

  /** As late as possible, so that a `migrate` in a cycle finds its neighbours filled. */
  private migrateAll(): void {
    for (const node of this.awaitingMigration.splice(0)) {
      const data = node.isData ? node.values[0] : fieldsOf(node);
      if (node.migration) migrateFields(node, data, node.migration);
    }
  }

  private bad(problem: string): CloneError {
    return format.malformed(problem, this.path());
  }
}

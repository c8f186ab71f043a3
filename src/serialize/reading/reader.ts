import { decode } from '../../clone/codec.js';
import { runAfterCopy } from '../../clone/copy-maker.js';
import { show } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';
import { reasonOf } from '../../errors/path.js';
import type { Kind } from '../../kinds/kind.js';
import { type AnyObject, isObject } from '../../kinds/reflection.js';
import { type ErrorSubject, failure, runRule } from '../../walk/failure.js';
import type { Frame } from '../../walk/frame.js';
import { allocate, countOf, fill, shapeOf } from '../../walk/shape.js';
import { type Place, pathOf, Trail } from '../../walk/trail.js';
import { complete, enterBase, isObjectOrFunction, type Visitor } from '../../walk/traverse.js';
import { fromBase64 } from '../base64.js';
import * as format from '../format.js';
import { tooMany } from '../input/json.js';
import { markerFrom, markerProblem } from '../override-markers.js';
import { isTemporalCodec } from '../temporal.js';
import type { Vocabulary } from '../vocabulary.js';
import { Annotated } from './annotated.js';
import { Describer, SavedFrame } from './describe.js';
import { located } from './error-location.js';
import { migrateFields, savedFieldsOf } from './migrate.js';
import { valueNamed } from './names.js';

/** The marker that is the whole of an object, if it has one. */
function valueMarkerOf(json: AnyObject): string | undefined {
  if (json[format.REF] !== undefined) return format.REF;
  if (json[format.SHARED_NAME] !== undefined) return format.SHARED_NAME;
  if (json[format.SYMBOL] !== undefined) return format.SYMBOL;
  return json[format.WELL_KNOWN] === undefined ? undefined : format.WELL_KNOWN;
}

/** For a built-in class that refused its data. */
function invalid(cause: unknown, place: Place | undefined): CloneError {
  return format.malformed(`the value is not valid (${reasonOf(cause)})`, pathOf(place), { cause });
}

function isContainer(json: unknown): json is object {
  return Array.isArray(json) || json instanceof Annotated || format.isJsonObject(json);
}

type DeferredStep = readonly [frame: SavedFrame, subject: ErrorSubject];

/** Builds the graph that a document's tree describes, with the traversal that copies use. */
export class Reader implements Visitor {
  readonly trail: Trail = new Trail();
  /** Whether it has met an instance that was saved at an older version of its class. */
  hasMigrated = false;
  /** The JSON that is being read, for the line and column of an error. */
  private current: object | undefined = undefined;
  /** The value of each JSON object that may be met again. `null` while it does not exist yet. */
  private readonly built: Map<object, object | null> = new Map();
  private readonly describer: Describer;
  private readonly awaitingMigration: DeferredStep[] = [];
  private readonly awaitingAfterCopy: DeferredStep[] = [];
  private objects = 0;
  private readonly path = (): string => pathOf(this.trail.here());

  constructor(
    private readonly vocabulary: Vocabulary,
    /** Absent for superjson's own documents, which have no markers. */
    private readonly definitions: ReadonlyMap<unknown, AnyObject> | undefined,
    /** Whether the tree is an override, and so may have markers such as `$:copyOf`. */
    readsOverride = false,
  ) {
    this.describer = new Describer(vocabulary, !!definitions, readsOverride, this.path);
  }

  read(tree: unknown, runsAfterCopy: boolean): unknown {
    let value = tree;
    try {
      if (isObjectOrFunction(tree)) value = complete(this, tree);
    } catch (cause) {
      const error = cause instanceof CloneError ? cause : invalid(cause, this.trail.here());
      throw located(error, this.current && { json: this.current });
    }
    this.migrateAll();
    for (const [frame, subject] of runsAfterCopy ? this.awaitingAfterCopy : []) {
      runAfterCopy(subject, frame.target as object);
    }
    return value;
  }

  enter(place: object): unknown {
    this.current = place;
    let json: unknown = place;
    let identity: object | undefined = place instanceof Annotated ? place : undefined;
    if (this.definitions && format.isJsonObject(place)) {
      const marker = valueMarkerOf(place);
      if (marker) {
        if (Object.keys(place).length > 1) throw this.bad(`${marker} has other keys beside it`);
        if (marker !== format.REF)
          return valueNamed(marker, place[marker], this.vocabulary, this.path);
        json = this.definitions.get(place[marker]);
        if (!json) throw this.bad(`no object has the id ${show(place[marker])}`);
      }
      const record = json as AnyObject;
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
    const known = identity && this.built.get(identity);
    if (known) return known;
    if (known === null) throw this.bad('the object is needed to build itself');
    return this.begin(json as object, identity);
  }

  keep(value: object): unknown {
    return value;
  }

  leave(left: Frame): unknown {
    const frame = left as SavedFrame;
    const { shape, values, migration, target } = frame;
    const { plan, kind, keys } = shape;
    this.current = frame.source;
    if (!target) this.decode(frame);
    else if (frame.overrideMarker) this.fillMarker(frame, frame.overrideMarker);
    else {
      fill(target, shape, values);
      const length = kind?.fill ? countOf(shape, values) : values[0];
      const isWhole =
        !kind ||
        (keys.every((key) => Object.hasOwn(target, key)) &&
          (!Array.isArray(target) || target.length === length));
      if (!isWhole) throw this.bad(`it has keys that do not fit a ${kind?.name}`);
      if (migration) this.awaitingMigration.push([frame, this.subject(frame)]);
    }
    if (plan.afterCopy) this.awaitingAfterCopy.push([frame, this.subject(frame)]);
    return frame.target;
  }

  private begin(json: object, identity: object | undefined): unknown {
    const { settings } = this.vocabulary;
    if (++this.objects > settings.maxNodes) throw tooMany(settings.maxNodes);
    const isLeaf = !isContainer(json);
    const frame = isLeaf
      ? new SavedFrame(json, shapeOf(settings.planFor(Object.getPrototypeOf(json))), [])
      : this.describer.describe(json);
    const { plan, kind } = frame.shape;
    if (plan.instances === 'forbid') {
      throw failure(
        'FORBIDDEN',
        this.subject(frame),
        'its rule forbids it.\nRemove it from the document.',
      );
    }
    frame.identity = identity;
    this.hasMigrated ||= !!frame.migration;
    const isEncoded = plan.codec && (frame.isData || frame.migration);
    const needsContents = kind && !kind.fill;
    if (identity && (isEncoded || needsContents)) this.built.set(identity, null);
    const place = needsContents ? this.trail.here() : undefined;
    this.trail.push(frame);
    if (isEncoded) return undefined;
    if (isLeaf) frame.target = json;
    else
      frame.target = needsContents
        ? this.allocateFromContents(frame, kind, place)
        : allocate(frame.shape, frame.values);
    if (identity) this.built.set(identity, frame.target);
    return frame.target;
  }

  private allocateFromContents(frame: SavedFrame, kind: Kind, place: Place | undefined): object {
    const { shape, values } = frame;
    const wrongContents = (): CloneError => {
      this.current = frame.source;
      return format.malformed(`its contents do not make a ${kind.name}`, pathOf(place));
    };
    const holder = this.trail.steps[this.trail.depth - 2] as Frame | undefined;
    // Or a chain of views would nest on the call stack.
    if (kind.base && holder?.shape.kind?.base && holder.cursor === 0) throw wrongContents();
    const count = countOf(shape, values);
    // The base comes last, as it may leave a frame to be walked.
    for (let index = count - 1; index >= 0; index--) {
      const isBase = !!kind.base && index === 0;
      const value = this.content(frame, index, isBase);
      const plan =
        isObject(value) && this.vocabulary.settings.planFor(Object.getPrototypeOf(value));
      const fits = isBase
        ? plan && (plan.kind?.name === kind.base || plan.sharedType)
        : !plan || (index === 0 && value instanceof Uint8Array);
      if (!fits) throw wrongContents();
      values[index] = value;
    }
    let target: object;
    try {
      target = allocate(shape, values);
    } catch (cause) {
      this.current = frame.source;
      throw invalid(cause, place);
    }
    // Constructors coerce what they are given. Reading the contents back shows whether they did.
    const actual =
      kind.read(target, shape.plan.builtInMethods as object) ?? values.slice(0, Math.min(count, 1));
    const isExact = (value: unknown, index: number): boolean =>
      typeof value === 'number'
        ? Object.is(value, values[index])
        : typeof value === typeof values[index];
    if (actual.length !== count || !actual.every(isExact)) throw wrongContents();
    return target;
  }

  /** One of the contents that a kind needs before it can allocate. Only a base is walked. */
  private content(frame: SavedFrame, index: number, isBase: boolean): unknown {
    const json = frame.values[index];
    if (!isObject(json)) return json;
    if (isBase) return enterBase(this, frame);
    if (!format.isJsonObject(json)) return {};
    if (typeof json[format.BYTES] === 'string') return fromBase64(json[format.BYTES] as string);
    const marker = valueMarkerOf(json);
    const value = marker && marker !== format.REF ? this.enter(json) : json;
    return isObject(value) ? {} : value;
  }

  /** In place, as an object inside the marker may hold it already. */
  private fillMarker(frame: SavedFrame, marker: string): void {
    const fields = savedFieldsOf(frame) as AnyObject;
    const problem = markerProblem(marker, fields, this.vocabulary.settings.maxNodes);
    if (problem) throw this.bad(problem);
    Object.assign(frame.target as object, markerFrom(marker, fields));
  }

  private decode(frame: SavedFrame): void {
    const { migration, identity } = frame;
    const subject = { plan: frame.shape.plan, place: () => this.trail.here() };
    // So that `decode` sees its children in their present form.
    this.migrateAll();
    const saved = frame.isData ? frame.values[0] : savedFieldsOf(frame);
    const data = migration ? runRule(subject, 'migrate', () => migration(saved)) : saved;
    const { codec } = subject.plan;
    // What a built-in codec throws is the document's fault, and no rule's.
    frame.target = isTemporalCodec(codec) ? (codec?.decode(data) as object) : decode(subject, data);
    if (identity) this.built.set(identity, frame.target);
  }

  /** As late as possible, so that a `migrate` in a cycle finds its neighbours filled. */
  private migrateAll(): void {
    if (this.awaitingMigration.length === 0) return;
    for (const [frame, subject] of this.awaitingMigration.splice(0)) {
      const data = frame.isData ? frame.values[0] : savedFieldsOf(frame);
      if (frame.migration) migrateFields(frame, subject, data, frame.migration);
    }
  }

  private subject({ shape }: Frame): ErrorSubject {
    const place = this.trail.here();
    return { plan: shape.plan, place: () => place };
  }

  private bad(problem: string): CloneError {
    return format.malformed(problem, this.path());
  }
}

import { Part, placeIn } from '../../blueprint/blueprint.js';
import type { CloneError } from '../../errors/clone-error.js';
import { boundMethodKind } from '../../kinds/callables.js';
import { isErrorKind } from '../../kinds/errors.js';
import { type AnyObject, className, define, isObject } from '../../kinds/reflection.js';
import type { Settings } from '../../rules/settings.js';
import { countOf, type Shape } from '../../walk/shape.js';
import { toBase64 } from '../base64.js';
import * as format from '../format.js';
import { type LeafType, leafMarkers } from '../leaves.js';
import { classOfKind, kindNamed, type Vocabulary, wellKnownSymbol } from '../vocabulary.js';
import { type Annotation, annotationJson, withChild } from './annotations.js';
import { unwritableKey, wayTo } from './surroundings.js';
import type { TextBlueprint } from './text-capture.js';
import {
  accessorObstacle,
  boundMethodObstacle,
  needsClassName,
  needsCodec,
  needsNameAndCodec,
  needsSharedName,
  type Obstacle,
  unserializable,
} from './unserializable.js';

/** How one value is to be written. */
export interface WriterOptions {
  readonly vocabulary: Vocabulary;
  /** Those that it was captured under. */
  readonly settings: Settings;
  readonly errorStacks: boolean;
  /** Whether types are marked on the spot, as in a saved registry, and not in `meta`. */
  readonly marksInPlace: boolean;
}

/** Node's own errors have a subclass that hides: its `constructor` answers with the built-in class. */
function posesAsBuiltIn({ plan, kind }: Shape): boolean {
  const { get } = Object.getOwnPropertyDescriptor(plan.prototype ?? {}, 'constructor') ?? {};
  return isErrorKind(kind) && !!get && className(plan.prototype) === kind?.name;
}

/** Such as `WebAssembly.RuntimeError`, which would come back as a mere Error. It needs a name. */
function isErrorWithoutKind({ plan, kind }: Shape): boolean {
  return (
    plan.builtIn &&
    !!plan.prototype &&
    isErrorKind(kind) &&
    className(plan.prototype) !== kind?.name
  );
}

function isOfBuiltInClass(shape: Shape): boolean {
  const { plan, kind } = shape;
  if (!plan.builtIn) return !!kind && posesAsBuiltIn(shape);
  return kind ? kind === plan.kind || classOfKind(kind) === plan.kind?.name : !plan.kind;
}

/** Turns one blueprint into a JSON tree. */
export class Writer {
  /** The annotation of the value that was written last. Whoever holds that value takes it. */
  private annotation: Annotation | undefined = undefined;
  private readonly ids: Map<Part, number> = new Map();
  private readonly deferred: Part[] = [];

  constructor(
    private readonly blueprint: TextBlueprint,
    private readonly options: WriterOptions,
  ) {}

  document(): format.SerializedDocument {
    const document = { protoclone: format.FORMAT, json: this.tree() };
    return this.annotation
      ? { ...document, meta: { values: annotationJson(this.annotation), v: 1 } }
      : document;
  }

  tree(): format.Json {
    const json = this.value(this.blueprint.root, undefined, 0, 0);
    if (this.deferred.length === 0) return json as format.Json;
    const annotations = this.collect(undefined, format.ROOT);
    const more: unknown[] = [];
    let ofMore: Annotation | undefined;
    for (const part of this.deferred) {
      more.push(this.object(part, this.ids.get(part), 0));
      ofMore = this.collect(ofMore, more.length - 1);
    }
    this.annotation = ofMore;
    this.annotation = this.collect(annotations, format.MORE);
    return { [format.ROOT]: json, [format.MORE]: more } as format.Json;
  }

  /** Moves the last value's annotation, if it has one, under `key` in those of its holder. */
  private collect(
    annotations: Annotation | undefined,
    key: string | number,
  ): Annotation | undefined {
    const { annotation } = this;
    this.annotation = undefined;
    return withChild(annotations, key, annotation);
  }

  private value(value: unknown, holder: Part | undefined, index: number, depth: number): unknown {
    if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
    if (typeof value === 'number') {
      if (Object.is(value, -0)) return this.typed('number', '-0');
      return Number.isFinite(value) ? value : this.typed('number', `${value}`);
    }
    if (value === undefined) return this.typed('undefined', null);
    if (typeof value === 'bigint') return this.typed('bigint', `${value}`);
    if (!(value instanceof Part)) {
      const [marker, name] = this.nameOf(value, holder, index);
      return { [marker]: name };
    }
    if (value.holders === 1 && depth < format.SAFE_DEPTH)
      return this.object(value, undefined, depth);
    let id = this.ids.get(value);
    if (id === undefined) {
      id = this.ids.size + 1;
      this.ids.set(value, id);
      if (depth < format.SAFE_DEPTH) return this.object(value, id, depth);
      this.deferred.push(value);
    }
    return { [format.REF]: id };
  }

  private typed(type: LeafType, json: unknown, below?: Annotation): unknown {
    if (this.options.marksInPlace) return { [leafMarkers[type]]: json };
    this.annotation = { type, below: below?.below };
    return json;
  }

  /** The marker and the name under which a value travels. */
  private nameOf(value: unknown, holder: Part | undefined, index: number): [string, string] {
    const { vocabulary, settings } = this.options;
    const shared =
      vocabulary.sharedNames.get(value) ??
      (isObject(value)
        ? vocabulary.nameOfConstant(value, settings.planFor(Object.getPrototypeOf(value)))
        : undefined);
    if (shared !== undefined) return [format.SHARED_NAME, shared];
    if (typeof value === 'symbol') {
      const key = Symbol.keyFor(value);
      if (key !== undefined) return [format.SYMBOL, key];
      const name = value.description?.replace(/^Symbol\./, '') ?? '';
      if (wellKnownSymbol(name) === value) return [format.WELL_KNOWN, name];
    }
    const flags = holder?.shape.flagsByKey?.[index - countOf(holder.shape, holder.values)];
    throw this.errorIn(holder, index, needsSharedName(value, settings, !!flags?.isShared));
  }

  private object(part: Part, id: number | undefined, depth: number): unknown {
    const { shape, source, values } = part;
    const { kind, plan } = shape;
    if (kind && kindNamed(kind.name) !== kind) throw this.unknownKind(part);
    const needsName = !!source || isErrorWithoutKind(shape);
    const rule = plan.builtIn && !needsName ? undefined : this.options.vocabulary.ruleFor(plan);
    const isBuiltIn = !rule && !needsName && isOfBuiltInClass(shape);
    if (!rule && !isBuiltIn && plan.prototype) throw this.unnamedClass(part);
    if (isBuiltIn && kind && shape.keys.length === 0) {
      const shortForm = this.shortForm(part, depth);
      if (shortForm !== undefined) {
        if (id === undefined) return shortForm;
        this.annotation = this.collect(undefined, format.VALUE);
        return { [format.ID]: id, [format.VALUE]: shortForm };
      }
    }

    const json: AnyObject = {};
    if (id !== undefined) json[format.ID] = id;
    if (rule || !plan.prototype) json[format.CLASS] = rule?.options.name ?? null;
    if ((rule?.options.version ?? 1) > 1) json[format.VERSION] = rule?.options.version;
    let annotations: Annotation | undefined;
    if (source) {
      json[format.DATA] = this.value(values[0], part, 0, depth + 1);
      annotations = this.collect(annotations, format.DATA);
    } else if (kind) {
      const count = countOf(shape, values);
      json[format.KIND] = kind.name;
      if (count > 0) json[format.CONTENTS] = this.list(part, 0, count, depth);
      annotations = this.collect(annotations, format.CONTENTS);
    }
    this.annotation = this.fields(part, json, annotations, depth);
    return json;
  }

  /** The object as an array or a typed leaf, if that keeps all of it. */
  private shortForm(part: Part, depth: number): unknown {
    const { values } = part;
    const [first, flags, lastIndex] = values;
    switch (part.shape.kind?.name) {
      case 'Array':
        return this.list(part, 0, values.length, depth);
      case 'Set':
        return this.typed('set', this.list(part, 0, values.length, depth), this.annotation);
      case 'Map': {
        const entries: unknown[] = [];
        let annotations: Annotation | undefined;
        for (let from = 0; from < values.length; from += 2) {
          entries.push(this.list(part, from, from + 2, depth));
          annotations = this.collect(annotations, from / 2);
        }
        return this.typed('map', entries, annotations);
      }
      case 'Date':
        return Number.isNaN(first)
          ? undefined
          : this.typed('Date', new Date(first as number).toISOString());
      case 'RegExp':
        return Object.is(lastIndex, 0) ? this.typed('regexp', `/${first}/${flags}`) : undefined;
      case 'URL':
        return this.typed('URL', first);
      default:
        return undefined;
    }
  }

  private list(part: Part, from: number, to: number, depth: number): unknown[] {
    const holdsBytes = !part.shape.kind?.fill && part.values[0] instanceof Uint8Array;
    const json = part.values.slice(from, to);
    let annotations: Annotation | undefined;
    for (let index = 0; index < json.length; index++) {
      json[index] =
        holdsBytes && index === 0
          ? { [format.BYTES]: toBase64(json[0] as Uint8Array) }
          : this.value(json[index], part, from + index, depth + 1);
      annotations = this.collect(annotations, index);
    }
    this.annotation = annotations;
    return json;
  }

  private fields(
    part: Part,
    json: AnyObject,
    before: Annotation | undefined,
    depth: number,
  ): Annotation | undefined {
    const { shape, values } = part;
    const { keys, flagsByKey, plan } = shape;
    const count = countOf(shape, values);
    const dropsStack = !this.options.errorStacks && !!plan.kind && isErrorKind(plan.kind);
    const isMarker = this.blueprint.markers.has(part);
    let annotations = before;
    let hidden: string[] | undefined;
    for (let index = count; index < values.length; index++) {
      const key = keys[index - count] as string | symbol;
      const flags = flagsByKey?.[index - count];
      if (dropsStack && key === 'stack') continue;
      if (flags?.isAccessor) throw this.errorIn(part, index, accessorObstacle);
      let name: string;
      if (typeof key === 'symbol') name = this.nameOf(key, part, index).join(':');
      else name = isMarker ? key : format.writtenKey(key);
      const written = this.value(values[index], part, index, depth + 1);
      if (name in Object.prototype) define(json, name, written);
      else json[name] = written;
      annotations = this.collect(annotations, name);
      if (flags?.isHidden) {
        hidden ??= [];
        hidden.push(name);
      }
    }
    if (hidden) json[format.HIDDEN_KEYS] = hidden;
    return annotations;
  }

  /** For what can be copied, but has no place in the format. */
  private unknownKind(part: Part): CloneError {
    const { kind, plan } = part.shape;
    if (kind === boundMethodKind) return this.errorAt(part, boundMethodObstacle);
    return this.errorAt(part, needsCodec(plan, `text has no form for ${kind?.name}`));
  }

  private unnamedClass(part: Part): CloneError {
    const { plan } = part.shape;
    if (plan.builtIn && !part.source && !isErrorWithoutKind(part.shape))
      return this.errorAt(part, needsCodec(plan, 'it only has the prototype of a built-in class'));
    const key = unwritableKey(part, this.options.vocabulary);
    const obstacle =
      key === undefined ? needsClassName(plan, !!part.source) : needsNameAndCodec(plan, key);
    return this.errorAt(part, obstacle);
  }

  private errorAt(part: Part, obstacle: Obstacle): CloneError {
    return unserializable(obstacle, ...wayTo(this.blueprint, part));
  }

  private errorIn(holder: Part | undefined, index: number, obstacle: Obstacle): CloneError {
    if (!holder) return unserializable(obstacle, undefined, []);
    const [above, holders] = wayTo(this.blueprint, holder);
    const place = placeIn(holder, index, above);
    holders.push({ plan: holder.shape.plan, place: above, key: place.key });
    return unserializable(obstacle, place, holders);
  }
}

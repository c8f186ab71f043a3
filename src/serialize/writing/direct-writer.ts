import { arrayKind, isIndex } from '../../kinds/arrays.js';
import { mapKind } from '../../kinds/collections.js';
import type { AnyObject } from '../../kinds/reflection.js';
import { dateKind, regExpKind } from '../../kinds/scalars.js';
import { urlKind } from '../../kinds/web.js';
import type { Plan } from '../../rules/plan.js';
import { toBase64 } from '../base64.js';
import * as format from '../format.js';
import { isoText } from '../iso-date.js';
import type { LeafType } from '../leaves.js';
import type { Vocabulary } from '../vocabulary.js';
import { type Annotation, annotationText, withChild } from './annotations.js';
import { DirectCheck, isBinary } from './direct-check.js';
import { quote } from './json-text.js';

const ID_START = `"${format.ID}":`;
const NO_CLASS = `"${format.CLASS}":null`;
const REF_START = `{"${format.REF}":`;

/** A program has few keys, unless they are data. The cache then starts again, and holds no long ones. */
const MAX_CACHED_KEYS = 2000;
const MAX_CACHED_LENGTH = 100;
const cachedKeys: Map<string, readonly [string, string]> = new Map();

/** What stands before a property's value: for the first of an object, and for any other. */
function keyTexts(key: string): readonly [first: string, later: string] {
  let texts = cachedKeys.get(key);
  if (texts) return texts;
  const text = `${quote(format.writtenKey(key))}:`;
  texts = [text, `,${text}`];
  if (cachedKeys.size === MAX_CACHED_KEYS) cachedKeys.clear();
  if (key.length <= MAX_CACHED_LENGTH) cachedKeys.set(key, texts);
  return texts;
}

/** The second pass of direct writing. It writes what `DirectCheck` has accepted, as `Writer` would. */
class DirectWriter {
  /** The annotation of the value that was written last. Whoever holds that value takes it. */
  annotation: Annotation | undefined = undefined;
  private lastId = 0;

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly ids: Map<object, number> | undefined,
  ) {}

  value(value: unknown): string {
    if (typeof value === 'string') return quote(value);
    if (typeof value === 'number') {
      if (Object.is(value, -0)) return this.typed('number', '"-0"');
      return Number.isFinite(value) ? `${value}` : this.typed('number', `"${value}"`);
    }
    if (typeof value === 'boolean' || value === null) return `${value}`;
    if (value === undefined) return this.typed('undefined', 'null');
    if (typeof value === 'bigint') return this.typed('bigint', `"${value}"`);
    const { sharedNames } = this.vocabulary;
    const name = sharedNames.size > 0 ? sharedNames.get(value) : undefined;
    if (name !== undefined) return `{"${format.SHARED_NAME}":${quote(name)}}`;
    return this.object(value as AnyObject);
  }

  private object(object: AnyObject): string {
    const id = this.ids?.get(object);
    if (id) return `${REF_START}${id}}`;
    if (id === 0) this.ids?.set(object, ++this.lastId);
    const idMarker = id === 0 ? `${ID_START}${this.lastId}` : '';
    const plan = this.vocabulary.settings.planFor(Object.getPrototypeOf(object));
    if (!plan.kind) return this.record(object, this.markers(plan, idMarker));
    if (isBinary(plan.kind)) return `{${idMarker && `${idMarker},`}${this.binary(object, plan)}}`;
    const text = this.contents(object, plan);
    if (!idMarker) return text;
    this.annotation = this.collect(undefined, format.VALUE);
    return `{${idMarker},"${format.VALUE}":${text}}`;
  }

  private markers(plan: Plan, idMarker: string): string {
    if (plan.builtIn && plan.prototype) return idMarker;
    const marker = plan.prototype
      ? (this.vocabulary.classMarkers.get(plan.prototype) as string)
      : NO_CLASS;
    return idMarker ? `${idMarker},${marker}` : marker;
  }

  private record(record: AnyObject, markers: string): string {
    let text = '';
    let annotations: Annotation | undefined;
    for (const key in record) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: in this form, and in a for-in loop, it is free.
      if (!Object.prototype.hasOwnProperty.call(record, key)) continue;
      // An object lists its indices before all other keys, the markers among them.
      if (markers && !(key.charCodeAt(0) <= 57 && isIndex(key))) {
        text = text ? `${text},${markers}` : markers;
        markers = '';
      }
      text += keyTexts(key)[text ? 1 : 0] + this.value(record[key]);
      if (this.annotation) annotations = this.collect(annotations, format.writtenKey(key));
    }
    this.annotation = annotations;
    return markers ? `{${text && `${text},`}${markers}}` : `{${text}}`;
  }

  private contents(object: object, { kind, builtInMethods }: Plan): string {
    if (kind === arrayKind) return this.list(object as unknown[], 0, (object as unknown[]).length);
    const contents = kind?.read(object, builtInMethods as object) as unknown[];
    if (kind === dateKind) return this.typed('Date', `"${isoText(contents[0] as number)}"`);
    if (kind === regExpKind) return this.typed('regexp', quote(`/${contents[0]}/${contents[1]}`));
    if (kind === urlKind) return this.typed('URL', quote(contents[0] as string));
    if (kind !== mapKind)
      return this.typed('set', this.list(contents, 0, contents.length), this.annotation);
    let text = '';
    let annotations: Annotation | undefined;
    for (let from = 0; from < contents.length; from += 2) {
      text += `${from > 0 ? ',' : ''}${this.list(contents, from, from + 2)}`;
      if (this.annotation) annotations = this.collect(annotations, from / 2);
    }
    return this.typed('map', `[${text}]`, annotations);
  }

  private binary(object: object, { kind, builtInMethods }: Plan): string {
    const contents = kind?.read(object, builtInMethods as object) as unknown[];
    const text = kind?.base
      ? this.list(contents, 0, contents.length)
      : `[{"${format.BYTES}":"${toBase64(contents[0] as Uint8Array)}"}]`;
    return `"${format.KIND}":"${kind?.name}","${format.CONTENTS}":${text}`;
  }

  private list(values: unknown[], from: number, to: number): string {
    let text = '[';
    let annotations: Annotation | undefined;
    for (let index = from; index < to; index++) {
      text += index > from ? `,${this.value(values[index])}` : this.value(values[index]);
      if (this.annotation) annotations = this.collect(annotations, index - from);
    }
    this.annotation = annotations;
    return `${text}]`;
  }

  private typed(type: LeafType, text: string, below?: Annotation): string {
    this.annotation = { type, below: below?.below };
    return text;
  }

  private collect(
    annotations: Annotation | undefined,
    key: string | number,
  ): Annotation | undefined {
    const { annotation } = this;
    this.annotation = undefined;
    return withChild(annotations, key, annotation);
  }
}

/**
 * The fast path of `stringify`: the text of an ordinary value, with no blueprint and no JSON tree in
 * between. Nothing for any other value. No function of the user's runs here.
 */
export function writeDirectly(value: unknown, vocabulary: Vocabulary): string | undefined {
  if (vocabulary.settings.valueRules.length > 0) return undefined;
  try {
    const check = new DirectCheck(vocabulary);
    if (!check.accepts(value, 0)) return undefined;
    if (check.isJson) return JSON.stringify({ protoclone: format.FORMAT, json: value });
    const writer = new DirectWriter(vocabulary, check.repeated);
    const json = writer.value(value);
    const meta = writer.annotation
      ? `,"meta":{"values":${annotationText(writer.annotation)},"v":1}`
      : '';
    return `{"protoclone":${format.FORMAT},"json":${json}${meta}}`;
  } catch {
    // A Proxy threw, or the text grew too long. The general path says which, and where.
    return undefined;
  }
}

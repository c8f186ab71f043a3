import { arrayBufferKind } from '../../kinds/binary.js';
import { type AnyObject, attempt, define } from '../../kinds/reflection.js';
import { fromBase64 } from '../base64.js';
import * as format from '../format.js';
import { kindNamed, prototypeOfKind, type Vocabulary } from '../vocabulary.js';
import { Annotated } from './annotated.js';

/** What the direct reader answers where the general one must take over. */
export const GIVE_UP: unique symbol = Symbol('give up');

/** It recurses. A Map takes two levels of JSON for each level that a writer counts. */
const MAX_DEPTH = 2 * format.SAFE_DEPTH;

/**
 * The fast path of reading. It builds what the direct writer writes, and gives up at anything else,
 * every fault included. It runs no function of the user's and leaves the tree as it is, so that the
 * general reader can start afresh. A part of the tree with no marker is its own value.
 */
class DirectReader {
  private byId: Map<unknown, unknown> | undefined = undefined;
  private objects = 0;

  constructor(private readonly vocabulary: Vocabulary) {}

  /** `id` is that of the `$:value` around the JSON. */
  value(json: unknown, depth: number, id?: unknown): unknown {
    if (typeof json !== 'object' || json === null) return json;
    if (depth > MAX_DEPTH || ++this.objects > this.vocabulary.settings.maxNodes) return GIVE_UP;
    if (Array.isArray(json)) return this.list(json, depth, id);
    if (Object.getPrototypeOf(json) === Object.prototype)
      return id === undefined ? this.record(json as AnyObject, depth) : GIVE_UP;
    if (json instanceof Annotated) return this.collection(json, depth, id);
    return this.remember(id, json) ? json : GIVE_UP;
  }

  private remember(id: unknown, value: unknown): boolean {
    if (id === undefined) return true;
    this.byId ??= new Map();
    const { size } = this.byId;
    return Number.isSafeInteger(id) && this.byId.set(id, value).size > size;
  }

  private list(json: unknown[], depth: number, id: unknown): unknown {
    let list = id === undefined ? json : json.slice();
    if (!this.remember(id, list)) return GIVE_UP;
    for (let index = 0; index < json.length; index++) {
      const child = json[index];
      if (typeof child !== 'object') continue;
      const value = this.value(child, depth + 1);
      if (value === child) continue;
      if (value === GIVE_UP) return GIVE_UP;
      if (list === json) list = json.slice();
      list[index] = value;
    }
    return list;
  }

  private collection({ type, json }: Annotated, depth: number, id: unknown): unknown {
    const collection = type === 'map' ? new Map() : type === 'set' && new Set();
    if (!collection || !this.remember(id, collection)) return GIVE_UP;
    const items = this.list(json as unknown[], depth, undefined);
    if (!Array.isArray(items)) return GIVE_UP;
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (collection instanceof Set) collection.add(item);
      else if (Array.isArray((json as unknown[])[index]) && item.length === 2)
        collection.set(item[0], item[1]);
      else return GIVE_UP;
    }
    return collection;
  }

  private record(json: AnyObject, depth: number): unknown {
    for (const key in json) if (format.isMarkerKey(key)) return this.marked(json, depth);
    let record = json;
    for (const key in json) {
      const child = json[key];
      if (typeof child !== 'object') continue;
      const value = this.value(child, depth + 1);
      if (value === child) continue;
      if (value === GIVE_UP) return GIVE_UP;
      if (record === json) record = { ...json };
      record[key] = value;
    }
    return record;
  }

  private marked(json: AnyObject, depth: number): unknown {
    const keys = Object.keys(json);
    if (keys.length === 1 && keys[0] === format.REF)
      return this.byId?.get(json[format.REF]) ?? GIVE_UP;
    if (keys.length === 1 && keys[0] === format.SHARED_NAME)
      return this.vocabulary.settings.names.get(json[format.SHARED_NAME] as string) ?? GIVE_UP;
    const id = json[format.ID];
    if (id !== undefined && keys.length === 2 && keys[1] === format.VALUE) {
      const inner = json[format.VALUE];
      return typeof inner === 'object' && inner ? this.value(inner, depth + 1, id) : GIVE_UP;
    }
    if (keys.length === (id === undefined ? 2 : 3) && format.KIND in json) {
      const binary = this.binary(json[format.KIND], json[format.CONTENTS], depth);
      return binary && this.remember(id, binary) ? binary : GIVE_UP;
    }
    const object = this.blank(json[format.CLASS], json[format.VERSION]);
    if (!object || !this.remember(id, object)) return GIVE_UP;
    for (const written in json) {
      const child = json[written];
      let key = written;
      if (format.isMarkerKey(key)) {
        const isRead = key === format.CLASS || key === format.ID || key === format.VERSION;
        if (isRead) continue;
        if (!key.startsWith(`${format.ESCAPED}:`)) return GIVE_UP;
        key = key.slice(format.ESCAPED.length + 1);
      }
      const value = this.value(child, depth + 1);
      if (value === GIVE_UP) return GIVE_UP;
      // An assignment to an inherited key could run a setter, `__proto__`'s among them.
      if (key in object) define(object, key, value);
      else object[key] = value;
    }
    return object;
  }

  /** Nothing unless it is a sound ArrayBuffer of a fixed size, or a view on one. */
  private binary(name: unknown, contents: unknown, depth: number): object | undefined {
    const kind = kindNamed(name);
    const prototype = kind && prototypeOfKind(kind);
    if (!prototype || !this.vocabulary.settings.planFor(prototype).isOrdinary) return undefined;
    if (!Array.isArray(contents) || !format.isJsonObject(contents[0])) return undefined;
    const [first, ...extent] = contents;
    if (kind === arrayBufferKind) {
      const { [format.BYTES]: bytes } = first;
      const isSound =
        typeof bytes === 'string' && Object.keys(first).length === 1 && !extent.length;
      return isSound ? attempt(() => fromBase64(bytes).buffer) : undefined;
    }
    const isSize = (size: unknown): boolean =>
      typeof size === 'number' && Object.is(size, size >>> 0);
    if (kind.base !== arrayBufferKind.name || extent.length !== 2 || !extent.every(isSize))
      return undefined;
    const buffer = format.SHARED_NAME in first || this.value(first, depth + 1);
    if (!(buffer instanceof ArrayBuffer)) return undefined;
    return attempt(() => kind.allocate([buffer, ...extent], 3));
  }

  /** Nothing unless the class is an ordinary one, saved at its present version. */
  private blank(name: unknown, version: unknown): AnyObject | undefined {
    const { rulesByName, settings } = this.vocabulary;
    if (name === null)
      return version === undefined && settings.planFor(null).isOrdinary
        ? Object.create(null)
        : undefined;
    if (name === undefined)
      return version === undefined && settings.planFor(Object.prototype).isOrdinary
        ? {}
        : undefined;
    const rule = rulesByName.get(name as string);
    if (!rule || (version === undefined ? 1 : version) !== (rule.options.version ?? 1))
      return undefined;
    const { isOrdinary, kind } = settings.planFor(rule.prototype);
    return isOrdinary && !kind ? Object.create(rule.prototype) : undefined;
  }
}

/** The value of a tree that has its annotations applied and holds no place twice, or `GIVE_UP`. */
export function readDirectly(root: unknown, vocabulary: Vocabulary): unknown {
  if (vocabulary.watchesBuiltIns) return GIVE_UP;
  // Every for-in loop would meet a key that the program has added to all objects.
  for (const _ in {}) return GIVE_UP;
  return new DirectReader(vocabulary).value(root, 0);
}

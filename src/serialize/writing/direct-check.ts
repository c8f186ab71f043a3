import { arrayKind } from '../../kinds/arrays.js';
import { arrayBufferKind } from '../../kinds/binary.js';
import { mapKind, setKind } from '../../kinds/collections.js';
import type { Kind } from '../../kinds/kind.js';
import { isRawJson } from '../../kinds/recognise.js';
import type { AnyObject } from '../../kinds/reflection.js';
import { dateKind, regExpKind } from '../../kinds/scalars.js';
import { urlKind } from '../../kinds/web.js';
import type { Plan } from '../../rules/plan.js';
import { needsEscape, SAFE_DEPTH } from '../format.js';
import type { Vocabulary } from '../vocabulary.js';

const annotatedKinds: ReadonlySet<unknown> = new Set([
  dateKind,
  mapKind,
  setKind,
  regExpKind,
  urlKind,
]);

/** Whether a kind is ArrayBuffer, or one of the views on it. */
export function isBinary(kind: Kind): boolean {
  return kind === arrayBufferKind || kind.base === arrayBufferKind.name;
}

/**
 * The first pass of direct writing. It accepts records, instances of named classes, arrays, buffers
 * with their views, and the kinds that an annotation carries, if they hold only enumerable data and no
 * rule has a say in them. It gives up at anything else.
 *
 * On plain data this pass costs about as much as `JSON.stringify` and `JSON.parse` together. Nearly
 * all of that is V8's time to list an object's hidden and symbol keys and to describe its properties,
 * and the set of objects met. Libraries that do not ask drop such properties in silence.
 */
export class DirectCheck {
  /** The objects that are held in more places than one, and so need an id. The writer fills those in. */
  repeated: Map<object, number> | undefined = undefined;
  /** Whether the value needs no marker and no annotation, and so is its own JSON. */
  isJson = true;
  private readonly seen: Set<object> = new Set();

  constructor(private readonly vocabulary: Vocabulary) {}

  accepts(value: unknown, depth: number): boolean {
    if (typeof value === 'string' || typeof value === 'boolean' || value === null) return true;
    if (typeof value === 'number' && Number.isFinite(value) && !Object.is(value, -0)) return true;
    if (typeof value === 'object') return this.acceptsObject(value as AnyObject, depth);
    this.isJson = false;
    return typeof value === 'function'
      ? this.vocabulary.sharedNames.has(value)
      : typeof value !== 'symbol';
  }

  private acceptsObject(object: AnyObject, depth: number): boolean {
    const { seen } = this;
    const { settings, sharedNames } = this.vocabulary;
    if (settings.shared.size > 0 && settings.shared.has(object)) {
      this.isJson = false;
      return sharedNames.has(object);
    }
    const count = seen.size;
    if (depth >= SAFE_DEPTH || count >= settings.maxNodes) return false;
    if (seen.add(object).size === count) {
      this.isJson = false;
      this.repeated ??= new Map();
      this.repeated.set(object, 0);
      return true;
    }
    const plan = settings.planFor(Object.getPrototypeOf(object));
    if (!plan.isOrdinary || (plan.prototype === null && isRawJson(object))) return false;
    // `JSON.stringify` would call it. A Proxy may answer to any key.
    if (this.isJson && (!plan.builtIn || !plan.prototype || object.toJSON !== undefined))
      this.isJson = false;
    if (plan.kind) return plan.builtIn && this.acceptsContents(object, plan, depth);
    if (Array.isArray(object)) return false;
    const isNamed = plan.builtIn || this.vocabulary.rulesByPrototype.has(plan.prototype);
    if (!isNamed || (!plan.builtIn && settings.constants === 'share')) return false;
    return this.acceptsProperties(object, depth);
  }

  private acceptsProperties(object: AnyObject, depth: number): boolean {
    const keys = Object.getOwnPropertyNames(object);
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as string;
      const property = Object.getOwnPropertyDescriptor(object, key);
      if (!property?.enumerable || property.writable === undefined) return false;
      if (this.isJson && needsEscape(key)) this.isJson = false;
      if (!this.accepts(object[key], depth + 1)) return false;
    }
    return Object.getOwnPropertySymbols(object).length === 0;
  }

  private acceptsContents(
    object: AnyObject,
    { kind, builtInMethods }: Plan,
    depth: number,
  ): boolean {
    if (kind !== arrayKind) {
      this.isJson = false;
      if (!kind || !(annotatedKinds.has(kind) || isBinary(kind))) return false;
      const names =
        kind.base && kind.names ? kind.names(object, false) : Object.getOwnPropertyNames(object);
      if (names.length > (kind === regExpKind ? 1 : 0)) return false;
      if (Object.getOwnPropertySymbols(object).length > 0) return false;
    }
    const contents = kind?.read(object, builtInMethods as object);
    if (!contents) return false;
    if (kind === dateKind) return !Number.isNaN(contents[0]);
    // A view on a resizable buffer may be out of bounds, which the general path looks for.
    if (kind === arrayBufferKind) return contents.length === 1;
    if (kind?.base && this.vocabulary.settings.shared.has(contents[0])) return false;
    if (kind === regExpKind) return Object.is(contents[2], 0);
    for (let index = 0; index < contents.length; index++) {
      if (!this.accepts(contents[index], depth + 1)) return false;
    }
    return true;
  }
}

import { arrayKind } from '../../kinds/arrays.js';
import { attempt, type Bag } from '../../kinds/reflection.js';
import type { Settings } from '../../rules/settings.js';
import { FORMAT, needsEscape, SAFE_DEPTH } from '../format.js';
import { annotationStep, MAX_PATH } from './annotations.js';

/*
 * The fast path of writing. A tree of plain objects, arrays and Dates is its own `json`, with no
 * marker, so `JSON.stringify` can take it as it is. It gives up at the first thing that is not.
 */

const { toJSON, toISOString, valueOf: timeOf, [Symbol.toPrimitive]: toPrimitive } = Date.prototype;

/** Programs and date libraries replace the methods by which `JSON.stringify` writes a Date. */
function writesDatesAsUsual(): boolean {
  const now = Date.prototype;
  const areSame =
    now.toJSON === toJSON &&
    now.toISOString === toISOString &&
    now.valueOf === timeOf &&
    now[Symbol.toPrimitive] === toPrimitive;
  return areSame && JSON.stringify(new Date(1)) === '"1970-01-01T00:00:00.001Z"';
}

class PlainTree {
  /** The annotation of each Date, by its path. */
  dates: Bag | undefined = undefined;
  private readonly seen: Set<object> = new Set();
  private readonly steps: (string | number)[] = [];

  constructor(private readonly settings: Settings) {}

  has(value: unknown, depth: number): boolean {
    if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
    if (typeof value !== 'object') return typeof value === 'string' || typeof value === 'boolean';
    if (value === null) return true;
    const { seen } = this;
    const { shared, maxNodes } = this.settings;
    const count = seen.size;
    if (depth >= SAFE_DEPTH || count >= maxNodes || seen.add(value).size === count) return false;
    if (shared.size > 0 && shared.has(value)) return false;
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Date.prototype) return this.hasDate(value as Date, depth);
    const isArray = Array.isArray(value);
    if (prototype !== (isArray ? Array.prototype : Object.prototype)) return false;
    // A Proxy may answer to any key, and `JSON.stringify` asks for this one.
    if ((value as Bag).toJSON !== undefined) return false;
    return isArray ? this.hasList(value, depth) : this.hasRecord(value as Bag, depth);
  }

  private hasList(list: unknown[], depth: number): boolean {
    const elements = arrayKind.read(list, list);
    if (!elements) return false;
    for (let index = 0; index < elements.length; index++) {
      this.steps[depth] = index;
      if (!this.has(elements[index], depth + 1)) return false;
    }
    return true;
  }

  private hasRecord(record: Bag, depth: number): boolean {
    const keys = Object.getOwnPropertyNames(record);
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as string;
      const property = Object.getOwnPropertyDescriptor(record, key);
      if (!property?.enumerable || property.writable === undefined || needsEscape(key))
        return false;
      this.steps[depth] = key;
      if (!this.has(record[key], depth + 1)) return false;
    }
    return Object.getOwnPropertySymbols(record).length === 0;
  }

  private hasDate(date: Date, depth: number): boolean {
    if (!this.dates && (this.settings.rules.has(Date.prototype) || !writesDatesAsUsual()))
      return false;
    const keys =
      Object.getOwnPropertyNames(date).length + Object.getOwnPropertySymbols(date).length;
    if (depth === 0 || keys > 0 || Number.isNaN(Date.prototype.getTime.call(date))) return false;
    let path = `${annotationStep(this.steps[0] as string)}`;
    for (let level = 1; level < depth; level++)
      path += `.${annotationStep(this.steps[level] as string)}`;
    this.dates ??= {};
    this.dates[path] = ['Date'];
    return path.length <= MAX_PATH;
  }
}

/** The document of such a tree, which holds the value itself. Nothing for any other value. */
export function plainTreeDocument(json: unknown, settings: Settings): object | undefined {
  if (settings.valueRules.length > 0) return undefined;
  if (settings.rules.has(Object.prototype) || settings.rules.has(Array.prototype)) return undefined;
  const tree = new PlainTree(settings);
  // A Proxy may throw. The general path then says where.
  if (!attempt(() => tree.has(json, 0))) return undefined;
  const { dates } = tree;
  return dates
    ? { protoclone: FORMAT, json, meta: { values: dates, v: 1 } }
    : { protoclone: FORMAT, json };
}

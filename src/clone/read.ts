import { arrayKind, keyedArrayKind } from '../kinds/arrays.js';
import { isErrorField } from '../kinds/errors.js';
import type { Kind } from '../kinds/kind.js';
import { type AnyFunction, attempt, type Bag } from '../kinds/reflection.js';
import { worksThroughThis } from '../rules/function-code.js';
import type { Settings } from '../rules/settings.js';
import { isTied } from '../rules/tied-fields.js';
import { ACCESSOR, HIDDEN, type Node, SHARED } from './node.js';

function readThrough(kind: Kind, source: object): unknown[] | undefined {
  return attempt(() => kind.read(source, source));
}

/** Only the structured clone algorithm tells, by refusing a Proxy. */
function isNoProxy(source: object): boolean {
  return !!attempt(() => structuredClone(source));
}

/** Reads what only the object's kind can reach. Returns the reason if nothing can. */
export function readContents(node: Node, source: Bag): string | undefined {
  let { kind } = node.plan;
  let contents: unknown[] | undefined;
  if (Array.isArray(source)) {
    contents = arrayKind.read(source, source);
    kind = contents ? arrayKind : keyedArrayKind;
    contents ??= keyedArrayKind.read(source, source);
  } else if (kind) {
    try {
      contents = kind.read(source, node.plan.via as object);
    } catch {
      contents = readThrough(kind, source);
      // No brand, and no way through: a mere heir of the prototype, or a Proxy that hides a real one.
      if (!contents && !isNoProxy(source)) return 'it has internal state';
    }
  }
  if (contents) {
    node.kind = kind;
    node.values = contents;
    node.count = contents.length;
  }
  return undefined;
}

/** Reads the own properties that the copy is to have. Returns the reason if one forbids a copy. */
export function readProperties(node: Node, source: Bag, settings: Settings): string | undefined {
  const { plan, kind, count } = node;
  if (kind === arrayKind) return undefined;
  const keys: PropertyKey[] =
    kind?.names?.(source, !plan.builtIn && plan.prototype !== plan.via) ??
    Object.getOwnPropertyNames(source);
  // Asked for apart, as `Reflect.ownKeys` takes twice as long as both.
  const symbols = Object.getOwnPropertySymbols(source);
  if (symbols.length > 0) for (const symbol of symbols) keys.push(symbol);
  if (keys.length === 0) return undefined;

  const values = kind ? node.values : new Array(keys.length);
  const asData = settings.properties === 'enumerable';
  node.keys = keys;
  node.values = values;
  let kept = 0;
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index] as PropertyKey;
    const descriptor = Object.getOwnPropertyDescriptor(source, key);
    const field = plan.fields?.get(key);
    if (!descriptor || field === 'omit') continue;
    if (asData && !descriptor.enumerable && !isErrorField(kind, key)) continue;
    let traits = (descriptor.enumerable ? 0 : HIDDEN) | (field ? SHARED : 0);
    let value: unknown = descriptor;
    keys[kept] = key;
    node.cursor = count + kept++;
    if (descriptor.writable === undefined && !asData && worksThroughThis(descriptor)) {
      traits |= ACCESSOR | SHARED;
    } else {
      // Not `descriptor.value`, which a Proxy may pass through from behind its `get` trap.
      value = source[key];
      if (typeof value === 'function' && plan.classText && !field) {
        if (isTied(value as AnyFunction, key, plan)) {
          return `its field ${String(key)} is tied to it (a rule's fields can omit it)`;
        }
      }
    }
    values[node.cursor] = value;
    if (traits) {
      node.traits ??= [];
      node.traits[node.cursor] = traits;
    }
  }
  if (kept < keys.length) {
    keys.length = kept;
    values.length = count + kept;
  }
  return undefined;
}

import { worksThroughThis } from '../code/function-code.js';
import { arrayKind, isIndex, keyedArrayKind } from '../kinds/arrays.js';
import { kindOfArguments } from '../kinds/callables.js';
import { mapKind, setKind } from '../kinds/collections.js';
import { inheritedErrorField, isErrorField } from '../kinds/errors.js';
import { type Kind, ownSymbols } from '../kinds/kind.js';
import { type AnyObject, attempt } from '../kinds/reflection.js';
import { isBookkeeping } from '../rules/foreign.js';
import type { Plan } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { Frame } from './frame.js';
import { lockOf } from './locks.js';
import type { Refusal } from './refusal.js';
import { type PropertyFlags, shapeOf } from './shape.js';

/** An object's kind, and the state that is not in its own properties. */
type KindAndContents = readonly [kind: Kind, values: unknown[]];

function contentsOfArray(source: unknown[], { properties }: Settings): KindAndContents {
  if (properties === 'data' && !Array.prototype.includes.call(source, undefined)) {
    return [arrayKind, Array.from({ length: source.length }, (_, index) => source[index])];
  }
  const elements = arrayKind.read(source, source);
  return elements ? [arrayKind, elements] : [keyedArrayKind, [source.length]];
}

function contentsOf(
  source: AnyObject,
  plan: Plan,
  settings: Settings,
): KindAndContents | Refusal | undefined {
  if (Array.isArray(source)) return contentsOfArray(source, settings);
  const { kind, builtInMethods } = plan;
  if (!kind) {
    const mayBeArguments = settings.properties === 'all' && Object.hasOwn(source, Symbol.iterator);
    const found = mayBeArguments && kindOfArguments(source, settings.codegen.allowed);
    return found ? [found, []] : undefined;
  }
  const problem = kind.whyUncopyable?.(source, builtInMethods as object);
  if (problem) return { reason: 'contents', problem };
  let values: unknown[] | undefined;
  try {
    values = kind.read(source, builtInMethods as object);
  } catch {
    values = attempt(() => kind.read(source, source));
    // If neither read works, this is an ordinary object that inherits from the built-in prototype, or
    // a Proxy that hides a real instance. Only `structuredClone` tells which, by refusing a Proxy.
    if (!values && !attempt(() => structuredClone(source))) return { reason: 'hostState' };
  }
  return values && [kind, values];
}

function keysOf(
  source: AnyObject,
  plan: Plan,
  kind: Kind | undefined,
  settings: Settings,
): PropertyKey[] {
  // A collection that stays frozen keeps the own methods that throw on a change.
  const keepsFrozenMethods = settings.frozen === 'keep' && (kind === mapKind || kind === setKind);
  const isSubclass = !plan.builtIn && plan.prototype !== plan.builtInMethods;
  const keys: PropertyKey[] =
    (!keepsFrozenMethods && kind?.names?.(source, isSubclass)) ||
    Object.getOwnPropertyNames(source);
  if (settings.properties === 'data') return kind === keyedArrayKind ? keys.filter(isIndex) : keys;
  // Names and symbols are listed separately, since `Reflect.ownKeys` takes twice as long as both.
  const symbols = ownSymbols(source, kind);
  return symbols.length > 0 ? keys.concat(symbols) : keys;
}

/** Reads all that the copy of an object is to have, or says why it cannot be read. */
export function read(source: AnyObject, plan: Plan, settings: Settings): Frame | Refusal {
  const contents = contentsOf(source, plan, settings);
  if (contents && 'reason' in contents) return contents;
  let kind = contents?.[0];
  let values = contents ? contents[1] : [];
  let keys = kind === arrayKind ? [] : keysOf(source, plan, kind, settings);
  const asData = settings.properties !== 'all';
  const takesHidden = !asData || (settings.properties === 'data' && kind === keyedArrayKind);
  let flagsByKey: (PropertyFlags | undefined)[] | undefined;
  let hadBookkeeping = false;
  let kept = 0;
  if (!contents) values = new Array(keys.length);
  const count = contents ? values.length : 0;
  for (const key of keys) {
    const property = Object.getOwnPropertyDescriptor(source, key) ?? inheritedErrorField(kind, key);
    const field = plan.fields?.get(key);
    if (!property || field === 'omit') continue;
    let isHidden = !property.enumerable;
    if (isHidden) {
      if (!takesHidden && !isErrorField(kind, key)) continue;
      if (isBookkeeping(key, property)) {
        hadBookkeeping = true;
        continue;
      }
      isHidden = !(asData && kind === keyedArrayKind);
    }
    const isAccessor = property.writable === undefined && !asData && worksThroughThis(property);
    try {
      // Not `property.value`, which a Proxy may pass through from behind its `get` trap.
      values[count + kept] = isAccessor ? property : source[key];
    } catch (cause) {
      return { reason: 'unreadable', key, cause };
    }
    if (isHidden || isAccessor || field) {
      flagsByKey ??= [];
      flagsByKey[kept] = { isHidden, isAccessor, isShared: isAccessor || !!field };
    }
    keys[kept++] = key;
  }
  if (kept < keys.length) {
    keys.length = kept;
    values.length = count + kept;
  }
  const lock = settings.frozen === 'keep' ? lockOf(source, keys) : undefined;
  // An array whose only extra keys were a framework's bookkeeping is an ordinary array without them.
  if (
    hadBookkeeping &&
    kind === keyedArrayKind &&
    !flagsByKey &&
    kept === values[0] &&
    keys.every(isIndex)
  ) {
    [kind, keys, values] = [arrayKind, [], values.slice(1)];
  }
  return new Frame(source, shapeOf(plan, kind, keys, flagsByKey, lock), values);
}

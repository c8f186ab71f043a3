import { isSharedType } from '../kinds/recognise.js';
import {
  type AnyFunction,
  attempt,
  isFunction,
  isObject,
  lookUpProperty,
  own,
  textOf,
} from '../kinds/reflection.js';
import type { ClassCode } from './class-code.js';
import type { Closure, Tie } from './closures.js';
import { boundName } from './function-code.js';

/** An object's prototype, and the code of the user's classes in its chain. */
export interface ClassChain {
  readonly prototype: object | null;
  readonly classes: readonly ClassCode[];
}

/** A function, and where it was found. */
export interface HeldFunction {
  readonly value: AnyFunction;
  readonly holder: object;
  readonly key: PropertyKey | undefined;
}

function methodOf(prototype: object | null, key: PropertyKey): AnyFunction | undefined {
  const method = lookUpProperty(prototype, key)?.value;
  return isFunction(method) ? method : undefined;
}

function methodNameOf(value: AnyFunction): string | undefined {
  return boundName(value)?.replace(/^(bound )*/, '');
}

/** Whether a bound function shadows the method that it is named after, as binding libraries leave it. */
export function shadowsItsMethod(
  { value, key }: HeldFunction,
  { prototype, classes }: ClassChain,
): boolean {
  const name = methodNameOf(value);
  if (typeof key !== 'string' || name === undefined) return false;
  const isOther = classes.some(({ closures }) => closures.otherFields.has(key));
  return methodOf(prototype, key)?.name === name && !isOther;
}

/** Stands in for the method behind a getter that binds it on first use, as `@bound` writes one. */
function methodBehind(getter: () => AnyFunction, key: PropertyKey, name: string): AnyFunction {
  const methods = new WeakMap<object, AnyFunction>();
  function method(this: object, ...parameters: never[]): unknown {
    if (!methods.has(this)) {
      // The getter defines the key anew, but others may hold the function that it has now.
      const property = Object.getOwnPropertyDescriptor(this, key);
      methods.set(this, getter.call(this));
      if (property) Reflect.defineProperty(this, key, property);
    }
    return methods.get(this)?.apply(this, parameters);
  }
  return Object.defineProperty(method, 'name', { value: name });
}

/** The method that a field holds, bound to the field's own object with no further argument. */
export function methodBoundIn(field: HeldFunction, chain: ClassChain): AnyFunction | undefined {
  const { value, key } = field;
  const name = methodNameOf(value);
  if (name === undefined || key === undefined || Object.keys(value).length > 0) return undefined;
  const bindings = chain.classes.flatMap(({ closures }) => closures.bindings);
  const written = bindings.find((binding) => binding.field === key);
  const isByLibrary = !bindings.some((made) => made.name === key) && shadowsItsMethod(field, chain);
  const getter = lookUpProperty(chain.prototype, key)?.get;
  if (getter && /\bbind\(/.test(textOf(getter))) return methodBehind(getter, key, name);
  const method = (written || isByLibrary) && methodOf(chain.prototype, written?.name ?? key);
  return method && method.name === name && method.length === value.length ? method : undefined;
}

const texts: WeakMap<AnyFunction, string> = new WeakMap();

/** The closures of a class that a function may be. One with a `list` must lie in a list under that key. */
function closuresLike(
  { closures, prototype }: ClassCode,
  { value, holder, key }: HeldFunction,
): (Closure & { list?: string })[] {
  const { tied, bindings, wrapped, selfContained } = closures;
  if (tied.size + bindings.length + wrapped.size === 0) return [];
  const text = texts.get(value) ?? textOf(value);
  texts.set(value, text);
  if (selfContained.has(text) && !tied.has(text)) return [];
  const name = boundName(value);
  const isBound = (made: string): boolean =>
    made === name || methodOf(prototype, made)?.name === name;
  const binding = name === undefined ? undefined : bindings.find((made) => isBound(made.name));
  const known = tied.get(text) ?? binding ?? (typeof key === 'string' && wrapped.get(key));
  const isList = Array.isArray(holder) || holder instanceof Set || holder instanceof Map;
  if (known || !isList) return known ? [known] : [];
  return [...wrapped].flatMap(([list, closure]) => (closure.isInList ? { ...closure, list } : []));
}

/** Whether `tieTo` may find a tie, whichever instance it is given. */
export function mayBeTied(code: ClassCode, found: HeldFunction): boolean {
  return closuresLike(code, found).length > 0;
}

/** Whether an object holds a list, or a list with it, under a key: itself or as an emitter in one of its fields does. */
function holdsList(object: unknown, key: string, list: object, depth = 2): boolean {
  if (!isObject(object) || Array.isArray(object) || ArrayBuffer.isView(object)) return false;
  const held =
    object instanceof Map ? attempt(() => Map.prototype.get.call(object, key)) : own(object, key);
  if (held === list || (Array.isArray(held) && Array.prototype.includes.call(held, list)))
    return true;
  return (
    depth > 0 &&
    Object.keys(object).some((other) => holdsList(own(object, other), key, list, depth - 1))
  );
}

/** Whether a copy may get another value in this field than the source has. */
function isReplaced(owner: object, key: string): boolean {
  const value = Object.hasOwn(owner, key) ? own(owner, key) : owner;
  return isObject(value) && !isSharedType(Object.getPrototypeOf(value) ?? value, undefined);
}

/** How a function is tied to an instance of a class, which it lies in or under. */
export function tieTo(
  code: ClassCode,
  found: HeldFunction,
  owner: object = found.holder,
): Tie | undefined {
  const closure = closuresLike(code, found).find(
    ({ list }) => list === undefined || holdsList(owner, list, found.holder),
  );
  const capture = closure?.heldIn.some((key) => isReplaced(owner, key))
    ? 'state'
    : closure?.capture;
  return closure && capture && { ...closure, capture };
}

/**
 * The fields whose object a function also holds through a local of the constructor, where it changes
 * that object or the object is a collection. A new instance's function would lose them to a copy's.
 */
export function fieldsCapturedBy(code: ClassCode, found: HeldFunction): string[] {
  const isCollection = (key: string): boolean => Symbol.iterator in Object(own(found.holder, key));
  return closuresLike(code, found).flatMap(({ capture, heldIn }) =>
    heldIn.filter(
      (key) => isReplaced(found.holder, key) && (capture === 'state' || isCollection(key)),
    ),
  );
}

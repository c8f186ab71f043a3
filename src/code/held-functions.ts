import { type AnyFunction, isFunction, lookUpProperty, textOf } from '../kinds/reflection.js';
import type { ClassCode } from './class-code.js';
import type { Tie } from './closures.js';
import { boundName } from './function-code.js';

/** An object's prototype, and the code of the user's classes in its chain. */
export interface Lineage {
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

/** Whether a bound function shadows the method that it is named after, as binding libraries leave it. */
export function shadowsItsMethod(
  { value, key }: HeldFunction,
  { prototype, classes }: Lineage,
): boolean {
  return (
    typeof key === 'string' &&
    boundName(value) !== undefined &&
    methodOf(prototype, key)?.name === boundName(value)?.replace(/^(bound )*/, '') &&
    !classes.some(({ closures }) => closures.otherFields.has(key))
  );
}

/** The method that a field holds, bound to the field's own object with no further argument. */
export function methodBoundIn(field: HeldFunction, lineage: Lineage): AnyFunction | undefined {
  const { value, key } = field;
  const name = boundName(value)?.replace(/^(bound )*/, '');
  if (name === undefined || key === undefined || Object.keys(value).length > 0) return undefined;
  const bindings = lineage.classes.flatMap(({ closures }) => closures.bindings);
  const written = bindings.find((binding) => binding.field === key);
  const isByLibrary =
    !bindings.some((binding) => binding.name === key) && shadowsItsMethod(field, lineage);
  const method = (written || isByLibrary) && methodOf(lineage.prototype, written?.name ?? key);
  return method && method.name === name && method.length === value.length ? method : undefined;
}

const texts: WeakMap<AnyFunction, string> = new WeakMap();

/** How a function would be tied to an instance of a class, if it lay in or under one. */
export function tieTo(
  { closures, prototype }: ClassCode,
  { value, key }: HeldFunction,
): Tie | undefined {
  const { tied, bindings, wrapped, selfContained } = closures;
  if (tied.size + bindings.length + wrapped.size === 0) return undefined;
  const text = texts.get(value) ?? textOf(value);
  texts.set(value, text);
  const name = boundName(value);
  const binding =
    name === undefined
      ? undefined
      : bindings.find(
          (made) => made.name === name || methodOf(prototype, made.name)?.name === name,
        );
  const mayBeWrapper = typeof key === 'string' && !selfContained.has(text);
  return tied.get(text) ?? binding ?? (mayBeWrapper ? wrapped.get(key) : undefined);
}

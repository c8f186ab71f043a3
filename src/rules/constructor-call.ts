import {
  type AnyObject,
  attempt,
  isFunction,
  isObject,
  lookUpProperty,
  textOf,
} from '../kinds/reflection.js';
import type { Construction, Parameter } from './construction.js';

/** The arguments with which advice calls a constructor, and what a copy made so can be trusted with. */
export interface ConstructorCall {
  readonly list: string;
  /** Whether the functions that the constructor makes then use the same values as the source's. */
  readonly restoresFunctions: boolean;
  /** Whether it also gives every `#private` field the source's value, and shares no object by that. */
  readonly restoresPrivateFields: boolean;
}

/**
 * Writes the arguments for a new instance of the first of `chain`. In a `copyHook` they are read from
 * `this`, where that class's private fields are in reach. In a rule they are read from `source`.
 */
export function constructorCall(
  object: object,
  chain: readonly Construction[],
  receiver: 'this' | 'source',
): ConstructorCall {
  const called = chain.find(({ parameters }) => parameters);
  const inReach = receiver === 'this' ? (chain[0]?.privateFields ?? []) : [];
  const privateFields = chain.flatMap((link) => link.privateFields);
  const mayChangeArguments = chain.some((link) => link.mayChangeArguments);
  const restored = new Set<string | undefined>();
  const isCaptured = (parameter: Parameter): boolean =>
    parameter.isCaptured || parameter.keys.some(isCaptured);
  // What a subclass passes to `super` is not followed.
  let restoresFunctions =
    !privateFields.some(({ mayHoldState }) => mayHoldState) &&
    chain.every(
      (link) => !link.hasCapturedLocals && (link === called || !link.parameters?.some(isCaptured)),
    );

  const getterOf = (key: string): string | undefined => {
    const getter = privateFields.find(({ name }) => name === key)?.getter;
    // A subclass may override the getter, and give something else.
    return getter && textOf(lookUpProperty(object, getter)?.get).includes(key) ? getter : undefined;
  };
  const isReadable = (key: string | undefined): key is string =>
    !!key &&
    (inReach.some(({ name }) => name === key) ||
      Object.hasOwn(object, key) ||
      !!lookUpProperty(Object.getPrototypeOf(object), key)?.get);
  /** No getter runs for this but one that only returns a field. */
  const holdsNoObject = (key: string): boolean => {
    const getter = getterOf(key) ?? privateFields.find((field) => field.getter === key)?.getter;
    const value = getter
      ? attempt(() => (object as AnyObject)[getter])
      : Object.getOwnPropertyDescriptor(object, key)?.value;
    // Another instance may have an object where this one has nothing.
    return value !== undefined && value !== null && (isFunction(value) || !isObject(value));
  };

  const argumentFor = (parameter: Parameter): string | undefined => {
    const { name, field, keys } = parameter;
    const exact = [field, field && getterOf(field)].find(isReadable);
    const key = exact ?? [`#${name}`, name, `_${name}`].find((other) => name && isReadable(other));
    if (!key && keys.length > 0) {
      const entries = keys.map((part) => [part, argumentFor(part)] as const);
      restoresFunctions &&= !parameter.isCaptured;
      const given = entries.filter(([part, value]) => value ?? !part.isOptional);
      const written = given.map(([part, value]) => `${part.name}: ${value ?? 'undefined'}`);
      return given.length > 0 || !parameter.isOptional ? `{ ${written.join(', ')} }` : undefined;
    }
    const isPlain = !!key && holdsNoObject(key);
    // The source's own object must not go to a constructor that may change it.
    const isSafe = !!key && (isPlain || parameter.isOnlyStored || !mayChangeArguments);
    if (isSafe && exact && isPlain) restored.add(field);
    if (isCaptured(parameter)) {
      restoresFunctions &&= isSafe && !!exact && (isPlain || receiver === 'this');
      if (isSafe && !isPlain && receiver === 'this') return `context.clone(this.${key})`;
    }
    return isSafe ? `${receiver}.${key}` : undefined;
  };

  const list = (called?.parameters ?? []).map(
    (parameter) =>
      argumentFor(parameter) ??
      (parameter.isOptional ? 'undefined' : `undefined /* any new ${parameter.name || 'value'} */`),
  );
  while (list.at(-1) === 'undefined') list.pop();
  const restoresPrivateFields = chain.every((link) =>
    link.privateFields.every(
      ({ name, holdsOwnFunctions }) => holdsOwnFunctions || (link === called && restored.has(name)),
    ),
  );
  return { list: list.join(', '), restoresFunctions, restoresPrivateFields };
}

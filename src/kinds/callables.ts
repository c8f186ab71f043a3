import { type Kind, namesExcept } from './kind.js';
import { type AnyFunction, attempt } from './reflection.js';

/** A method that is bound to its own object. Its contents are that object and the method. */
export const boundMethodKind: Kind<AnyFunction> = {
  name: 'bound method',
  base: 'Object',
  read: () => undefined,
  allocate: ([object, method]) => Function.prototype.bind.call(method as AnyFunction, object),
  step: () => '',
};

function argumentsKind(make: () => object): Kind {
  return {
    name: 'arguments',
    read: () => [],
    // In strict code, `callee` is an accessor that throws, which every such object has.
    names: (source) => namesExcept(source, (name) => name === 'callee' && isStrict(source)),
    allocate() {
      const copy = make();
      for (const key of Reflect.ownKeys(copy)) Reflect.deleteProperty(copy, key);
      return copy;
    },
  };
}

function isStrict(source: object): boolean {
  return Object.getOwnPropertyDescriptor(source, 'callee')?.configurable === false;
}

function strictArguments(): object {
  // biome-ignore lint/complexity/noArguments: nothing else makes such an object.
  return arguments;
}

const strictKind: Kind = argumentsKind(strictArguments);
let nonStrictKind: Kind | null | undefined;

/** The kind of an `arguments` object. Only generated code can make one that is not in strict mode. */
export function kindOfArguments(source: object, mayGenerate: boolean): Kind | undefined {
  if (Object.prototype.toString.call(source) !== '[object Arguments]') return undefined;
  if (Symbol.toStringTag in source) return undefined;
  if (isStrict(source)) return strictKind;
  if (!mayGenerate) return undefined;
  if (nonStrictKind === undefined) {
    nonStrictKind =
      attempt(() => argumentsKind(new Function('return arguments') as () => object)) ?? null;
  }
  return nonStrictKind ?? undefined;
}

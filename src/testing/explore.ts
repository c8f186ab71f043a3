import { keyStep } from '../errors/path.js';
import { isBookkeeping } from '../rules/foreign.js';
import { type Contents, constructorOf, contentsOf, hostSymbolsOf } from './built-ins.js';
import { Coverage } from './coverage.js';
import type { ExpectedRules } from './expected-rules.js';
import type { PrivateField } from './private-fields.js';

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Strings are joined lazily, so a path costs nothing until it is shown. */
export function below(path: string, step: string): string {
  return path === '' ? step.replace(/^\./, '') : path + step;
}

/** The own keys that are more than a mirror of the contents, or the bookkeeping of the host or a library. */
export function ownKeysOf(object: object, contents: Contents): PropertyKey[] {
  if (contents.type !== 'TypedArray' && contents.type !== 'Buffer') {
    return Reflect.ownKeys(object).filter(
      (key) =>
        !(typeof key === 'symbol'
          ? hostSymbolsOf(contents.type).includes(key)
          : contents.mirrors?.(key)) &&
        !isBookkeeping(key, Object.getOwnPropertyDescriptor(object, key) ?? {}),
    );
  }
  // Extra string keys count only on a user's subclass.
  const name = constructorOf(Object.getPrototypeOf(object))?.name;
  return name === 'Buffer' || name === Reflect.get(object, Symbol.toStringTag)
    ? Object.getOwnPropertySymbols(object)
    : Reflect.ownKeys(object).slice((object as Uint8Array).length);
}

/** One object of a graph. */
export interface VisitedObject {
  readonly object: object;
  readonly path: string;
  readonly contents: Contents;
  /** A data property's descriptor holds the value as it reads, also through a Proxy. */
  readonly properties: [PropertyKey, PropertyDescriptor][];
  readonly privateFields: readonly PrivateField[];
}

/** Every object of a graph that is its own, breadth first. It runs no getter. */
export function explore(
  root: unknown,
  expected: ExpectedRules,
  coverage: Coverage = new Coverage(),
): VisitedObject[] {
  const paths = new Map<object, string>();
  const reach = (value: unknown, path: string, step: () => string): void => {
    if (!isObject(value) || paths.has(value)) return;
    if (!expected.isShared(value, paths.size === 0) && !expected.mayBeShared(value))
      paths.set(value, below(path, step()));
  };
  reach(root, '', () => '');
  const visited: VisitedObject[] = [];
  for (const [object, path] of paths) {
    const contents = contentsOf(object);
    const { fields } = expected.treatmentOf(object);
    const isCovered = (step: string): boolean => !coverage.leftOut.has(object, step);
    const keys = ownKeysOf(object, contents).filter((key) => isCovered(keyStep(key)));
    const properties = keys.map((key): VisitedObject['properties'][number] => {
      const descriptor = Object.getOwnPropertyDescriptor(object, key) ?? {};
      if ('value' in descriptor) descriptor.value = Reflect.get(object, key);
      if (!fields.has(key)) reach(descriptor.value, path, () => keyStep(key));
      return [key, descriptor];
    });
    for (const [step, child] of contents.children)
      if (isCovered(step)) reach(child, path, () => step);
    const privateFields = coverage
      .privateFieldsOf(object, path)
      .filter(([name]) => isCovered(`.${name}`));
    for (const [name, value] of privateFields) reach(value, path, () => `.${name}`);
    visited.push({ object, path, contents, properties, privateFields });
  }
  return visited;
}

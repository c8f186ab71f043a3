import { keyStep } from '../errors/path.js';
import { isBookkeeping } from '../rules/foreign.js';
import { constructorOf, type Interior, interiorOf } from './built-ins.js';
import type { Intent } from './intent.js';

export function isReference(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Strings are joined lazily, so a path costs nothing until it is shown. */
export function below(path: string, step: string): string {
  return path === '' ? step.replace(/^\./, '') : path + step;
}

/** The own keys that are more than a mirror of the interior, or a library's bookkeeping. */
export function ownKeysOf(object: object, interior: Interior): PropertyKey[] {
  if (interior.type !== 'TypedArray' && interior.type !== 'Buffer') {
    return Reflect.ownKeys(object).filter(
      (key) =>
        (typeof key !== 'string' || !interior.mirrors?.(key)) &&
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
export interface Sighting {
  readonly object: object;
  readonly path: string;
  readonly interior: Interior;
  /** A data property's descriptor holds the value as it reads, also through a Proxy. */
  readonly properties: [PropertyKey, PropertyDescriptor][];
}

/** Every object of a graph that is its own, breadth first. It runs no getter. */
export function explore(root: unknown, intent: Intent): Sighting[] {
  const paths = new Map<object, string>();
  const reach = (value: unknown, path: string, step: () => string): void => {
    if (!isReference(value) || paths.has(value)) return;
    if (!intent.isShared(value, paths.size === 0) && !intent.mayBeShared(value))
      paths.set(value, below(path, step()));
  };
  reach(root, '', () => '');
  const sightings: Sighting[] = [];
  for (const [object, path] of paths) {
    const interior = interiorOf(object);
    const { fields } = intent.treatmentOf(object);
    const properties = ownKeysOf(object, interior).map((key): Sighting['properties'][number] => {
      const descriptor = Object.getOwnPropertyDescriptor(object, key) ?? {};
      if ('value' in descriptor) descriptor.value = Reflect.get(object, key);
      if (!fields.has(key)) reach(descriptor.value, path, () => keyStep(key));
      return [key, descriptor];
    });
    for (const [step, child] of interior.children) reach(child, path, () => step);
    sightings.push({ object, path, interior, properties });
  }
  return sightings;
}

import { keyStep } from '../errors/path.js';
import { mapKind, setKind } from '../kinds/collections.js';
import { attempt } from '../kinds/reflection.js';
import type { Plan } from '../rules/plan.js';

/** One value that an object holds. */
export interface HeldValue {
  readonly value: unknown;
  /** The key of the property that holds it. The contents of a Map or a Set have none. */
  readonly key: PropertyKey | undefined;
  /** Finds the same child in a like object: a property's key, a Map's key, or else a position. */
  readonly label: unknown;
  /** The step of a path from the holder to it. */
  step(): string;
}

function collectionChildrenOf(object: object, { kind, builtInMethods }: Plan): HeldValue[] {
  if (!kind || (kind !== mapKind && kind !== setKind)) return [];
  // A Proxy has no brand, and so is read through its own methods.
  const contents =
    attempt(() => kind.read(object, builtInMethods as object)) ??
    attempt(() => kind.read(object, object)) ??
    [];
  return contents.map((value, index) => ({
    value,
    key: undefined,
    label: kind === mapKind && index % 2 === 1 ? contents[index - 1] : `position ${index}`,
    step: () => kind.step?.(index, contents) ?? '',
  }));
}

/**
 * What an object holds in its own data properties and, if it is a Map or a Set, in its contents.
 * No getter runs, and no rule is applied. `plan` is the plan of the object's prototype.
 */
export function childrenOf(object: object, plan: Plan): HeldValue[] {
  const children = collectionChildrenOf(object, plan);
  for (const key of ArrayBuffer.isView(object) ? [] : Reflect.ownKeys(object)) {
    const property = Object.getOwnPropertyDescriptor(object, key);
    if (property?.writable === undefined) continue;
    children.push({ value: property.value, key, label: key, step: () => keyStep(key) });
  }
  return children;
}

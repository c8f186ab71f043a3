import { keyStep } from '../errors/path.js';
import { MARK } from './built-ins.js';
import { below, explore, type Sighting } from './explore.js';
import type { Intent } from './intent.js';

function sameList(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
  return (
    a.length === b.length &&
    Array.prototype.every.call(a, (value, index) => Object.is(value, b[index]))
  );
}

/** What can be seen of one object, in parts, each with the key that it is about. */
function stateOf({
  object,
  interior,
  properties,
}: Sighting): [PropertyKey | undefined, ArrayLike<unknown>][] {
  const whole = [
    object,
    Object.getPrototypeOf(object),
    Object.isExtensible(object),
    ...Object.values(interior.facts),
    ...interior.children.map(([, child]) => child),
    ...properties.map(([key]) => key),
  ];
  return [
    [undefined, whole],
    [undefined, interior.bytes?.slice() ?? []],
    ...properties.map(([key, descriptor]): [PropertyKey, unknown[]] => [
      key,
      Object.values(descriptor),
    ]),
  ];
}

/** Notes a graph's state. The result gives the path of the first change since then, if any. */
export function observe(root: unknown, intent: Intent): () => string | undefined {
  const before = explore(root, intent).map(stateOf);
  return () => {
    for (const [index, sighting] of explore(root, intent).entries()) {
      const change = stateOf(sighting).find(
        ([, values], part) => !sameList(values, before[index]?.[part]?.[1] ?? [MARK]),
      );
      if (change)
        return change[0] === undefined ? sighting.path : below(sighting.path, keyStep(change[0]));
    }
    return undefined;
  };
}

/** Changes every object of a graph, runs `action`, and then puts everything back. */
export function whileWrecked<T>(root: unknown, intent: Intent, action: () => T): T {
  const undoes: (() => unknown)[] = [];
  const tryChange = (change: (() => () => unknown) | undefined): void => {
    try {
      if (change) undoes.push(change());
    } catch {
      // What refuses a change cannot pass one on either.
    }
  };
  for (const { object, interior, properties } of explore(root, intent)) {
    tryChange(interior.disturb);
    for (const [key, { value, writable }] of properties) {
      if (!writable) continue;
      tryChange(() => {
        Reflect.set(object, key, MARK);
        return () => Reflect.set(object, key, value);
      });
    }
    tryChange(() => {
      Reflect.defineProperty(object, MARK, { value: MARK, enumerable: true, configurable: true });
      return () => Reflect.deleteProperty(object, MARK);
    });
  }
  try {
    return action();
  } finally {
    for (const undo of undoes.reverse()) undo();
  }
}

/** The path of the first trace of a wreck in a graph, if any. */
export function findWreckage(root: unknown, intent: Intent): string | undefined {
  return explore(root, intent).find(
    ({ interior, properties }) =>
      properties.some(([key, { value }]) => key === MARK || value === MARK) ||
      interior.children.some(([, child]) => child === MARK),
  )?.path;
}

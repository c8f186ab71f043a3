import { keyStep } from '../errors/path.js';
import { MARK } from './built-ins.js';
import type { Coverage } from './coverage.js';
import type { ExpectedRules } from './expected-rules.js';
import { below, explore, type VisitedObject } from './explore.js';

function sameList(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
  return (
    a.length === b.length &&
    Array.prototype.every.call(a, (value, index) => Object.is(value, b[index]))
  );
}

/** What can be seen of one object, in parts, each with the path step that it is about. */
function stateOf({
  object,
  contents,
  properties,
  privateFields,
}: VisitedObject): [string, ArrayLike<unknown>][] {
  const whole = [
    object,
    Object.getPrototypeOf(object),
    Object.isExtensible(object),
    ...Object.values(contents.facts),
    ...contents.children.map(([, child]) => child),
    ...properties.map(([key]) => key),
  ];
  return [
    ['', whole],
    ['', contents.bytes?.slice() ?? []],
    ...properties.map(([key, descriptor]): [string, unknown[]] => [
      keyStep(key),
      Object.values(descriptor),
    ]),
    ...privateFields.map(([name, value]): [string, unknown[]] => [`.${name}`, [value]]),
  ];
}

/** Notes a graph's state. The result gives the path of the first change since then, if any. */
export function watchState(
  root: unknown,
  expected: ExpectedRules,
  coverage: Coverage,
): () => string | undefined {
  const before = explore(root, expected, coverage).map(stateOf);
  return () => {
    for (const [index, found] of explore(root, expected, coverage).entries()) {
      const change = stateOf(found).find(
        ([, values], part) => !sameList(values, before[index]?.[part]?.[1] ?? [MARK]),
      );
      if (change) return below(found.path, change[0]);
    }
    return undefined;
  };
}

/** Changes every object of a graph, runs `action`, and then puts everything back. */
export function whileMutated<T>(
  root: unknown,
  expected: ExpectedRules,
  action: () => T,
  coverage?: Coverage,
): T {
  const undoes: (() => unknown)[] = [];
  const tryChange = (change: (() => () => unknown) | undefined): void => {
    try {
      if (change) undoes.push(change());
    } catch {
      // What refuses a change cannot pass one on either.
    }
  };
  for (const { object, contents, properties } of explore(root, expected, coverage)) {
    tryChange(contents.mutate);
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

/** The path of the first trace of `whileMutated` in a graph, if any. */
export function findMutation(root: unknown, expected: ExpectedRules): string | undefined {
  return explore(root, expected).find(
    ({ contents, properties }) =>
      properties.some(([key, { value }]) => key === MARK || value === MARK) ||
      contents.children.some(([, child]) => child === MARK),
  )?.path;
}

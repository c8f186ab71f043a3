import { type Kind, namesExcept } from './kind.js';
import { own } from './reflection.js';

/** Immer freezes a collection by giving it own methods that throw. A writable copy leaves them out. */
function namesWithoutFrozenMethods(source: object): string[] {
  return namesExcept(
    source,
    (name) =>
      /^(set|add|clear|delete)$/.test(name) &&
      typeof own(source, name) === 'function' &&
      Object.isFrozen(source),
  );
}

/** Its children are keys and values in turn. */
export const mapKind: Kind<Map<unknown, unknown>> = {
  name: 'Map',
  names: namesWithoutFrozenMethods,
  read(source, builtInMethods) {
    const children: unknown[] = [];
    builtInMethods.forEach.call(source, (value, key) => children.push(key, value));
    return children;
  },
  allocate: () => new Map(),
  reset(map) {
    Map.prototype.clear.call(map);
    return true;
  },
  fill(copy, children, count) {
    // Called on the prototype: a subclass may override `set` to count or validate.
    for (let index = 0; index < count; index += 2) {
      Map.prototype.set.call(copy, children[index], children[index + 1]);
    }
  },
  step(index, children) {
    const key = children[index - 1];
    if (index % 2 === 0) return `.keys()[${index / 2}]`;
    return typeof key === 'string' || typeof key === 'number'
      ? `.get(${JSON.stringify(key)})`
      : `.values()[${index >> 1}]`;
  },
};

export const setKind: Kind<Set<unknown>> = {
  name: 'Set',
  names: namesWithoutFrozenMethods,
  read: (source, builtInMethods) => [...builtInMethods.values.call(source)],
  allocate: () => new Set(),
  reset(set) {
    Set.prototype.clear.call(set);
    return true;
  },
  fill(copy, members, count) {
    for (let index = 0; index < count; index++) Set.prototype.add.call(copy, members[index]);
  },
  step: (index) => `.values()[${index}]`,
};

import { CloneError } from '../errors/clone-error.js';
import { own } from '../kinds/reflection.js';
import { DEFAULT_MAX_NODES } from '../rules/settings.js';
import { tooMany } from '../serialize/input/json.js';

/** The parser and class-transformer both recurse. */
export const MAX_CONFIG_DEPTH = 500;

/** A short text can hold many values, so its size alone does not bound the memory that it takes. */
export const MAX_CONFIG_VALUES: number = DEFAULT_MAX_NODES;

export function tooManyValues(limit: number): CloneError {
  return new CloneError(
    'LIMIT',
    `The config holds more than ${limit} values.\nSplit it, or raise maxNodes.`,
  );
}

/** class-transformer takes quadratic time over the keys of any object but a Map: half a second here. */
const MAX_KEYS = 20_000;

/** Makes a wide object throw as class-transformer starts on it, unless it is to become a Map. */
function guardWidth(standIn: object, name: string): void {
  const value = own(standIn, 'then');
  let reads = 0;
  // It asks every object once whether it is a Promise, and all but a Map a second time.
  Object.defineProperty(standIn, 'then', {
    configurable: true,
    get() {
      if (++reads < 2) return value;
      const problem = `The config entry ${name} holds an object of over ${MAX_KEYS} keys under a class.`;
      const fix = 'Give that object an entry with no class, and name it in "uses".';
      throw new CloneError('LIMIT', `${problem}\n${fix}`);
    },
  });
}

/** A watcher of the stand-ins of one entry. `name` is in quotes. */
export function limitsFor(name: string, maxNodes: number): (standIn: object) => void {
  let count = 0;
  return (standIn) => {
    if (++count > maxNodes) throw tooMany(maxNodes);
    if (!Array.isArray(standIn) && Object.keys(standIn).length > MAX_KEYS)
      guardWidth(standIn, name);
  };
}

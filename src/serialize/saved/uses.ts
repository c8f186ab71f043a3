import { show } from '../../errors/arguments.js';
import { isObject } from '../../kinds/reflection.js';
import { type UsesSpec, usesFromFile, usesToFile } from '../../registry/relations.js';
import { ESCAPED, isMarkerKey, writtenKey } from '../format.js';

/* A saved `uses` is spelt as a config's is, but its keys are escaped as all keys in text are. */

function withKeys(use: unknown, rename: (key: string) => string): unknown {
  if (Array.isArray(use)) return use.map((item) => withKeys(item, rename));
  // Only a relation has a symbol key, and its keys are not the user's.
  if (!isObject(use) || Object.getOwnPropertySymbols(use).length > 0) return use;
  return Object.fromEntries(
    Object.entries(use).map(([key, below]) => [rename(key), withKeys(below, rename)]),
  );
}

export function usesToJson(uses: UsesSpec): unknown {
  return usesToFile(withKeys(uses, writtenKey) as UsesSpec);
}

export function usesFromJson(json: unknown, fail: (problem: string) => Error): UsesSpec {
  const prefix = `${ESCAPED}:`;
  const plainKey = (key: string): string => {
    if (key.startsWith(prefix)) return key.slice(prefix.length);
    if (!isMarkerKey(key)) return key;
    throw fail(`${show(key)} is no relation.\nWrite $:belongsTo, $:idOf, $:hasMany or $:hasOne.`);
  };
  return withKeys(usesFromFile(json, fail), plainKey) as UsesSpec;
}

import { aRecord, check, show } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';
import { inEntry } from '../../errors/user-function.js';
import { type Bag, define } from '../../kinds/reflection.js';
import { type Claims, claimsOf } from '../../overrides/claims.js';
import { adopt, type Listing } from '../../registry/adopt.js';
import type { Entry } from '../../registry/entry.js';
import { Scope } from '../../registry/scope.js';
import type { Settings } from '../../rules/settings.js';
import { isJsonObject, malformed } from '../format.js';

/** Claims as nested objects whose leaves are `true`. */
function claimsAsData(claims: Claims | true, seen = new Map<Claims, object>()): unknown {
  if (claims === true) return true;
  if (seen.has(claims)) return seen.get(claims);
  const data = {};
  seen.set(claims, data);
  for (const [key, below] of claims) define(data, key, claimsAsData(below, seen));
  return data;
}

/** Writes the registry's value with `write`, which is told what its templates share. */
export function saveScope(
  scope: Scope,
  write: (value: unknown, shared: Set<unknown>) => string,
): string {
  const names = scope.names();
  const shared = new Set<unknown>();
  const leadsTo = (name: string, entry: Entry): boolean => scope.follow(name)[1] === entry;
  const registry = names.map((name) => {
    const entry = scope.resolve(name);
    const binding = scope.lookUp(name)?.[0];
    // A view may hide an alias's target, and a variant's base may be gone or shadowed.
    if (typeof binding === 'string' && leadsTo(binding, entry)) return { name, aliasOf: binding };
    const recipe = entry.recipe();
    const snapshot = recipe.whole;
    if (!snapshot || recipe.hasEach)
      throw new CloneError(
        'UNSERIALIZABLE',
        `Cannot save ${show(name)}: it is made by a function.`,
      );
    for (const value of [...snapshot.settings.shared, ...snapshot.kept]) shared.add(value);
    const template = snapshot.draft();
    const { base } = entry.definition;
    if (!base || !leadsTo(base.name, base.entry)) return { name, template };
    return { name, derivedFrom: base.name, sets: claimsAsData(recipe.claims), template };
  });
  try {
    return write({ registry }, shared);
  } catch (error) {
    const index = error instanceof CloneError && /^registry\[(\d+)]/.exec(error.path)?.[1];
    if (!index) throw error;
    return inEntry(names[Number(index)] as string, () => {
      throw error;
    });
  }
}

/** The keys that an item may have, sorted, for an alias, a template and a variant. */
const itemForms: readonly string[] = [
  'aliasOf,name',
  'name,template',
  'derivedFrom,name,sets,template',
];

export function loadScope(value: unknown, optionsByName: unknown, settings: Settings): Scope {
  check('optionsByName', optionsByName, aRecord);
  if (!isJsonObject(value) || !Array.isArray(value.registry) || Object.keys(value).length > 1) {
    throw new CloneError('MALFORMED', 'The document is not a saved registry.\nRead it with parse.');
  }
  const names = new Set<string>();
  const listings = Array.from(value.registry, (item: unknown, index): Listing => {
    const path = `registry[${index}]`;
    const isItem =
      isJsonObject(item) &&
      itemForms.includes(Object.keys(item).sort().join()) &&
      ['name', 'aliasOf', 'derivedFrom'].every(
        (key) => !(key in item) || typeof item[key] === 'string',
      );
    if (!isItem) throw malformed('it is not a template, a variant or an alias', path);
    const listing = item as unknown as Listing;
    const { name } = listing;
    if (names.has(name)) throw malformed(`the name ${show(name)} is given twice`, path);
    names.add(name);
    const claims = 'sets' in item ? claimsOf(item.sets, settings) : undefined;
    return { ...listing, claims };
  });
  const scope = new Scope(settings);
  adopt(scope, listings, optionsByName as Bag);
  return scope;
}

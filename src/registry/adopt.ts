import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { suggest } from '../errors/nearest.js';
import type { Claims } from '../overrides/claims.js';
import { Entry } from './entry.js';
import type { Scope } from './scope.js';
import type { EntryOptions } from './types.js';

/** A name from a file: an alias, or a finished template that may be a variant of another. */
export interface Listing {
  readonly name: string;
  readonly aliasOf?: string | undefined;
  readonly derivedFrom?: string | undefined;
  readonly claims?: Claims | true | undefined;
  readonly template?: unknown;
  readonly options?: EntryOptions<unknown> | undefined;
}

/**
 * The names, each after the one that it needs. `needs` gives that name, if any; `isKnown` vouches
 * for one that is not in the list.
 */
export function inDependencyOrder(
  needs: ReadonlyMap<string, string | undefined>,
  isKnown: (needed: string, by: string) => boolean,
): string[] {
  const ordered = new Set<string>();
  for (const start of needs.keys()) {
    const trail = new Set<string>();
    for (let name: string | undefined = start; name !== undefined && !ordered.has(name); ) {
      if (trail.has(name)) {
        const loop = [...trail, name].slice(-10).map(show).join(' → ');
        throw new CloneError('MALFORMED', `The entries ${loop} form a loop.\nBreak it.`, name);
      }
      trail.add(name);
      const needed: string | undefined = needs.get(name);
      if (needed !== undefined && !needs.has(needed)) {
        if (isKnown(needed, name)) break;
        const others = [...needs.keys()].filter((other) => other !== name);
        const problem = `${show(name)} needs ${show(needed)}, which is not in the file.`;
        throw new CloneError('UNKNOWN_NAME', `${problem}\n${suggest(needed, others)}`, name);
      }
      name = needed;
    }
    for (const name of [...trail].reverse()) ordered.add(name);
  }
  return [...ordered];
}

/** Says which entry an error is about. */
export function inEntry<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof CloneError)) throw error;
    const options = 'cause' in error ? { cause: error.cause } : undefined;
    throw new CloneError(error.code, `In ${show(name)}: ${error.message}`, error.path, options);
  }
}

/** Registers all of the listings, whose names differ, or none. */
export function adopt(scope: Scope, listings: readonly Listing[]): void {
  const byName = new Map(listings.map((listing) => [listing.name, listing]));
  const order = inDependencyOrder(
    new Map(listings.map(({ name, aliasOf, derivedFrom }) => [name, aliasOf ?? derivedFrom])),
    (needed, by) => {
      const [trail, entry] = scope.follow(needed);
      return !!entry && !trail.has(by);
    },
  );
  const entries = new Map<string, Entry>();
  const entryOf = (name: string): Entry => entries.get(name) ?? scope.resolve(name);
  for (const name of order) {
    const { aliasOf, derivedFrom, claims, template, options = {} } = byName.get(name) as Listing;
    scope.checkFree(name);
    if (aliasOf !== undefined) {
      entries.set(name, entryOf(aliasOf));
      continue;
    }
    const base =
      derivedFrom === undefined ? undefined : { name: derivedFrom, entry: entryOf(derivedFrom) };
    const take = (entry: Entry) => entry.take(template, scope.settings);
    const entry = inEntry(name, () => new Entry(scope, name, take, options, false, base));
    entry.claims = claims ?? entry.claims;
    entries.set(name, entry);
  }
  for (const { name, aliasOf } of listings) scope.bind(name, () => aliasOf ?? entryOf(name));
}

import { invalidArgument, show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { suggest } from '../errors/nearest.js';
import { inEntry } from '../errors/user-function.js';
import { attempt } from '../kinds/reflection.js';
import type { KeyMask } from '../overrides/key-mask.js';
import { holdOverride } from '../overrides/values.js';
import { type Definition, Entry, type Options, readOptions } from './entry.js';
import type { Scope } from './scope.js';
import { allOrNothing, templateSource } from './update.js';
import type { Uses } from './uses.js';

/** A name from a file: an alias, a template, or a variant. */
export interface Listing {
  readonly name: string;
  readonly aliasOf?: string | undefined;
  readonly derivedFrom?: string | undefined;
  /** The finished template, with the keys that it sets if it is a variant. */
  readonly template?: unknown;
  readonly claims?: KeyMask | true | undefined;
  /** In their place, gives the override of a variant, once its base is there. */
  readonly overrideFor?: (base: Entry) => unknown;
  readonly uses?: Uses | undefined;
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

function definitionOf(listing: Listing, options: Definition['options'], scope: Scope): Definition {
  const { name, derivedFrom, template, claims, overrideFor, uses } = listing;
  const base =
    derivedFrom === undefined
      ? undefined
      : { name: derivedFrom, entry: scope.resolve(derivedFrom) };
  const source: Definition['source'] =
    base && overrideFor
      ? { sort: 'variant', override: holdOverride(overrideFor(base.entry), scope.settings) }
      : { ...templateSource(name, template, scope.settings), claims };
  return { source, base, options, fileUses: uses };
}

function checkOptionNames(
  byName: ReadonlyMap<string, Listing>,
  optionsByName: ReadonlyMap<string, unknown>,
): void {
  for (const name of optionsByName.keys()) {
    const listing = byName.get(name);
    if (!listing) {
      const problem = `There are options for ${show(name)}, which is not in the file.`;
      throw new CloneError('UNKNOWN_NAME', `${problem}\n${suggest(name, byName.keys())}`);
    }
    if (listing.aliasOf !== undefined) {
      throw invalidArgument(
        `${show(name)} is an alias.\nGive the options to ${show(listing.aliasOf)}.`,
      );
    }
  }
}

/** Registers all of the listings, whose names differ, or none. With `reloads`, names may exist. */
export function adopt(
  scope: Scope,
  listings: readonly Listing[],
  options: object,
  reloads = false,
): void {
  const byName = new Map(listings.map((listing) => [listing.name, listing]));
  const optionsByName = new Map<string, Options | undefined>(Object.entries(options));
  checkOptionNames(byName, optionsByName);
  const needs = new Map(
    listings.map(({ name, aliasOf, derivedFrom }) => [name, aliasOf ?? derivedFrom]),
  );
  const order = inDependencyOrder(needs, (needed, by) => {
    const [trail, entry] = scope.follow(needed);
    return !!entry && !trail.has(by);
  });
  if (!reloads) for (const name of order) scope.checkFree(name);
  const { bindings, family } = scope;
  const adoptOne = (listing: Listing): string | Entry => {
    if (listing.aliasOf !== undefined) return listing.aliasOf;
    const binding = bindings.get(listing.name);
    const present = binding instanceof Entry ? binding : undefined;
    const given = optionsByName.get(listing.name);
    const entryOptions =
      given === undefined ? (present?.definition.options ?? {}) : readOptions(given);
    const definition = definitionOf(listing, entryOptions, scope);
    if (!present) return new Entry(scope, listing.name, definition);
    present.definition = definition;
    family.updates++;
    present.recipe();
    return present;
  };
  const hasAllItUses = (name: string): boolean =>
    bindings.has(name) && !!attempt(() => [scope.checkUses(scope.resolve(name))]);
  const working = order.filter(hasAllItUses);
  allOrNothing(scope, () => {
    const added = listings.filter(({ name }) => !bindings.has(name));
    for (const name of order) {
      bindings.set(
        name,
        inEntry(name, () => adoptOne(byName.get(name) as Listing)),
      );
      family.changes++;
    }
    // Names are listed in the file's order.
    for (const { name } of added) {
      const binding = bindings.get(name) as string | Entry;
      bindings.delete(name);
      bindings.set(name, binding);
    }
    // An alias may close a loop with one that was there before.
    for (const name of order) scope.resolve(name);
    // A new entry may use what is registered later, but a reload must not break one that works.
    for (const name of working) scope.checkUses(scope.resolve(name));
  });
}

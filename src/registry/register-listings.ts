import { invalidArgument, show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { suggest } from '../errors/nearest.js';
import { inEntry } from '../errors/user-function.js';
import { attempt } from '../kinds/reflection.js';
import type { KeyMask } from '../overrides/key-mask.js';
import { holdOverride } from '../overrides/values.js';
import { type Definition, type Options, readOptions } from './definition.js';
import { Entry } from './entry.js';
import type { UsesSpec } from './relations.js';
import type { Binding, Scope } from './scope.js';
import { allOrNothing, snapshotSource } from './update.js';

/** A name from a file: an alias, a template, or a variant. */
export interface Listing {
  readonly name: string;
  readonly aliasOf?: string | undefined;
  readonly derivedFrom?: string | undefined;
  /** The template. A variant has one only if it is given whole, with the places that it sets. */
  readonly template?: unknown;
  readonly sets?: KeyMask | true | undefined;
  /**
   * Gives the override of a variant, once its base is there. Beside a template, it is for the used places.
   * What it throws must name the entry.
   */
  readonly overrideFor?: ((base: Entry) => unknown) | undefined;
  readonly uses?: UsesSpec | undefined;
  readonly reuse?: boolean | undefined;
  /** Is told of an error in its template or its `uses`, so that the file's reader can give the line. */
  readonly onError?: ((error: unknown, part: 'template' | 'uses') => void) | undefined;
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

function reporting<T>(listing: Listing, part: 'template' | 'uses', action: () => T): T {
  try {
    return action();
  } catch (error) {
    listing.onError?.(error, part);
    throw error;
  }
}

function definitionOf(
  { name, template, sets, uses, reuse }: Listing,
  given: unknown,
  options: Options,
  { settings }: Scope,
  base?: Entry,
): Definition {
  const override = holdOverride(given, settings);
  const fileOptions = { uses, reuse };
  if (base && sets === undefined) return { override, options, fileOptions };
  const source = snapshotSource(name, template, settings);
  const madeFrom = base?.pipeline().whole;
  return { template: source, override, sets, madeFrom, options, fileOptions };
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
export function registerListings(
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
  const { bindings } = scope;
  const redefined: Entry[] = [];
  const bindingOf = (listing: Listing): Binding => {
    const { name, aliasOf, derivedFrom } = listing;
    if (aliasOf !== undefined) return aliasOf;
    const binding = bindings.get(name);
    const present = binding instanceof Entry ? binding : undefined;
    const given = optionsByName.get(name);
    const own =
      given === undefined ? (present?.definition.options ?? {}) : readOptions(name, given);
    const base =
      derivedFrom === undefined
        ? undefined
        : { name: derivedFrom, entry: scope.resolve(derivedFrom) };
    const override = listing.overrideFor?.(base?.entry as Entry);
    const define = (): Entry => {
      const definition = definitionOf(listing, override, own, scope, base?.entry);
      if (!present) return new Entry(scope, name, definition, base);
      present.redefine(definition, base);
      redefined.push(present);
      return present;
    };
    return reporting(listing, 'template', () => inEntry(name, define));
  };
  const [usesBefore, usesAfter] = [new Map(), new Map()];
  const hasAllItUses = (name: string): boolean =>
    bindings.has(name) && !!attempt(() => [scope.checkUses(scope.resolve(name), usesBefore)]);
  const working = order.filter(hasAllItUses);
  const added = listings.filter(({ name }) => !bindings.has(name));
  allOrNothing(scope, (undo) => {
    for (const name of order) {
      const before = bindings.get(name);
      // First, so that it runs once the entry is back to its old base.
      undo.push(() => scope.set(name, before));
      scope.set(name, bindingOf(byName.get(name) as Listing));
    }
    // Names are listed in the file's order.
    for (const { name } of added) {
      const binding = bindings.get(name) as Binding;
      bindings.delete(name);
      bindings.set(name, binding);
    }
    // An alias may close a loop with one that was there before.
    for (const name of order) scope.resolve(name);
    // A new entry may use what is registered later, but a reload must not break one that works.
    for (const name of working)
      reporting(byName.get(name) as Listing, 'uses', () =>
        scope.checkUses(scope.resolve(name), usesAfter),
      );
    return redefined;
  });
}

import { aName, check, invalidArgument, show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { suggest } from '../errors/nearest.js';
import { pathOfKeys } from '../errors/path.js';
import { pendingIn } from '../overrides/markers.js';
import { surveyOf } from '../overrides/survey.js';
import type { Settings } from '../rules/settings.js';
import { ownRelations } from './definition.js';
import type { Entry, Family } from './entry.js';
import { mergeUses, relationsOf, type UsesSpec } from './relations.js';
import type { Counter } from './sequences.js';

/** A name stands for an entry or, as an alias, for another name. */
export type Binding = Entry | string;

/** The names of one registry, child or view. */
export class Scope {
  readonly bindings: Map<string, Binding> = new Map();
  readonly family: Family;
  isSealed: boolean;
  /** This scope's aliases, by the name that each stands for. */
  private readonly aliases: Map<string, Set<string>> = new Map();
  private readonly resolved: Map<string, Entry> = new Map();
  private resolvedAt = 0;
  private readonly isBehindView: boolean;
  private counters: WeakMap<Entry, Counter> = new WeakMap();
  /** After its own reset, a child counts apart from its parent, which it must not change. */
  private countsApart = false;
  /** The number that sequences start at, if a reset of this scope has said so. */
  private first: number | undefined = undefined;

  constructor(
    readonly settings: Settings,
    private readonly parent?: Scope,
    /** In a view, the names that it shows. */
    private readonly only?: ReadonlySet<string>,
  ) {
    this.family = parent?.family ?? { changes: 0, updates: 0, undo: undefined, used: undefined };
    this.isBehindView = !!only || !!parent?.isBehindView;
    this.isSealed = !!only;
  }

  /** The binding that a name has here, and the scope that made it. */
  lookUp(name: string, aliasScope?: object): [Binding, Scope] | undefined {
    // An alias may point past the views that lie between here and where it was made.
    let seesThrough = !!aliasScope;
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      if (scope === aliasScope) seesThrough = false;
      if (!seesThrough && scope.only?.has(name) === false) break;
      const binding = scope.bindings.get(name);
      if (binding !== undefined) return [binding, scope];
    }
    return undefined;
  }

  /** The names that lead from this one to an entry, and the entry, unless they dangle or loop. */
  follow(name: string, aliasScope?: object): [trail: Set<string>, entry?: Entry] {
    const trail = new Set([name]);
    for (let found = this.lookUp(name, aliasScope); found; ) {
      const [binding, scope] = found;
      if (typeof binding !== 'string') return [trail, binding];
      if (trail.has(binding)) break;
      trail.add(binding);
      found = this.lookUp(binding, scope);
    }
    return [trail];
  }

  resolve(name: string): Entry {
    if (this.resolvedAt !== this.family.changes) {
      this.resolved.clear();
      this.resolvedAt = this.family.changes;
    }
    return this.resolved.get(name) ?? this.resolveAnew(name);
  }

  /** The entry that another asks for, for one of its places. A view does not hinder that. */
  resolveFor(asker: Entry, name: string, path: readonly PropertyKey[] = []): Entry {
    try {
      return (this.isBehindView && this.follow(name, asker.origin.home)[1]) || this.resolve(name);
    } catch (error) {
      const { code, message } = error as CloneError;
      const place = pathOfKeys(path);
      throw new CloneError(
        code,
        `In ${show(asker.name)}${place && ` at ${place}`}: ${message}`,
        place,
      );
    }
  }

  /**
   * Throws unless every name that an entry uses stands for a template. It builds nothing. `known` has
   * all the `uses` of entries whose overrides have passed, so that a check of many goes through each base once.
   */
  checkUses(entry: Entry, known: Map<Entry, UsesSpec | undefined> = new Map()): void {
    const unknown: Entry[] = [];
    for (let link: Entry | undefined = entry; link && !known.has(link); link = link.base?.entry)
      unknown.push(link);
    for (const link of unknown.reverse()) {
      const { base, definition } = link;
      for (const { marker, path } of surveyOf(definition.override, this.settings).markers)
        this.resolveFor(entry, pendingIn(marker)?.name as string, path);
      known.set(link, mergeUses(base && known.get(base.entry), ownRelations(definition).uses));
    }
    for (const { name, path } of relationsOf(known.get(entry)))
      if (name !== undefined) this.resolveFor(entry, name, path);
  }

  names(): string[] {
    let all: string[] = [];
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      all = [...scope.bindings.keys(), ...all];
    }
    return [...new Set(all)].filter((name) => this.follow(name)[1]);
  }

  checkOpen(): void {
    if (!this.isSealed) return;
    throw new CloneError(
      'SEALED',
      'The registry is sealed, or is a view, so it cannot change.\nMake the change in its child().',
    );
  }

  checkFree(name: string): void {
    check('A name', name, aName);
    this.checkOpen();
    if (!this.bindings.has(name)) return;
    throw new CloneError(
      'DUPLICATE_NAME',
      `${show(name)} is already registered.\nSwap its template with update(), unregister() it first, or shadow it in a child().`,
    );
  }

  /** Checks twice, as making the binding may run the user's code, which may register too. */
  bind(name: string, make: () => Binding): void {
    this.checkFree(name);
    const binding = make();
    this.checkFree(name);
    this.set(name, binding);
  }

  /** Gives a name of this scope its binding or, with none, removes it. */
  set(name: string, binding: Binding | undefined): void {
    const before = this.bindings.get(name);
    if (typeof before === 'string') this.aliases.get(before)?.delete(name);
    // A variant that has no name any more matters only for the sake of its own variants.
    else if (before && !before.variants?.size) before.base?.entry.variants?.delete(before);
    if (binding === undefined) this.bindings.delete(name);
    else this.bindings.set(name, binding);
    if (typeof binding === 'string')
      this.aliases.set(binding, (this.aliases.get(binding) ?? new Set<string>()).add(name));
    else if (binding?.base?.entry.home === this) {
      binding.base.entry.variants ??= new Set();
      binding.base.entry.variants.add(binding);
    }
    this.family.changes++;
  }

  alias(name: string, target: string): void {
    this.bind(name, () => {
      if (this.follow(target)[0].has(name)) {
        throw invalidArgument(`The alias ${show(name)} leads back to itself.`);
      }
      this.resolve(target);
      return target;
    });
  }

  /** Removes a name of this scope, and this scope's aliases that lead to it. */
  unbind(name: string): boolean {
    check('A name', name, aName);
    this.checkOpen();
    if (!this.bindings.has(name)) return false;
    const leading = new Set([name]);
    for (const target of leading) {
      for (let scope: Scope | undefined = this; scope; scope = scope.parent)
        for (const alias of scope.aliases.get(target) ?? [])
          if (this.lookUp(alias, scope)?.[1] === scope) leading.add(alias);
    }
    for (const other of leading) this.set(other, undefined);
    return true;
  }

  /** The counter of the sequence that an entry starts. */
  counterFor(origin: Entry): Counter {
    for (let scope: Scope = this; ; scope = scope.parent as Scope) {
      const counter = scope.counters.get(origin);
      if (counter) return counter;
      if (scope.countsApart || scope === origin.home || !scope.parent)
        return scope.resetSequence(origin, scope.firstNumber());
    }
  }

  resetSequence(origin: Entry, first: number): Counter {
    const counter = { last: first - 1 };
    this.counters.set(origin, counter);
    return counter;
  }

  resetSequences(first: number): void {
    this.counters = new WeakMap();
    this.countsApart = true;
    this.first = first;
  }

  private firstNumber(): number {
    return this.first ?? this.parent?.firstNumber() ?? 1;
  }

  private resolveAnew(name: string): Entry {
    check('A name', name, aName);
    const [trail, entry] = this.follow(name);
    if (!entry) {
      throw new CloneError(
        'UNKNOWN_NAME',
        `There is no template ${show([...trail].pop())}.\n${suggest(name, this.names())}`,
      );
    }
    this.resolved.set(name, entry);
    return entry;
  }
}

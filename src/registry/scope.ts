import { aName, check, invalidArgument, show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { suggest } from '../errors/nearest.js';
import { inEntry } from '../errors/user-function.js';
import type { Settings } from '../rules/settings.js';
import { type Entry, ownUses } from './entry.js';
import type { Counter } from './sequences.js';
import { mergeUses, namesIn } from './uses.js';

/** A name stands for an entry or, as an alias, for another name. */
type Binding = Entry | string;

/** The names of one registry, child or view. */
export class Scope {
  readonly bindings: Map<string, Binding> = new Map();
  /** Counts the changes to the names, and to the definitions, of all scopes of one family. */
  readonly family: { changes: number; updates: number };
  isSealed: boolean;
  private readonly resolved: Map<string, Entry> = new Map();
  private resolvedAt = 0;
  private readonly isBehindView: boolean;
  private counters: WeakMap<Entry, Counter> = new WeakMap();
  /** After its own reset, a child counts apart from its parent, which it must not change. */
  private countsApart = false;

  constructor(
    readonly settings: Settings,
    private readonly parent?: Scope,
    /** In a view, the names that it shows. */
    private readonly only?: ReadonlySet<string>,
  ) {
    this.family = parent?.family ?? { changes: 0, updates: 0 };
    this.isBehindView = !!only || !!parent?.isBehindView;
    this.isSealed = !!only;
  }

  /** The binding that a name has here, and the scope that made it. */
  lookUp(name: string, aliasScope?: Scope): [Binding, Scope] | undefined {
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
  follow(name: string, aliasScope?: Scope): [trail: Set<string>, entry?: Entry] {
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

  /** The entry that a name stands for when another entry asks for it, which a view does not hinder. */
  resolveFor(asker: Entry, name: string): Entry {
    return (this.isBehindView && this.follow(name, asker.origin.scope)[1]) || this.resolve(name);
  }

  /** Throws unless every name that an entry uses stands for a template. It builds nothing. */
  checkUses(entry: Entry): void {
    const definitions = [entry.definition];
    for (const { base } of definitions) if (base) definitions.push(base.entry.definition);
    for (const name of namesIn(definitions.map(ownUses).reduceRight(mergeUses))) {
      inEntry(entry.name, () => this.resolveFor(entry, name));
    }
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
    this.bindings.set(name, binding);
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
    const doomed = [...this.bindings.keys()].filter((other) => this.follow(other)[0].has(name));
    for (const other of doomed) this.bindings.delete(other);
    this.family.changes++;
    return true;
  }

  /** The counter of the sequence that an entry starts. */
  counterFor(origin: Entry): Counter {
    for (let scope: Scope = this; ; scope = scope.parent as Scope) {
      const counter = scope.counters.get(origin);
      if (counter) return counter;
      if (scope.countsApart || scope === origin.scope || !scope.parent)
        return scope.resetSequence(origin);
    }
  }

  resetSequence(origin: Entry): Counter {
    const counter = { last: 0 };
    this.counters.set(origin, counter);
    return counter;
  }

  resetSequences(): void {
    this.counters = new WeakMap();
    this.countsApart = true;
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

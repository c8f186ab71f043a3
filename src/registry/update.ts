import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import type { Settings } from '../rules/settings.js';
import type { Entry, Source } from './entry.js';
import type { Scope } from './scope.js';
import { Snapshot } from './snapshot.js';

export function templateSource(
  name: string,
  template: unknown,
  settings: Settings,
): Source & { sort: 'template' } {
  return { sort: 'template', take: (copy) => new Snapshot(name, template, settings, copy) };
}

/** Runs a change to a scope's names or definitions. If it fails, or breaks a variant, all is as it was. */
export function allOrNothing(scope: Scope, change: () => void): void {
  const { bindings, family } = scope;
  const before = new Map(bindings);
  const entries = [...before.values()].filter((binding) => typeof binding !== 'string');
  const states = entries.map((entry) => [entry, entry.definition, entry.built] as const);
  try {
    change();
    family.updates++;
    for (const entry of entries) if (entry.built) entry.recipe();
  } catch (error) {
    for (const [entry, definition, built] of states) Object.assign(entry, { definition, built });
    bindings.clear();
    for (const [name, binding] of before) bindings.set(name, binding);
    family.updates++;
    throw error;
  } finally {
    family.changes++;
  }
}

function ownEntry(scope: Scope, name: string): Entry {
  const entry = scope.resolve(name);
  if (scope.bindings.get(entry.name) === entry) return entry;
  const problem = `${show(name)} belongs to a parent, which a child never changes.`;
  throw new CloneError(
    'UNKNOWN_NAME',
    `${problem}\nUpdate it there, or shadow it here with register().`,
  );
}

export function update(scope: Scope, name: string, template: unknown): void {
  scope.checkOpen();
  const entry = ownEntry(scope, name);
  const { definition, built } = entry;
  // What two builds or a `ref` showed to be shared stays so.
  const settings = built?.whole?.settings ?? scope.settings;
  const source = { ...templateSource(name, template, settings), claims: built?.claims };
  allOrNothing(scope, () => {
    entry.definition = { ...definition, source, isLazy: false };
    scope.family.updates++;
    entry.recipe();
  });
}

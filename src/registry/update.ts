import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { attempt } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import { once, type TemplateSource } from './definition.js';
import type { Entry } from './entry.js';
import type { Scope } from './scope.js';
import { Snapshot } from './template.js';

export function snapshotSource(
  name: string,
  template: unknown,
  settings: Settings,
): TemplateSource {
  return once((copy) => new Snapshot(name, template, settings, copy));
}

/**
 * Runs a change to a scope's names or definitions, which returns the entries that it redefined. If it
 * fails, or breaks a variant of those, all is as it was.
 */
export function allOrNothing(scope: Scope, change: (undo: (() => void)[]) => Entry[]): void {
  const { family } = scope;
  const outer = family.undo;
  const undo: (() => void)[] = [];
  family.undo = undo;
  try {
    const affected = new Set(change(undo));
    for (const entry of affected) {
      if (entry.compiled && scope.bindings.get(entry.name) === entry) entry.pipeline();
      for (const variant of entry.variants ?? []) affected.add(variant);
    }
  } catch (error) {
    for (const step of undo.reverse()) step();
    family.updates++;
    throw error;
  } finally {
    family.undo = outer;
  }
}

function ownEntry(scope: Scope, name: string): Entry {
  const entry = scope.resolve(name);
  if (scope.bindings.get(entry.name) === entry) return entry;
  const problem = `${show(name)} belongs to a parent, which a child never changes.`;
  const fix = 'Update it there, or shadow it here with register().';
  throw new CloneError('UNKNOWN_NAME', `${problem}\n${fix}`);
}

export function update(scope: Scope, name: string, template: unknown): void {
  scope.checkOpen();
  const entry = ownEntry(scope, name);
  const { base, definition } = entry;
  allOrNothing(scope, () => {
    // The builder of a lazy template need not run, but a variant must know what it sets.
    const before = base ? attempt(() => entry.pipeline()) : entry.compiled;
    // What two builds or a `ref` showed to be shared stays so.
    const settings = before?.whole?.settings ?? scope.settings;
    const updated = {
      template: snapshotSource(name, template, settings),
      sets: before?.sets,
      madeFrom: base?.entry.pipeline().whole,
      options: definition.options,
      fileOptions: definition.fileOptions,
    };
    entry.redefine(updated, base);
    return [entry];
  });
}

import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { suggest } from '../errors/nearest.js';
import { keyStep, toPath } from '../errors/path.js';
import { type Bag, define } from '../kinds/reflection.js';
import { merges } from '../overrides/mergeable.js';
import { inDependencyOrder } from '../registry/adopt.js';
import { defaultSettings } from '../rules/settings.js';
import { tooDeep } from '../serialize/input/json.js';
import { MAX_CONFIG_DEPTH } from './jsonc.js';

/** One entry of a config. */
export interface ConfigEntry {
  readonly class?: string | undefined;
  readonly extends?: string;
  readonly alias?: string;
  readonly value?: unknown;
}

const entryKeys: readonly string[] = ['class', 'extends', 'alias', 'value'];

export function isPlain(value: unknown): value is Bag {
  return merges(value, defaultSettings);
}

export function badEntry(name: string, problem: string, ...keys: string[]): CloneError {
  const path = toPath([name, ...keys].map(keyStep).join(''));
  return new CloneError(
    'MALFORMED',
    `Cannot read the config entry ${show(name)}: ${problem}`,
    path,
  );
}

function checkEntry(name: string, entry: unknown): ConfigEntry {
  const example = 'Write { "value": … }, with "class" or "extends" if needed, or { "alias": … }.';
  if (!isPlain(entry) || Object.keys(entry).length === 0) {
    throw badEntry(name, `it is ${isPlain(entry) ? 'empty' : show(entry)}.\n${example}`);
  }
  const keys = Object.keys(entry);
  for (const key of keys) {
    if (!entryKeys.includes(key)) {
      throw badEntry(name, `it has the unknown key ${show(key)}.\n${suggest(key, entryKeys)}`, key);
    }
    if (key !== 'value' && typeof entry[key] !== 'string') {
      throw badEntry(name, `its "${key}" is ${show(entry[key])}.\nWrite a name, in quotes.`, key);
    }
  }
  if (keys.includes('alias') && keys.length > 1) {
    throw badEntry(name, 'an alias takes no other key.\nUse "extends" to change values.');
  }
  return entry;
}

export function checkEntries(config: unknown): Map<string, ConfigEntry> {
  if (!isPlain(config)) {
    const problem = `Cannot read the config: it is ${show(config)}.`;
    throw new CloneError('MALFORMED', `${problem}\nWrite an object with one key per template.`);
  }
  return new Map(
    Object.entries(config)
      // The key by which editors find a JSON Schema.
      .filter(([name, entry]) => name !== '$schema' || typeof entry !== 'string')
      .map(([name, entry]) => [name, checkEntry(name, entry)]),
  );
}

/** Plain objects merge and anything else replaces, as in an override. Neither input changes. */
function mergeValues(base: unknown, over: unknown, depth = 0): unknown {
  if (!isPlain(base) || !isPlain(over)) return over;
  if (depth > MAX_CONFIG_DEPTH) throw tooDeep(MAX_CONFIG_DEPTH);
  const merged: Bag = { ...base };
  for (const [key, value] of Object.entries(over)) {
    define(
      merged,
      key,
      mergeValues(Object.hasOwn(base, key) ? base[key] : undefined, value, depth + 1),
    );
  }
  return merged;
}

/** The class and the whole plain value of each entry, once `extends` has been followed. */
export function flattenEntries(
  entries: ReadonlyMap<string, ConfigEntry>,
): Map<string, ConfigEntry> {
  const needs = new Map([...entries].map(([name, entry]) => [name, entry.extends ?? entry.alias]));
  const flat = new Map<string, ConfigEntry>();
  // An alias may point outside the file, which the registry checks.
  for (const name of inDependencyOrder(needs, (_, by) => entries.get(by)?.alias !== undefined)) {
    const entry = entries.get(name) as ConfigEntry;
    const needed = needs.get(name);
    const base = needed === undefined ? { value: {} } : flat.get(needed);
    if (base) {
      const value = 'value' in entry ? mergeValues(base.value, entry.value) : base.value;
      flat.set(name, { class: entry.class ?? base.class, value });
    } else if (entry.extends !== undefined) {
      throw badEntry(
        name,
        'it extends a template from outside the file.\nUse derive for that.',
        'extends',
      );
    }
  }
  return flat;
}

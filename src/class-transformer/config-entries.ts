import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { suggest } from '../errors/nearest.js';
import { pathOfKeys } from '../errors/path.js';
import { type Bag, define } from '../kinds/reflection.js';
import { inDependencyOrder } from '../registry/adopt.js';
import { mergeUses, readUses, type Uses } from '../registry/relations.js';
import { tooDeep } from '../serialize/input/json.js';
import type { Steps } from '../serialize/input/places.js';
import { blame } from '../serialize/reading/blame.js';
import { MAX_CONFIG_DEPTH } from './limits.js';
import { isPlain } from './pairs.js';

/** One entry of a config. */
export interface ConfigEntry {
  readonly class?: string | undefined;
  readonly extends?: string;
  readonly alias?: string;
  readonly value?: unknown;
  readonly uses?: Uses | undefined;
}

const nameKeys: readonly string[] = ['class', 'extends', 'alias'];
const entryKeys: readonly string[] = [...nameKeys, 'value', 'uses'];

export function badEntry(name: string, problem: string, ...below: Steps): CloneError {
  const steps = [name, ...below];
  const path = pathOfKeys(steps);
  const message = `Cannot read the config entry ${show(name)}: ${problem}`;
  return blame(new CloneError('MALFORMED', message, path), { steps });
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
    if (nameKeys.includes(key) && typeof entry[key] !== 'string') {
      throw badEntry(name, `its "${key}" is ${show(entry[key])}.\nWrite a name, in quotes.`, key);
    }
  }
  if (keys.includes('alias') && keys.length > 1) {
    throw badEntry(name, 'an alias takes no other key.\nUse "extends" to change values.');
  }
  if (entry.uses === undefined) return entry;
  return { ...entry, uses: readUses(entry.uses, (problem) => badEntry(name, problem, 'uses')) };
}

export function checkEntries(config: unknown): Map<string, ConfigEntry> {
  if (!isPlain(config)) {
    const problem = `Cannot read the config: it is ${show(config)}.`;
    const fix = 'Write an object with one key per template.';
    throw blame(new CloneError('MALFORMED', `${problem}\n${fix}`), { steps: [] });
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

/**
 * The class, the whole plain value and the `uses` of each entry, once `extends` has been followed, with bases
 * first. An entry that starts from a template outside the file is not among them.
 */
export function flattenEntries(
  entries: ReadonlyMap<string, ConfigEntry>,
  isRegistered: (name: string) => boolean,
): Map<string, ConfigEntry> {
  const needs = new Map([...entries].map(([name, entry]) => [name, entry.extends ?? entry.alias]));
  const flat = new Map<string, ConfigEntry>();
  for (const name of inDependencyOrder(needs, isRegistered)) {
    const entry = entries.get(name) as ConfigEntry;
    const needed = needs.get(name);
    const base: ConfigEntry | undefined = needed === undefined ? { value: {} } : flat.get(needed);
    if (!base) continue;
    const value = 'value' in entry ? mergeValues(base.value, entry.value) : base.value;
    flat.set(name, {
      class: entry.class ?? base.class,
      value,
      uses: mergeUses(base.uses, entry.uses),
    });
  }
  return flat;
}

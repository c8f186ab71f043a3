import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { suggest } from '../errors/nearest.js';
import { pathOfKeys, reasonOf } from '../errors/path.js';
import { type UsesSpec, usesFromFile } from '../registry/relations.js';
import type { Steps } from '../serialize/input/places.js';
import { located } from '../serialize/reading/error-location.js';
import { isPlain } from './values.js';

/** One entry of a config. */
export interface ConfigEntry {
  readonly class?: string | undefined;
  readonly extends?: string;
  readonly alias?: string;
  readonly value?: unknown;
  readonly uses?: UsesSpec | undefined;
  readonly reuse?: boolean | undefined;
}

const nameKeys: readonly string[] = ['class', 'extends', 'alias'];
const entryKeys: readonly string[] = [...nameKeys, 'value', 'uses', 'reuse'];

export function badEntry(name: string, problem: string, ...below: Steps): CloneError {
  const steps = [name, ...below];
  const path = pathOfKeys(steps);
  const message = `Cannot read the config entry ${show(name)}: ${problem}`;
  return located(new CloneError('MALFORMED', message, path), { steps });
}

/** The error for what was thrown while a part of an entry's value was converted. */
export function failedEntry(name: string, below: Steps, fix: string, cause: unknown): CloneError {
  const steps = below.length > 0 ? [name, 'value', ...below] : [name];
  if (cause instanceof CloneError) return located(cause, { steps });
  const what = below.length > 0 ? `converting ${pathOfKeys(below)}` : 'building it';
  const message = `Cannot read the config entry ${show(name)}: ${what} threw (${reasonOf(cause)}).\n${fix}`;
  return located(new CloneError('RULE_FAILED', message, pathOfKeys(steps), { cause }), { steps });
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
  if (entry.reuse !== undefined && typeof entry.reuse !== 'boolean') {
    throw badEntry(name, `its "reuse" is ${show(entry.reuse)}.\nWrite true or false.`, 'reuse');
  }
  if (entry.uses === undefined) return entry;
  return {
    ...entry,
    uses: usesFromFile(entry.uses, (problem, keys) => badEntry(name, problem, 'uses', ...keys)),
  };
}

export function checkEntries(config: unknown): Map<string, ConfigEntry> {
  if (!isPlain(config)) {
    const problem = `Cannot read the config: it is ${show(config)}.`;
    const fix = 'Write an object with one key per template.';
    throw located(new CloneError('MALFORMED', `${problem}\n${fix}`), { steps: [] });
  }
  return new Map(
    Object.entries(config)
      // The key by which editors find a JSON Schema.
      .filter(([name, entry]) => name !== '$schema' || typeof entry !== 'string')
      .map(([name, entry]) => [name, checkEntry(name, entry)]),
  );
}

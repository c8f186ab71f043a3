import { show } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';
import { keyStep } from '../../errors/path.js';
import { inEntry } from '../../errors/user-function.js';
import { type AnyObject, isFunction } from '../../kinds/reflection.js';
import type { UsesSpec } from '../../registry/relations.js';
import { isJsonObject, MORE, malformed } from '../format.js';
import type { Steps } from '../input/places.js';
import { checkKeys, checkSideList } from '../reading/document.js';
import { located } from '../reading/error-location.js';
import { applyLeafMarkers } from '../reading/leaf-markers.js';
import { Reader } from '../reading/reader.js';
import { indexTree } from '../reading/tree-index.js';
import type { Vocabulary } from '../vocabulary.js';
import { usesFromJson } from './uses.js';

/* Reads and checks the entries of a saved registry, each by itself. */

interface EntryFields {
  readonly aliasOf?: string;
  readonly derivedFrom?: string;
  readonly template?: unknown;
  readonly sets?: unknown;
  readonly override?: unknown;
  readonly reuse?: boolean;
}

/** An entry of any format, with its values read. */
export interface SavedEntry {
  readonly name: string;
  readonly fields: EntryFields;
  readonly uses: UsesSpec | undefined;
  /** Where it stands in the document. */
  readonly steps: Steps;
  /** Its JSON as it was before it was read. Format 1 has none for a single entry. */
  readonly text: string;
  /** Whether it holds an instance that was saved at an older version of its class. */
  readonly hasMigrated: boolean;
}

const keysOfFormat1: readonly string[] = ['aliasOf', 'derivedFrom', 'sets', 'uses', 'template'];
const entryKeys: readonly string[] = [...keysOfFormat1, 'override', 'reuse', MORE];

function badEntry(problem: string, steps: Steps, ...keys: string[]): CloneError {
  const path = `registry${keyStep(steps.at(-1) as string | number)}`;
  return located(malformed(problem, path), { steps: [...steps, ...keys] });
}

function notAnEntry(steps: Steps, reason = 'it is no object'): CloneError {
  return badEntry(`it is not a template, a variant or an alias, as ${reason}`, steps);
}

/** Why these keys make no entry, if they do not. */
function formProblem(fields: AnyObject): string | undefined {
  if ('aliasOf' in fields)
    return Object.keys(fields).length > 1 ? '"aliasOf" has other keys beside it' : undefined;
  if ('derivedFrom' in fields) {
    return 'template' in fields === 'sets' in fields
      ? undefined
      : 'a variant has an "override", or else both "template" and "sets"';
  }
  if ('sets' in fields) return 'it has "sets" but no "derivedFrom"';
  return 'template' in fields ? undefined : 'it has no "template", "derivedFrom" or "aliasOf"';
}

function checked(
  name: string,
  fields: AnyObject,
  steps: Steps,
): Omit<SavedEntry, 'text' | 'hasMigrated'> {
  const problem = formProblem(fields);
  if (problem) throw notAnEntry(steps, problem);
  for (const [key, type] of Object.entries({
    aliasOf: 'string',
    derivedFrom: 'string',
    reuse: 'boolean',
  })) {
    if (key in fields && typeof fields[key] !== type)
      throw badEntry(`its "${key}" is ${show(fields[key])}, and not a ${type}`, steps, key);
  }
  // It would be called, and a file must not choose code to run.
  if (isFunction(fields.override))
    throw badEntry('its "override" is a function', steps, 'override');
  const fail = (problem: string): Error => {
    const error = new CloneError('MALFORMED', `In ${show(name)}: ${problem}`, name);
    return located(error, { steps: [...steps, 'uses'] });
  };
  const uses = 'uses' in fields ? usesFromJson(fields.uses, fail) : undefined;
  return { name, fields, uses, steps };
}

/** `value` is that of the whole document. */
export function entriesOfFormat1(value: unknown): SavedEntry[] {
  if (!isJsonObject(value) || !Array.isArray(value.registry) || Object.keys(value).length > 1) {
    const message = 'The document is not a saved registry.\nRead it with parse.';
    throw located(new CloneError('MALFORMED', message), { steps: [] });
  }
  const names = new Set<string>();
  return Array.from(value.registry, (item: unknown, index): SavedEntry => {
    const steps = ['json', 'registry', index];
    if (!isJsonObject(item)) throw notAnEntry(steps);
    const { name, ...fields } = item;
    if (typeof name !== 'string') throw notAnEntry(steps, 'it has no "name"');
    if (names.has(name)) throw badEntry(`the name ${show(name)} is given twice`, steps);
    names.add(name);
    const stray = Object.keys(fields).find((key) => !keysOfFormat1.includes(key));
    if (stray !== undefined) throw notAnEntry(steps, `it has the unknown key ${show(stray)}`);
    return { ...checked(name, fields, steps), text: '', hasMigrated: false };
  });
}

function readEntry(name: string, json: unknown, vocabulary: Vocabulary): SavedEntry {
  const steps = ['registry', name];
  if (!isJsonObject(json)) throw notAnEntry(steps);
  const text = JSON.stringify(json);
  const fields: AnyObject = {};
  let hasMigrated = false;
  inEntry(name, () => {
    checkKeys(json, entryKeys, ...steps);
    if (Object.hasOwn(json, MORE)) checkSideList(json, true);
    const { definitions } = indexTree(applyLeafMarkers(json).root, true);
    const { [MORE]: _, uses, override, ...others } = json;
    const read = (values: AnyObject, isOverride: boolean): void => {
      const reader = new Reader(vocabulary, definitions, isOverride);
      // A template is a snapshot: `afterCopy` runs on its copies.
      Object.assign(fields, reader.read(values, false));
      hasMigrated ||= reader.hasMigrated;
    };
    read(others, false);
    if ('override' in json) read({ override }, true);
    if ('uses' in json) fields.uses = uses;
  });
  return { ...checked(name, fields, steps), text, hasMigrated };
}

/** For formats 2 and 3. `names` are the keys of the document's `registry`, in the file's order. */
export function entriesOf(
  document: AnyObject,
  names: readonly string[],
  vocabulary: Vocabulary,
): SavedEntry[] {
  checkKeys(document, ['protoclone', 'registry']);
  const { registry } = document;
  if (!isJsonObject(registry)) {
    throw located(malformed('its "registry" is not an object of entries'), { steps: ['registry'] });
  }
  return names.map((name) => readEntry(name, registry[name], vocabulary));
}

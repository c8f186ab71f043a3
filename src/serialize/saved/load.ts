import { show } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';
import { keyStep } from '../../errors/path.js';
import { inEntry } from '../../errors/user-function.js';
import type { Bag } from '../../kinds/reflection.js';
import { maskOf } from '../../overrides/key-mask.js';
import { adopt, type Listing } from '../../registry/adopt.js';
import { usesFromFile } from '../../registry/relations.js';
import { Scope } from '../../registry/scope.js';
import type { Settings } from '../../rules/settings.js';
import { isJsonObject, MORE, malformed, REGISTRY_FORMAT } from '../format.js';
import { parseJson } from '../input/json.js';
import type { Steps } from '../input/places.js';
import { blame, blameEntry, withLines } from '../reading/blame.js';
import { checkKeys, readDocument, readEntry } from '../reading/document.js';
import type { Vocabulary } from '../vocabulary.js';
import { entryNames } from './entry-names.js';

/** An entry as either format has it, with its values read. */
interface Item {
  readonly name: string;
  readonly fields: Bag;
  readonly steps: Steps;
}

/** The keys that an entry may have, sorted. */
const entryForms: RegExp = /^(aliasOf|(derivedFrom,sets,)?template(,uses)?)$/;

function badEntry(problem: string, steps: Steps): CloneError {
  const path = `registry${keyStep(steps.at(-1) as string | number)}`;
  return blame(malformed(problem, path), { steps });
}

function notAnEntry(steps: Steps): CloneError {
  return badEntry('it is not a template, a variant or an alias', steps);
}

function notARegistry(): CloneError {
  const message = 'The document is not a saved registry.\nRead it with parse.';
  return blame(new CloneError('MALFORMED', message), { steps: [] });
}

function itemsOfFormat1(value: unknown): Item[] {
  if (!isJsonObject(value) || !Array.isArray(value.registry) || Object.keys(value).length > 1) {
    throw notARegistry();
  }
  const names = new Set<string>();
  return Array.from(value.registry, (item: unknown, index): Item => {
    const steps = ['json', 'registry', index];
    if (!isJsonObject(item) || typeof item.name !== 'string') throw notAnEntry(steps);
    const { name, ...fields } = item;
    if (names.has(name)) throw badEntry(`the name ${show(name)} is given twice`, steps);
    names.add(name);
    return { name, fields, steps };
  });
}

function itemsOfFormat2(document: Bag, text: string, vocabulary: Vocabulary): Item[] {
  checkKeys(document, ['protoclone', 'registry']);
  const { registry } = document;
  if (!isJsonObject(registry)) {
    throw blame(malformed('its "registry" is not an object of entries'), { steps: ['registry'] });
  }
  return entryNames(text).map((name): Item => {
    const steps = ['registry', name];
    const entry = registry[name];
    if (!isJsonObject(entry)) throw notAnEntry(steps);
    const fields = inEntry(name, () => {
      checkKeys(entry, ['aliasOf', 'derivedFrom', 'sets', 'uses', 'template', MORE], ...steps);
      return readEntry(entry, vocabulary);
    });
    return { name, fields, steps };
  });
}

function listingOf({ name, fields, steps }: Item, settings: Settings): Listing {
  const isEntry =
    entryForms.test(Object.keys(fields).sort().join()) &&
    ['aliasOf', 'derivedFrom'].every((key) => !(key in fields) || typeof fields[key] === 'string');
  if (!isEntry) throw notAnEntry(steps);
  const fail = (problem: string): Error => {
    const error = new CloneError('MALFORMED', `In ${show(name)}: ${problem}`, name);
    return blame(error, { steps: [...steps, 'uses'] });
  };
  return {
    name,
    aliasOf: fields.aliasOf as string | undefined,
    derivedFrom: fields.derivedFrom as string | undefined,
    template: fields.template,
    claims: 'sets' in fields ? maskOf(fields.sets, settings) : undefined,
    uses: 'uses' in fields ? usesFromFile(fields.uses, fail) : undefined,
  };
}

/** The scope that a saved registry of either format describes. `settings` are those of its copies. */
export function loadScope(
  text: string,
  optionsByName: object,
  vocabulary: Vocabulary,
  settings: Settings,
): Scope {
  const document = parseJson(text, settings.maxNodes);
  return withLines(text, document, () => {
    const items =
      isJsonObject(document) && document.protoclone === REGISTRY_FORMAT
        ? itemsOfFormat2(document, text, vocabulary)
        : itemsOfFormat1(readDocument(document, text, vocabulary, false));
    const listings = items.map((item) => listingOf(item, settings));
    const scope = new Scope(settings);
    try {
      adopt(scope, listings, optionsByName);
    } catch (error) {
      throw blameEntry(error, (name) => items.find((item) => item.name === name)?.steps);
    }
    return scope;
  });
}

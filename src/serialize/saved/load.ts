import { CloneError } from '../../errors/clone-error.js';
import { inEntry } from '../../errors/user-function.js';
import { type Listing, registerListings } from '../../registry/register-listings.js';
import { Scope } from '../../registry/scope.js';
import type { Settings } from '../../rules/settings.js';
import { isJsonObject, isRegistryFormat, REGISTRY_FORMAT } from '../format.js';
import { maxBrackets, parseJson } from '../input/json.js';
import { type Jsonc, parseJsonc } from '../input/jsonc.js';
import { readDocument } from '../reading/document.js';
import { located, locatedInEntry, withLines } from '../reading/error-location.js';
import type { Vocabulary } from '../vocabulary.js';
import { entriesOf, entriesOfFormat1, type SavedEntry } from './entries.js';
import { OverrideMigrator } from './override-migrator.js';
import { variantsOfOlderFormats } from './save.js';
import { setsFromData } from './sets.js';

export interface LoadOptions {
  readonly vocabulary: Vocabulary;
  /** Those of the registry's copies. */
  readonly settings: Settings;
  readonly maxBytes: number;
}

/** The parser recurses. What `save` writes stays under half of this. */
const MAX_SAVED_DEPTH = 2000;

/** However low `maxBytes` is, a file that keeps to it may come to this much once its variants are built. */
const MIN_BUILT_BYTES = 16 * 1024 * 1024;

function parseSaved(text: string, { maxNodes }: Settings): Jsonc {
  try {
    // Format 1 may nest deeper than the other parser can go, and may repeat a key.
    const value = parseJson(text, maxNodes);
    if (!isJsonObject(value) || !isRegistryFormat(value.protoclone)) return { value, names: [] };
  } catch (error) {
    if ((error as CloneError).code !== 'MALFORMED') throw error;
  }
  // `maxNodes` holds for each entry, and `maxBytes` for the whole.
  const limits = {
    maxDepth: MAX_SAVED_DEPTH,
    maxNodes: maxBrackets(maxNodes),
    maxValues: Infinity,
  };
  return parseJsonc(text, { subject: 'document', namesUnder: 'registry', ...limits });
}

/** A variant is built as large as its base, so a small file with many variants could fill the memory. */
function checkBuiltSize(byName: ReadonlyMap<string, SavedEntry>, maxBytes: number): void {
  const limit = Math.max(maxBytes, MIN_BUILT_BYTES);
  const sizes = new Map<SavedEntry, number>();
  let total = 0;
  for (const start of byName.values()) {
    const unsized: SavedEntry[] = [];
    let entry: SavedEntry | undefined = start;
    while (entry && !sizes.has(entry)) {
      sizes.set(entry, 0);
      unsized.push(entry);
      const { aliasOf, derivedFrom }: SavedEntry['fields'] = entry.fields;
      entry =
        'template' in entry.fields ? undefined : byName.get((aliasOf ?? derivedFrom) as string);
    }
    let size = (entry && sizes.get(entry)) ?? 0;
    for (const link of unsized.reverse()) {
      size = Math.max(size, link.text.length);
      sizes.set(link, size);
      if (link.fields.aliasOf === undefined) total += size;
    }
  }
  if (total <= limit) return;
  const problem = `With each variant as large as its base, the registry is over ${limit} bytes.`;
  throw new CloneError('LIMIT', `${problem}\nRaise maxBytes to ${total}.`);
}

function listingOf(entry: SavedEntry, settings: Settings, migrator?: OverrideMigrator): Listing {
  const { name, fields, uses, steps } = entry;
  const { aliasOf, derivedFrom, template, override, reuse } = fields;
  const saved = 'sets' in fields ? setsFromData(fields.sets, settings) : undefined;
  const sets =
    migrator && saved instanceof Map ? inEntry(name, () => migrator.setsOf(entry, saved)) : saved;
  const onError = (error: unknown): unknown =>
    located(error, { steps: [...steps, 'override' in fields ? 'override' : 'template'] });
  const overrideFor = (): unknown => {
    if (!migrator || override === undefined) return override;
    try {
      return inEntry(name, () => migrator.overrideOf(entry));
    } catch (error) {
      throw onError(error);
    }
  };
  return { name, aliasOf, derivedFrom, template, sets, overrideFor, uses, reuse, onError };
}

function scopeOf(entries: SavedEntry[], optionsByName: object, options: LoadOptions): Scope {
  const { vocabulary, settings, maxBytes } = options;
  const byName = new Map(entries.map((entry) => [entry.name, entry]));
  checkBuiltSize(byName, maxBytes);
  const needsMigrator = entries.some(({ hasMigrated }) => hasMigrated);
  const migrator = needsMigrator ? new OverrideMigrator(byName, vocabulary) : undefined;
  const listings = entries.map((entry) => listingOf(entry, settings, migrator));
  const scope = new Scope(settings);
  try {
    registerListings(scope, listings, optionsByName);
  } catch (error) {
    throw locatedInEntry(error, (name) => byName.get(name)?.steps);
  }
  return scope;
}

/** The scope that a saved registry of any format describes. */
export function loadScope(text: string, optionsByName: object, options: LoadOptions): Scope {
  const { vocabulary, settings } = options;
  const { value: document, names } = parseSaved(text, settings);
  // It is for editors.
  if (isJsonObject(document)) delete document.$schema;
  return withLines(text, document, () => {
    if (isJsonObject(document) && !('protoclone' in document || 'json' in document)) {
      const message =
        'The document has no "protoclone" key, so save did not write it.\nIf it is a config file, read it with registerConfig.';
      throw located(new CloneError('MALFORMED', message), { steps: [] });
    }
    const isKeyedByName = isJsonObject(document) && isRegistryFormat(document.protoclone);
    const entries = isKeyedByName
      ? entriesOf(document, names, vocabulary)
      : entriesOfFormat1(readDocument(document, text, vocabulary, false));
    const scope = scopeOf(entries, optionsByName, options);
    if (!isKeyedByName || document.protoclone !== REGISTRY_FORMAT)
      for (const { name } of entries) variantsOfOlderFormats.add(scope.resolve(name).definition);
    return scope;
  });
}

import { show } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';
import type { AnyObject } from '../../kinds/reflection.js';
import {
  FORMAT,
  ID,
  isJsonObject,
  isRegistryFormat,
  MORE,
  malformed,
  REGISTRY_FORMAT,
  ROOT,
} from '../format.js';
import { isSmallAndUnmarked, MAX_DEPTH, tooMany } from '../input/json.js';
import type { Vocabulary } from '../vocabulary.js';
import type { DecodedTree } from './annotated.js';
import { GIVE_UP, readDirectly } from './direct-reader.js';
import { located } from './error-location.js';
import { Reader } from './reader.js';
import { applyMeta } from './superjson-meta.js';
import { indexTree } from './tree-index.js';

function formatError(version: unknown): CloneError {
  if (!Number.isSafeInteger(version) || (version as number) < FORMAT) {
    return malformed(`${show(version)} is not a format number`);
  }
  return new CloneError(
    'VERSION',
    isRegistryFormat(version)
      ? `The document has format ${version}, which is for saved registries.\nRead it with load.`
      : `The document has format ${version}, and this protoclone reads up to ${REGISTRY_FORMAT}.\nUpdate protoclone.`,
  );
}

/** Throws unless an object at these steps has only the keys that the format gives it. */
export function checkKeys(json: AnyObject, known: readonly string[], ...steps: string[]): void {
  const stray = Object.keys(json).find((key) => !known.includes(key));
  if (stray === undefined) return;
  const problem = `it has the unknown key ${show(stray)}, where it can have ${known.map(show).join(', ')}`;
  throw located(malformed(problem), { steps: [...steps, stray] });
}

export function checkSideList(holder: AnyObject, isInPlace: boolean): void {
  const more = holder[MORE];
  if (isInPlace && Array.isArray(more) && more.every((item) => isJsonObject(item) && ID in item))
    return;
  throw located(malformed(`${MORE} is not a list of objects with ids`), { json: holder });
}

/** The root, where a deep graph has put it beside a side list. */
function withoutSideList(tree: unknown): unknown {
  if (!isJsonObject(tree) || !Object.hasOwn(tree, ROOT)) return tree;
  checkSideList(tree, Object.keys(tree).length === 2);
  return tree[ROOT];
}

function treeOf(document: AnyObject, isProtoclone: boolean): DecodedTree {
  try {
    const tree = applyMeta(document.json, document.meta, isProtoclone);
    // So that an error finds its place from the top of the document.
    document.json = tree.root;
    return tree;
  } catch (error) {
    throw located(error, { steps: ['meta'] });
  }
}

/** The value of a parsed document of format 1, or of superjson. The document is used up. */
export function readDocument(
  document: unknown,
  text: string,
  vocabulary: Vocabulary,
  runsAfterCopy: boolean,
): unknown {
  const { maxNodes } = vocabulary.settings;
  const version = isJsonObject(document) ? document.protoclone : undefined;
  const isProtoclone = version !== undefined;
  if (isProtoclone && version !== FORMAT)
    throw located(formatError(version), { steps: ['protoclone'] });
  if (!isJsonObject(document) || !Object.hasOwn(document, 'json')) {
    const problem = 'it has no "json" key, so neither protoclone nor superjson wrote it';
    throw located(malformed(problem), { steps: [] });
  }
  checkKeys(document, ['protoclone', 'json', 'meta']);
  const { root, hasAnnotated, leafObjects } = treeOf(document, isProtoclone);
  const hasEqualities = isJsonObject(document.meta) && 'referentialEqualities' in document.meta;
  const needsReader = hasAnnotated || vocabulary.watchesBuiltIns;
  const limit = Math.min(MAX_DEPTH, maxNodes - leafObjects);
  // Here and below, the fast path: the tree is the value already.
  if (!needsReader && isSmallAndUnmarked(text, limit)) return root;
  if (isProtoclone && !hasEqualities) {
    const value = readDirectly(root, vocabulary);
    if (value !== GIVE_UP) return value;
  }

  const { definitions, hasMarkers, containers } = indexTree(root, isProtoclone);
  if (hasMarkers || needsReader) {
    const reader = new Reader(vocabulary, isProtoclone ? definitions : undefined);
    return reader.read(isProtoclone ? withoutSideList(root) : root, runsAfterCopy);
  }
  if (containers + leafObjects > maxNodes) throw tooMany(maxNodes);
  return root;
}

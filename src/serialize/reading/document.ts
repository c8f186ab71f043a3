import type { SuperJSON } from 'superjson';
import { show } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';
import { FORMAT, ID, isJsonObject, MORE, malformed, ROOT } from '../format.js';
import { isSmallAndUnmarked, MAX_DEPTH, parseJson, tooMany } from '../input/json.js';
import type { Vocabulary } from '../vocabulary.js';
import { Reader } from './reader.js';
import { applyMeta } from './superjson-meta.js';
import { survey } from './survey.js';

function checkFormat(version: unknown): void {
  if (version === FORMAT || version === undefined) return;
  if (!Number.isSafeInteger(version) || (version as number) < FORMAT) {
    throw malformed(`${show(version)} is not a format number`);
  }
  throw new CloneError(
    'VERSION',
    `The document has format ${version}, and this protoclone reads up to ${FORMAT}.\nUpdate protoclone.`,
  );
}

/** The root, where a deep graph has put it beside a side list. */
function withoutSideList(tree: unknown): unknown {
  if (!isJsonObject(tree) || !Object.hasOwn(tree, ROOT)) return tree;
  const more = tree[MORE];
  const isList = Array.isArray(more) && more.every((item) => isJsonObject(item) && ID in item);
  if (isList && Object.keys(tree).length === 2) return tree[ROOT];
  throw malformed(`${MORE} is not a list of objects with ids`);
}

/** The value of a document's text. */
export function readDocument(
  text: string,
  vocabulary: Vocabulary,
  superjson: SuperJSON,
  runsAfterCopy: boolean,
): unknown {
  const { maxNodes } = vocabulary.settings;
  const document = parseJson(text, maxNodes);
  if (isJsonObject(document)) checkFormat(document.protoclone);
  if (!isJsonObject(document) || !Object.hasOwn(document, 'json')) {
    throw malformed('it has no "json" key, so neither protoclone nor superjson wrote it');
  }
  const stray = Object.keys(document).find((key) => !/^(protoclone|json|meta)$/.test(key));
  if (stray !== undefined) throw malformed(`it has the unknown key ${show(stray)}`);
  const isOurs = document.protoclone !== undefined;
  const { root, hasAnnotated, leafObjects } = applyMeta(document.json, document.meta, superjson);
  const needsReader = hasAnnotated || vocabulary.watchesBuiltIns;
  const limit = Math.min(MAX_DEPTH, maxNodes - leafObjects);
  // Here and below, the fast path: the tree is the value already.
  if (!needsReader && isSmallAndUnmarked(text, limit)) return root;

  const { definitions, hasMarkers, containers } = survey(root, isOurs);
  if (hasMarkers || needsReader) {
    const reader = new Reader(vocabulary, isOurs ? definitions : undefined);
    return reader.read(isOurs ? withoutSideList(root) : root, runsAfterCopy);
  }
  if (containers + leafObjects > maxNodes) throw tooMany(maxNodes);
  return root;
}

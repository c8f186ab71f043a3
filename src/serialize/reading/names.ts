import { show } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';
import { suggest } from '../../errors/nearest.js';
import { at } from '../../errors/path.js';
import { ESCAPED, isMarkerKey, malformed, SHARED_NAME, SYMBOL, WELL_KNOWN } from '../format.js';
import { type Vocabulary, wellKnownSymbol } from '../vocabulary.js';

export function unknownName(
  what: 'class' | 'shared value',
  name: string,
  known: Iterable<string>,
  path: string,
): CloneError {
  const rule = name.startsWith('Temporal.')
    ? 'Temporal to the options of createSerializer'
    : `classRule(…, { name: ${show(name)} })`;
  const fix = what === 'class' ? rule : `it to 'shared'`;
  const problem = `Cannot read the document${at(path)}: the cloner names no ${what} ${show(name)}.`;
  return new CloneError('UNKNOWN_CLASS', `${problem}\nAdd ${fix}. ${suggest(name, known)}`, path);
}

/** The value that travels under a marker and a name. */
export function valueNamed(
  marker: string,
  name: unknown,
  vocabulary: Vocabulary,
  path: () => string,
): unknown {
  if (typeof name !== 'string') throw malformed(`${marker} holds no name`, path());
  if (marker === SYMBOL) return Symbol.for(name);
  if (marker === SHARED_NAME) {
    const { names } = vocabulary.settings;
    if (names.has(name)) return names.get(name);
    const constant = vocabulary.constantNamed(name);
    if (constant) return constant;
    throw unknownName('shared value', name, names.keys(), path());
  }
  const symbol = marker === WELL_KNOWN && wellKnownSymbol(name);
  if (symbol) return symbol;
  throw malformed(`${show(`${marker}:${name}`)} is an unknown marker`, path());
}

/** The property key that a key of the JSON stands for. `undefined` for a marker of the object. */
export function keyNamed(
  written: string,
  vocabulary: Vocabulary,
  path: () => string,
): PropertyKey | undefined {
  if (!isMarkerKey(written)) return written;
  const colon = written.indexOf(':', 2);
  if (colon < 0) return undefined;
  const marker = written.slice(0, colon);
  const name = written.slice(colon + 1);
  if (marker === ESCAPED) return name;
  const key = valueNamed(marker, name, vocabulary, path);
  if (typeof key === 'symbol') return key;
  throw malformed(`the shared value ${show(name)} is no symbol, so it cannot be a key`, path());
}

import { haveSameCode } from '../code/function-code.js';
import { keyStep } from '../errors/path.js';
import { contentsOf } from './built-ins.js';
import type { Coverage } from './coverage.js';
import { below, isObject, ownKeysOf } from './explore.js';

/** The values that two graphs have at one path. */
interface ValuesAt {
  readonly path: string;
  readonly source: unknown;
  readonly copy: unknown;
}

/** All that an object holds, by path step. */
function heldBy(object: object, path: string, coverage: Coverage): Map<string, unknown> {
  const contents = contentsOf(object);
  const parts = new Map<string, unknown>(contents.children);
  for (const [name, fact] of Object.entries(contents.facts)) parts.set(`.${name}`, fact);
  if (contents.bytes) parts.set('.bytes', contents.bytes.join());
  for (const key of ownKeysOf(object, contents)) {
    // Two errors that say the same were still made at two places.
    if (key !== 'stack' || contents.type !== 'Error')
      parts.set(keyStep(key), Reflect.get(object, key));
  }
  for (const [name, value] of coverage.privateFieldsOf(object, path)) parts.set(`.${name}`, value);
  return parts;
}

/** The first place where two values are not deeply equal. Identity and the order of keys do not count. */
export function firstInequality(root: ValuesAt, coverage: Coverage): ValuesAt | undefined {
  const compared = new Map<object, Set<object>>();
  const pending = [root];
  for (const values of pending) {
    const { path, source, copy } = values;
    if (Object.is(source, copy) || haveSameCode(source, copy)) continue;
    if (!isObject(source) || !isObject(copy)) return values;
    if (Object.getPrototypeOf(source) !== Object.getPrototypeOf(copy)) return values;
    const partners = compared.get(source) ?? new Set();
    if (partners.has(copy)) continue;
    compared.set(source, partners.add(copy));
    const [ours, theirs] = [heldBy(source, path, coverage), heldBy(copy, path, coverage)];
    for (const step of new Set([...ours.keys(), ...theirs.keys()]))
      pending.push({ path: below(path, step), source: ours.get(step), copy: theirs.get(step) });
  }
  return undefined;
}

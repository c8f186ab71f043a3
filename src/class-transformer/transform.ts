import { type ClassTransformOptions, instanceToPlain, plainToInstance } from 'class-transformer';
import { snapshotOf } from '../clone/copy-maker.js';
import { define, isObject, own } from '../kinds/reflection.js';
import { defaultSettings, type Settings } from '../rules/settings.js';

/**
 * class-transformer crashes on a key named `constructor`, and drops `__proto__`, `toString` and the
 * like. It is shown such keys with this in front.
 */
const DISGUISE = '\0protoclone:';

/** Renames keys throughout a graph, in place and in order. Returns whether it renamed any. */
function renameKeys(
  root: unknown,
  rename: (key: string) => string,
  skip?: ReadonlySet<object>,
): boolean {
  const found = new Set<unknown>([root]);
  let renamed = false;
  const changes = (key: unknown): boolean => typeof key === 'string' && rename(key) !== key;
  for (const object of found) {
    if (!isObject(object) || ArrayBuffer.isView(object) || skip?.has(object)) continue;
    const entries: [unknown, unknown][] =
      object instanceof Map
        ? [...object]
        : Object.keys(object).map((key) => [key, own(object, key)]);
    for (const [, value] of entries) found.add(value);
    if (object instanceof Set) for (const member of object) found.add(member);
    // A function under such a key is the class's own doing, as with decimal types.
    const first = entries.findIndex(([key, value]) => changes(key) && typeof value !== 'function');
    if (first < 0) continue;
    renamed = true;
    for (const [key, value] of entries.slice(first)) {
      const name = typeof key === 'string' ? rename(key) : key;
      if (object instanceof Map) object.delete(key) && object.set(name, value);
      else if (Reflect.deleteProperty(object, key as string)) define(object, name as string, value);
    }
  }
  return renamed;
}

const lenient: Settings = { ...defaultSettings, uncopyable: 'share' };

/** Runs a transformation on a copy: with a discriminator, class-transformer changes its input. */
function transformCopy<T>(input: unknown, transform: (copy: unknown) => T): T {
  const kept = new Set<object>();
  const copy = snapshotOf(input, lenient, { kept });
  const disguised = renameKeys(
    copy,
    (key) => (key in Object.prototype ? DISGUISE + key : key),
    kept,
  );
  const output = transform(copy);
  if (disguised)
    renameKeys(output, (key) => (key.startsWith(DISGUISE) ? key.slice(DISGUISE.length) : key));
  return output;
}

export function toInstance<T>(type: object, plain: unknown, options?: ClassTransformOptions): T {
  return transformCopy(plain, (copy) => plainToInstance(type as new () => T, copy, options));
}

export function toPlain(instance: object, options?: ClassTransformOptions): unknown {
  return transformCopy(instance, (copy) => instanceToPlain(copy, options));
}

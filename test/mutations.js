import fc from 'fast-check';
import { CloneError } from 'protoclone';

/** Each place of a JSON tree, as its holder and key. */
function placesOf(box) {
  const places = [[box, 'root']];
  for (const [holder, key] of places) {
    const value = holder[key];
    if (value && typeof value === 'object')
      for (const inner of Object.keys(value)) places.push([value, inner]);
  }
  return places;
}

const put = (holder, key, value) =>
  Object.defineProperty(holder, key, {
    value,
    enumerable: true,
    writable: true,
    configurable: true,
  });

function mutate(json, changes) {
  const box = { root: JSON.parse(json) };
  for (const { action, at, from, word, value } of changes) {
    const places = placesOf(box);
    const [holder, key] = places[at % places.length];
    const [otherHolder, otherKey] = places[from % places.length];
    const isRecord = holder !== box && !Array.isArray(holder);
    if (action === 'graft') put(holder, key, JSON.parse(JSON.stringify(otherHolder[otherKey])));
    else if (action === 'add' && isRecord) put(holder, word, structuredClone(value));
    else if (action === 'rename' && isRecord) put(holder, word, holder[key]);
    else put(holder, key, structuredClone(value));
    if (action === 'rename' && isRecord) delete holder[key];
    if (action === 'remove' && holder !== box)
      Array.isArray(holder) ? holder.splice(key, 1) : delete holder[key];
  }
  return JSON.stringify(box.root);
}

/** Valid JSON texts, changed in their structure or their bytes. `words` mean something to the reader. */
export function mutationsOf(texts, words) {
  const word = fc.constantFrom(
    ...words,
    '__proto__',
    'constructor',
    'prototype',
    'toString',
    'length',
    '',
  );
  const value = fc.oneof(
    word,
    fc.integer({ min: -1, max: 4 }),
    fc.constantFrom(null, true, 0.5, 2 ** 31, 2 ** 53, [], {}, [[]], [null]),
  );
  const place = fc.noBias(fc.nat(100_000));
  const change = fc.record({
    action: fc.constantFrom('set', 'graft', 'add', 'rename', 'remove'),
    at: place,
    from: place,
    word,
    value,
  });
  return fc.oneof(
    {
      weight: 6,
      arbitrary: fc
        .tuple(texts, fc.array(change, { minLength: 1, maxLength: 3 }))
        .map(([text, changes]) => mutate(text, changes)),
    },
    fc.tuple(texts, place, fc.nat(255)).map(([text, at, byte]) => {
      const bytes = Buffer.from(text);
      bytes[at % bytes.length] = byte;
      return bytes;
    }),
  );
}

/** Reads each input. It may be refused, but only by a CloneError, and no prototype may change. */
export function fuzz(inputs, read, prototypes, options) {
  const state = () =>
    [Object.prototype, Array.prototype, Function.prototype, ...prototypes].flatMap((prototype) =>
      Reflect.ownKeys(prototype).flatMap((key) => [
        key,
        Object.getOwnPropertyDescriptor(prototype, key).value,
      ]),
    );
  const before = state();
  const counts = { read: 0, refused: 0 };
  const property = fc.property(inputs, (input) => {
    let value;
    try {
      value = read.open(input);
    } catch (error) {
      if (!(error instanceof CloneError)) throw error;
      counts.refused++;
      return;
    } finally {
      const after = state();
      counts.changed ||=
        after.length !== before.length || after.some((item, index) => item !== before[index]);
    }
    counts.read++;
    read.check(value);
  });
  fc.assert(property, options);
  return counts;
}

/** Makes a copy of each name. What `uses` names, and where, is looked at only then. */
export function createEach(registry) {
  for (const name of registry.names()) {
    try {
      registry.create(name);
    } catch (error) {
      if (!['UNKNOWN_NAME', 'LIMIT', 'INVALID_OVERRIDE'].includes(error.code)) throw error;
    }
  }
}

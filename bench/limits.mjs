import { CloneError, clone, createRegistry } from 'protoclone';
import { parse, roundTrip } from 'protoclone/serialize';

export const HEAP_CAP_MB = 2048;
export const TIME_CAP_MS = 60_000;

const MAX_NODES = 5_000_000;
const MAX_BYTES = 256 * 1024 * 1024;

const deep = () => Array.from({ length: 1_000_000 }).reduce((next) => ({ next }), null);
const wide = (count) => Array.from({ length: count - 1 }, (_, id) => ({ id }));
const created = (template) => createRegistry().register('it', template).create('it');
const textOf = (bytes) => `{"json":"${'a'.repeat(bytes - 11)}"}`;

function endless() {
  return new Proxy({ next: 0 }, { get: endless });
}

/** Each is an input, what is done with it, and the error that it must end in, if any. */
export const limits = {
  'clone, a list 1,000,000 deep': [deep, clone],
  'register and create, the same list': [deep, created],
  'text round trip, the same list': [deep, roundTrip],
  'clone, 5,000,000 objects (`maxNodes`)': [() => wide(MAX_NODES), clone],
  'register and create, 2,000,000 objects': [() => wide(2_000_000), created],
  'text round trip, 5,000,000 objects': [() => wide(MAX_NODES), roundTrip],
  'clone, 5,000,001 objects': [() => wide(MAX_NODES + 1), clone, 'LIMIT'],
  'clone, an endless graph': [endless, clone, 'LIMIT'],
  'register, an endless graph': [endless, created, 'LIMIT'],
  'clone, a sparse array of length 2³² − 1': [() => Object.assign([], { [2 ** 32 - 2]: 1 }), clone],
  'clone, a 256 MiB typed array': [() => new Uint8Array(MAX_BYTES).fill(1), clone],
  'parse, a 256 MiB string (`maxBytes`)': [() => textOf(MAX_BYTES), parse],
  'parse, one byte more': [() => textOf(MAX_BYTES + 1), parse, 'LIMIT'],
  'parse, 1,000,000 nested brackets': [
    () => `{"json":${'['.repeat(1e6)}${']'.repeat(1e6)}}`,
    parse,
    'LIMIT',
  ],
  'parse, 60,000,000 empty arrays': [() => `{"json":[${'[],'.repeat(6e7)}0]}`, parse, 'LIMIT'],
};

export function tryLimit(name) {
  const [makeInput, action, expected = 'works'] = limits[name];
  const input = makeInput();
  const start = performance.now();
  let outcome = 'works';
  try {
    action(input);
  } catch (error) {
    if (!(error instanceof CloneError)) throw error;
    outcome = error.code;
  }
  if (outcome !== expected) throw new Error(`${name}: ${outcome}, not ${expected}`);
  return { outcome, time: performance.now() - start, bytes: process.resourceUsage().maxRSS * 1024 };
}

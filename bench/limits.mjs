import { CloneError, clone, createRegistry } from 'protoclone';
import { registerConfig } from 'protoclone/class-transformer';
import { parse, roundTrip, stringify } from 'protoclone/serialize';

export const TIME_CAP_MS = 120_000;

const MAX_NODES = 5_000_000;
const MAX_BYTES = 256 * 1024 * 1024;

const deep = () => Array.from({ length: 1_000_000 }).reduce((next) => ({ next }), null);
const wide = (count) => Array.from({ length: count - 1 }, (_, id) => ({ id }));
const created = (template) => createRegistry().register('it', template).create('it');
const textOf = (bytes) => `{"json":"${'a'.repeat(bytes - 11)}"}`;

class Catalogue {
  list = [];
}

const configOf = (values, item = '{}') =>
  `{"it":{"class":"Catalogue","value":{"list":[${`${item},`.repeat(values - 6)}0]}}}`;
const configured = (text) =>
  registerConfig(createRegistry(), text, { classes: { Catalogue }, strict: true });

const brackets = () => `{"json":${'['.repeat(1e6)}${']'.repeat(1e6)}}`;
const endless = () => ({
  get next() {
    return endless();
  },
});

/** Each has a cap on the heap in MiB, an input, an action, and the error it must end in, if any. */
export const limits = {
  'clone, a list 1,000,000 deep': [512, deep, clone],
  'register and create, the same list': [1024, deep, created],
  'text round trip, the same list': [1024, deep, roundTrip],
  'clone, 5,000,000 objects (`maxNodes`)': [1536, () => wide(MAX_NODES), clone],
  'register and create, as many': [2048, () => wide(MAX_NODES), created],
  'text round trip, as many': [1536, () => wide(MAX_NODES), roundTrip],
  'clone, one object more': [1536, () => wide(MAX_NODES + 1), clone, 'LIMIT'],
  'register and create, 600,000 objects': [512, () => wide(600_000), created],
  'clone, an endless graph': [512, endless, clone, 'LIMIT'],
  'register, an endless graph': [512, endless, created, 'LIMIT'],
  'stringify, an endless graph': [512, endless, stringify, 'LIMIT'],
  'a config of 1,000,000 values, all objects': [768, () => configOf(1_000_000), configured],
  'a config of 5,000,000 values, all objects': [3072, () => configOf(MAX_NODES), configured],
  'a config of 5,000,000 strings, in 253 MiB': [
    3072,
    () => configOf(MAX_NODES, `"${'a'.repeat(50)}"`),
    configured,
  ],
  'a config of 256 MiB of digits': [
    768,
    () => configOf(MAX_BYTES / 2 - 32, '1'),
    configured,
    'LIMIT',
  ],
  'clone, a sparse array of length 2³² − 1': [
    64,
    () => Object.assign([], { [2 ** 32 - 2]: 1 }),
    clone,
  ],
  'clone, a 256 MiB typed array': [64, () => new Uint8Array(MAX_BYTES).fill(1), clone],
  'parse, a 256 MiB string (`maxBytes`)': [1024, () => textOf(MAX_BYTES), parse],
  'parse, one byte more': [64, () => textOf(MAX_BYTES + 1), parse, 'LIMIT'],
  'parse, 1,000,000 nested brackets': [256, brackets, parse, 'LIMIT'],
  'parse, 60,000,000 empty arrays': [512, () => `{"json":[${'[],'.repeat(6e7)}0]}`, parse, 'LIMIT'],
};

export function tryLimit(name) {
  const [, makeInput, action, expected = 'works'] = limits[name];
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

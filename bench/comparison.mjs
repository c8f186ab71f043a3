// Which library keeps what, by the harness. Writes the table into the manual; with --check, it
// fails if that is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { clone } from 'protoclone';
import { checkCloneLaws, objectGraph } from 'protoclone/testing';
import { libraries } from './libraries.mjs';
import { table } from './markdown.mjs';

class Point {}

class Vault {
  #pin;
  constructor(pin) {
    this.#pin = pin;
  }
  get pin() {
    return this.#pin;
  }
}

const specialKeys = ['constructor', 'prototype', 'toString', 'hasOwnProperty', 'length', 'toJSON'];

/** So that a library which trips on such a key loses one row for it, and not every row. */
function withoutSpecialKeys(graph) {
  const found = new Set([graph]);
  for (const object of found) {
    if (typeof object !== 'object' || object === null) continue;
    for (const key of specialKeys) Reflect.deleteProperty(object, key);
    for (const key of Reflect.ownKeys(object)) found.add(object[key]);
  }
  return graph;
}

// In a list, as some libraries take a kind as a child and not as the root.
const graphs = (kinds, options) =>
  objectGraph({ kinds: kinds.split(' '), sharing: false, ...options }).map((graph) => [
    withoutSpecialKeys(graph),
  ]);

const rows = {
  'JSON data': graphs('object array'),
  'shared references and cycles': graphs('object array', { sharing: true }),
  'class instances': graphs('array', { classes: [Point] }),
  'classes with a setter or a tag, running neither it nor a constructor': graphs('array instance'),
  Dates: graphs('array date'),
  'Maps and Sets, with objects as keys': graphs('map set'),
  'errors, with their own fields': graphs('array error'),
  'RegExps, with `lastIndex`': graphs('array regexp'),
  'views on one buffer': graphs('typedArray dataView arrayBuffer array', { sharing: true }),
  Buffers: graphs('array buffer'),
  'URL, URLSearchParams, Headers': graphs('array url urlSearchParams headers'),
  'subclasses of built-ins, running none of their code': graphs('array set date subclass'),
  '`undefined`, `-0`, NaN, bigint, symbols': graphs('object array nonJsonValue'),
  holes: graphs('sparseArray'),
  'extra keys on arrays': graphs('array extraProperty'),
  'null prototypes': graphs('nullPrototype'),
  'symbol keys': graphs('object symbolKey'),
  'non-enumerable keys': graphs('object hiddenKey'),
  'accessors, also those over a closure': graphs('object accessor'),
  'keys such as `constructor` and `__proto__`': objectGraph({
    kinds: ['object', 'protoKey'],
    sharing: false,
  }),
};

function verdict(copy, arbitrary) {
  try {
    checkCloneLaws(copy, { arbitrary, seed: 1 });
    return 'yes';
  } catch (error) {
    if (!error.message.startsWith('The copy breaks')) throw error;
    return '–';
  }
}

function onPrivateFields(copy) {
  try {
    copy(new Vault(1));
  } catch {
    return 'throws';
  }
  return verdict(copy, fc.constant(new Vault(1))) === 'yes' ? 'yes' : 'lost';
}

const columns = Object.entries({ protoclone: clone, ...libraries }).map(([name, copy]) => [
  name,
  ...Object.values(rows).map((arbitrary) => verdict(copy, arbitrary)),
  onPrivateFields(copy),
]);

const cells = ['keeps', ...Object.keys(rows), '`#private` fields'].map((label, row) => [
  label,
  ...columns.map((column) => column[row]),
]);
const page = new URL('../docs/comparison.md', import.meta.url);
const before = readFileSync(page, 'utf8');
const after = before.replace(
  /(<!-- comparison -->\n).*(<!-- end -->)/s,
  (_, start, end) => `${start}${table(cells)}\n${end}`,
);
if (!process.argv.includes('--check')) writeFileSync(page, after);
else if (after !== before)
  throw new Error('docs/comparison.md is out of date. Run npm run compare.');

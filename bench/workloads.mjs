import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as domain from './domain.mjs';

export function settings() {
  return {
    theme: 'dark',
    fontSize: 14,
    autosave: true,
    editor: { tabSize: 2, wrap: false, rulers: [80, 100] },
    recent: ['notes.md', 'todo.md'],
    window: { width: 1280, height: 720 },
  };
}

export function records(count = 1000) {
  const list = [];
  for (let id = 0; id < count; id++) {
    list.push({
      id,
      name: 'A. Customer',
      active: id % 3 === 0,
      balance: id * 1.25,
      created: new Date(1_700_000_000_000 + id * 60_000),
      tags: ['new', id % 2 ? 'odd' : 'even'],
      address: { street: 'Main Street', number: id, city: 'Springfield' },
    });
  }
  return list;
}

function translations() {
  return Object.fromEntries(
    Array.from({ length: 5000 }, (_, n) => [`screen${n % 50}.label${n}`, `Text ${n}`]),
  );
}

/** 5,000 nodes of 300 shapes, much as a syntax tree or a scene has. */
function manyShapes() {
  let state = 1;
  const random = (limit) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % limit;
  };
  const shapes = Array.from({ length: 300 }, () =>
    Array.from({ length: 2 + random(6) }, () => `field${random(80)}`),
  );
  const nodes = [];
  for (let id = 0; id < 5000; id++) {
    const shape = random(shapes.length);
    const fields = shapes[shape].map((key, index) => [key, index % 2 ? id : 'text']);
    const node = { type: `Node${shape}`, ...Object.fromEntries(fields) };
    if (id > 0) {
      const parent = nodes[random(id)];
      parent.children ??= [];
      parent.children.push(node);
    }
    nodes.push(node);
  }
  return nodes[0];
}

/** 200 templates, each with keys of its own, which are copied in turn. */
function manyTemplates() {
  return Array.from({ length: 200 }, (_, n) => ({
    [`id${n}`]: n,
    name: `Template ${n}`,
    [`stats${n % 40}`]: { [`health${n}`]: 100, speed: 2, armour: n % 7 },
    tags: ['a', 'b'],
    position: { x: 0, y: 0 },
  }));
}

const parsed = (value) => JSON.parse(JSON.stringify(value));
const fromFile = (path) => ({
  name: basename(path),
  make: () => JSON.parse(readFileSync(path, 'utf8')),
  isPlain: true,
});

/** `make` builds the value. With `byHand`, it is also the hand-written factory to compare with. */
export function workloads(files) {
  return [
    { name: 'settings', make: settings, byHand: true, isSmall: true, isPlain: true },
    { name: 'invoice message', make: domain.invoiceMessage, byHand: true, isSmall: true },
    { name: 'linked message', make: domain.linkedInvoiceMessage, byHand: true, isSmall: true },
    { name: 'dated orders', make: domain.datedInvoice, byHand: true },
    { name: '1,000 records', make: records, byHand: true, isPlain: true },
    { name: '5,000 keys', make: () => parsed(translations()), isPlain: true },
    { name: '300 shapes', make: () => parsed(manyShapes()), isPlain: true },
    { name: '200 templates', make: () => parsed(manyTemplates()), isSet: true, isPlain: true },
    fromFile(fileURLToPath(new URL('../package-lock.json', import.meta.url))),
    ...files.map(fromFile),
  ];
}

import { createCloner, createRegistry } from 'protoclone';
import { compareCopy } from 'protoclone/testing';
import { describe, expect, it } from 'vitest';

class Point {
  x = 1;
}

const rows = {
  'plain objects': (id) => ({ id, note: id % 2 ? null : { text: 'even' }, zero: -0 }),
  'empty objects and lists': (id) => (id % 2 ? {} : []),
  'awkward keys': (id) => ({ 7: id, constructor: id, toString: 'text', '"};': id, '': id }),
  'short lists': (id) => ['tag', id, undefined, [new Point()]],
  'lists of one list': (id) => [[id]],
  'back references': (id) => {
    const row = { id, owner: {} };
    row.owner.row = row;
    return row;
  },
};

// A shape is built one way when it is rare in a template, and another way when it is common.
describe.each([20, 400])('a hot, large template with %i rows', (length) => {
  it.each(Object.entries(rows))('copies %s exactly', (_, makeRow) => {
    const template = {
      rows: Array.from({ length }, (_, id) => makeRow(id)),
      padding: new Array(1000).fill('text'),
    };
    for (const codegen of [true, false]) {
      const registry = createRegistry({ cloner: createCloner({ codegen }) });
      const [before, last] = registry.register('big', template).createMany('big', 120).slice(-2);
      expect(compareCopy(template, last)).toEqual([]);
      expect(compareCopy(before, last)).toEqual([]);
    }
  });
});

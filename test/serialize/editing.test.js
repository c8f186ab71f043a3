import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { createCloner, createRegistry } from 'protoclone';
import { createSerializer } from 'protoclone/serialize';
import { assertCopy } from 'protoclone/testing';
import { afterAll, expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { runs } from '../runs.js';
import { namedClasses, textGraphs } from './text-graphs.js';

const cloner = createCloner({ rules: namedClasses });
const { save, load } = createSerializer({ cloner, errorStacks: true });
const saved = (entries) =>
  save(
    entries.reduce((all, [name, value]) => all.register(name, value), createRegistry({ cloner })),
  );

function assertHolds(text, entries) {
  const loaded = load(text);
  expect(loaded.names().sort()).toEqual(entries.map(([name]) => name).sort());
  for (const [name, value] of entries) assertCopy(value, loaded.create(name), { cloner });
}

/** Values that JSON alone cannot tell apart. */
const lookalikes = fc
  .constantFrom(
    ...['1', 1n, 'NaN', Number.NaN, null, undefined, '/a/', /a/, new Date(0), new Date(0).toJSON()],
    ...[[['a', 1]], new Map([['a', 1]]), new Set([['a', 1]])],
  )
  .map((value) => structuredClone(value));

/** A list after deletions, duplications and moves, as the positions that its items came from. */
const rearranged = (list, picks) => picks.map((pick) => pick % list.length);
const picks = fc.array(fc.nat(), { maxLength: 6 });

it('keeps each entry as it was when others are deleted, pasted again or moved', () => {
  const templates = fc.array(fc.oneof(textGraphs({ maxNodes: 6 }), lookalikes), {
    minLength: 1,
    maxLength: 4,
  });
  const property = fc.property(templates, picks, (values, chosen) => {
    const { registry } = JSON.parse(saved(values.map((value, index) => [`t${index}`, value])));
    const order = rearranged(values, chosen);
    const edited = Object.fromEntries(
      order.map((from, index) => [`e${index}`, registry[`t${from}`]]),
    );
    assertHolds(
      JSON.stringify({ protoclone: 3, registry: edited }),
      order.map((from, index) => [`e${index}`, values[from]]),
    );
  });
  fc.assert(property, runs(300, 1 / 16));
});

it('keeps each element of a list as it was when others are deleted, pasted again or moved', () => {
  const lists = fc.array(lookalikes, { minLength: 1, maxLength: 6 });
  const property = fc.property(lists, picks, (list, chosen) => {
    const document = JSON.parse(saved([['a', list]]));
    const entry = document.registry.a;
    const order = rearranged(list, chosen);
    entry.template = order.map((from) => entry.template[from]);
    assertHolds(JSON.stringify(document), [
      ['a', order.map((from) => structuredClone(list[from]))],
    ]);
  });
  fc.assert(property, runs(300, 1 / 16));
});

it('refuses an edit that removes or repeats an object which is held twice', () => {
  const twice = { n: 1 };
  for (const order of [[1], [0, 0, 1]]) {
    const document = JSON.parse(saved([['a', [twice, twice]]]));
    const entry = document.registry.a;
    entry.template = order.map((from) => entry.template[from]);
    expect(errorOf(() => load(JSON.stringify(document))).code).toBe('MALFORMED');
  }
});

it('does not tie a variant to its base by an id', () => {
  const [when, later] = [new Date(0), new Date(1)];
  const registry = createRegistry()
    .register('base', { when, again: when })
    .derive('variant', 'base', { later, laterAgain: later });
  const document = JSON.parse(save(registry));
  document.registry.base.template = {};
  const variant = load(JSON.stringify(document)).create('variant');
  expect(variant).toEqual({ later, laterAgain: later });
  expect(variant.laterAgain).toBe(variant.later);
});

const folder = mkdtempSync(join(tmpdir(), 'protoclone-merge-'));
afterAll(() => rmSync(folder, { recursive: true }));

function merge(...versions) {
  const files = versions.map((entries, index) => {
    const file = join(folder, `${index}.json`);
    writeFileSync(file, saved(entries));
    return file;
  });
  const { stdout, status, error } = spawnSync('git', ['merge-file', '-p', ...files], {
    encoding: 'utf8',
  });
  if (error) throw error;
  return { text: stdout, hasConflict: status > 0 };
}

it('merges two branches with git into the intended registry, or into a reported conflict', () => {
  const template = fc.record(
    { id: lookalikes, list: fc.array(lookalikes, { maxLength: 2 }) },
    { noNullPrototype: true },
  );
  const edit = fc.record({ action: fc.constantFrom('add', 'delete', 'change'), value: template });
  const bases = fc.array(template, { minLength: 4, maxLength: 4 });
  const targets = fc.shuffledSubarray(['t0', 't1', 't2', 't3'], { minLength: 2, maxLength: 2 });
  const apply = (entries, target, { action, value }) =>
    entries.flatMap((entry) => {
      if (entry[0] !== target) return [entry];
      return { add: [entry, [`after ${target}`, value]], delete: [], change: [[target, value]] }[
        action
      ];
    });
  let clean = 0;
  const property = fc.property(
    bases,
    targets,
    edit,
    edit,
    (values, [first, second], ours, theirs) => {
      const base = values.map((value, index) => [`t${index}`, value]);
      const { text, hasConflict } = merge(
        apply(base, first, ours),
        base,
        apply(base, second, theirs),
      );
      if (hasConflict)
        expect(errorOf(() => load(text)).message).toMatch(/line \d+, column 1 .*merge conflict/);
      else {
        assertHolds(text, apply(apply(base, first, ours), second, theirs));
        clean++;
      }
    },
  );
  fc.assert(property, runs(200, 1 / 100));
  expect(clean).toBeGreaterThan(100);
});

it('refuses a merge in which both branches added one name', () => {
  const base = ['a', 'b', 'c'].map((name) => [name, { name }]);
  const { text, hasConflict } = merge([['new', 1], ...base], base, [...base, ['new', 2]]);
  expect([hasConflict, errorOf(() => load(text)).message]).toEqual([
    false,
    expect.stringMatching(/name "new" is given twice \(line \d+, column 5\)/),
  ]);
});

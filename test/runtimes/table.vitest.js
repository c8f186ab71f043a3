import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import * as main from '../../dist/index.js';
import * as serialize from '../../dist/serialize.js';
import * as testing from '../../dist/testing.js';
import { runTable } from './run-table.js';

it('reports on the table of cases, for run.mjs to judge', () => {
  const report = runTable({ ...main, ...serialize, ...testing });
  writeFileSync(process.env.REPORT_FILE, JSON.stringify(report));
});

it("copies Node's own URL, of which the global one is a subclass", async () => {
  const source = new (await import('node:url')).URL('https://example.com/?a=1');
  expect(source.constructor).not.toBe(URL);
  expect(main.clone(source).href).toBe(source.href);
  expect(serialize.roundTrip(source).href).toBe(source.href);
});

it("refuses Node's own DOMException, which jsdom's has displaced", () => {
  const { reason } = AbortSignal.abort();
  expect(reason).not.toBeInstanceOf(DOMException);
  expect(() => main.clone(reason)).toThrow('Cannot copy DOMException');
});

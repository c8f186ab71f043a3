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

it("copies jsdom's own URL, which is not the global one, as an instance of an ordinary class", () => {
  const frame = document.body.appendChild(document.createElement('iframe'));
  const source = new frame.contentWindow.URL('https://example.com/?a=1');
  expect(source).not.toBeInstanceOf(URL);
  const copy = main.clone(source);
  copy.searchParams.append('b', '2');
  expect([source.search, copy.search]).toEqual(['?a=1', '?a=1&b=2']);
  expect(() => serialize.stringify(source)).toThrow('Cannot serialize URL');
});

// Registers a template, copies it many times, checks the copies, and prints the rate.
//   npm run example [-- file.json]
import { readFileSync } from 'node:fs';
import { createRegistry } from 'protoclone';
import { compareCopy } from 'protoclone/testing';

class Customer {
  constructor(
    readonly name: string,
    readonly discount: number,
  ) {}
}

class Line {
  constructor(
    readonly invoice: Invoice,
    readonly sku: string,
    readonly price: number,
  ) {}
}

/** It holds its customer twice, and each of its lines points back at it. */
class Invoice {
  issued = new Date('2026-01-31');
  customer = new Customer('ACME', 0.1);
  payer = this.customer;
  lines = ['anvil', 'rope', 'magnet', 'rocket'].map(
    (sku, index) => new Line(this, sku, 15 * index),
  );
}

function readTemplate(file: string): [template: unknown, copies: number] {
  try {
    const bytes = readFileSync(file);
    const encoding = bytes[0] === 255 ? 'utf-16le' : bytes[0] === 254 ? 'utf-16be' : 'utf-8';
    const template = JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
    return [template, Math.min(100_000, Math.max(20, Math.round(500e6 / bytes.length)))];
  } catch (error) {
    console.error(`Cannot read ${file} as JSON in UTF-8 or UTF-16: ${(error as Error).message}`);
    process.exit(1);
  }
}

/** Copies per second, and the last two copies. */
function time(count: number, copy: () => unknown): [number, unknown[]] {
  const last: unknown[] = [];
  const start = performance.now();
  for (let made = 0; made < count; made++) last[made % 2] = copy();
  return [count / ((performance.now() - start) / 1000), last];
}

const [file] = process.argv.slice(2);
const [template, count] = file ? readTemplate(file) : [new Invoice(), 100_000];
const prototypes = createRegistry().register('template', template);

const [rate, [first, second]] = time(count, () => prototypes.create('template'));
const [peerRate, [peerCopy]] = time(Math.ceil(count / 10), () => structuredClone(template));

const differences = [...compareCopy(template, first), ...compareCopy(first, second)];
const held = (law: string) => (differences.some((found) => found.law === law) ? 'BROKEN' : 'held');
const number = (value: number) => Math.round(value).toLocaleString('en-US');
const peerVerdict = compareCopy(template, peerCopy).length > 0 ? ', and it loses the classes' : '';

console.log(`Made ${number(count)} copies of ${file ?? 'an invoice'}.

  classes and values   ${held('equal')}
  sharing and cycles   ${held('sharing')}
  independence         ${held('independent')}

  registry.create      ${number(rate)} copies a second
  structuredClone      ${number(peerRate)} copies a second${peerVerdict}
  ratio                ${(rate / peerRate).toFixed(1)}×`);
process.exitCode = differences.length > 0 ? 1 : 0;

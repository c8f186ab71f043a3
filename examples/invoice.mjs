// Registers a template, copies it many times, checks the copies, and prints the rate.
//   npm run example [-- file.json]
import { readFileSync } from 'node:fs';
import { createRegistry } from 'protoclone';
import { compareCopy } from 'protoclone/testing';
import { linkedInvoiceMessage } from './domain.mjs';

function readTemplate(file) {
  try {
    const bytes = readFileSync(file);
    const encoding = { 255: 'utf-16le', 254: 'utf-16be' }[bytes[0]] ?? 'utf-8';
    const template = JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
    return [template, Math.min(100_000, Math.max(20, Math.round(500e6 / bytes.length)))];
  } catch (error) {
    console.error(`Cannot read ${file} as JSON in UTF-8 or UTF-16: ${error.message}`);
    process.exit(1);
  }
}

/** Copies per second, and the last two copies. */
function time(count, copy) {
  const last = [];
  const start = performance.now();
  for (let made = 0; made < count; made++) last[made % 2] = copy();
  return [count / ((performance.now() - start) / 1000), last];
}

const [file] = process.argv.slice(2);
const [template, count] = file ? readTemplate(file) : [linkedInvoiceMessage(), 100_000];
const prototypes = createRegistry().register('template', template);

const [rate, [first, second]] = time(count, () => prototypes.create('template'));
const [peerRate, [peerCopy]] = time(Math.ceil(count / 10), () => structuredClone(template));

const differences = [...compareCopy(template, first), ...compareCopy(first, second)];
const held = (law) => (differences.some((found) => found.law === law) ? 'BROKEN' : 'held');
const number = (value) => Math.round(value).toLocaleString('en-US');
const peerVerdict = compareCopy(template, peerCopy).length > 0 ? ', and it loses the classes' : '';

console.log(`Made ${number(count)} copies of ${file ?? 'the invoice message'}.

  classes and values   ${held('equal')}
  sharing and cycles   ${held('sharing')}
  independence         ${held('independent')}

  registry.create      ${number(rate)} copies a second
  structuredClone      ${number(peerRate)} copies a second${peerVerdict}
  ratio                ${(rate / peerRate).toFixed(1)}×`);
process.exitCode = differences.length > 0 ? 1 : 0;

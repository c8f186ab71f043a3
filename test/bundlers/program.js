// A user's program, which does one job with each entry point and prints the results.
import 'reflect-metadata';
import { Exclude, Type } from 'class-transformer';
import { classRule, clone, createCloner, createRegistry } from 'protoclone';
import { registerConfig, transformerRule } from 'protoclone/class-transformer';
import { createSerializer, parse } from 'protoclone/serialize';
import { checkCloneLaws, compareCopy } from 'protoclone/testing';

class Invoice {
  customer = { name: 'ACME' };
  payer = this.customer;
  issued = new Date(0);
  secret = '';
}
Type(() => Date)(Invoice.prototype, 'issued');
Exclude()(Invoice.prototype, 'secret');

class Counter {
  count = 0;
  bump = () => this.count++;
}

function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

function copy() {
  const registry = createRegistry().register('invoice', new Invoice());
  const last = registry.createMany('invoice', 200, { customer: { name: 'Globex' } }).pop();
  return {
    keepsClass: clone(last) instanceof Invoice,
    payer: clone(last).payer.name,
    tiedFunction: errorOf(() => clone(new Counter()))?.code,
  };
}

function saveAndLoad() {
  const cloner = createCloner({ rules: [classRule(Invoice, { name: 'Invoice' })] });
  const { save, load } = createSerializer({ cloner });
  const text = save(createRegistry({ cloner }).register('invoice', new Invoice()));
  const invoice = load(text).create('invoice');
  return {
    keepsSharing: invoice.payer === invoice.customer,
    issued: invoice.issued.getTime(),
    placeOfMistake: errorOf(() => parse('{\n  "json": }'))?.message.match(/line \d+/)?.[0],
  };
}

function readConfig() {
  const read = (text) =>
    registerConfig(createRegistry(), text, { classes: { Invoice }, strict: true });
  const registry = read(`{
    // A comment.
    "invoice": { "class": "Invoice" },
    "late": { "extends": "invoice", "value": { "issued": "2026-01-31" } },
  }`);
  const cloner = createCloner({ rules: [transformerRule(Invoice)] });
  return {
    year: registry.create('late').issued.getUTCFullYear(),
    misspeltKey: errorOf(() => read('{ "a": { "class": "Invoice", "value": { "isued": 1 } } }'))
      ?.code,
    secret: cloner.clone(Object.assign(new Invoice(), { secret: 'pin' })).secret,
  };
}

function checkLaws() {
  const options = { seed: 1, numRuns: 20 };
  const source = { list: [] };
  return {
    cloneIsLawful: !errorOf(() => checkCloneLaws(clone, options)),
    identityIsLawful: !errorOf(() => checkCloneLaws((value) => value, options)),
    brokenLaw: compareCopy(source, { ...source })[0].law,
  };
}

console.log(
  JSON.stringify({
    '.': copy(),
    './serialize': saveAndLoad(),
    './class-transformer': readConfig(),
    './testing': checkLaws(),
  }),
);

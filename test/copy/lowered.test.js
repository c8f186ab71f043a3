import { transformSync as babel } from '@babel/core';
import { transformSync as esbuild } from 'esbuild';
import { clone } from 'protoclone';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { errorOf } from '../error-of.js';

const tsc = (code, target = 'ES2020') => ts.transpile(code, { target });
const withBabel = (code) =>
  babel(code, {
    plugins: [
      '@babel/plugin-transform-class-properties',
      '@babel/plugin-transform-private-methods',
    ],
  }).code;
const minify = (code, target) => esbuild(`(()=>{${code}})()`, { minify: true, target }).code;

const compilers = {
  native: (code) => code,
  'native, minified': minify,
  tsc,
  'tsc, minified': (code) => minify(tsc(code)),
  esbuild: (code) => esbuild(code, { target: 'es2020' }).code,
  'esbuild, minified': (code) => minify(code, 'es2020'),
  babel: withBabel,
  'babel, minified': (code) => minify(withBabel(code)),
};

function instanceOf(members, compile) {
  const output = {};
  const preamble =
    'const ids = new WeakMap(), all = new Set(), KEY = {}; function track(a, b) { all.add(a).add(b) }';
  new Function(
    'output',
    compile(`${preamble}; class Subject { ${members} } output.value = new Subject({});`),
  )(output);
  return output.value;
}

describe.each(Object.entries(compilers))('%s', (_, compile) => {
  it.each([
    '#pin = 1; open() { return this.#pin }',
    '#pin; constructor(pin) { this.#pin = pin } equals(other) { return this.#pin === other.#pin }',
    '#n = 0; bump() { return this.#n++ }',
    '#help() { return 1 } run() { return this.#help() }',
    'get #size() { return 1 } size() { return this.#size }',
    'static #count = 0; #id = Subject.#count++; id() { return this.#id }',
    'n = 0; bump = () => this.n++',
  ])('refuses %s', (members) => {
    expect(errorOf(() => clone(instanceOf(members, compile))).code).toBe('UNCOPYABLE');
  });

  it('binds a bound method again', () => {
    const copy = clone(
      instanceOf('constructor() { this.go = this.run.bind(this) } run() { return this }', compile),
    );
    expect(copy.go.call(undefined)).toBe(copy);
  });

  it.each([
    'static #count = 0; id = Subject.#count++; static next() { return this.#count }',
    'static #make() { return 1 } n = Subject.#make()',
    'color = "#fff"; /* #note */ ratio(a, b) { return a / b / "#x".length }',
    'constructor(options) { Object.assign(this, options); track(this, options) } reset(options) { track(this, options) }',
    'constructor(options) { if (options.cache) ids.set(this, 1); all.add(this) } id() { return ids.get(this) ?? 0 }',
    'double = (n) => n * 2',
    'constructor(owner, label, size = 1) { track(this, owner); this.size = size + label }',
  ])('copies %s', (members) => {
    const source = instanceOf(members, compile);
    expect(clone(source)).toStrictEqual(source);
  });
});

it('refuses an arrow field that was lowered to ES5', () => {
  const source = instanceOf('n = 0; bump = () => this.n++', (code) => tsc(code, 'ES5'));
  expect(errorOf(() => clone(source)).code).toBe('UNCOPYABLE');
});

it('binds methods again that a library bound to their instance', () => {
  class Form {
    submit() {
      return this;
    }
  }
  const form = new Form();
  form.submit = form.submit.bind(form);
  const copy = clone(form);
  expect(copy.submit.call(undefined)).toBe(copy);
});

it('copies an instance that holds the callback of another of its class', () => {
  class Task {
    done = 0;
    spawn() {
      const child = new Task();
      child.onDone = () => this.done++;
      return child;
    }
  }
  const child = new Task().spawn();
  expect(clone(child).onDone).toBe(child.onDone);
});

import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import React from 'react';
import { renderToString } from 'react-dom/server.node';
import React17 from 'react17';
import React18 from 'react18';
import * as solid from 'solid-js/store';
import * as solid2 from 'solid2';
import Vue from 'vue2';
import { copiers } from './copiers.js';

const Copying = ({ copy }) => copy(React.createElement('b'));

for (const [way, copy] of copiers) {
  describe(`by ${way}`, () => {
    for (const { version, createElement, memo, createContext, isValidElement } of [
      React17,
      React18,
      React,
    ]) {
      it(`React ${version}: shares elements and their types, but copies the root`, () => {
        const source = {
          element: createElement('b'),
          type: memo(() => null),
          context: createContext(),
        };
        const made = copy(source);
        for (const key in source) assert.equal(made[key], source[key]);
        const root = copy(createElement('b', { key: 'k', title: 't' }));
        assert.deepEqual([isValidElement(root), root.key, root.props], [true, 'k', { title: 't' }]);
      });
    }

    it("React's development build renders the copy of an element", () => {
      const element = React.createElement('b', null, React.createElement('i'), 'x');
      assert.ok('_debugTask' in element);
      assert.equal(renderToString(copy(element)), '<b><i></i>x</b>');
      assert.equal(renderToString(React.createElement(Copying, { copy })), '<b></b>');
    });

    it('Solid 1: gives plain data, which makes a store of its own', () => {
      const [store, setStore] = solid.createStore({ list: [{ n: 1 }] });
      assert.equal(store.list[0].n, 1);
      for (const source of [store, solid.unwrap(store)]) {
        const made = copy(source);
        assert.deepEqual(Reflect.ownKeys(made), ['list']);
        const [other, setOther] = solid.createStore(made);
        setOther('list', 0, 'n', 2);
        setStore('list', 0, 'n', 1);
        assert.deepEqual([store.list[0].n, other.list[0].n], [1, 2]);
      }
    });

    it('Solid 2: gives plain data', () => {
      const [store] = solid2.createStore({ list: [{ n: 1 }] });
      const made = copy(store);
      assert.deepEqual([Reflect.ownKeys(made), made], [['list'], { list: [{ n: 1 }] }]);
      made.list[0].n = 2;
      assert.equal(store.list[0].n, 1);
    });

    it('Vue 2.7: gives plain data, which makes a store of its own', () => {
      const data = Vue.reactive({ list: [{ n: 1 }] });
      const made = copy(data);
      assert.deepEqual([Reflect.ownKeys(made), made], [['list'], { list: [{ n: 1 }] }]);
      const store = Vue.reactive(made);
      const length = Vue.computed(() => store.list.length);
      assert.equal(length.value, 1);
      store.list.push({ n: 2 });
      assert.deepEqual([length.value, data.list.length], [2, 1]);
    });

    it('Vue 2.7: leaves out the marks of read-only views and of refs', () => {
      const data = Vue.shallowReactive({ n: 1 });
      for (const source of [Vue.readonly(data), Vue.shallowReadonly(data), data]) {
        const made = Object.assign(copy(source), { n: 2 });
        assert.deepEqual([Reflect.ownKeys(made), Vue.readonly(made).n, data.n], [['n'], 2, 1]);
      }
      const ref = copy(Vue.ref(1));
      assert.deepEqual([Reflect.ownKeys(ref), ref.value, Vue.isRef(ref)], [['value'], 1, false]);
    });
  });
}

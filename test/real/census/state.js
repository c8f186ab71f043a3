import { computed, signal } from '@preact/signals-core';
import { buildSync } from 'esbuild';
import EventEmitter3 from 'eventemitter3';
import { produce } from 'immer';
import { atom, createStore as createJotaiStore } from 'jotai/vanilla';
import mitt from 'mitt';
import { autorun, makeAutoObservable, observable, runInAction } from 'mobx';
import mongoose from 'mongoose';
import { atom as nanoAtom } from 'nanostores';
import { Model } from 'objection';
import { legacy_createStore as createReduxStore } from 'redux';
import { BehaviorSubject } from 'rxjs';
import { DataTypes, Sequelize } from 'sequelize';
import { BaseEntity } from 'typeorm';
import { proxy, snapshot } from 'valtio/vanilla';
import * as vue from 'vue';
import Vue2 from 'vue2';
import { createActor, createMachine } from 'xstate';
import { createStore as createZustandStore } from 'zustand/vanilla';
import { classRule, valueRule } from '../../../dist/index.js';

// In Node, Solid's exports lead to its server build, which does not react.
const [solid] = buildSync({
  stdin: {
    contents: "export * from 'solid-js'; export * from 'solid-js/store';",
    resolveDir: import.meta.dirname,
  },
  bundle: true,
  format: 'esm',
  write: false,
}).outputFiles;
const {
  createComputed,
  createRoot,
  createStore: createSolidStore,
} = await import(`data:text/javascript,${encodeURIComponent(solid.text)}`);

const Post = mongoose.model('Post', new mongoose.Schema({ title: String, tags: [String] }));
// No connection is made, so any module will do as the driver.
const sequelize = new Sequelize({ dialect: 'sqlite', dialectModule: {} });
const Row = sequelize.define('Row', { title: DataTypes.STRING });

class Person extends Model {
  static tableName = 'people';
}

class Order extends BaseEntity {
  lines = [{ order: this, price: 2 }];
}

export const entities = {
  'Mongoose document': {
    build: () => Post.hydrate({ _id: '65b9f1a0c2d3e4f5a6b7c8d9', title: 'a', tags: ['a'] }),
    read: (post) => [post.tags.join(), post.isModified('tags')],
    change: (post) => post.tags.push('b'),
  },
  'Sequelize instance': {
    build: () => Row.build({ title: 'a' }, { isNewRecord: false, raw: true }),
    read: (row) => [row.title, row.changed()],
    change: (row) => row.set('title', 'b'),
  },
  'Objection model': {
    build: () => Person.fromJson({ id: 1, name: 'a' }),
    read: (person) => [person.$id(), person.toJSON()],
    change: (person) => person.$set({ name: 'b' }),
  },
  'TypeORM entity': {
    build: () => new Order(),
    read: (order) => order.lines.map((line) => line.order === order),
    change: (order) => order.lines.push({ order }),
  },
};

class Counter {
  count = 1;
  constructor() {
    makeAutoObservable(this);
  }
  add() {
    this.count++;
  }
}

class Cart {
  items = signal(1);
  total = computed(() => this.items.value * 2);
}

/** What an observer sees of a change that is made and taken back. */
function reactions(observe, change) {
  const seen = [];
  const stop = observe((value) => seen.push(value));
  change(1);
  change(-1);
  stop();
  return seen;
}

const countAtom = atom(1);
const toggle = createMachine({ initial: 'off', states: { off: { on: { flip: 'on' } }, on: {} } });

export const stores = {
  'MobX store': {
    build: () => new Counter(),
    read: (store) =>
      reactions(
        (see) => autorun(() => see(store.count)),
        (step) => runInAction(() => (store.count += step)),
      ),
    change: (store) => store.add(),
    mend: () => ({
      rules: [classRule(Counter, { copy: ({ count }) => Object.assign(new Counter(), { count }) })],
    }),
  },
  'MobX map': {
    build: () => observable.map({ a: 1 }),
    read: (map) => [...map],
    change: (map) => map.set('b', 2),
  },
  'Vue reactive': {
    build: () => vue.reactive({ n: 1 }),
    read: (state) => [vue.isReactive(state), state.n],
    change: (state) => state.n++,
    mend: () => ({
      rules: [
        valueRule(vue.isReactive, {
          copy: (state, { clone }) => vue.reactive(clone(vue.toRaw(state))),
        }),
      ],
    }),
  },
  'Vue ref': {
    build: () => vue.ref(1),
    read: (ref) =>
      reactions(
        (see) => vue.watchSyncEffect(() => see(ref.value)),
        (step) => (ref.value += step),
      ),
    change: (ref) => ref.value++,
  },
  'Vue 2 data, made a new store': {
    build: () => Vue2.observable({ list: [1] }),
    read(data) {
      const { list } = Vue2.observable(data);
      return reactions(
        (see) => new Vue2().$watch(() => data.list.length, see, { sync: true }),
        (step) => (step > 0 ? list.push(0) : list.pop()),
      );
    },
    change: (data) => data.list.push(2),
  },
  'Solid store, made a new store': {
    build: () => createSolidStore({ inner: { n: 1 }, list: [1] })[0],
    read(data) {
      const [state, set] = createSolidStore(data);
      const observe = (see) =>
        createRoot((stop) => {
          createComputed(() => see(state.inner.n + state.list.length));
          return stop;
        });
      return reactions(observe, (step) => set('inner', 'n', (n) => n + step));
    },
    change: (data) => createSolidStore(data)[1]('list', 1, 2),
  },
  'Preact signal': {
    build: () => signal(1),
    read: (s) =>
      reactions(
        (see) => s.subscribe(see),
        (step) => (s.value += step),
      ),
    change: (s) => s.value++,
  },
  'Preact computed in a class': {
    build: () => new Cart(),
    read: (cart) => cart.total.value,
    change: (cart) => cart.items.value++,
    mend: () => ({ rules: [classRule(Cart, { instantiate: () => new Cart() })] }),
  },
  'RxJS BehaviorSubject': {
    build: () => new BehaviorSubject(1),
    read: (subject) => subject.getValue(),
    change: (subject) => subject.next(2),
  },
  'Redux store': {
    build: () => createReduxStore((n = 0, { type }) => (type === 'add' ? n + 1 : n)),
    read: (store) => store.getState(),
    change: (store) => store.dispatch({ type: 'add' }),
  },
  'Zustand store': {
    build: () => createZustandStore(() => ({ n: 1 })),
    read: (store) => store.getState().n,
    change: (store) => store.setState({ n: 2 }),
  },
  'Jotai store': {
    build: () => createJotaiStore(),
    read: (store) => store.get(countAtom),
    change: (store) => store.set(countAtom, 2),
  },
  'Valtio snapshot': {
    build: () => snapshot(proxy({ list: [{ n: 1 }] })),
    read: (state) => JSON.stringify(state),
  },
  'Nano Stores atom': {
    build: () => nanoAtom(1),
    read: (store) => store.get(),
    change: (store) => store.set(2),
  },
  'XState actor': {
    build: () => createActor(toggle).start(),
    read: (actor) => actor.getSnapshot().value,
    change: (actor) => actor.send({ type: 'flip' }),
  },
  'Immer state': {
    build: () => produce({ list: [] }, (draft) => void draft.list.push({ n: 1 })),
    read: (state) => produce(state, (draft) => void draft.list[0].n++),
  },
  'eventemitter3 emitter': {
    build: () => new EventEmitter3().on('a', Math.max),
    read: (e) => e.listenerCount('a'),
    change: (e) => e.removeAllListeners(),
  },
  'mitt emitter': {
    build: () => mitt(),
    read: (emitter) => emitter.all.size,
    change: (emitter) => emitter.on('a', Math.max),
    mend: () => ({
      rules: [
        valueRule((value) => 'all' in value && 'emit' in value, {
          copy: ({ all }, { clone }) => mitt(clone(all)),
        }),
      ],
    }),
  },
};

// An undo history for a store of Vue.
import assert from 'node:assert/strict';
import { cloneData, createCloner, valueRule } from 'protoclone';
import { isReactive, reactive, toRaw } from 'vue';

const store = reactive({ title: 'Trip', items: ['tent'], tags: new Set(['summer']) });

const before = cloneData(store);
store.items.push('stove');
Object.assign(store, cloneData(before));

assert.deepEqual([store.items, isReactive(before)], [['tent'], false]);

class Editor {
  lines = ['Dear Ada'];
  type = (line: string) => this.lines.push(line);
}

const forReading = createCloner({
  properties: 'enumerable',
  closures: 'share',
  uncopyable: 'share',
});

const editor = new Editor();
const snapshot = forReading.clone(editor);
editor.type('How are you?');

assert.deepEqual(snapshot.lines, ['Dear Ada']);

const keepingReactivity = createCloner({
  rules: [valueRule(isReactive, { copy: (state, { clone }) => reactive(clone(toRaw(state))) })],
});

assert.ok(isReactive(keepingReactivity.clone(store)));
console.log(before);

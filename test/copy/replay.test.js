import fc from 'fast-check';
import { classRule, copyHook, createCloner } from 'protoclone';
import { assertCopy, objectGraph } from 'protoclone/testing';
import { describe, expect, it } from 'vitest';
import { errorOf } from '../error-of.js';
import { runs } from '../runs.js';

class Box {
  constructor(...items) {
    this.items = items;
  }
  [copyHook](context) {
    const copy = context.remember(new Box());
    copy.items = this.items.map(context.clone);
    return copy;
  }
}

describe.each([true, false])('copy functions in a hot template, with codegen: %s', (codegen) => {
  const cloner = createCloner({ codegen });
  const hot = (template) => {
    const make = cloner.compile(template);
    for (let count = 0; count < 105; count++) make();
    return make;
  };

  it('give what the walk gives', () => {
    const graph = objectGraph({ maxNodes: 6 });
    const property = fc.property(graph, graph, graph, fc.nat(4), (a, b, c, form) => {
      const template = [
        new Box(a, b),
        { list: [new Box(a), new Box(new Box(b))], c },
        new Box(a, [a]),
        [new Box(a), new Box(a)],
        { a, box: new Box({ a }) },
      ][form];
      const make = hot(template);
      assertCopy(template, make());
      assertCopy(make(), make());
    });
    fc.assert(property, runs(100, 1 / 100));
  });

  it('give what the walk gives through copyInto', () => {
    class Note {
      #hidden;
      #count = 0;
      id = 1;
      shown = null;
      next = () => ++this.#count;
      hide(value) {
        this.#hidden = value;
        return this;
      }
      [copyHook](context) {
        const copy = context.copyInto(new Note());
        copy.#hidden = context.clone(this.#hidden);
        copy.#count = this.#count;
        return copy;
      }
    }
    const changes = [
      (note, value) => Object.assign(note, { shown: value }),
      (note, value) => Object.assign(note, { extra: value }),
      (note, value) => Object.assign(note, { [Symbol.for('key')]: value }),
      (note, value) => Object.defineProperty(note, 'unlisted', { value, configurable: true }),
      (note, value) => note.hide(value),
      (note, value) => note.hide(new Note().hide(value)),
      (note) => Object.assign(note, { shown: [note.next], again: note.next }),
      (note) => Object.assign(note, { extra: Math.abs }),
      (note) => Object.assign(note, { shown: note }),
      (note) => delete note.id,
      (note) => note.next(),
    ];
    const values = fc.oneof(fc.nat(), objectGraph({ maxNodes: 3 }));
    const edits = fc.array(fc.tuple(fc.constantFrom(...changes), values), { maxLength: 3 });
    const rules = fc.constantFrom({}, { id: 'omit' }, { shown: 'share' });
    const property = fc.property(edits, rules, (chosen, fields) => {
      const note = new Note();
      for (const [change, value] of chosen) change(note, value);
      const ruled = cloner.extend({ rules: [classRule(Note, { fields })] });
      const make = ruled.compile({ note });
      const walked = make();
      for (let count = 0; count < 105; count++) make();
      const replayed = make();
      const ignores = fields.id ? ['note.id'] : [];
      assertCopy(walked, replayed, { cloner: ruled, privateState: true, ignores });
      expect(Reflect.ownKeys(replayed.note)).toEqual(Reflect.ownKeys(walked.note));
      expect(replayed.note.next()).toBe(walked.note.next());
      expect(replayed.note.shown?.[0] === replayed.note.next).toBe(
        walked.note.shown?.[0] === walked.note.next,
      );
    });
    fc.assert(property, runs(100, 1 / 100));
  });

  it('fill a blank that starts to have other keys', () => {
    let isStale = false;
    class Note {
      tags = ['a'];
      [copyHook](context) {
        return context.copyInto(Object.assign(new Note(), isStale && { stale: true }));
      }
    }
    const make = hot(new Note());
    isStale = true;
    expect({ ...make() }).toEqual({ tags: ['a'] });
  });

  it('keep sharing when one starts to ask for more', () => {
    let asksForMore = false;
    class Basket {
      order = { line: {} };
      [copyHook](context) {
        const order = context.clone(this.order);
        return Object.assign(new Basket(), {
          order,
          line: asksForMore && context.clone(this.order.line),
        });
      }
    }
    const make = hot(new Basket());
    asksForMore = true;
    const copy = make();
    expect(copy.line).toBe(copy.order.line);
  });

  it('see what one changes in its source', () => {
    class Serial {
      state = { serial: 0 };
      [copyHook](context) {
        this.state.serial++;
        return Object.assign(new Serial(), { state: context.clone(this.state) });
      }
    }
    const make = hot(new Serial());
    expect(make().state.serial + 1).toBe(make().state.serial);
  });

  it('see each change to an object from outside the template', () => {
    const defaults = { theme: { name: 'light' } };
    class Page {
      [copyHook](context) {
        return Object.assign(new Page(), { settings: context.clone(defaults) });
      }
    }
    const make = hot(new Page());
    defaults.theme.name = 'dark';
    expect(make().settings.theme.name).toBe('dark');
  });

  it('may start to call copyInto', () => {
    let fills = false;
    class Note {
      tags = [];
      [copyHook](context) {
        return fills ? context.copyInto(new Note()) : Object.assign(new Note(), { tags: ['kept'] });
      }
    }
    const make = hot(new Note());
    fills = true;
    expect(make().tags).toEqual(['kept']);
  });

  it('fail with the whole path', () => {
    let cause;
    class Fragile {
      [copyHook]() {
        if (cause) throw cause;
        return new Fragile();
      }
    }
    class Holder {
      inner = { list: [new Fragile()] };
      [copyHook](context) {
        return Object.assign(new Holder(), { inner: context.clone(this.inner) });
      }
    }
    const make = hot({ holder: new Holder() });
    cause = new Error('no');
    expect(errorOf(make)).toMatchObject({
      code: 'RULE_FAILED',
      path: 'holder.inner.list[0]',
      cause,
    });
  });
});

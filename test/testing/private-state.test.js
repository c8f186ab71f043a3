import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { classRule, clone, copyHook, createCloner } from 'protoclone';
import { assertCopy, checkCloneLaws, compareCopy, matchers } from 'protoclone/testing';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { errorOf } from '../error-of.js';
import { seed } from '../runs.js';

expect.extend(matchers);

const privateState = true;
const found = (...parameters) =>
  compareCopy(...parameters).map(({ law, path }) => `${law} ${path}`);

function failureOf(copy, options) {
  try {
    checkCloneLaws(copy, { seed, ...options });
  } catch (error) {
    return error.message;
  }
  return 'passed';
}

/** No getter shows its state, so only `privateState` and `observe` can. */
class Note {
  #tags = [];
  #edits = 0;
  #last;

  tag(name) {
    this.#last = { name };
    this.#tags.push(this.#last);
    this.#edits++;
    return this;
  }

  report() {
    return { edits: this.#edits, tags: this.#tags.map(({ name }) => name) };
  }

  [copyHook](context) {
    const copy = context.copyInto(new Note());
    copy.#tags = context.clone(this.#tags);
    copy.#last = context.clone(this.#last);
    copy.#edits = this.#edits;
    return copy;
  }

  static #broken = (spoil) => (source) => {
    const copy = clone(source);
    spoil(copy, source);
    return copy;
  };

  static #lastCopy;

  static brokenCopiers = [
    ['loses the fields', 'equal at #tags', () => Object.create(Note.prototype)],
    [
      'resets a field',
      'equal at #edits',
      Note.#broken((copy) => {
        copy.#edits = 0;
      }),
    ],
    [
      'aliases a field',
      'independent at #tags',
      Note.#broken((copy, source) => {
        copy.#tags = source.#tags;
      }),
    ],
    [
      'aliases what a field holds',
      'independent at #tags[0]',
      Note.#broken((copy, source) => {
        copy.#tags = [...source.#tags];
      }),
    ],
    [
      'splits what two fields hold',
      'sharing at #tags[0]',
      Note.#broken((copy) => {
        copy.#last &&= { ...copy.#last };
      }),
    ],
    [
      "changes the source's field",
      'untouched at #edits',
      Note.#broken((copy, source) => {
        copy.#edits = ++source.#edits;
      }),
    ],
    [
      'gives two copies one list',
      'independent at #tags',
      Note.#broken((copy, source) => {
        if (Note.#lastCopy?.source === source) copy.#tags = Note.#lastCopy.copy.#tags;
        Note.#lastCopy = { source, copy };
      }),
    ],
  ];
}

const noteOf = (names) => names.reduce((note, name) => note.tag(name), new Note());
const notes = fc.array(fc.string(), { maxLength: 3 }).map(noteOf);

describe('privateState', () => {
  it('passes a right copy', () => {
    expect(failureOf(clone, { arbitrary: notes, privateState, numRuns: 30 })).toBe('passed');
    expect(failureOf(clone, { privateState, numRuns: 60 })).toBe('passed');
  });

  it.each(Note.brokenCopiers)('catches a copier that %s', (_, violation, copy) => {
    expect(failureOf(copy, { arbitrary: notes, numRuns: 30 })).toBe('passed');
    expect(failureOf(copy, { arbitrary: notes, privateState })).toContain(`  ${violation}:`);
  });

  it('serves compareCopy, assertCopy and toBeCopyOf', () => {
    const source = { note: noteOf(['a']) };
    const copy = { note: noteOf(['b']) };
    expect(found(source, copy, { privateState })).toEqual(['equal note.#last.name']);
    expect(() => assertCopy(source, copy, { privateState })).toThrow('"a" became "b"');
    expect(copy).not.toBeCopyOf(source, { privateState });
    expect(clone(source)).toBeCopyOf(source, { privateState });
  });

  class Box {
    #value;
    constructor(value) {
      this.#value = value;
    }
    get value() {
      return this.#value;
    }
  }

  it.each([
    [0, -0],
    [Number.NaN, null],
    [undefined, null],
    [2n ** 70n, 2n ** 70n + 1n],
    [Symbol('a'), Symbol('a')],
    ['\ud800', '\ud801'],
    [`${'x'.repeat(20_000)}a`, `${'x'.repeat(20_000)}b`],
    [Math.max, Math.min],
  ])('reads each sort of value exactly, and reports it once: case %#', (value, other) => {
    expect(found(new Box(value), new Box(value), { privateState })).toEqual([]);
    expect(found(new Box(value), new Box(other), { privateState })).toEqual(['equal #value']);
  });

  it('tells a field from one of the same name in the base class', () => {
    class Crate extends Box {
      #value;
      constructor(base, own) {
        super(base);
        this.#value = own;
      }
      own = () => this.#value;
    }
    expect(found(new Crate(1, 2), new Crate(1, 2), { privateState })).toEqual([]);
    expect(found(new Crate(1, 2), new Crate(2, 1), { privateState })).toHaveLength(2);
  });

  it('sees private methods, the fields of a subclass of a built-in, and those behind a Proxy', () => {
    class Checker extends URL {
      #hits = 0;
      #count() {
        return ++this.#hits;
      }
      hit() {
        this.#count();
        return this;
      }
    }
    class Helper {
      #help() {}
      run() {
        this.#help();
      }
    }
    const url = () => new Checker('https://example.com/');
    expect(found(url(), url(), { privateState })).toEqual([]);
    expect(found(url().hit(), url(), { privateState })).toEqual(['equal #hits']);
    expect(found(new Helper(), Object.create(Helper.prototype), { privateState })).toHaveLength(1);
    const [one, two] = [1, 2].map((value) => new Proxy(new Box(value), {}));
    expect(found(one, two, { privateState })).toEqual(['equal #value']);
  });

  it("accepts a constructor's functions in private fields, but not the source's", () => {
    class Button {
      #clicks = 0;
      #onClick = () => this.#clicks++;
      click() {
        return this.#onClick();
      }
      withHandlerOf(other) {
        this.#onClick = other.#onClick;
        return this;
      }
    }
    const source = new Button();
    expect(found(source, new Button(), { privateState })).toEqual([]);
    expect(found(source, new Button().withHandlerOf(source), { privateState })).toEqual([
      'behaviour #onClick',
    ]);
  });

  it('prints private fields, and only the name of what is shared', () => {
    class Db {
      pool = { size: 4 };
    }
    class Job {
      queue = { waiting: [] };
    }
    const logger = { level: 'info', transports: [{ file: 'app.log' }] };
    const rules = [
      classRule(Db, { instances: 'share' }),
      classRule(Job, { fields: { queue: 'share' } }),
    ];
    const cloner = createCloner({ shared: { logger }, rules });
    const arbitrary = fc
      .nat()
      .map(() => ({ box: new Box([logger]), db: new Db(), job: new Job() }));
    expect(failureOf(() => null, { arbitrary, cloner, privateState })).toContain(
      'Smallest graph: #1 Object { box: #2 Box { #value: #3 Array { <length>: 1, 0: (shared logger) } }, db: (shared Db), job: #4 Job { queue: (shared Object) } }',
    );
  });

  it('works where the host has no process.getBuiltinModule, as before Node 20.16', () => {
    vi.stubGlobal('process', Object.create(process, { getBuiltinModule: {} }));
    onTestFinished(() => vi.unstubAllGlobals());
    expect(found(new Box(1), new Box(2), { privateState })).toEqual(['equal #value']);
  });

  describe('throws and offers observe', () => {
    const expectRefusal = (action, words) => {
      const { code, message } = errorOf(action);
      expect([code, message]).toEqual(['INVALID_ARGUMENT', expect.stringContaining(words)]);
      expect(message).toContain('observe');
    };

    it('on a host with no inspector', () => {
      vi.stubGlobal('process', { ...process, getBuiltinModule: undefined, binding: undefined });
      onTestFinished(() => vi.unstubAllGlobals());
      expectRefusal(() => compareCopy({}, {}, { privateState }), 'on this host');
    });

    it.each([false, true])('for lowered fields (minified: %s)', (minify) => {
      const text = 'class Tally { #n = 0; add() { return ++this.#n; } }\nresult.Tally = Tally;';
      const result = {};
      new Function('result', transformSync(text, { target: 'es2020', minify }).code)(result);
      const make = () => ({ tally: new result.Tally() });
      expectRefusal(() => compareCopy(make(), make(), { privateState }), 'at tally');
      expectRefusal(
        () => checkCloneLaws(make, { arbitrary: fc.nat().map(make), privateState }),
        'at tally',
      );
      expect(found(make(), make(), { privateState, ignores: ['tally'] })).toEqual([]);
      const used = make();
      used.tally.add();
      expect(found(used, make(), { observe: ({ tally }) => tally.add() })).toHaveLength(1);
    });

    it('for the entries of a WeakMap', () => {
      const empty = () => new Box(new WeakMap());
      expect(found(empty(), empty(), { privateState })).toEqual([]);
      const source = new Box(new WeakMap([[Box, 1]]));
      expectRefusal(() => compareCopy(source, empty(), { privateState }), 'at #value');
    });
  });
});

describe('observe', () => {
  const observe = (note) => note.report();

  it('catches a copy that forgets, and says where the answers part', () => {
    expect(failureOf(clone, { arbitrary: notes, observe })).toBe('passed');
    expect(failureOf(() => new Note(), { arbitrary: notes, observe })).toContain(
      'behaviour at observe().edits: it gives 1 on the source, but 0 on the copy',
    );
  });

  it('reports a throw on the copy', () => {
    expect(found(new Note(), Object.create(Note.prototype), { observe })).toEqual([
      'behaviour observe()',
    ]);
  });

  it.each([
    ['a Map', (n) => new Map([['n', n]])],
    ['a Date', (n) => new Date(n)],
    ['bytes', (n) => Uint8Array.of(n)],
    ['an iterator', (n) => [n].values()],
    [
      'a cycle',
      (n) => {
        const list = [n];
        return Object.assign(list, { list });
      },
    ],
  ])('compares %s by what it holds', (_, wrap) => {
    const options = { observe: (note) => wrap(note.report().edits) };
    expect(found(noteOf(['a']), noteOf(['a']), options)).toEqual([]);
    expect(found(noteOf(['a']), noteOf([]), options)).toHaveLength(1);
  });

  it('refuses a Promise, as any two would seem equal', () => {
    expect(errorOf(() => compareCopy({}, {}, { observe: async () => 1 })).code).toBe(
      'INVALID_ARGUMENT',
    );
  });
});

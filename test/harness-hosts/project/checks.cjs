// The tests of the harness that every test runner runs. A runner passes in what it has loaded.
class Note {
  #tags = [];
  id = Math.random();
  cache = {};

  tag(name) {
    this.#tags.push({ name });
    return this;
  }

  summary() {
    return this.#tags.map(({ name }) => name).join();
  }

  /** `copyTags` decides what the duplicate's private field gets. */
  duplicate(copyTags) {
    const copy = new Note();
    copy.#tags = copyTags(this.#tags);
    copy.cache.isStale = true;
    return copy;
  }
}

const noteOf = (names) => names.reduce((note, name) => note.tag(name), new Note());
const copyTags = (tags) => tags.map((tag) => ({ ...tag }));

function declareChecks({ describe, expect, it }, fc, protoclone, harness) {
  const { classRule, clone, createCloner, createRegistry } = protoclone;
  const { assertCopy, assertCopyable, checkCloneLaws, checkRegistry, compareCopy } = harness;
  expect.extend(harness.matchers);

  it('passes clone on random graphs, and shrinks the failure of a shallow copy', () => {
    checkCloneLaws(clone, { numRuns: 30, seed: 1 });
    const arbitrary = fc.record({ list: fc.array(fc.nat(), { minLength: 1 }) });
    expect(() => checkCloneLaws((value) => ({ ...value }), { arbitrary, seed: 1 })).toThrow(
      'Smallest graph: #1 Object { list: #2 Array { <length>: 1, 0: 0 } }',
    );
  });

  it("gives an objectGraph that fast-check's own runner takes", async () => {
    const isCopied = async (graph) => compareCopy(graph, clone(graph)).length === 0;
    // fast-check 5 has one `property`, which is asynchronous.
    const property = fc.asyncProperty ?? fc.property;
    await fc.assert(property(harness.objectGraph(), isCopied), { numRuns: 20, seed: 1 });
  });

  it('passes a sound registry, and names an entry that uses a missing one', () => {
    checkRegistry(createRegistry().register('cart', { items: [] }));
    const broken = createRegistry().register('cart', { owner: null }, { uses: { owner: 'user' } });
    expect(() => checkRegistry(broken)).toThrow('cart');
  });

  /** Each throws unless `duplicate` passes. */
  const checks = {
    compareCopy(duplicate, options) {
      const note = noteOf(['a']);
      const paths = compareCopy(note, duplicate(note), options).map(({ path }) => path);
      if (paths.length > 0) throw new Error(`at ${paths[0]}`);
    },
    assertCopy(duplicate, options) {
      const note = noteOf(['a']);
      assertCopy(note, duplicate(note), options);
    },
    toBeCopyOf(duplicate, options) {
      const note = noteOf(['a']);
      expect(duplicate(note)).toBeCopyOf(note, options);
    },
    checkCloneLaws(duplicate, options) {
      const arbitrary = fc.array(fc.string(), { minLength: 1, maxLength: 3 }).map(noteOf);
      checkCloneLaws(duplicate, { ...options, arbitrary, numRuns: 5, seed: 1 });
    },
    assertCopyable(duplicate, options) {
      const cloner = createCloner({ rules: [classRule(Note, { copy: duplicate })] });
      assertCopyable(() => noteOf(['a']), { ...options, cloner });
    },
  };

  describe.each(Object.entries(checks))('%s', (_, check) => {
    const paths = { differs: ['id'], ignores: ['cache'] };
    const privateState = { ...paths, privateState: true };
    const observe = { ...paths, observe: (note) => note.summary() };
    const right = (note) => note.duplicate(copyTags);

    it('passes a right duplicate', () => {
      expect(() => check(right, { ...privateState, ...observe })).not.toThrow();
    });

    it.each([
      ['loses', () => undefined],
      ['resets', () => []],
      ['aliases', (tags) => tags],
    ])('catches a duplicate that %s a private field, only with privateState', (_, spoil) => {
      const broken = (note) => note.duplicate(spoil);
      check(broken, paths);
      expect(() => check(broken, privateState)).toThrow('at #tags');
    });

    it('catches a reset field with observe', () => {
      expect(() => check((note) => note.duplicate(() => []), observe)).toThrow('at observe()');
    });

    it('catches a repeated id with differs', () => {
      const sameId = (note) => Object.assign(right(note), { id: note.id });
      expect(() => check(sameId, paths)).toThrow('at id');
    });

    it('compares what ignores does not name', () => {
      expect(() => check(right, { differs: ['id'] })).toThrow('at cache');
    });
  });
}

module.exports = { declareChecks };

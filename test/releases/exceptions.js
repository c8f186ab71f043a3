// Every place where today's build may differ from a release. Each has one of these reasons:
//
//   'wrong result'      What the release gave was wrong, and has been corrected.
//   'needless refusal'  The release refused what today's build does rightly.
//   'wording'           The test holds the words of a message.
//   'inside'            The test holds something that no program can depend on.

/** Test files that never call the package, and so could only try the release against itself. */
export const filesNotRun = [
  {
    file: 'test/package/layers.test.js',
    reason: 'inside',
    why: "It reads the imports of the release's source.",
  },
];

/**
 * Released tests that fail today. `test` is the end of the test's name, or a pattern of it. `fails`
 * is a pattern of the failure, so that the test is excused for that failure and no other.
 */
export const failingTests = [
  {
    releases: [2],
    file: 'test/real/real.test.js',
    test: "the manual's tables are those of this run",
    fails: /README\.md is out of date/,
    reason: 'needless refusal',
    why: "The tables count a yup schema as refused. Today's tables are held by `npm run test:real`.",
  },
  {
    releases: [1, 2],
    file: 'test/package/exports.test.js',
    test: /^exports just what is promised/,
    // The difference has added lines, and no removed one.
    fails: /^(?!.*\n- +").*\n\+ +"/s,
    reason: 'inside',
    why: 'It holds that nothing else is exported, and later releases add exports.',
  },
  {
    releases: [1, 2],
    file: 'test/copy/cloner.test.js',
    test: 'errors > say what, where and how to fix it',
    fails: /^\+ +"?Add this method to class Vault/m,
    reason: 'wording',
    why: 'The message offers other fixes.',
  },
  {
    releases: [1],
    file: 'test/copy/ecosystem.test.js',
    test: "refuses Node's key objects, whose native base class has no name",
    fails: /Expected a CloneError/,
    reason: 'needless refusal',
    why: 'A KeyObject never changes, so it is shared.',
  },
  {
    releases: [1],
    file: 'test/copy/lowered.test.js',
    test: /refuses (constructor\(\) { this.go = this.run.bind\(this\) }|methods that a library bound)/,
    fails: /Expected a CloneError/,
    reason: 'needless refusal',
    why: 'A method that is bound to its instance is bound again, to the copy.',
  },
  {
    releases: [1],
    file: 'test/copy/table.test.js',
    test: 'refuses a method bound to its instance',
    fails: /Expected UNCOPYABLE, but got undefined/,
    reason: 'needless refusal',
    why: 'A method that is bound to its instance is bound again, to the copy.',
  },
  {
    releases: [2],
    file: 'test/copy/laws.test.js',
    test: 'keeps the laws under random options',
    fails: /Cannot copy TiedSpecimen/,
    reason: 'inside',
    why: "It gives a rule to a class from the release's source, which the package does not export.",
  },
  {
    releases: [2],
    file: 'test/serialize/fixtures.test.js',
    test: /^still saves the same text of format 2/,
    fails: /\+ +"protoclone": 3,/,
    reason: 'wrong result',
    why: '`save` writes format 3, as an edit of a base did not reach its variants in format 2. Files of format 2 still open.',
  },
  {
    releases: [2],
    file: 'test/serialize/editing.test.js',
    test: 'does not tie a variant to its base by what they share',
    fails: /another sort than the template/,
    reason: 'wrong result',
    why: 'It edits a base in the file, and holds that the variant does not follow.',
  },
  {
    releases: [2],
    file: 'test/serialize/lines.test.js',
    test: /of a registry .* \/\/ a comment$|became "protoclone": 3$/,
    fails: /Expected a CloneError/,
    reason: 'needless refusal',
    why: '`load` takes comments, and format 3.',
  },
  {
    releases: [2],
    file: 'test/class-transformer/decorators.test.js',
    test: /refuses a very wide object under a class|refuses in a Shop \{"owner":/,
    fails: /Expected a CloneError/,
    reason: 'needless refusal',
    why: "A config's object may have any number of keys, and it merges into an instance that is its field's default.",
  },
];

/** Generated programs whose results are compared without the order of their keys. */
export const changedKeyOrders = [
  {
    releases: [1],
    needs: [/\.derive\(/, /fresh:/],
    example: `const r = createRegistry().register('a', {}, { fresh: () => ({ id: 1 }) });
      see(() => r.derive('b', 'a', { name: 'ann' }).create('b'));`,
    reason: 'wrong result',
    why: "A variant's new keys came before those of its base's `fresh`, unlike an override's.",
  },
  {
    releases: [2],
    needs: [/\.derive\(/, /load\(save\(r\)/, /uses:|fresh:|afterCopy/],
    example: `const r = createRegistry().register('a', {}).derive('b', 'a', { name: 'ann' }, { uses: { owner: 'a' } });
      const { save, load } = createSerializer();
      see(() => load(save(r)).create('b'));`,
    reason: 'wrong result',
    why: "A variant's copies had their keys in another order once it was saved and loaded.",
  },
  {
    releases: [2],
    needs: [/\.derive\(.*uses:/, /load\(written/, /\.update\(/],
    example: `let r = createRegistry().register('a', {}).derive('b', 'a', { name: 'ann' }, { uses: { owner: 'a' } });
      const { save, load } = createSerializer();
      r = load(written(() => save(r)));
      see(() => r.update('a', {}).create('b'));`,
    reason: 'wrong result',
    why: "An update of its base changed the order of a loaded variant's keys.",
  },
  {
    releases: [2],
    needs: [/acquireWith/, /afterCreate/],
    example: `const r = createRegistry().register('a', {}, { afterCreate(copy) { copy.label = ''; } });
      see(() => r.pool('a', { size: 1 }).acquireWith({ id: 6 }));`,
    reason: 'wrong result',
    why: 'The new keys of an override came after those of `afterCreate` in a pool, unlike in `create`.',
  },
  {
    releases: [2],
    needs: [/registerConfig/, /extends:/, /uses:|fresh:/],
    example: `const config = { a: { value: {} }, b: { extends: 'a', value: { name: 'ann' }, uses: { pet: 'a' } } };
      see(() => registerConfig(createRegistry(), config).create('b'));`,
    reason: 'wrong result',
    why: "The new keys of a config's variant came before those that `uses` and `fresh` add, unlike those of the same variant from `derive`.",
  },
];

/**
 * Generated programs that give another result today. A program that differs is first shrunk, until
 * each part of it is needed for the difference. It is excused if it then still has all of `needs`,
 * and if what it gives today matches `today`, where that is given. `example` is such a program, and
 * shows that the exception is still needed.
 */
export const changedResults = [
  {
    releases: [1],
    needs: [/copy: structuredClone/, /\.derive\(/, /new [A-Z]/],
    example: `class Plain {}
      const r = createRegistry().register('a', {}, { copy: structuredClone, fresh: () => ({}) });
      see(() => r.derive('b', 'a', { owner: new Plain() }).create('b'));`,
    reason: 'wrong result',
    why: "An instance in a variant's override lost its class to the base's `copy` option, unlike one in a caller's.",
  },
  {
    releases: [1],
    needs: [/\.derive\(/, /fresh:/, /title:|replace\(|Hooked.*Symbol/s],
    example: `class Titled { set title(text) { this.name = text; } }
      const r = createRegistry().register('a', new Titled(), { fresh: () => ({ title: 'base' }) });
      see(() => r.derive('b', 'a', { name: 'variant' }).create('b'));`,
    today: /^(?!throws)/,
    reason: 'wrong result',
    why: "A variant gave another result than its base with the same override, as it was applied before the base's `fresh`, and not after.",
  },
  {
    releases: [1],
    needs: [/\.derive\(.*ref\(outside\)/, /(: |", )outside\b/],
    example: `const outside = {}, r = createRegistry().register('a', {}, { fresh: () => ({}) });
      see(() => r.derive('b', 'a', { owner: ref(outside) }).create('b', { address: outside }));`,
    today: /^(?!throws)/,
    reason: 'wrong result',
    why: 'An object that a variant held by `ref` was also shared where an override gave it without `ref`.',
  },
  {
    releases: [1],
    needs: [/\.derive\(/, /fresh:.*(ref\(outside\)|db)/],
    example: `const outside = { city: 'Lyon' };
      const r = createRegistry().register('a', {}, { fresh: () => ({ address: ref(outside) }) });
      see(() => r.derive('b', 'a', { address: { zip: 1 } }).create('b'));`,
    today: /^throws INVALID_OVERRIDE .* it is shared/,
    reason: 'wrong result',
    why: "A variant's plain object replaced what its base's `fresh` shared, and so lost its other keys. The same override from a caller was refused. The upgrade notes have it.",
  },
  {
    releases: [1, 2],
    needs: [/copy: structuredClone|fresh:|afterCopy|copyHook/, /\.derive\(/, /load\(save\(r\)/],
    example: `const db = {}, cloner = createCloner({ shared: { db } });
      const r = createRegistry({ cloner }).register('a', {}, { copy: structuredClone }).derive('b', 'a', { db });
      const { save, load } = createSerializer({ cloner });
      see(() => load(save(r)).create('b').db === db);`,
    today: /^(?!throws)/,
    reason: 'wrong result',
    why: "A variant gave other copies once it was saved and loaded, as its override then came before its base's `copy` option, rules and `fresh`, and not after.",
  },
  {
    releases: [1, 2],
    needs: [/\.derive\(.*Symbol\.for/, /new Hooked|copy: structuredClone/],
    example: `const r = createRegistry().register('a', {}, { copy: structuredClone });
      see(() => r.derive('b', 'a', { [Symbol.for('mark')]: 1 }).create('b'));`,
    today: /Symbol\(mark\)/,
    reason: 'wrong result',
    why: "A copy function dropped a key of a variant's override, though it kept the same key of a caller's.",
  },
  {
    releases: [1, 2],
    needs: [/\.derive\(.*status:/, /new Drafted/],
    example: `class Drafted {}
      const rules = [classRule(Drafted, { afterCopy(copy) { copy.status = 'draft'; } })];
      const r = createRegistry({ cloner: createCloner({ rules }) }).register('a', new Drafted());
      see(() => r.derive('b', 'a', { status: 'published' }).create('b'));`,
    today: /^(?!throws)/,
    reason: 'wrong result',
    why: "`afterCopy` undid a variant's override, but not a caller's.",
  },
  {
    releases: [2],
    needs: [/\.derive\('(\w)'.*\.update\('\1'.*\.update\(/s],
    example: `const r = createRegistry().register('a', {}).derive('b', 'a', {});
      see(() => r.update('b', { id: 1 }).update('a', {}).create('b'));`,
    today: /^(?!throws)/,
    reason: 'wrong result',
    why: 'The update of a variant was lost when its base was updated.',
  },
  {
    releases: [2],
    needs: [/acquireWith/, /afterCreate/],
    example: `const options = { afterCreate(copy) { copy.total = copy.count * 2; } };
      const r = createRegistry().register('a', { count: 1 }, options);
      see(() => r.pool('a', { size: 1 }).acquireWith({ count: 3 }));`,
    reason: 'wrong result',
    why: '`afterCreate` did not see the overrides of `acquireWith`, as it sees those of `create`.',
  },
  {
    releases: [2],
    needs: [/acquireWith\(.*each\(.*sequence/, /fresh:/],
    example: `const r = createRegistry().register('a', {}, { fresh: ({ sequence }) => ({ id: sequence }) });
      see(() => r.pool('a', { size: 1 }).acquireWith(each(({ sequence }) => ({ number: sequence }))));`,
    today: /^(?!throws)/,
    reason: 'wrong result',
    why: 'In a pool, `fresh` and `each` got different sequence numbers for one copy.',
  },
  {
    releases: [2],
    needs: [/\.persist(Many)?\(/, /fresh:[^\n]*\b(parts|owner|gear):.*uses:[^\n]*\b\1:/s],
    example: `const saved = [];
      const r = createRegistry().register('a', {}, { persist(copy) { saved.push(copy); } });
      r.register('b', {}, { fresh: () => ({ owner: null }), uses: { owner: 'a' }, persist() {} });
      await seeAwaited(() => r.persist('b').then(() => saved));`,
    today: /^(?!throws)/,
    reason: 'wrong result',
    why: 'A parent was saved although `fresh` replaced it, so that no record pointed at it.',
  },
  {
    releases: [2],
    needs: [
      /\.persist(Many)?\(/,
      /fresh:/,
      /uses:/,
      /afterCreate\(copy\) { log/,
      /see\(\(\) => log\)/,
    ],
    example: `const log = [], r = createRegistry();
      r.register('a', {}, { afterCreate(copy) { log.push('made'); }, persist() { log.push('saved'); } });
      r.register('b', {}, { fresh: () => ({}), uses: { one: 'a', two: 'a' }, persist() {} });
      await r.persist('b');
      see(() => log);`,
    today: /^(?!throws)/,
    reason: 'wrong result',
    why: 'What `fresh` set in a parent was not saved. To correct that, all parents are built before `fresh` runs, and saved after it, which changes the order of their hooks.',
  },
  {
    releases: [1, 2],
    needs: [/registerConfig/, /class: "|Type\(/, /value: .*(stats|weapon): \{/],
    example: `class Unit { stats = { str: 1, dex: 2 }; }
      const config = { a: { class: "Unit", value: { stats: { str: 5 } } } };
      see(() => registerConfig(createRegistry(), config, { classes: { Unit } }).create('a'));`,
    today: /^(?!throws)/,
    reason: 'wrong result',
    why: "An object in a config replaced its field's default, which so lost its class and its other keys.",
  },
  {
    releases: [2],
    needs: [/registerConfig/, /value: .*pet: \{ \w/, /uses: \{ pet:/],
    example: `const config = { a: { value: {} }, b: { value: { pet: { hp: 1 } }, uses: { pet: "a" } } };
      see(() => registerConfig(createRegistry(), config).create('b'));`,
    reason: 'wrong result',
    why: "A config's value for a place that `uses` fills was dropped, or passed on without that template's decorators and checks.",
  },
  {
    releases: [1],
    needs: [/registerConfig/, /alias:/, /extends:/],
    example: `see(() => registerConfig(createRegistry(), { b: { alias: 'a' }, c: { extends: 'b' } }));`,
    today: /^throws UNKNOWN_NAME/,
    reason: 'needless refusal',
    why: 'An entry may extend a template from outside its file, so a name that is nowhere is unknown, and not malformed.',
  },
  {
    releases: [1],
    needs: [/this\.(on|all) = .*function \(x\) {[^\n]*}\.bind\(this\)/],
    example: `class Thing { constructor() { this.all = [function (x) { return x; }.bind(this)]; } }
      see(() => clone(new Thing()).all[0](1));`,
    today: /^throws UNCOPYABLE .* captures this/,
    reason: 'wrong result',
    why: 'The copy held a function that was bound to the source. A bound function hides its code, so it is refused even if it never uses `this`. The upgrade notes have it.',
  },
];

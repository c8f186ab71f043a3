// Programs that fill a registry and use it. Every template has the same keys, so that any override
// and any `uses` fits any of them.
import { lines, list, optional, record, see, seeAwaited } from '../choices.js';

const names = ['a', 'b', 'c', 'd', 'e', 'f', 'g'];

const prelude = `const db = { open: true }, outside = { city: 'Outside', geo: { lat: 9 } }, log = [];
const schema = (test) => ({ '~standard': { version: 1, vendor: 'test', validate: (value) => test(value) ? { value } : { issues: [{ message: 'no', path: ['name'] }] } } });
`;

/** Each class, with what its rule has beside a name. */
const classes = {
  Plain: ['{}'],
  Place: ['{}'],
  Titled: ['{ get title() { return this.name; } set title(text) { this.name = text + "!"; } }'],
  Drafted: ['{}', 'afterCopy(copy) { copy.status = "draft"; }'],
  Hooked: [
    '{ [copyHook](context) { const copy = context.remember(new Hooked()); for (const key of Object.keys(this)) copy[key] = context.clone(this[key]); return copy; } }',
  ],
  Coded: [
    '{}',
    'encode: (source) => ({ ...source }), decode: (data) => Object.assign(new Coded(), data)',
  ],
  Partial: ['{}', 'fields: { tags: "share", born: "omit" }'],
};

class RegistryWriter {
  /** The names that each registry is likely to have, by the name of its variable. */
  known = { r: [] };
  pools = [];
  providers = [];

  /** `savable` leaves out what `save` refuses. */
  constructor(choose, savable) {
    this.choose = choose;
    this.savable = savable;
  }

  setUp() {
    const { maybe, since, pick } = this.choose;
    const rules = Object.entries(classes).map(
      ([name, [, rule = '']]) => `classRule(${name}, { name: '${name}', ${rule} })`,
    );
    const options = record([
      `rules: [${list(rules)}]`,
      'shared: { db }',
      maybe(0.15, () => 'codegen: false'),
      maybe(0.1, () => `properties: '${pick(['enumerable', since(2) ? 'data' : 'all'])}'`),
      since(2) && maybe(0.15, () => "frozen: 'keep'"),
    ]);
    const declarations = Object.entries(classes).map(([name, [body]]) => `class ${name} ${body}`);
    return `${prelude}${lines(declarations)}const cloner = createCloner(${options});\nlet r = createRegistry({ cloner });\n`;
  }

  text() {
    return `'${this.choose.pick(['ann', 'bob', 'cy', 'di', 'ed', 'flo', 'gus', 'bad'])}'`;
  }

  template() {
    const { maybe, pick, int, chance } = this.choose;
    const place = record([`city: ${this.text()}`, `geo: { lat: ${int(0, 5)}, lng: 0 }`]);
    const address = pick([
      place,
      place,
      `Object.assign(new Place(), ${place})`,
      `Object.freeze(${place})`,
    ]);
    const fields = record([
      'id: 0',
      `name: ${this.text()}`,
      `address: ${address}`,
      maybe(0.7, () => `tags: [${this.text()}]`),
      maybe(0.7, () => 'owner: null'),
      maybe(0.6, () => 'gear: { weapon: null, weight: 1 }'),
      maybe(0.5, () => 'parts: []'),
      maybe(0.3, () => `born: new Date(${int(0, 9)})`),
      maybe(0.3, () => 'scores: new Map([["x", { n: 1 }]])'),
      maybe(0.3, () => 'db'),
      maybe(0.3, () => 'status: "new"'),
    ]);
    const type = pick(Object.keys(classes));
    const value = chance(0.5) ? fields : `Object.assign(new ${type}(), ${fields})`;
    const links = list(
      [
        maybe(0.7, () => 't.billing = t.address'),
        type !== 'Coded' && maybe(0.3, () => 't.self = t'),
      ],
      '; ',
    );
    return chance(0.3) ? `((t) => { ${links}return t; })(${value})` : value;
  }

  /** `number` is an expression that differs from copy to copy, where the override has one at hand. */
  plainOverride(number, depth = 0) {
    const { oneOf, pick, int, times, since } = this.choose;
    const count = () => number ?? int(1, 9);
    const place = () =>
      oneOf(
        () => `{ city: ${this.text()} }`,
        () => `{ geo: { lat: ${count()} } }`,
        () => record([`zip: ${count()}`, 'geo: replace({ alt: 1 })']),
        () => `replace({ city: ${this.text()} })`,
        () => pick(['outside', 'null', '{}', 'Object.assign(new Place(), { city: "new" })']),
        !this.savable && (() => 'ref(outside)'),
      );
    const part = () =>
      oneOf(
        depth < 2 && (() => this.plainOverride(number, depth + 1)),
        depth < 2 && (() => this.plainOverride(number, depth + 1)),
        () => pick(['null', 'undefined', 'replace({ id: -1 })', 'new Plain()']),
        !this.savable && (() => 'ref(outside)'),
      );
    const entry = () =>
      oneOf(
        () => `id: ${count()}`,
        () => `name: ${this.text()}`,
        () => `name: 'n' + ${count()}`,
        () => `${pick(['title', 'status', 'extra'])}: ${this.text()}`,
        () => `tags: [${list(times(0, 2, () => this.text()))}]`,
        () => `address: ${place()}`,
        () => `${pick(['address', 'billing'])}: ${place()}`,
        () => `owner: ${part()}`,
        () => `gear: ${record([`weapon: ${part()}`, `weight: ${count()}`])}`,
        () => `parts: [${list(times(0, 2, () => `{ name: ${this.text()} }`))}]`,
        () =>
          pick([
            'born: new Date(77)',
            'scores: new Map([["y", outside]])',
            'name: undefined',
            'db',
            'self: { id: 44 }',
            'constructor: 1',
            '[Symbol.for("mark")]: 1',
            since(2) ? 'gear: null' : 'gear: {}',
          ]),
      );
    return record(times(1, 3, entry));
  }

  override(registry, inVariant) {
    const { oneOf, since, chance } = this.choose;
    if (chance(0.65)) return this.plainOverride();
    const hasEach = since(2) && !(inVariant && this.savable);
    return oneOf(
      () => `(copy, index) => { copy.name += index; ${optional('copy.tags = ["edited"]; ')}}`,
      !inVariant && (() => 'undefined'),
      hasEach && (() => `each(({ index }) => (${this.plainOverride('index')}))`),
      hasEach && (() => `each(({ sequence }) => (${this.plainOverride('sequence')}))`),
      hasEach && (() => `each((context) => ({ extra: ${this.fromContext(registry)} }))`),
      () => `replace(${this.template()})`,
    );
  }

  overrides(registry) {
    return list(this.choose.times(0, 2, () => this.override(registry)));
  }

  fromContext(registry) {
    const { oneOf } = this.choose;
    const canCreate = this.known[registry].length > 0;
    return oneOf(
      () => 'context.sequence',
      () => 'context.index',
      () => 'context.overrides.name',
      () => 'Object.keys(context.overrides).join()',
      canCreate && (() => `context.create(${this.name(registry)}, ${this.plainOverride()})`),
      canCreate && (() => `context.createMany(${this.name(registry)}, 2)`),
    );
  }

  uses(registry) {
    const name = () => this.name(registry);
    const { oneOf, times } = this.choose;
    const place = () =>
      oneOf(
        () => `owner: ${name()}`,
        () => `owner: ${name()}`,
        () => `gear: { weapon: ${name()} }`,
        () => `parts: [${name()}, ${name()}]`,
      );
    return `uses: ${record(times(1, 2, place))}`;
  }

  /** The options that are functions, which `load` must be given again. */
  hooks(registry) {
    const { maybe, oneOf, pick, since } = this.choose;
    const fresh = () =>
      oneOf(
        () => 'fresh: ({ sequence }) => ({ id: sequence })',
        () => `fresh: ({ sequence }) => (${this.plainOverride('sequence')})`,
        since(2) && (() => `fresh: (context) => ({ extra: ${this.fromContext(registry)} })`),
      );
    const afterCreate = () =>
      oneOf(
        () => 'afterCreate(copy) { copy.label = copy.name + copy.id; }',
        () => `afterCreate(copy) { log.push(${this.text()} + copy.id); }`,
        () => 'afterCreate(copy) { if (copy.name === "bad") throw new Error("bad"); }',
        since(2) &&
          (() => `afterCreate(copy, context) { copy.late = ${this.fromContext(registry)}; }`),
      );
    const persist = () =>
      pick([
        'persist(copy) { log.push("saved " + copy.name); }',
        'async persist(copy) { copy.id = 100 + log.push("saved " + copy.name); return copy; }',
        'persist: async (copy) => ({ ...copy, id: 100 + log.push("row " + copy.owner?.id) })',
        'async persist(copy) { if (copy.name === "bad") throw new Error("bad"); }',
      ]);
    return [
      maybe(0.45, fresh),
      maybe(0.3, afterCreate),
      maybe(0.15, () => 'validate: schema((copy) => copy.name !== "bad")'),
      maybe(0.06, () => `copy: ${pick(['structuredClone', 'cloner.clone'])}`),
      since(2) && maybe(0.4, persist),
    ];
  }

  options(registry) {
    const { maybe, since } = this.choose;
    const canUse = since(2) && this.known[registry].length > 0;
    return record([...this.hooks(registry), canUse && maybe(0.4, () => this.uses(registry))]);
  }

  name(registry) {
    const { pick, chance } = this.choose;
    const known = this.known[registry];
    return `'${pick(known.length === 0 || chance(0.02) ? names : known)}'`;
  }

  /** A call that adds a name. A child may take one of its parent's. */
  registration(registry) {
    const { oneOf, pick, since, chance } = this.choose;
    const known = this.known[registry];
    const free = names.filter((name) => !known.includes(name));
    const name = pick(free.length === 0 || chance(registry === 'r' ? 0.02 : 0.5) ? names : free);
    const options = this.options(registry);
    const derive = () =>
      `derive('${name}', ${this.name(registry)}, ${this.override(registry, true)}, ${optional(options)})`;
    const builder = () =>
      `(context) => Object.assign(${this.template()}, { made: ${this.fromContext(registry)} })`;
    const call = oneOf(
      () => `register('${name}', ${this.template()}, ${options})`,
      () => `register('${name}', ${this.template()}, ${options})`,
      () => `registerLazy('${name}', () => (${this.template()}), ${options})`,
      since(2) &&
        chance(0.3) &&
        (() => `registerChecked('${name}', () => (${this.template()}), ${options})`),
      since(2) && !this.savable && (() => `registerFactory('${name}', ${builder()}, ${options})`),
      ...Array(3).fill(known.length > 0 && derive),
      known.length > 0 && (() => `alias('${name}', ${this.name(registry)})`),
    );
    known.push(name);
    return see(`void ${registry}.${call}`);
  }

  creation(registry) {
    const { oneOf, since, chance, int } = this.choose;
    const [name, overrides] = [this.name(registry), this.overrides(registry)];
    // A template is compiled after a hundred copies.
    if (chance(0.05)) return see(`${registry}.createMany(${name}, 104, ${overrides}).slice(-2)`);
    return oneOf(
      () => see(`${registry}.create(${name})`),
      () => see(`${registry}.create(${name}, ${overrides})`),
      () => see(`${registry}.create(${name}, ${overrides})`),
      () => see(`${registry}.createMany(${name}, ${int(0, 3)}, ${overrides})`),
      since(2) && (() => seeAwaited(`${registry}.persist(${name}, ${overrides})`)),
      since(2) &&
        chance(0.4) &&
        (() => seeAwaited(`${registry}.persistMany(${name}, 2, ${overrides})`)),
    );
  }

  newPool(registry) {
    const { pick, int, since } = this.choose;
    const reset = pick([
      '',
      'reset(used) { used.name = "reset"; }',
      since(2) && "reset: 'template'",
    ]);
    const pool = `pool${this.pools.length}`;
    this.pools.push(pool);
    const options = `{ size: ${int(1, 2)}, ${list([reset])}}`;
    return `let ${pool}; ${see(`void (${pool} = ${registry}.pool(${this.name(registry)}, ${options}))`)}`;
  }

  poolUse() {
    const { pick, chance, since } = this.choose;
    const pool = pick(this.pools);
    const take = since(2) && chance(0.5) ? `acquireWith(${this.overrides('r')})` : 'acquire()';
    const wear = list(
      ['used.name = "worn"', 'used.added = 1', 'delete used.id', 'used.parts?.push(1)'].filter(() =>
        chance(0.5),
      ),
      '; ',
    );
    const giveBack = see(`{ ${wear}${pool}.release(used); return ${pool}.available; }`);
    return `{ let used; ${see(`(used = ${pool}.${take})`)}; ${optional(`if (used) ${giveBack};`)} }`;
  }

  newChild(parent) {
    const child = `child${Object.keys(this.known).length}`;
    this.known[child] = [...this.known[parent]];
    return `const ${child} = ${parent}.child()`;
  }

  newProvider(registry) {
    const provider = `provide${this.providers.length}`;
    this.providers.push(provider);
    return `let ${provider}; ${see(`void (${provider} = ${registry}.provider(${this.name(registry)}))`)}`;
  }

  upkeep(registry) {
    const { oneOf, since, chance } = this.choose;
    const name = this.name(registry);
    return oneOf(
      () => see(`[${registry}.names(), ${registry}.has(${name})]`),
      () => see(`${registry}.describe(${name})`),
      () => see(`void ${registry}.resetSequences()`),
      () => see(`${registry}.pick(${name}).create(${name}, ${this.overrides(registry)})`),
      chance(0.5) && (() => see(`${registry}.unregister(${name})`)),
      chance(0.2) && (() => see(`void ${registry}.seal()`)),
      since(2) && (() => see(`void ${registry}.resetSequence(${name})`)),
      ...Array(3).fill(since(2) && (() => this.update(registry))),
    );
  }

  update(registry) {
    return see(`void ${registry}.update(${this.name(registry)}, ${this.template()})`);
  }

  step() {
    const { oneOf, pick, chance } = this.choose;
    const registry = pick(Object.keys(this.known));
    return oneOf(
      ...Array(5).fill(() => this.creation(registry)),
      ...Array(2).fill(() => this.upkeep(registry)),
      () => this.registration(registry),
      chance(0.6) && (() => this.newChild(registry)),
      chance(0.7) && (() => this.newPool(registry)),
      chance(0.3) && (() => this.newProvider(registry)),
      ...Array(3).fill(this.pools.length > 0 && (() => this.poolUse())),
      this.providers.length > 0 &&
        (() => see(`${pick(this.providers)}(${this.overrides(registry)})`)),
    );
  }

  /** Shows what every name gives at the end, what the hooks saw, and that nothing outside changed. */
  ending() {
    const copies = [...new Set(this.known.r)].map((name) => see(`r.create('${name}')`));
    return lines([...copies, see('log'), see('[outside, db]')]);
  }
}

export function registryProgram(choose) {
  const writer = new RegistryWriter(choose, false);
  return [
    writer.setUp(),
    lines(choose.times(2, 4, () => writer.registration('r'))),
    lines(choose.times(4, 12, () => writer.step())),
    writer.ending(),
  ].join('');
}

/** Saves a registry, and goes on with the one that is loaded from the release's text or from today's. */
export function savedRegistryProgram(choose) {
  const { times, maybe, chance, since } = choose;
  const writer = new RegistryWriter(choose, true);
  const filling = [
    writer.setUp(),
    lines(times(2, 5, () => writer.registration('r'))),
    lines([since(2) && maybe(0.2, () => writer.update('r'))]),
  ];
  const hooks = [...new Set(writer.known.r)].map((name) =>
    maybe(
      0.4,
      () =>
        `...r.has('${name}') && !r.describe('${name}').aliasOf && { ${name}: ${record(writer.hooks('r'))} }`,
    ),
  );
  const text = chance(0.6) ? 'written(() => save(r))' : 'save(r)';
  return [
    ...filling,
    'const { save, load } = createSerializer({ cloner });\n',
    `let loaded; ${see(`(loaded = load(${text}, ${record(hooks)})).names()`)};\n`,
    'if (!loaded) return;\nr = loaded;\n',
    lines([
      maybe(0.2, () => see('(r = load(save(r))).names()')),
      ...times(1, 5, () => writer.step()),
    ]),
    writer.ending(),
  ].join('');
}

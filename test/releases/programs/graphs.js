// Programs that build a graph of objects, and then copy it or write it as text.
import { lines, list, record, see } from '../choices.js';

/**
 * Each class: its body, the rules that it may get, and whether only a copy and no text can hold it.
 * An instance shows through `probe` what printing it cannot: private state, and whom a function acts on.
 */
// biome-ignore format: a table.
const classes = {
  Plain: { body: '{ n = 1; }', rules: ['', 'fields: { a: "share", b: "omit" }', 'afterCopy(copy) { copy.n++; log.push(copy.n); }', 'version: 2'] },
  Child: { body: 'extends Plain { m = [2]; }', rules: ['', 'fields: { c: "omit" }', 'afterCopy(copy) { copy.m = [copy.n]; }'] },
  Guarded: { body: '{ _v = 1; get v() { return this._v; } set v(x) { log.push("set"); this._v = x; } }', rules: [''] },
  Index: { body: 'extends Map { set(k, v) { log.push("add"); return super.set(k, v); } }', rules: [''] },
  Row: { body: 'extends Array {}', rules: [''] },
  Failure: { body: 'extends Error { code = 7; }', rules: [''] },
  Money: { body: '{ #cents; constructor(cents = 5) { this.#cents = cents; } probe() { return this.#cents; } }', rules: ['encode: (m) => m.probe(), decode: (c) => new Money(c)', 'encode: (m) => ({ c: [m.probe()] }), decode: ({ c }) => new Money(c[0])'] },
  Box: { body: '{}', rules: ['encode: (b) => ({ ...b }), decode: (data) => Object.assign(new Box(), data)'] },
  Service: { body: '{}', rules: ['instances: "share"', 'instances: "share"', 'instances: "forbid"'], copyOnly: true },
  Account: { body: '{ #held = { n: 1 }; probe() { return this.#held; } [copyHook](context) { const copy = context.remember(new Account()); copy.#held = context.clone(this.#held); copy.a = context.clone(this.a); return copy; } }', rules: [''], copyOnly: true },
  Ruled: { body: '{}', rules: ['copy: (source, context) => Object.assign(context.remember(new Ruled()), { a: context.clone(source.a), b: source.b })'], copyOnly: true },
  Formatter: { body: '{ constructor(unit = "kg") { this.format = (x) => x + unit; } probe() { return this.format(1); } }', rules: [''], copyOnly: true },
  Wired: { body: '{ n = 0; constructor() { this.hit = () => ++this.n; } probe() { return [this.hit(), this.n]; } }', rules: ['fields: { hit: "omit" }, afterCopy(copy) { copy.hit = () => ++copy.n; }'] },
  Bound: { body: '{ n = 0; constructor() { this.hit = this.hit.bind(this); } hit() { return ++this.n; } probe() { return [this.hit(), this.n]; } }', rules: [''], copyOnly: true, since: 2 },
  Player: { body: '{ n = 0; hit = () => ++this.n; probe() { return [this.hit(), this.n]; } }', rules: ['instantiate: () => new Player()'], copyOnly: true, since: 2 },
  Unit: { body: '{ static KG = new Unit(); }', rules: [''], make: 'Unit.KG' },
};

// biome-ignore format: a table.
const leaves = [
  '0', '-0', '1.5', 'NaN', '-Infinity', '2n ** 70n', '""', '"text"', '"$:id"', '"\\u2028\\ud800é"', 'true', 'null', 'undefined',
  'Symbol.for("global")', 'db', 'callback', 'new Date(1769817600123)', '[]', '{}', '[1, [2, { c: 3 }]]',
];

// biome-ignore format: a table.
const builtIns = [
  'new Date(NaN)', 'new Date(-1)', '/a[/]/giu', 'Object.assign(/x/y, { lastIndex: 2 })', 'Object(1)', 'Object("ab")', 'Object(5n)',
  'new RangeError("far", { cause: { n: 1 } })', 'new AggregateError([new Error("one")], "all")', 'new Error()',
  'bytes', 'new Uint8Array(bytes, 2, 4)', 'new Float64Array(bytes, 8)', 'new DataView(bytes, 1)', 'new BigInt64Array([1n])',
  'new ArrayBuffer(2, { maxByteLength: 8 })', 'Buffer.from("abc")', 'new URL("https://example.com/a?b=1")',
  'new URLSearchParams("a=1&a=2")', 'new Headers({ a: "1" })', '"abc".match(/b/)', '[, 1, , ]', 'Object.create(null)',
];

// biome-ignore format: a table.
const copyOnlyValues = ['Promise.resolve()', 'new WeakRef(db)', 'new Intl.Collator()', 'new SharedArrayBuffer(2)', 'Object.create({ base: 1 })', 'new Proxy({ p: [1] }, {})', 'new WeakMap()'];

// biome-ignore format: a table.
const awkwardKeys = ['""', '"7"', '"-1"', '"a.b"', '"constructor"', '"__proto__"', '"toJSON"', '"$:class"', '"$ref"', '"é\\\\"', 'Symbol.for("key")'];

const prelude = `const db = { open: true }, callback = () => 1, bytes = new Uint8Array(16).fill(3).buffer, log = [], n = [];
const put = (holder, key, value, enumerable = true) => Object.defineProperty(holder, key, { value, enumerable, writable: true, configurable: true });
const probed = (list) => [list, list.map((item) => item?.probe?.())];
`;

function writeCloner({ maybe, pick, since }, types, forText) {
  const rules = types.map(
    (name) => `classRule(${name}, { name: '${name}', ${list([pick(classes[name].rules)])}})`,
  );
  const valueRules = [
    'valueRule((value) => value.a === 0, { instances: "share" })',
    'valueRule((value) => value instanceof Set, { copy: (source) => new Set(source) })',
    'classRule(Date, { instances: "share" })',
  ];
  const further = !forText && maybe(0.15, () => (since(2) ? pick(valueRules) : valueRules[2]));
  const options = record([
    `rules: [${list([...rules, further])}]`,
    'shared: { db, callback }',
    maybe(0.25, () => `properties: '${pick(['enumerable', since(2) ? 'data' : 'all'])}'`),
    maybe(0.2, () => 'codegen: false'),
    maybe(0.15, () => "uncopyable: 'share'"),
    since(2) && maybe(0.25, () => "frozen: 'keep'"),
    since(2) && maybe(0.2, () => "constants: 'share'"),
    since(2) && maybe(0.1, () => "closures: 'share'"),
  ]);
  return `const cloner = ${pick(['createCloner', 'createCloner().extend'])}(${options});\n`;
}

/** The statements that fill `n`, whose first element is the root, and make `cloner`. */
function writeGraph(choose, forText) {
  const { oneOf, pick, int, chance, times, maybe, since } = choose;
  const types = new Set(['Plain']);
  const usable = Object.keys(classes).filter(
    (name) => since(classes[name].since ?? 1) && !(forText && classes[name].copyOnly),
  );
  const instance = () => {
    const name = pick(usable);
    types.add(name);
    return classes[name].make ?? `new ${name}()`;
  };
  // Plain trees have fast paths of their own, which one odd object would leave.
  const [isPlain, isTree] = [chance(0.25), chance(0.35)];
  const nodes = times(1, 8, () =>
    oneOf(
      () => '{}',
      () => '[]',
      chance(isPlain ? 0.3 : 1) && instance,
      !isPlain && instance,
      !isPlain && (() => pick(['new Map()', 'new Set()'])),
      !isPlain && (() => pick(builtIns)),
      !isPlain && !forText && chance(0.2) && (() => pick(copyOnlyValues)),
    ),
  );
  const link = (from, value) => {
    const holder = `n[${from}]`;
    if (nodes[from] === '[]' && chance(0.9)) return `${holder}.push(${value})`;
    if (nodes[from] === 'new Set()') return `${holder}.add(${value})`;
    if (nodes[from] === 'new Map()') {
      return `${holder}.set(${chance(0.3) ? `${value}, 1` : `${pick(leaves)}, ${value}`})`;
    }
    const key = `"${pick(['a', 'b', 'c', 'd'])}"`;
    if (chance(isPlain ? 0.95 : 0.7)) return `put(${holder}, ${key}, ${value})`;
    return oneOf(
      () => `put(${holder}, ${pick(awkwardKeys)}, ${value})`,
      () => `put(${holder}, ${key}, ${value}, false)`,
      () =>
        `Object.defineProperty(${holder}, ${key}, { get: ((held) => () => held)(${value}), enumerable: true, configurable: true })`,
      !forText &&
        (() =>
          `Object.defineProperty(${holder}, "twin", { get() { return this.a; }, enumerable: true, configurable: true })`),
    );
  };
  const any = () => int(0, nodes.length - 1);
  const links = [
    ...nodes.slice(1).map((_, index) => link(int(0, index), `n[${index + 1}]`)),
    ...times(1, 5, () => link(any(), pick(leaves))),
    ...(isTree ? [] : times(0, 3, () => link(any(), `n[${any()}]`))),
    maybe(0.3, () => `Reflect.preventExtensions(n[${any()}])`),
    maybe(0.3, () => `((x) => ArrayBuffer.isView(x) || Object.freeze(x))(n[${any()}])`),
  ];
  return [
    prelude,
    lines([...types].map((name) => `class ${name} ${classes[name].body}`)),
    writeCloner(choose, [...types], forText),
    lines(nodes.map((node, index) => `n[${index}] = ${node}`)),
    lines(links),
    `const source = ${isTree ? 'n[0]' : pick(['n[0]', 'n'])};\n`,
    `const shown = (copy) => source === n ? probed(copy) : probed([copy]);\n`,
    lines([see('source')]),
  ].join('');
}

export function graphProgram(choose) {
  const { maybe, since } = choose;
  const registry = 'createRegistry({ cloner }).register("x", source)';
  const steps = [
    see('shown(cloner.clone(source))'),
    maybe(0.3, () => see('shown(clone(source))')),
    since(2) && maybe(0.3, () => see('shown(cloneData(source))')),
    see('{ const make = cloner.compile(source); return [shown(make()), shown(make())]; }'),
    // A template is compiled after a hundred copies.
    maybe(0.4, () => see(`${registry}.createMany("x", 103).slice(-2).map(shown)`)),
    since(2) &&
      maybe(0.3, () =>
        see(
          `{ const pool = ${registry}.pool("x", { size: 1, reset: "template" }), used = pool.acquire(); Reflect.set(used, "a", "worn"); pool.release(used); return shown(pool.acquire()); }`,
        ),
      ),
    see('[source, log]'),
    maybe(0.3, () => see('compareCopy(source, cloner.clone(source), { cloner }).length')),
  ];
  return writeGraph(choose, false) + lines(steps);
}

export function textProgram(choose) {
  const { maybe, pick } = choose;
  const write = `stringify(source${pick(['', '', ', { indent: 2 }'])})`;
  const input = pick([
    'text',
    'text',
    'Buffer.from(text)',
    'Buffer.from("\\ufeff" + text, "utf16le")',
  ]);
  const migrating =
    'cloner.extend({ rules: [classRule(Plain, { name: "Plain", version: 3, migrate: (data, from) => ({ ...data, from }) })] })';
  const steps = [
    see(write),
    see(`{ const text = written(() => ${write}); return shown(parse(${input})); }`),
    maybe(0.3, () => see('JSON.stringify(serialize(source))')),
    maybe(0.3, () =>
      see('shown(deserialize(JSON.parse(written(() => JSON.stringify(serialize(source))))))'),
    ),
    maybe(0.3, () => see('shown(roundTrip(source))')),
    maybe(0.4, () =>
      see(`shown(createSerializer({ cloner: ${migrating} }).parse(written(() => ${write})))`),
    ),
    see('[source, log]'),
  ];
  return `${writeGraph(choose, true)}{\nconst { stringify, parse, serialize, deserialize, roundTrip } = createSerializer({ cloner });\n${lines(steps)}}\n`;
}

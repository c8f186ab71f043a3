// Programs that copy an instance whose constructor makes closures. Each program judges the copy
// itself, against a second build, and throws if it is wrong. So a release's wrong copy counts as
// not accepted, and today's build may refuse it. A right copy must stay right, and what a release
// refused must not become a wrong copy.
import { lines, list, see } from '../choices.js';

/** `change` alters a field that holds `local`, in a way that each of the reads below would see. */
const prelude = `let ids = 0;
const nextId = () => ++ids, LIMITS = Object.freeze([1, 2]);
const twice = (f) => (x) => { f(x); return f(x); };
function change(held) {
  if (Array.isArray(held)) held.splice(0, 2, held.includes(1) ? 9 : 1);
  else if (held instanceof Map) held.clear();
  else if (held instanceof Date) held.setTime(9);
  else if (held instanceof RegExp) held.compile("1");
  else if (held?.n) delete held.n;
}
`;

/** What a constructor may keep in `local`, with the ways to read it and to change it. */
// biome-ignore format: a table.
const locals = [
  { make: 'size * 2', reads: ['local + x', 'String(local)'], writes: ['++local', '(local += x)'] },
  { make: 'name.slice(1)', reads: ['local.length + x', 'local.toUpperCase()', '({ nn: x })[local]'], writes: ['(local += x)'] },
  { make: 'nextId()', reads: ['typeof local', 'local > 0'], writes: [] },
  { make: '[size, 2]', reads: ['local[0]', 'local.includes(x)', 'local.length', 'local.map((n) => n + x).join()', 'Math.max(...local)'], writes: ['local.push(x)', '++local[0]', 'local.reverse()[0]'] },
  { make: 'LIMITS.concat(size)', reads: ['local.indexOf(x)', 'local.join()'], writes: ['local.push(x)', 'local.pop()'] },
  { make: '{ n: size }', reads: ['local.n + x', '"n" in local', 'Object.keys(local).join()'], writes: ['++local.n', 'Object.assign(local, { n: local.n + 1 }).n'] },
  { make: 'new Map([[1, size]])', reads: ['local.get(x)', 'local.has(x)', 'local.size'], writes: ['local.set(local.size + 1, x).size'] },
  { make: 'new RegExp(name)', reads: ['local.test(String(x))', 'local.source'], writes: [] },
  { make: 'new Intl.NumberFormat("en")', reads: ['local.format(x)'], writes: [] },
  { make: 'new Date(size)', reads: ['local.getTime()'], writes: ['local.setTime(local.getTime() + x)'] },
];

function writeClass({ pick, oneOf, maybe }) {
  const local = pick(locals);
  const body = oneOf(
    () => pick(local.reads),
    () => pick(local.reads),
    () => pick([...local.writes, ...local.reads.slice(0, 1)]),
    () => pick(['x + size', 'name + x', 'LIMITS[x]', 'x']),
    () => pick(['++this.n', 'this.n + x', 'this.bump()', '++self.n']),
  );
  const closure = pick([`(x) => ${body}`, `(x) => { return ${body}; }`, `twice((x) => ${body})`]);
  const use = oneOf(
    ...Array(6).fill(() => closure),
    () => `function (x) { return ${body}; }.bind(this)`,
    () => 'this.bump.bind(this)',
  );
  const [place, call] = pick([
    [`this.use = ${use}`, 'object.use(1)'],
    [`this.use = ${use}`, 'object.use(1)'],
    [`this.on = { use: ${use} }`, 'object.on.use(1)'],
    [`this.all = [${use}]`, 'object.all[0](1)'],
  ]);
  const statements = list(
    [
      use.includes('self') && 'const self = this',
      `${/\+\+local$|local \+=/.test(body) ? 'let' : pick(['const', 'let'])} local = ${local.make}`,
      local.make !== 'nextId()' && maybe(0.15, () => 'this.held = local'),
      place,
    ],
    '; ',
  );
  const members = `n = 0; constructor(name, size) { ${statements}} bump() { return ++this.n; }`;
  const declaration = pick([
    `class Thing { ${members} }`,
    `class Base { ${members} } class Thing extends Base {}`,
  ]);
  return `${declaration}\nconst use = (object) => ${call};\n`;
}

export function classProgram(choose) {
  const { pick, since } = choose;
  const instantiating = 'createCloner({ rules: [classRule(Thing, { instantiate: build })] })';
  const copy = pick([
    'clone(source)',
    'clone({ source }).source',
    'createRegistry().register("x", source).create("x")',
    since(2) ? `${instantiating}.clone(source)` : 'clone([source])[0]',
  ]);
  const check = `{
  const source = build(), copy = ${copy};
  const [got, wanted] = [behaviour(source, copy), behaviour(build(), build())];
  if (got !== wanted) throw new Error("A wrong copy: " + got + " for " + wanted);
  return got;
}`;
  return `${prelude}${writeClass(choose)}const build = () => new Thing("ann", 3);
const wear = (object) => { object.n += 5; change(object.held); };
const behaviour = (one, other) => JSON.stringify([use(other), use(other), one.n, other.n, wear(other), use(other), use(one), one.held, other.held]);
${lines([see(check)])}`;
}

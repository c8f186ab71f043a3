// Programs that fill a registry from a config file, and show what each name then gives.
import { lines, list, optional, record, see } from '../choices.js';

const declarations = [
  'class Weapon { damage = 1; name = "stick"; }',
  'class Bow extends Weapon { range = 10; }',
  'class Unit { name = ""; hp = 10; tags = ["old"]; born = new Date(0); weapon = new Weapon(); stock = []; stats = { str: 1, dex: 2 }; pet = null; secret = "kept"; level = 1; visits = []; price = null; hit() {} }',
  'class Money { constructor(cents = 0) { this.cents = cents; } }',
  'class Boss extends Unit { phases = 2; }',
];

const decorations = [
  'Type(() => Date)(Unit.prototype, "born")',
  'Type(() => Weapon)(Unit.prototype, "weapon")',
  'Type(() => Weapon, { discriminator: { property: "kind", subTypes: [{ name: "bow", value: Bow }, { name: "plain", value: Weapon }] } })(Unit.prototype, "stock")',
  'Type(() => Number)(Unit.prototype, "hp")',
  'Transform(({ value }) => typeof value === "string" ? value.toUpperCase() : value)(Unit.prototype, "name")',
  'Type(() => Date)(Unit.prototype, "visits")',
  'Transform(({ value }) => new Money(value * 100), { toClassOnly: true })(Unit.prototype, "price")',
  'Exclude()(Unit.prototype, "secret")',
];

const rareDecorations = [
  'Expose({ name: "rank" })(Unit.prototype, "level")',
  'Expose()(Weapon.prototype, "name")',
  'Type(() => Unit)(Unit.prototype, "pet")',
  'Transform(({ value, obj }) => obj.name ? [obj.name] : value)(Unit.prototype, "tags")',
];

// biome-ignore format: a table.
const dates = [
  '"2026-01-31"', '"2026-01-31T09:00:00Z"', '"2026-01-31T09:00:00.250+01:00"', '"2026-01-31T09:00Z"', '1769817600000',
  '"Sat, 31 Jan 2026 09:00:00 GMT"', '"2026-01-31 09:00:00Z"', '"2026-01-31 09:00:00+00"', '"2026-01-31 10:00:00 +0100"',
  '"2026-01-31t09:00:00z"', '"2026-01-31T09:00:00+0100"', '"2026-01"', '"2026"', '"2026-01-31T09:00:00.123456Z"', 'null',
];

function writeValue(choose, depth = 0) {
  const { oneOf, pick, int, times, chance } = choose;
  const text = () => pick(['"ann"', '"bob"', '"é // no comment"']);
  const weapon = () => [`damage: ${int(2, 9)}`, chance(0.5) && `name: ${text()}`];
  const stocked = () => `{ kind: ${pick(['"bow"', '"plain"'])}, ${list(weapon())}}`;
  const field = () =>
    oneOf(
      () => `name: ${text()}`,
      () => `hp: ${pick([int(1, 99), int(1, 99), '"12"', '-0.5'])}`,
      () => `tags: [${list(times(0, 2, text))}]`,
      () => `born: ${pick(dates)}`,
      () => `weapon: ${chance(0.9) ? record(weapon()) : 'null'}`,
      () => `stock: [${list(times(0, 2, stocked))}]`,
      () => `stats: { ${pick(['str: 5', 'str: 6, dex: 7', 'dex: 3, str: 4', 'luck: { n: 1 }'])} }`,
      () => pick([`price: ${int(1, 9)}`, `level: ${int(2, 9)}`, `rank: ${int(2, 9)}`]),
      chance(0.5) && (() => `visits: [${list(times(0, 2, () => pick(dates)))}]`),
      depth === 0 && (() => `pet: ${writeValue(choose, 1)}`),
      chance(0.4) &&
        (() => pick(['secret: "told"', 'extra: [{ a: 1 }]', 'constructor: 1', 'toString: "x"'])),
    );
  return record(times(0, 4, field));
}

function writeEntry(choose, earlier) {
  const { oneOf, pick, maybe, since } = choose;
  const other = () => `"${pick(earlier)}"`;
  const value = maybe(0.9, () => `value: ${writeValue(choose)}`);
  const hasOthers = earlier.length > 0;
  const uses =
    since(2) &&
    hasOthers &&
    maybe(
      0.25,
      () =>
        `uses: { ${pick([`pet: ${other()}`, `pet: ${other()}`, `tags: [${other()}, ${other()}]`, `stats: { best: ${other()} }`])} }`,
    );
  return oneOf(
    () => record([`class: ${pick(['"Unit"', '"Boss"'])}`, value, uses]),
    () => record(['class: "Unit"', value, uses]),
    () => record([value, uses]),
    ...Array(3).fill(hasOthers && (() => record([`extends: ${other()}`, value, uses]))),
    hasOthers && choose.chance(0.5) && (() => `{ alias: ${other()} }`),
  );
}

function writeRegistration(choose, names, fromCode, reload) {
  const { pick, maybe, chance, since } = choose;
  const entries = names.map(
    (name, index) => `${name}: ${writeEntry(choose, [...fromCode, ...names.slice(0, index)])}`,
  );
  if (chance(0.3)) entries.reverse();
  const config = record([maybe(0.1, () => '$schema: "schema.json"'), ...entries]);
  const input = pick([
    config,
    `JSON.stringify(${config})`,
    `"// A comment.\\r\\n" + JSON.stringify(${config}, null, 2).replace(/\\n}$/, ",\\n}")`,
    `Buffer.from("\\ufeff" + JSON.stringify(${config}), ${pick(['"utf8"', '"utf16le"'])})`,
  ]);
  const options = list([
    maybe(
      0.15,
      () => `transform: { ${pick(['exposeDefaultValues: true', 'exposeUnsetFields: false'])} }`,
    ),
    since(2) && maybe(0.25, () => 'strict: true'),
    since(2) && maybe(0.3, () => 'options: { a: { fresh: ({ sequence }) => ({ hp: sequence }) } }'),
    reload && 'reload: true',
  ]);
  return [
    see(`registerConfig(r, ${input}, { classes: { Unit, Boss }, ${options}}).names()`),
    ...names.map((name) =>
      see(`r.create("${name}", ${optional(maybe(0.2, () => writeValue(choose)))})`),
    ),
  ];
}

export function configProgram(choose) {
  const { maybe, chance, int, since } = choose;
  const names = ['a', 'b', 'c', 'd'].slice(0, int(1, 4));
  const fromCode = since(2) && chance(0.4) ? ['coded'] : [];
  const cloner = 'createCloner({ rules: [transformerRule(Unit, { name: "Unit" })] })';
  const unit = `Object.assign(new Unit(), { name: "ann", secret: "told", stock: [new Bow()] })`;
  const write = `createSerializer({ cloner: ${cloner} })`;
  return [
    'const { Type, Transform, Exclude, Expose } = decorators, r = createRegistry();\n',
    lines(declarations),
    lines(decorations.filter(() => chance(0.75))),
    lines(rareDecorations.filter(() => chance(0.15))),
    lines([
      ...fromCode.map(() => 'r.register("coded", Object.assign(new Unit(), { hp: 77 }))'),
      ...writeRegistration(choose, names, fromCode, false),
      ...(since(2) && chance(0.3)
        ? writeRegistration(choose, names.slice(0, 2), fromCode, true)
        : []),
      see(`r.create("${names.at(-1)}")`),
      maybe(0.2, () => see(`${cloner}.clone(${unit})`)),
      maybe(0.2, () => see(`${write}.parse(written(() => ${write}.stringify(${unit})))`)),
    ]),
  ].join('');
}

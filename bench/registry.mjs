// The calls that programs make of a registry, each beside what one would write without protoclone.
import { deepStrictEqual } from 'node:assert';
import { Factory } from 'fishery';
import { klona } from 'klona';
import { belongsTo, createRegistry, hasMany } from 'protoclone';
import { measure } from './measure.mjs';
import { bytesAllocated } from './memory.mjs';

/** Each row runs with one template, and with this many in turn, as a test suite or a game has. */
export const templateCounts = [1, 40];

/** A function with a literal of its own, so that each template has its own keys, as in a real program. */
const literal = (text) => new Function('id', 'user', `return ${text};`);

const userLiteral = (n) =>
  literal(`{
    id, name${n}: 'Ada', role: 'member', tags: ['reader'], lines: [], salary: null,
    address: { street${n}: 'Main Street', city: 'Springfield', geo: { lat: 1.5, lng: 2.5 } },
    preferences: { theme: 'dark', newsletter: false },
  }`);
const postLiteral = (n) =>
  literal(
    `{ id, title${n}: 'Hello', status: 'draft', views: 0, authorId: 0, author: user, comments: [] }`,
  );
const commentLiteral = (n) => literal(`{ id, text${n}: 'Nice', likes: 0, postId: 0 }`);

const fresh = ({ sequence }) => ({ id: sequence });
const repeated = (count, make) => Array.from({ length: count }, (_, n) => make(n));

/** `assign` does by hand what `override` says. */
function besideKlona(count, override, assign, variant) {
  const templates = repeated(count, (n) => userLiteral(n)(0));
  const names = repeated(count, (n) => `user ${n}`);
  const registry = createRegistry();
  for (const [n, name] of names.entries()) {
    registry.register(variant ? `base ${n}` : name, templates[n], { fresh });
    if (variant) registry.derive(name, `base ${n}`, variant);
    Object.assign(templates[n], variant);
  }
  const sequences = templates.map(() => 0);
  return {
    ours: (call) => registry.create(names[call % count], override()),
    theirs(call) {
      const user = klona(templates[call % count]);
      user.id = ++sequences[call % count];
      assign(user);
      return user;
    },
  };
}

const inParis = () => ({ address: { city: 'Paris' } });
const moveToParis = (user) => {
  user.address.city = 'Paris';
};
const tags = () => ['admin', 'editor', 'owner'];
const lines = () => [
  { sku: 'A-1', count: 2 },
  { sku: 'R-9', count: 1 },
];

class Money {
  constructor(cents, currency) {
    this.cents = cents;
    this.currency = currency;
  }
}

/** The override gives `make()` for one key, which both sides spell out as a program would. */
const settingKey = (key, make) => (count) =>
  besideKlona(
    count,
    new Function('make', `return () => ({ ${key}: make() });`)(make),
    new Function('make', `return (user) => { user.${key} = make(); };`)(make),
  );

function factoriesBesideFishery(count) {
  const registry = createRegistry();
  const names = repeated(count, (n) => `user ${n}`);
  const factories = repeated(count, (n) => {
    const user = userLiteral(n);
    registry.registerFactory(names[n], ({ sequence }) => user(sequence));
    return Factory.define(({ sequence }) => user(sequence));
  });
  return {
    ours: (call) => registry.create(names[call % count], inParis()),
    theirs: (call) => factories[call % count].build(inParis()),
  };
}

/** `usesOf` gives a post's `uses`, and `definePost` the fishery factory that makes the same. */
function besideFishery(count, usesOf, definePost) {
  const registry = createRegistry();
  const names = repeated(count, (n) => `post ${n}`);
  const factories = repeated(count, (n) => {
    const [user, post, comment] = [userLiteral(n), postLiteral(n), commentLiteral(n)];
    registry
      .register(`user ${n}`, user(0), { fresh })
      .register(`comment ${n}`, comment(0), { fresh })
      .register(names[n], post(0, null), { fresh, uses: usesOf(`user ${n}`, `comment ${n}`) });
    const [users, comments] = [user, comment].map((make) =>
      Factory.define(({ sequence }) => make(sequence)),
    );
    return Factory.define(({ sequence }) => definePost(post, sequence, users, comments));
  });
  return {
    ours: (call) => registry.create(names[call % count], { status: 'published' }),
    theirs: (call) => factories[call % count].build({ status: 'published' }),
  };
}

const byKlona = 'klona, then assignments';

/** By name: what it is measured against, and the two actions for a number of templates. */
export const registryCalls = {
  '`create` with `fresh` and a nested override': [
    byKlona,
    (count) => besideKlona(count, inParis, moveToParis),
  ],
  '`create` of a variant, with the same': [
    byKlona,
    (count) => besideKlona(count, inParis, moveToParis, { role: 'admin' }),
  ],
  '`create` with `fresh` and a list of strings': [byKlona, settingKey('tags', tags)],
  '`create` with `fresh` and a list of records': [byKlona, settingKey('lines', lines)],
  '`create` with `fresh` and a record in place of `null`': [
    byKlona,
    settingKey('salary', () => ({ cents: 100, currency: 'EUR' })),
  ],
  '`create` with `fresh` and an instance': [
    byKlona,
    settingKey('salary', () => new Money(100, 'EUR')),
  ],
  '`create` of a factory, with a nested override': ['fishery', factoriesBesideFishery],
  '`create` with one `uses` and an override': [
    'fishery',
    (count) =>
      besideFishery(
        count,
        (author) => ({ author }),
        (post, id, users) => post(id, users.build()),
      ),
  ],
  '`create` with a `belongsTo` and an override': [
    'fishery',
    (count) =>
      besideFishery(
        count,
        (user) => ({ author: belongsTo(user, { foreignKey: 'authorId' }) }),
        (makePost, id, users) => {
          const post = makePost(id, users.build());
          post.authorId = post.author.id;
          return post;
        },
      ),
  ],
  '`create` with a `hasMany` of three and an override': [
    'fishery',
    (count) =>
      besideFishery(
        count,
        (_, comment) => ({ comments: hasMany(comment, { count: 3, foreignKey: 'postId' }) }),
        (makePost, id, _, comments) => {
          const post = makePost(id, null);
          post.comments = comments.buildList(3, { postId: id });
          return post;
        },
      ),
  ],
};

export function registrySpeed(name, count) {
  const actions = registryCalls[name][1](count);
  deepStrictEqual(actions.ours(0), actions.theirs(0));
  const times = measure(actions, 1000);
  return { ...times, allocated: bytesAllocated(actions.ours) };
}

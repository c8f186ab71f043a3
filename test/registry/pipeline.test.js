// Where two features of the registry meet.
import { classRule, clone, createCloner, createRegistry, ref } from 'protoclone';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { errorOf } from '../error-of.js';
import { createDatabase } from './database.js';

const routeKeys = new WeakMap();
const keyOf = (route) => routeKeys.get(route);
const setKey = (route) => routeKeys.set(route, route.path.toUpperCase());

/** It works something out from its path, and keeps that out of its fields. */
class Route {
  constructor(path) {
    this.path = path;
    this.index();
  }
  index() {
    setKey(this);
  }
}

it("passes a pool's override on to a copyOf of fresh, as create does", () => {
  const greet = (user) => Object.assign(user, { greeting: `Hi ${user.name}` });
  const registry = createRegistry()
    .register('user', { name: 'Ada' }, { afterCreate: greet })
    .register('post', {}, { fresh: ({ copyOf }) => ({ author: copyOf('user') }) });
  const post = registry.pool('post', { size: 1 }).acquireWith({ author: { name: 'Bo' } });
  expect(post.author.greeting).toBe('Hi Bo');
});

it('builds a copy once, with its overrides, where a pool has run dry', () => {
  const registry = createRegistry().register('node', {}, { uses: { next: 'node' } });
  expect(registry.pool('node', { size: 0 }).acquireWith({ next: null })).toEqual({ next: null });
});

describe('a variant', () => {
  it('wins over what an afterCopy sets, as an override does', () => {
    class Doc {
      status = 'new';
    }
    const afterCopy = (copy) => Object.assign(copy, { status: 'draft' });
    const registry = createRegistry({
      cloner: createCloner({ rules: [classRule(Doc, { afterCopy })] }),
    })
      .register('doc', new Doc())
      .derive('published', 'doc', { status: 'published' });
    expect(registry.create('published').status).toBe('published');
    expect(registry.create('doc').status).toBe('draft');
  });

  describe.each([
    ['afterCopy', { afterCopy: (copy) => copy.index() }],
    ['instantiate', { instantiate: ({ path }) => new Route(path) }],
    ['a codec', { encode: ({ path }) => path, decode: (path) => new Route(path) }],
    ['a copy function', { copy: ({ path }) => new Route(path) }],
  ])('of a class with %s', (_, options) => {
    const routes = () =>
      createRegistry({ cloner: createCloner({ rules: [classRule(Route, options)] }) })
        .register('home', new Route('/home'))
        .derive('admin', 'home', { path: '/admin' })
        .derive('users', 'admin', { path: '/users', isPublic: false });

    it("gives the rule the variant's values, cold and hot", () => {
      const keys = (name) =>
        new Set(
          routes()
            .createMany(name, 150)
            .map((route) => keyOf(route)),
        );
      expect([keys('admin'), keys('users')]).toEqual([new Set(['/ADMIN']), new Set(['/USERS'])]);
    });

    it('keeps what the rule would drop', () => {
      expect({ ...routes().create('users') }).toEqual({ path: '/users', isPublic: false });
    });
  });

  it('sets again only what a rule has undone', () => {
    class Line {
      id = 0;
      order = null;
    }
    class Order {
      id = 0;
      cents = 100;
      notes = [];
      cache = null;
      set discount(cents) {
        this.cents -= cents;
      }
    }
    let lines = 0;
    const afterCopy = (copy) => {
      for (const line of copy.lines) line.order = copy;
      Object.assign(copy, { id: 0, notes: [], byId: new Map(copy.lines.map((it) => [it.id, it])) });
    };
    const rules = [
      classRule(Line, { afterCopy: (line) => Object.assign(line, { id: ++lines }) }),
      classRule(Order, { afterCopy, fields: { cache: 'omit' } }),
    ];
    const order = createRegistry({ cloner: createCloner({ rules }) })
      .register('order', new Order())
      .derive('full', 'order', { id: 7, discount: 10, notes: ['a'], cache: 1, lines: [new Line()] })
      .create('full');
    expect(order).toMatchObject({ id: 7, cents: 90, notes: ['a'], cache: 1 });
    expect([order.lines[0].order === order, order.byId.get(1) === order.lines[0]]).toEqual([
      true,
      true,
    ]);
  });

  it('keeps what its setters made of its other values, and of those of its base', () => {
    class Price {
      cents = 100;
      code = '';
      set discount(cents) {
        this.cents -= cents;
        this.code = `off ${cents}`;
      }
    }
    const afterCopy = (copy) => Object.assign(copy, { code: '' });
    const cloner = createCloner({ rules: [classRule(Price, { afterCopy })] });
    const prices = createRegistry({ cloner })
      .register('price', new Price())
      .derive('sale', 'price', { cents: 50, discount: 10 })
      .derive('last', 'sale', { discount: 5 });
    expect([{ ...prices.create('sale') }, { ...prices.create('last') }]).toEqual([
      { cents: 40, code: 'off 10' },
      { cents: 35, code: 'off 5' },
    ]);
  });

  it('keeps its value for a field that a rule omits', () => {
    class Page {
      visits = [1];
    }
    const cloner = createCloner({ rules: [classRule(Page, { fields: { visits: 'omit' } })] });
    const pages = createRegistry({ cloner }).register('page', new Page());
    expect(pages.derive('seen', 'page', { visits: [2] }).create('seen').visits).toEqual([2]);
  });

  it('runs an afterCopy once for each copy, and writes into nothing that it puts in', () => {
    class Button {
      theme = null;
    }
    const plain = { color: 'grey' };
    let count = 0;
    const afterCopy = (copy) =>
      Object.freeze(Object.assign(copy, { id: ++count, theme: copy.theme ?? plain }));
    const buttons = createRegistry({
      cloner: createCloner({ rules: [classRule(Button, { afterCopy })] }),
    })
      .register('button', new Button())
      .derive('red', 'button', { theme: { color: 'red' }, tags: ['a'] });
    const copies = buttons.createMany('red', 2);
    expect(copies.map(({ id, theme }) => `${id} ${theme.color}`)).toEqual(['1 red', '2 red']);
    expect(plain).toEqual({ color: 'grey' });
  });

  describe('of a base that afterCopy freezes', () => {
    class Money {
      cents = 1;
    }
    const cloner = createCloner({ rules: [classRule(Money, { afterCopy: Object.freeze })] });
    const prices = () =>
      createRegistry({ cloner })
        .register('money', new Money())
        .derive('five', 'money', { cents: 5 })
        .derive('euros', 'five', { currency: 'EUR' })
        .register('shop', { name: 'a' })
        .register(
          'item',
          { id: 0, name: '', price: new Money() },
          { fresh: ({ sequence }) => ({ id: sequence, name: 'fresh' }), uses: { shop: 'shop' } },
        )
        .derive('dear', 'item', { name: 'dear', price: { cents: 9 }, shop: { name: 'b' } });

    it('has its override, and is frozen too', () => {
      const copy = prices().create('euros');
      expect([{ ...copy }, Object.isFrozen(copy)]).toEqual([{ cents: 5, currency: 'EUR' }, true]);
    });

    it.each([
      ['create', (registry) => registry.create('dear', { note: 1 })],
      ['persist', (registry) => registry.persist('dear', { note: 1 })],
      ['a pool', (registry) => registry.pool('dear', { size: 1 }).acquireWith({ note: 1 })],
      [
        'a pool of bare copies',
        (registry) =>
          registry.pool('dear', { size: 1, reset: 'template' }).acquireWith({ note: 1 }),
      ],
    ])('goes through the other steps in %s', async (_, make) => {
      const copy = await make(prices());
      expect(copy).toMatchObject({ name: 'dear', price: { cents: 9 }, shop: { name: 'b' } });
      expect([copy.id > 0, copy.note, Object.isFrozen(copy.price)]).toEqual([true, 1, true]);
    });
  });

  it('gives the path in its override of a value that cannot be copied', () => {
    const registry = createRegistry().register('user', {});
    const error = errorOf(() => registry.derive('cached', 'user', { cache: new WeakMap() }));
    expect([error.code, error.path]).toEqual(['UNCOPYABLE', 'cache']);
  });

  it('keeps its own update when its base is updated, and follows the base elsewhere', () => {
    const registry = createRegistry()
      .register('orc', { health: 1, speed: 1, name: 'orc' })
      .derive('chief', 'orc', { name: 'chief' })
      .update('chief', { health: 9, speed: 1, name: 'chief' })
      .update('orc', { health: 2, speed: 2, name: 'orc' });
    expect(registry.create('chief')).toEqual({ health: 9, speed: 2, name: 'chief' });
  });

  it('leaves its lazy base as it was when its update fails', () => {
    const registry = createRegistry()
      .registerLazy('base', () => ({ level: 1 }))
      .derive('variant', 'base', { level: 2 });
    expect(errorOf(() => registry.update('variant', { cache: new WeakMap() })).code).toBe(
      'UNCOPYABLE',
    );
    expect([registry.create('base'), registry.create('variant')]).toEqual([
      { level: 1 },
      { level: 2 },
    ]);
  });
});

describe.each([undefined, 'template', () => {}])('a pool whose reset is %s', (reset) => {
  it('never writes into what fresh shares', () => {
    const config = { debug: false };
    const registry = createRegistry().register(
      'job',
      {},
      { fresh: () => ({ config: ref(config) }) },
    );
    const pool = registry.pool('job', { size: 1, reset });
    const acquire = () => pool.acquireWith({ config: { debug: true } });
    expect(errorOf(acquire).code).toBe('INVALID_OVERRIDE');
    pool.release(pool.acquire());
    expect(errorOf(acquire).code).toBe('INVALID_OVERRIDE');
    expect(config).toEqual({ debug: false });
  });

  it('runs afterCreate after the overrides', () => {
    const afterCreate = (line) => Object.assign(line, { total: line.qty * 5 });
    const registry = createRegistry().register('line', { qty: 1 }, { afterCreate });
    expect(registry.pool('line', { size: 1, reset }).acquireWith({ qty: 3 }).total).toBe(15);
  });

  it('follows an update of a template that fresh makes', () => {
    const registry = createRegistry()
      .register('sword', { damage: 1 })
      .register('orc', {}, { fresh: ({ create }) => ({ weapon: create('sword') }) });
    const pool = registry.pool('orc', { size: 2, reset });
    registry.update('sword', { damage: 9 });
    expect([pool.acquire(), pool.acquire()]).toMatchObject([
      { weapon: { damage: 9 } },
      { weapon: { damage: 9 } },
    ]);
  });
});

describe('the values of an override', () => {
  it('binds a method to the copy of its instance, whichever comes first', () => {
    class Player {
      hits = 0;
      constructor() {
        this.hit = this.hit.bind(this);
      }
      hit() {
        this.hits++;
      }
    }
    const player = new Player();
    const button = createRegistry()
      .register('button', {})
      .create('button', { onClick: player.hit, player });
    button.onClick();
    expect([button.player.hits, player.hits]).toEqual([1, 0]);
  });

  it('are the very objects that a builder reads', () => {
    class Cart {
      constructor(items = []) {
        this.items = items;
        this.index = new Map(items.map((item) => [item.sku, item]));
      }
    }
    const items = [{ sku: 'a' }];
    const registry = createRegistry().registerFactory(
      'cart',
      ({ overrides }) => new Cart(overrides.items),
    );
    const cart = registry.create('cart', { items });
    expect(cart.index.get('a')).toBe(cart.items[0]);
    expect(cart.items[0]).not.toBe(items[0]);
  });

  it('may be the context, which is copied as its sequence', () => {
    const registry = createRegistry()
      .register('whole', {}, { fresh: (context) => context })
      .register('part', {}, { fresh: (meta) => ({ meta }) });
    expect(registry.create('whole')).toStrictEqual({ sequence: 1 });
    expect(registry.create('part')).toStrictEqual({ meta: { sequence: 1 } });
  });
});

it('copies an object from outside the template as it is now, also once the template is hot', () => {
  const outside = { level: 0 };
  class Meter {}
  const copy = (_, context) => Object.assign(new Meter(), { reading: context.clone(outside) });
  const cloner = createCloner({ rules: [classRule(Meter, { copy })] });
  const registry = createRegistry({ cloner }).register('meter', new Meter());
  for (; outside.level < 300; outside.level++)
    expect(registry.create('meter').reading).toEqual(clone(outside));
});

it('takes options whose functions are methods of an instance', () => {
  class Numbered {
    fresh({ sequence }) {
      return { id: sequence };
    }
  }
  expect(createRegistry().register('row', {}, new Numbered()).create('row')).toEqual({ id: 1 });
});

describe('persist', () => {
  it('gives a retry a new number where a saved parent holds the old one', async () => {
    const { rows, save } = createDatabase();
    let failures = 1;
    const registry = createRegistry()
      .register('user', {}, { persist: save('users') })
      .register(
        'post',
        {},
        {
          uses: { author: 'user' },
          fresh: ({ sequence }) => ({ author: { email: `author${sequence}` } }),
          persist: (post) => (failures-- > 0 ? Promise.reject(new Error('busy')) : post),
        },
      );
    await expect(registry.persist('post')).rejects.toThrow('busy');
    await registry.persist('post');
    expect(rows('users').map(({ email }) => email)).toEqual(['author1', 'author2']);
  });

  it('takes a saved plain row as it is, at the place of a name', async () => {
    const { counts, save } = createDatabase();
    const registry = createRegistry()
      .register('org', {}, { persist: save('orgs') })
      .register('user', {}, { uses: { org: 'org' } });
    const org = await registry.persist('org');
    expect((await registry.persist('user', { org })).org).toBe(org);
    expect(counts()).toEqual({ orgs: 1 });
  });

  it('passes a saved plain row on to a new copy, where a later override changes it', async () => {
    const registry = createRegistry()
      .register('org', { name: 'Acme' }, { persist: (org) => ({ ...org, id: 5 }) })
      .register('user', {}, { uses: { org: 'org' } });
    const org = await registry.persist('org');
    const user = registry.create('user', { org }, { org: { name: 'Other' } });
    expect([user.org, org.name]).toEqual([{ name: 'Other', id: 5 }, 'Acme']);
  });

  it("runs zod's asynchronous check once, and gives one error", async () => {
    let runs = 0;
    const validate = z.object({}).refine(async () => {
      runs++;
      throw new Error('offline');
    });
    await expect(createRegistry().register('a', {}, { validate }).persist('a')).rejects.toThrow(
      'offline',
    );
    expect(runs).toBe(1);
  });
});

it("lets zod's readonly freeze an instance that it passes through, as the manual says", () => {
  class Quote {}
  const validate = z.instanceof(Quote);
  const registry = createRegistry()
    .register('open', new Quote(), { validate })
    .register('frozen', new Quote(), { validate: validate.readonly() });
  expect(['open', 'frozen'].map((name) => Object.isFrozen(registry.create(name)))).toEqual([
    false,
    true,
  ]);
});

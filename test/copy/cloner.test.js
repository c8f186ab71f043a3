import {
  CloneError,
  classRule,
  clone,
  copyHook,
  createCloner,
  createRegistry,
  Prototype,
} from 'protoclone';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { errorOf } from '../error-of.js';

class Vault {
  #pin = 1;
  pin() {
    return this.#pin;
  }
}

const times = (count, make) => Array.from({ length: count }, () => make());

describe('errors', () => {
  it('say what, where and how to fix it', () => {
    const error = errorOf(() => clone({ orders: [0, 0, { customer: { vault: new Vault() } }] }));
    expect(error.name).toBe('CloneError');
    expect(error.message.split('\n')).toEqual([
      'Cannot copy Vault at orders[2].customer.vault: it has #private members, which only its own class can read or make.',
      "Add this method to class Vault, with copyHook imported from 'protoclone':",
      '  [copyHook](context) {',
      '    const copy = context.copyInto(new Vault());',
      '    copy.#pin = context.clone(this.#pin);',
      '    return copy;',
      '  }',
      'Or add one of these to createCloner({ rules: [ … ] }), if its condition holds:',
      "  classRule(Vault, { instances: 'share' }) // if it never changes, or is a service: all copies hold this very object",
      "  valueRule((value) => value.constructor?.name === 'Vault', { instances: 'share' }) // the same, if you cannot import Vault",
      'Or register a function that builds it with registerFactory.',
    ]);
  });

  it('are told apart from other errors and from a subclass', () => {
    class Special extends CloneError {}
    const values = [new Error(), null, 1, new CloneError('LIMIT', ''), new Special('LIMIT', '')];
    expect(values.map((value) => value instanceof CloneError)).toEqual([
      false,
      false,
      false,
      true,
      true,
    ]);
    expect(values.map((value) => value instanceof Special)).toEqual([
      false,
      false,
      false,
      false,
      true,
    ]);
  });

  it('keep the path through a copy function, also one that swallows the error', () => {
    class Box {
      inner = { cache: new WeakMap() };
      [copyHook](context) {
        try {
          context.clone(this.inner);
        } catch {}
        return new Box();
      }
    }
    expect(errorOf(() => clone({ box: new Box() }))).toMatchObject({
      code: 'UNCOPYABLE',
      path: 'box.inner.cache',
    });
  });

  it.each(['copy', 'afterCopy'])(
    'carry the cause and path of a failing %s in a compiled template',
    (role) => {
      let cause;
      class Item {}
      const failing = () => {
        if (cause) throw cause;
        return new Item();
      };
      const make = createCloner({ rules: [classRule(Item, { [role]: failing })] }).compile({
        list: [1, new Item()],
      });
      cause = new Error('no');
      expect(errorOf(make)).toMatchObject({ code: 'RULE_FAILED', path: 'list[1]', cause });
    },
  );

  it('refuse a copy function that remembers one object and returns another', () => {
    const source = { [copyHook]: (context) => ({ ...context.remember({}) }) };
    expect(errorOf(() => clone(source)).code).toBe('RULE_FAILED');
  });

  it('refuse a hook that clones its own source afresh', () => {
    const source = { [copyHook]: () => clone(source) };
    expect(errorOf(() => clone(source)).code).toBe('RULE_FAILED');
  });

  it('refuse a revoked Proxy', () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    expect(errorOf(() => clone({ proxy }))).toMatchObject({ code: 'UNCOPYABLE', path: 'proxy' });
  });

  it.each([
    () => createCloner(null),
    () => createCloner({ rule: [] }),
    () => createCloner({ rules: [{}] }),
    () => createCloner({ maxNodes: 0.5 }),
    () => createCloner({ uncopyable: 'ignore' }),
    () => createCloner({ shared: new Map() }),
    () => createCloner({ rules: [classRule(Vault, { name: 'A' }), classRule(Map, { name: 'A' })] }),
    () => classRule(() => {}, {}),
    () => classRule(Vault, { encode: () => 1 }),
    () => classRule(Vault, { fields: { a: 'drop' } }),
    () => classRule(Vault, { version: 0 }),
  ])('name a bad argument: %s', (call) => expect(errorOf(call).code).toBe('INVALID_ARGUMENT'));
});

describe('a cloner', () => {
  it('can be passed to map', () => {
    expect([{ a: 1 }].map(clone).map(createCloner().clone)).toEqual([{ a: 1 }]);
  });

  it('extends into a new one, where the later rule and the later name win', () => {
    const [first, second, other] = [{}, {}, {}];
    const base = createCloner({
      shared: { db: first, other },
      rules: [classRule(Vault, { instances: 'forbid' })],
    });
    const { extend } = base;
    const later = extend({
      shared: { db: second },
      rules: [classRule(Vault, { instances: 'share' })],
    });
    const source = [first, second, other, new Vault()];
    expect(later.clone(source).map((value, index) => value === source[index])).toEqual([
      false,
      true,
      true,
      true,
    ]);
    expect(errorOf(() => base.clone(source)).code).toBe('FORBIDDEN');
  });

  it('allows exactly maxNodes objects', () => {
    const cloner = createCloner({ maxNodes: 3 });
    expect(cloner.clone([{}, {}])).toHaveLength(2);
    expect(errorOf(() => cloner.clone([{}, {}, {}])).code).toBe('LIMIT');
  });

  it('reads a closure getter once', () => {
    const get = vi.fn(() => 1);
    const source = Object.defineProperty({}, 'a', { get: () => get() });
    times(3, createCloner().compile(source));
    expect(get).toHaveBeenCalledTimes(1);
  });

  it('copies a mere heir of a built-in prototype as the ordinary object that it is', () => {
    const copy = clone(Object.assign(Object.create(Map.prototype), { a: 1 }));
    expect([Object.getPrototypeOf(copy) === Map.prototype, copy.a]).toEqual([true, 1]);
  });
});

describe('compile', () => {
  afterEach(() => vi.unstubAllGlobals());

  function spyOnCodegen(run = Function) {
    const sources = [];
    const construct = (_, parameters) => {
      sources.push(parameters.join());
      return run(...parameters);
    };
    vi.stubGlobal('Function', new Proxy(Function, { construct }));
    return sources;
  }

  it('takes its snapshot now, also of bytes and of what a copy function holds', () => {
    class Box {
      list = [1];
      [copyHook](context) {
        return Object.assign(new Box(), { list: context.clone(this.list) });
      }
    }
    const template = {
      bytes: new Uint8Array([1]),
      node: Buffer.from([1]),
      date: new Date(1),
      box: new Box(),
    };
    const make = createCloner().compile(template);
    template.bytes[0] = template.node[0] = template.box.list[0] = template.date.setTime(2);
    const copy = make();
    expect([copy.bytes[0], copy.node[0], copy.box.list[0], +copy.date]).toEqual([1, 1, 1, 1]);
  });

  it('runs a copy function for every copy', () => {
    let id = 0;
    const cloner = createCloner({
      rules: [classRule(Map, { copy: () => new Map([['id', ++id]]) })],
    });
    const copies = times(200, cloner.compile({ map: new Map() }));
    expect(new Set(copies.map(({ map }) => map.get('id'))).size).toBe(200);
  });

  it('generates code once hot, with no value in it', () => {
    const sources = spyOnCodegen();
    const make = createCloner().compile({ key: 'secret', n: 987_654_321_012 });
    times(10, make);
    expect(sources).toEqual([]);
    times(200, make);
    expect(sources).toHaveLength(1);
    expect(sources[0]).toContain('"key"');
    expect(sources[0]).not.toMatch(/secret|987654321012/);
  });

  it('generates nothing for 1,000 registrations, or with codegen: false', () => {
    const sources = spyOnCodegen();
    const registry = createRegistry();
    for (let n = 0; n < 1000; n++) registry.register(`t${n}`, { n }).create(`t${n}`);
    times(500, createCloner({ codegen: false }).extend({}).compile({ a: 1 }));
    expect(sources).toEqual([]);
  });

  it('asks a host that forbids code generation only once', () => {
    const sources = spyOnCodegen(() => {
      throw new EvalError('forbidden');
    });
    const cloner = createCloner();
    for (const a of [1, 2]) expect(times(300, cloner.compile({ a })).at(-1)).toEqual({ a });
    expect(sources).toHaveLength(1);
  });
});

describe('Prototype', () => {
  it("copies with its class's cloner, which subclasses inherit", () => {
    const palette = {};
    class Shape extends Prototype {
      colors = palette;
    }
    class Themed extends Shape {
      static cloner = createCloner({ shared: { palette } });
    }
    class Circle extends Themed {}
    expect(new Shape().copy().colors).not.toBe(palette);
    expect(new Circle().copy().colors).toBe(palette);
    expect(new Circle().copy()).toBeInstanceOf(Circle);
  });
});

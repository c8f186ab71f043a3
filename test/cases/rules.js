import { blankCases } from './blanks.js';
import { is } from './run-case.js';

class Vault {
  #content;
  constructor(content) {
    this.#content = content;
  }
  get content() {
    return this.#content;
  }
  put(content) {
    this.#content = content;
    return this;
  }
}

const codec = {
  name: 'Vault',
  encode: (vault) => [vault.content],
  decode: ([content]) => new Vault(content),
};
const copy = (vault, context) => context.remember(new Vault()).put(context.clone(vault.content));

/** Cloner options and class rules. */
export const ruleCases = {
  ...blankCases,
  'keeps a shared value, at any depth': () => {
    const db = { socket: new WeakMap() };
    const log = () => {};
    const key = Symbol('key');
    return {
      source: { db, all: new Map([[db, [log]]]), [key]: key },
      options: { shared: { db, log, key } },
      check: (result) => is(result.all.get(db)[0], log),
    };
  },
  'shares and omits fields, adding up along the class chain': ({ classRule }) => {
    class Base {
      cache = new WeakMap();
      bump = () => this.n++;
    }
    class Derived extends Base {
      config = { deep: {} };
      own = {};
    }
    const rules = [
      classRule(Base, { fields: { cache: 'omit', bump: 'omit' } }),
      classRule(Derived, { name: 'Derived', fields: { config: 'share' } }),
    ];
    return {
      source: new Derived(),
      options: { rules },
      textError: ['UNSERIALIZABLE', 'config'],
      check(result, source) {
        is(Object.keys(result).join(), 'config,own');
        is(result.config, source.config);
      },
    };
  },
  'shares the instances of a built-in class': ({ classRule }) => ({
    source: { date: new Date(1) },
    options: { rules: [classRule(Date, { instances: 'share' })] },
    textError: ['UNSERIALIZABLE', 'date'],
    check: (result, source) => is(result.date, source.date),
  }),
  'forbids instances, also of a subclass': ({ classRule }) => ({
    source: { list: [new (class extends Vault {})()] },
    options: { rules: [classRule(Vault, { instances: 'forbid' })] },
    error: ['FORBIDDEN', 'list[0]'],
  }),
  "lets a subclass undo its base's 'share'": ({ classRule }) => {
    class Base {}
    class Derived extends Base {}
    const rules = [
      classRule(Base, { instances: 'share' }),
      classRule(Derived, { name: 'D', instances: 'copy' }),
    ];
    return {
      source: new Derived(),
      options: { rules },
      check: (result, source) => is(result === source, false),
    };
  },
  "takes a plain snapshot under properties: 'enumerable'": () => ({
    source: Object.defineProperties(
      { n: 2, error: new Error('kept') },
      {
        admin: { value: new WeakMap() },
        double: {
          enumerable: true,
          get() {
            return this.n * 2;
          },
        },
      },
    ),
    options: { properties: 'enumerable' },
    check(result) {
      is(Object.getOwnPropertyDescriptor(result, 'double').value, 4);
      is('admin' in result, false);
      is(result.error.message, 'kept');
    },
  }),
  'keeps sharing across a copy function, and hands it finished children': ({ classRule }) => {
    const items = [{ id: 1 }];
    const counting = (vault, context) => {
      is(context.clone(vault.content)[0].id, 1);
      return copy(vault, context);
    };
    return {
      source: { before: items, vault: new Vault(items), after: items[0], other: {} },
      options: { rules: [classRule(Vault, { ...codec, copy: counting })] },
      check(result) {
        is(result.vault.content, result.before);
        is(result.vault.content[0], result.after);
      },
    };
  },
  'closes a cycle through remember': ({ classRule }) => {
    const source = new Vault();
    source.put({ back: source });
    return {
      source,
      options: { rules: [classRule(Vault, { ...codec, copy })] },
      textError: ['RULE_FAILED'],
      check: (result) => is(result.content.back, result),
    };
  },
  'closes a cycle that starts outside a codec': ({ classRule }) => {
    const source = { name: 'owner' };
    source.vault = new Vault(source);
    return {
      source,
      options: { rules: [classRule(Vault, codec)] },
      check: (result) => is(result.vault.content, result),
    };
  },
  'fails on a cycle that a rule cannot close': ({ classRule }) => {
    const vault = new Vault();
    vault.put({ back: vault });
    return {
      source: { vault },
      options: { rules: [classRule(Vault, codec)] },
      error: ['RULE_FAILED', 'vault[0].back'],
    };
  },
  'copies a deep chain of codecs': ({ classRule }) => {
    let source = null;
    for (let depth = 0; depth < 300; depth++) source = new Vault(source);
    return { source, options: { rules: [classRule(Vault, codec)] } };
  },
  "uses a class's copyHook": ({ copyHook }) => {
    class Hooked extends Vault {
      [copyHook](context) {
        return new Hooked(context.clone(this.content));
      }
    }
    return { source: [new Hooked({ a: 1 })], textError: ['UNSERIALIZABLE', '[0]'] };
  },
  'prefers a rule to a copyHook': ({ classRule, copyHook }) => {
    class Hooked {
      [copyHook]() {
        throw new Error('the hook ran');
      }
    }
    const rule = classRule(Hooked, { name: 'H', encode: () => 0, decode: () => new Hooked() });
    return { source: new Hooked(), options: { rules: [rule] } };
  },
  'fails where an inherited rule slices': ({ classRule }) => {
    class Safe extends Vault {}
    return {
      source: { safe: new Safe(1) },
      options: { rules: [classRule(Vault, { ...codec, copy }), classRule(Safe, { name: 'Safe' })] },
      error: ['SLICED', 'safe'],
    };
  },
  'reports a rule that throws': ({ classRule }) => ({
    source: { list: [new Vault()] },
    options: { rules: [classRule(Vault, { ...codec, encode: () => JSON.parse('') })] },
    error: ['RULE_FAILED', 'list[0]'],
  }),
  'reports a rule that returns nothing': ({ classRule }) => ({
    source: [new Vault()],
    options: { rules: [classRule(Vault, { ...codec, decode() {} })] },
    error: ['RULE_FAILED', '[0]'],
  }),
  'runs afterCopy once, base first, on a linked graph': ({ classRule }) => {
    class Base {}
    class Child extends Base {
      log = [];
    }
    const source = { child: new Child(), last: { name: 'end' } };
    source.child.parent = source;
    const rules = [
      classRule(Base, { afterCopy: (made) => made.log.push(made.parent.last.name) }),
      classRule(Child, { name: 'Child', afterCopy: (made) => made.log.push('child') }),
    ];
    return {
      source,
      options: { rules },
      isAltered: true,
      check(result) {
        is(result.child.log.join(), 'end,child');
        is(source.child.log.length, 0);
      },
    };
  },
  'runs afterCopy once on what a rule made, and on built-ins': ({ classRule }) => ({
    source: [new Vault(0), new Date(0)],
    options: {
      rules: [
        classRule(Vault, { ...codec, afterCopy: (made) => made.put(made.content + 1) }),
        classRule(Date, { afterCopy: (made) => made.setTime(made.getTime() + 1) }),
      ],
    },
    isAltered: true,
    check: (result) => is(`${result[0].content} ${result[1].getTime()}`, '1 1'),
  }),
};

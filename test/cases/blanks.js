import { is } from './run-case.js';

const textError = ['UNSERIALIZABLE'];
const copied = (source, check, options) => ({ source, check, options, textError });
const failing = (source, error, options) => ({ source, error, options, textError });
const copyHook = Symbol.for('protoclone.copy');

let lastId = 0;

class Order {
  #lines = [];
  #status = 'draft';
  id = ++lastId;
  notes = [];
  pay = () => {
    this.#status = 'paid';
  };
  add(name) {
    this.#lines.push({ name, order: this, onPaid: this.pay });
    return this;
  }
  get lines() {
    return this.#lines;
  }
  get status() {
    return this.#status;
  }
  [copyHook](context) {
    const copy = context.copyInto(new Order());
    copy.#lines = context.clone(this.#lines);
    copy.#status = this.#status;
    return copy;
  }
}

class RushOrder extends Order {
  #fee = { cents: 0 };
  raise = () => ++this.#fee.cents;
  [copyHook](context) {
    const copy = context.copyInto(new RushOrder());
    super[copyHook](context);
    copy.#fee = context.clone(this.#fee);
    return copy;
  }
}

class Counter {
  #count = 0;
  next = () => ++this.#count;
  [copyHook](context) {
    const copy = context.copyInto(new this.constructor());
    copy.#count = this.#count;
    return copy;
  }
}

class Player {
  hp = 3;
  hit = () => --this.hp;
  on = { heal: () => ++this.hp };
}

class Wired {
  n = 0;
  constructor() {
    this.wire();
  }
  wire() {
    this.listeners = new Map([['tick', [() => ++this.n]]]);
    return this;
  }
  tick() {
    return this.listeners.get('tick')[0]();
  }
}

const visits = new WeakMap();

class Page {
  title = 'Home';
  constructor() {
    visits.set(this, 0);
  }
  restart() {
    visits.set(this, 0);
  }
  visit() {
    return visits.set(this, visits.get(this) + 1).get(this);
  }
}

/** The same case with the functions of an object listed before it, and after it. */
function inEitherOrder(name, makeCase) {
  return {
    [`${name}, met before their owner`]: (library) =>
      makeCase(library, (listeners, owner) => ({ listeners, owner })),
    [`${name}, met after their owner`]: (library) =>
      makeCase(library, (listeners, owner) => ({ owner, listeners })),
  };
}

/** `context.copyInto` and `instantiate`, and ties that are judged on the finished copy. */
export const blankCases = {
  'copies private fields, public ones, handlers and cycles by copyInto': () => {
    const order = new Order().add('anvil');
    order.notes.push({ about: order, line: order.lines[0] });
    return copied(order, (copy) => {
      is(copy.id, order.id);
      is(copy.lines[0].order, copy);
      is(copy.notes[0].about, copy);
      is(copy.notes[0].line, copy.lines[0]);
      copy.lines[0].onPaid();
      is(`${copy.status} ${order.status}`, 'paid draft');
    });
  },
  "lets a subclass with private fields call its base's hook": () => {
    const order = new RushOrder().add('anvil');
    order.raise();
    return copied([order], ([copy]) => {
      is(copy.lines[0].order, copy);
      is(`${copy.raise()} ${copy.raise()} ${order.raise()}`, '2 3 2');
    });
  },
  'serves a subclass with public fields by an inherited copyInto': () => {
    const source = new (class extends Counter {
      tags = new Set(['a']);
      twice = () => this.next() && this.next();
    })();
    source.next();
    return copied(source, (copy) => is(`${copy.twice()} ${source.next()}`, '3 2'));
  },
  "refuses a subclass whose private fields its base's hook cannot reach": () => {
    class Capped extends Counter {
      #cap = 1;
      raise() {
        return ++this.#cap;
      }
    }
    return failing({ capped: new Capped() }, ['UNCOPYABLE', 'capped']);
  },
  'fails where copyInto is given an instance of the base class': () =>
    failing([new (class extends Order {})()], ['SLICED', '[0]']),
  'fails where copyInto is given the source': ({ classRule }) =>
    failing([new Player()], ['RULE_FAILED', '[0]'], {
      rules: [classRule(Player, { copy: (source, { copyInto }) => copyInto(source) })],
    }),
  'names the public field that copyInto cannot copy': () =>
    failing({ order: Object.assign(new Order(), { cache: new WeakMap() }) }, [
      'UNCOPYABLE',
      'order.cache',
    ]),
  'applies fields, afterCopy and locks once through copyInto': ({ classRule }) => {
    const order = Object.seal(new Order());
    const rule = classRule(Order, {
      fields: { id: 'omit', notes: 'share' },
      afterCopy: (copy) => copy.add('fee'),
    });
    const check = (copy) => {
      is(copy.id > order.id, true);
      is(copy.notes, order.notes);
      is(copy.lines.length, 1);
      is(Object.isSealed(copy), true);
    };
    return { ...copied(order, check, { rules: [rule], frozen: 'keep' }), isAltered: true };
  },
  'gives a blank the contents of a Map': () => {
    class Index extends Map {
      #hits = 0;
      hit() {
        return ++this.#hits;
      }
      [copyHook](context) {
        const copy = context.copyInto(new Index([['stale', 1]]));
        copy.#hits = this.#hits;
        return copy;
      }
    }
    const source = new Index();
    source.set('self', source).hit();
    return copied(source, (copy) => {
      is(copy.get('self'), copy);
      is(`${copy.size} ${copy.hit()}`, '1 2');
    });
  },
  ...inEitherOrder('replaces the functions of copyInto', (_, arrange) => {
    const order = new Order();
    order.notes.push(order.pay);
    return copied(arrange(new Set([order.pay]), order), ({ listeners, owner }) => {
      is(listeners.has(owner.pay), true);
      is(owner.notes[0], owner.pay);
      owner.pay();
      is(`${owner.status} ${order.status}`, 'paid draft');
    });
  }),
  ...inEitherOrder('replaces the functions of instantiate', ({ classRule }, arrange) => {
    const player = new Player();
    const check = ({ listeners: [hit, heal], owner }) => {
      is(`${hit()} ${hit()} ${heal()}`, '2 1 2');
      is(`${owner.hp} ${player.hp}`, '2 3');
    };
    return copied(arrange([player.hit, player.on.heal], player), check, {
      rules: [classRule(Player, { instantiate: () => new Player() })],
    });
  }),
  'fails where a function is cloned before copyInto': () => {
    class Early {
      n = 0;
      bump = () => ++this.n;
      [copyHook](context) {
        const all = context.clone([this.bump]);
        return Object.assign(context.copyInto(new Early()), { all });
      }
    }
    return failing(new Early(), ['RULE_FAILED']);
  },
  'refuses a tied function that a hook puts into a private field': () => {
    class Hidden {
      n = 0;
      #listeners = [() => ++this.n];
      [copyHook](context) {
        const copy = context.copyInto(new Hidden());
        copy.#listeners = context.clone(this.#listeners);
        return copy;
      }
    }
    return failing([new Hidden()], ['UNCOPYABLE', '[0]']);
  },
  "refuses a blank's function that would fill a list which the copy no longer holds": () => {
    class Basket {
      constructor() {
        const items = [];
        this.items = items;
        this.add = (item) => items.push(item);
      }
      [copyHook](context) {
        return context.copyInto(new Basket());
      }
    }
    return failing([new Basket()], ['UNCOPYABLE', '[0]']);
  },
  'lets an emitter wire its copy anew in afterCopy': ({ classRule }) => {
    class Emitter {
      listeners = {};
      on(name, listener) {
        this.listeners[name] = [listener];
      }
    }
    class Clock extends Emitter {
      n = 0;
      constructor() {
        super();
        this.on('tick', () => this.n++);
      }
    }
    const clock = new Clock();
    const rules = [classRule(Clock, { afterCopy: (copy) => copy.on('tick', () => copy.n++) })];
    const check = (copy) => {
      copy.listeners.tick[0]();
      is(`${copy.n} ${clock.n}`, '1 0');
    };
    return { ...copied(clock, check, { rules }), isAltered: true };
  },
  'lets a hook mend a tie after copyInto': () => {
    class Late {
      n = 0;
      listen() {
        this.listeners = [() => ++this.n];
        return this;
      }
      [copyHook](context) {
        return context.copyInto(new Late()).listen();
      }
    }
    const source = new Late().listen();
    return copied(source, (copy) => is(`${copy.listeners[0]()} ${copy.n} ${source.n}`, '1 1 0'));
  },
  ...Object.fromEntries(
    ['throw', 'share'].map((uncopyable) => [
      `lets afterCopy mend a tie, under uncopyable: '${uncopyable}'`,
      ({ classRule }) => {
        const wired = new Wired();
        const rules = [classRule(Wired, { afterCopy: (copy) => copy.wire() })];
        const check = (copy) => is(`${copy.wired.tick()} ${copy.wired.n} ${wired.n}`, '1 1 0');
        return { ...copied({ wired }, check, { rules, uncopyable }), isAltered: true };
      },
    ]),
  ),
  ...Object.fromEntries(
    Object.entries({
      itself: (copy) => visits.set(copy, 0),
      'through a method': (copy) => copy.restart(),
    }).map(([how, afterCopy]) => [
      `lets afterCopy file the copy in its class's WeakMap, ${how}`,
      ({ classRule }) => ({
        source: [new Page()],
        options: { rules: [classRule(Page, { name: 'Page', afterCopy })] },
        check: ([copy]) => is(copy.visit(), 1),
      }),
    ]),
  ),
  'refuses a class with a WeakMap where afterCopy cannot file the copy': ({ classRule }) => {
    const afterCopy = (copy) => {
      copy.title = copy.title.trim();
    };
    return failing([new Page()], ['UNCOPYABLE', '[0]'], {
      rules: [classRule(Page, { name: 'Page', afterCopy })],
    });
  },
  'refuses a tie that afterCopy only moves': ({ classRule }) => {
    const afterCopy = (copy) => {
      copy.listeners = new Map(copy.listeners);
    };
    return failing({ wired: new Wired() }, ['UNCOPYABLE', 'wired'], {
      rules: [classRule(Wired, { afterCopy })],
    });
  },
  "shares what afterCopy leaves tied, under uncopyable: 'share'": ({ classRule }) =>
    copied({ wired: new Wired() }, (copy, source) => is(copy.wired, source.wired), {
      rules: [classRule(Wired, { afterCopy() {} })],
      uncopyable: 'share',
    }),
};

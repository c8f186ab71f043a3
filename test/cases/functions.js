import { is } from './run-case.js';

const textError = ['UNSERIALIZABLE'];
const refused = (value) => ({ source: { list: [value] }, error: ['UNCOPYABLE', 'list[0]'] });
const copied = (source, check) => ({ source, textError, check });

function throttle(action) {
  return function throttled(...parameters) {
    return action(...parameters);
  };
}

class Emitter {
  listeners = new Map();
  on(name, listener) {
    this.listeners.set(name, [listener]);
  }
  emit(name) {
    for (const listener of this.listeners.get(name)) listener();
  }
}

class Button {
  clicks = 0;
  constructor() {
    this.click = this.click.bind(this);
  }
  click() {
    this.clicks++;
  }
}

class Nested {
  hp = 3;
  on = { hit: () => this.hp-- };
}

class Throttled {
  hp = 3;
  hit = throttle(() => this.hp--);
}

class Listening extends Emitter {
  hp = 3;
  constructor() {
    super();
    this.on('hit', () => this.hp--);
  }
}

const LIMIT = 10;

/** Functions in fields: those that are bound again, those that are tied, and those that are shared. */
export const functionCases = {
  'binds a bound method to the copy': () =>
    copied(new Button(), (copy, source) => {
      copy.click.call(undefined);
      is(`${copy.clicks} ${source.clicks}`, '1 0');
    }),
  'puts the same bound method wherever the source has it, whichever comes first': () => {
    const button = new Button();
    const source = {
      before: button.click,
      set: new Set([button.click]),
      button,
      after: [button.click],
    };
    return copied(source, (copy) => {
      copy.before();
      is(`${copy.button.clicks} ${button.clicks}`, '1 0');
      is(copy.after[0], copy.button.click);
      is(copy.set.has(copy.before), true);
    });
  },
  "shares an object with a bound method under uncopyable: 'share'": () => ({
    ...copied({ button: new Button() }, (copy, source) => is(copy.button, source.button)),
    options: { uncopyable: 'share' },
  }),
  'refuses a method that is bound with a further argument': () => {
    class Stepper {
      constructor() {
        this.step = this.step.bind(this, 2);
      }
      step() {}
    }
    return refused(new Stepper());
  },
  'refuses a method that is bound for a listener': () => {
    class Alarm extends Emitter {
      constructor() {
        super();
        this.on('ring', this.ring.bind(this));
      }
      ring() {}
    }
    return refused(new Alarm());
  },
  'refuses an arrow function under a field': () => refused(new Nested()),
  'refuses it where another way to it comes first': () => {
    const nested = new Nested();
    return { source: { on: nested.on, nested }, error: ['UNCOPYABLE', 'nested'] };
  },
  'refuses a wrapped arrow function': () => refused(new Throttled()),
  'refuses a listener of its own class': () => refused(new Listening()),
  'refuses a function over an alias of this': () => {
    class Aliased {
      constructor() {
        const self = this;
        this.n = 0;
        // biome-ignore lint/complexity/useArrowFunction: the case under test.
        this.bump = function () {
          self.n++;
        };
      }
    }
    return refused(new Aliased());
  },
  "refuses a function over the constructor's variable": () => {
    class Ticket {
      constructor() {
        let last = 0;
        this.next = () => ++last;
      }
    }
    return refused(new Ticket());
  },
  'refuses a tied function that a getter hands out anew each time': () => ({
    source: Object.defineProperty({}, 'made', { get: () => new Nested(), enumerable: true }),
    error: ['UNCOPYABLE', 'made'],
  }),
  'shares functions over parameters, module constants and their own receiver': () => {
    class Format {
      constructor(prefix) {
        const width = Math.min(prefix.length, LIMIT);
        this.label = (text) => prefix + text.slice(width, LIMIT);
        this.all = function (list) {
          return list.map((text) => this.label(text));
        };
      }
    }
    return copied(new Format('>'), (copy) => is(copy.all(['ab'])[0], '>b'));
  },
  "shares just the tied object under uncopyable: 'share'": () => ({
    ...copied({ tied: new Nested(), other: {} }, (copy, source) => {
      is(copy.tied, source.tied);
      is(copy.other === source.other, false);
    }),
    options: { uncopyable: 'share' },
  }),
  "copies it, and shares the function, under closures: 'share'": () => ({
    ...copied(new Nested(), (copy, source) => {
      is(copy.on.hit, source.on.hit);
      is(copy.on === source.on, false);
    }),
    options: { closures: 'share' },
  }),
  'gives each copy functions of its own by instantiate': ({ classRule }) => {
    const source = [new Nested(), new Throttled(), new Listening()];
    for (const each of source) each.hp = 10;
    source.push(source[1].hit);
    const rules = [Nested, Throttled, Listening].map((Type) =>
      classRule(Type, { instantiate: () => new Type() }),
    );
    return {
      ...copied(source, (copy) => {
        copy[0].on.hit();
        copy[3]();
        copy[2].emit('hit');
        is(
          [...copy.slice(0, 3), ...source.slice(0, 3)].map(({ hp }) => hp).join(),
          '9,9,9,10,10,10',
        );
      }),
      options: { rules },
    };
  },
  'still refuses a listener that the constructor does not add': ({ classRule }) => {
    class Late extends Emitter {
      listen() {
        this.on('hit', () => this.listeners.clear());
        return this;
      }
    }
    return {
      ...refused(new Late().listen()),
      options: { rules: [classRule(Late, { instantiate: () => new Late() })] },
    };
  },
};

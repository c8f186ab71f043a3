/*
 * Small classes to put through compilers. Each is source text that declares `Subject`. `use` changes
 * an instance through its own API, and returns what it then reads. A copy works if `use` gives on it
 * what it gives on a new instance, and the source stays as new.
 */

const throttle =
  'function throttle(action) { let calls = 0; return (...all) => { calls++; return action(...all); }; }';
const emitter = `class Emitter {
  constructor() { this.listeners = {}; }
  on(name, listener) { (this.listeners[name] = this.listeners[name] || []).push(listener); }
  emit(name) { this.listeners[name].forEach((listener) => listener()); }
}`;

/** These have state that a structural copy misses. It is right to refuse them. */
export const hidden = {
  'a #private field': 'class Subject { #n = 1; use() { return ++this.#n; } }',
  'a #private field from a parameter': `class Subject {
    #cents; constructor(cents = 5) { this.#cents = cents; } get cents() { return this.#cents; } use() { return this.cents; }
  }`,
  'two #private fields in a subclass': `class Base { label = 'a'; }
    class Subject extends Base { #items = []; #size = 0; use() { this.#items.push(this.label); return ++this.#size; } }`,
  'a #private method':
    'class Subject { n = 1; #bump() { return ++this.n; } use() { return this.#bump(); } }',
  'a #private getter':
    'class Subject { n = 1; get #twice() { return this.n * 2; } use() { return this.#twice; } }',
  'a #private field that only an async method reads':
    'class Subject { #n = 1; async use() { return ++this.#n; } }',
  'a #private field that only a static method reads': `class Subject {
    #id = 1; static idOf(other) { return other.#id; } use() { return Subject.idOf(this); }
  }`,
  'a brand check':
    'class Subject { #brand; static is(value) { return #brand in value; } use() { return Subject.is(this); } }',
  "a module's WeakMap": `const state = new WeakMap();
    class Subject { constructor() { state.set(this, { n: 1 }); } use() { return ++state.get(this).n; } }`,
  "a module's WeakMap behind a function": `const state = new WeakMap(); const stateOf = (owner) => state.get(owner);
    class Subject { constructor() { state.set(this, { n: 1 }); } peek() { return stateOf(this).n; } use() { return ++stateOf(this).n; } }`,
  "a module's WeakSet": `const made = new WeakSet();
    class Subject { constructor() { made.add(this); } use() { if (!made.has(this)) throw new TypeError('no'); return 1; } }`,
  'an arrow field': 'class Subject { n = 1; use = () => ++this.n; }',
  'an arrow field in a subclass':
    'class Base { n = 1; } class Subject extends Base { use = () => ++this.n; }',
  'an async arrow field':
    'class Subject { n = 1; use = async () => { await null; return ++this.n; }; }',
  'an async arrow field in a subclass':
    'class Base { n = 1; } class Subject extends Base { use = async () => ++this.n; }',
  'an arrow under a field':
    'class Subject { n = 1; on = { hit: () => ++this.n }; use() { this.on.hit(); return this.n; } }',
  'a wrapped arrow': `${throttle} class Subject { n = 1; use = throttle(() => ++this.n); }`,
  'a wrapped, bound method': `${throttle} class Subject { constructor() { this.n = 1; this.use = throttle(this.bump.bind(this)); } bump() { return ++this.n; } }`,
  'a listener': `${emitter} class Subject extends Emitter {
    constructor() { super(); this.n = 1; this.on('hit', () => this.n++); } use() { this.emit('hit'); return this.n; }
  }`,
  'a listener that a method adds': `${emitter} class Subject {
    constructor() { this.n = 1; this.bus = new Emitter(); this.listen(); }
    listen() { this.bus.on('hit', () => this.n++); } use() { this.bus.emit('hit'); return this.n; }
  }`,
  'an alias of this':
    'class Subject { constructor() { const self = this; this.n = 1; this.use = function () { return ++self.n; }; } }',
  "the constructor's variable":
    'class Subject { constructor() { let n = 1; this.use = () => ++n; } }',
  "the constructor's object":
    'class Subject { constructor() { const items = []; this.items = items; this.use = () => items.push(1); } }',
  'a method bound with an argument':
    'class Subject { constructor() { this.n = 1; this.use = this.add.bind(this, 2); } add(step) { return this.n += step; } }',
  "the constructor's list, from a call": `const base = [1];
    class Subject { constructor() { const items = base.concat(); this.use = () => items.push(1); } }`,
  "a part of the constructor's object":
    'class Subject { constructor() { const rows = [{ n: 1 }]; this.use = () => rows.map((row) => ++row.n)[0]; } }',
  'a list that a field and a closure hold': `class Subject {
    constructor() { const items = (this.items = []); this.size = () => items.length; } use() { this.items.push(1); return this.size(); }
  }`,
  'a wrapped arrow in a list': `${throttle} class Subject { n = 1; all = [throttle(() => ++this.n)]; use() { return this.all[0](); } }`,
  'two wrapped listeners': `${throttle} ${emitter} class Subject extends Emitter {
    constructor() { super(); this.n = 1; this.on('hit', throttle(() => this.n++)); this.on('hit', throttle(() => this.n++)); }
    use() { this.emit('hit'); return this.n; }
  }`,
};

/** These only look so. It is a fault to refuse them. */
export const innocent = {
  'plain fields':
    'class Subject { n = 1; list = []; use() { this.list.forEach((item) => this.n += item); return this.list.push(++this.n); } }',
  'a bound method':
    'class Subject { constructor() { this.n = 1; this.use = this.use.bind(this); } use() { return ++this.n; } }',
  'a bound method in a subclass': `class Base { n = 1; }
    class Subject extends Base { constructor() { super(); this.use = this.bump.bind(this); this.stop = this.stop.bind(this); } bump() { return ++this.n; } stop() {} }`,
  'a bound method as a field':
    'class Subject { n = 1; use = this.bump.bind(this); bump() { return ++this.n; } }',
  'an unused #brand': 'class Subject { #brand; n = 1; use() { return ++this.n; } }',
  'a static #private field':
    'class Subject { static #step = 2; n = 1; use() { return this.n += Subject.#step; } }',
  'defaults that are assigned twice': `const defaults = { n: 1 };
    function assign(target, values) { for (const key in values) target[key] = values[key]; return target; }
    class Subject { constructor() { assign(this, defaults); } reset() { return assign(this, defaults); } use() { return ++this.n; } }`,
  'a list of all instances': `const all = new Set();
    class Subject { constructor() { this.n = 1; all.add(this); } dispose() { all.delete(this); } static count() { return all.size; } use() { return ++this.n; } }`,
  'a cache in a WeakMap': `const cache = new WeakMap();
    class Subject { n = 1; use() { if (!cache.has(this)) cache.set(this, this.n * 2); return cache.get(this); } }`,
  'a function field with an arrow inside':
    'class Subject { n = 1; use = function () { return [1].map((step) => this.n += step)[0]; }; }',
  'an arrow over nothing':
    'class Subject { n = 1; twice = (n) => n * 2; use() { return this.n = this.twice(this.n); } }',
  'an async arrow over nothing':
    'class Subject { n = 1; twice = async (n) => n * 2; async use() { return this.n = await this.twice(this.n); } }',
  'an arrow over a parameter':
    'class Subject { constructor(step = 2) { this.n = 1; this.add = (n) => n + step; } use() { return this.n = this.add(this.n); } }',
  'an arrow over a module constant': `const steps = { big: 10 };
    class Subject { n = 1; add = (n) => n + steps.big; use() { return this.n = this.add(this.n); } }`,
  'an arrow whose names shadow others': `class Subject {
    constructor() { const self = this; const list = [1]; list.forEach(function (n) { self.n = n; }); this.sum = (self, list) => self + list; }
    use() { return this.n = this.sum(this.n, 1); }
  }`,
  'a wrapped function over nothing': `${throttle} class Subject { n = 1; twice = throttle((n) => n * 2); use() { return this.n = this.twice(this.n); } }`,
  'a comparator that is passed in': `class Subject {
    constructor(compare = (a, b) => a - b) { this.compare = compare; this.items = [2, 1]; }
    use() { return this.items.sort((a, b) => this.compare(a, b)).push(0); }
  }`,
  'an arrow over a formatter': `class Subject {
    constructor(locale = 'en') { const format = new Intl.NumberFormat(locale); this.show = (n) => format.format(n); } use() { return this.show(1000); }
  }`,
  'an arrow over a key and a pattern': `class Subject {
    constructor(text = '-a') { const key = text.slice(1); const pattern = new RegExp(key); this.has = (row) => pattern.test(row[key]); }
    use() { return this.has({ a: 'a' }); }
  }`,
  'an arrow over an id': `let last = 0; function nextId() { return ++last; }
    class Subject { constructor() { const id = nextId(); this.id = id; this.getId = () => id; } use() { return this.getId() === this.id; } }`,
};

/** `noted` changes nothing. `bound` binds a method, as each sort of decorator usually does. */
export const decorators = {
  standard: `function noted() {}
    function bound(method, { name, addInitializer }) { addInitializer(function () { this[name] = this[name].bind(this); }); }`,
  legacy: `function noted() {}
    function bound(target, key, { value: method }) {
      return { configurable: true, get() { const value = method.bind(this); Object.defineProperty(this, key, { value, configurable: true }); return value; } };
    }`,
};

/** The same two sorts of class, with decorators. An `accessor` needs the standard ones. */
export const decorated = {
  hidden: {
    'a decorated accessor': 'class Subject { @noted accessor n = 1; use() { return ++this.n; } }',
    'a decorated arrow field': 'class Subject { n = 1; @noted use = () => ++this.n; }',
    'an arrow field after a decorator': 'class Subject { @noted n = 1; use = () => ++this.n; }',
    'a #private field after a decorator':
      'class Subject { @noted n = 1; #m = 1; use() { return ++this.#m; } }',
  },
  innocent: {
    'a decorated field and method':
      'class Subject { @noted n = 1; @noted use() { return ++this.n; } }',
    'a decorated arrow over nothing':
      'class Subject { n = 1; @noted twice = (n) => n * 2; use() { return this.n = this.twice(this.n); } }',
    'a bound method after a decorator':
      'class Subject { @noted n = 1; use = this.bump.bind(this); @noted bump() { return ++this.n; } }',
    'a bound method before a decorator':
      'class Subject { use = this.bump.bind(this); n = 1; @noted bump() { return ++this.n; } }',
    'a method that a decorator binds':
      'class Subject { n = 1; constructor() { this.use; } @bound use() { return ++this.n; } }',
  },
};

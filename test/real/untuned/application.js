// Application code that shaped none of protoclone's. It imports no package, so that the test of
// advice can paste a method into this text and load it again.
import { EventEmitter } from 'node:events';

class AggregateRoot {
  #events = [];
  #version = 0;
  record(event) {
    this.#events.push({ ...event, version: ++this.#version });
  }
  get pendingEvents() {
    return [...this.#events];
  }
}

class Subscription extends AggregateRoot {
  #plan;
  #seats;
  constructor(id, plan, seats) {
    super();
    if (seats < 1) throw new RangeError('A subscription needs a seat.');
    this.id = id;
    this.#plan = plan;
    this.#seats = seats;
    this.record({ type: 'started' });
  }
  addSeat() {
    this.#seats += 1;
    this.record({ type: 'seatAdded' });
  }
  get monthlyPrice() {
    return this.#plan.price * this.#seats;
  }
}

class EmailAddress {
  #value;
  constructor(value) {
    if (!value.includes('@')) throw new TypeError('That is no address.');
    this.#value = value.toLowerCase();
  }
  toString() {
    return this.#value;
  }
}

class Reservation {
  constructor(props) {
    this.props = { guests: [], ...props };
  }
  addGuest(name) {
    this.props.guests.push(name);
  }
  get nights() {
    return (this.props.until - this.props.from) / 86_400_000;
  }
}

class KanbanBoard {
  columns = new Map([
    ['todo', []],
    ['done', []],
  ]);
  byId = {};
  add(id) {
    const card = { id, board: this };
    this.byId[id] = card;
    this.columns.get('todo').push(card);
    return this;
  }
  finishFirst() {
    this.columns.get('done').push(this.columns.get('todo').shift());
  }
}

class SignupForm {
  values = { name: '' };
  touched = new Set();
  handleChange = (field, value) => {
    this.values = { ...this.values, [field]: value };
    this.touched.add(field);
  };
}

class Pager {
  constructor(total) {
    this.total = total;
    this.page = 1;
    this.next = this.next.bind(this);
  }
  next() {
    this.page = Math.min(this.total, this.page + 1);
  }
}

class Download extends EventEmitter {
  constructor(size) {
    super();
    this.size = size;
    this.received = 0;
    this.on('chunk', (length) => {
      this.received += length;
    });
  }
}

function createWallet(opening) {
  let balance = opening;
  return {
    deposit(amount) {
      balance += amount;
    },
    get balance() {
      return balance;
    },
  };
}

class Priority {
  static Low = new Priority('low');
  static High = new Priority('high');
  constructor(label) {
    this.label = label;
  }
}

class Ticket {
  priority = Priority.High;
  comments = [];
  get isUrgent() {
    return this.priority === Priority.High;
  }
}

class TextHistory {
  text = '';
  undoStack = [];
  type(letters) {
    const before = this.text;
    this.undoStack.push(() => {
      this.text = before;
    });
    this.text += letters;
    return this;
  }
  undo() {
    this.undoStack.pop()?.();
  }
}

class TokenBucket {
  #tokens;
  #capacity;
  #now;
  constructor({ capacity, now = Date.now }) {
    this.#capacity = capacity;
    this.#tokens = capacity;
    this.#now = now;
  }
  take() {
    return this.#tokens > 0 && this.#tokens-- > 0;
  }
  get status() {
    return `${this.#tokens} of ${this.#capacity} at ${this.#now()}`;
  }
}

class Playlist {
  head = null;
  tail = null;
  append(title) {
    const track = { title, previous: this.tail, next: null };
    if (this.tail) this.tail.next = track;
    else this.head = track;
    this.tail = track;
    return this;
  }
  *[Symbol.iterator]() {
    for (let track = this.head; track; track = track.next) yield track.title;
  }
}

class ValidationError extends Error {
  constructor(issues) {
    super(`${issues.length} issues`);
    this.name = 'ValidationError';
    this.issues = issues;
  }
}

class Inventory extends Map {
  receive(sku, quantity) {
    return this.set(sku, (this.get(sku) ?? 0) + quantity);
  }
}

const secrets = new WeakMap();

class ApiCredentials {
  constructor(key) {
    secrets.set(this, { key, rotations: 0 });
  }
  rotate() {
    secrets.get(this).rotations++;
  }
  get header() {
    const { key, rotations } = secrets.get(this);
    return `${key}-${rotations}`;
  }
}

class Report {
  constructor(rows) {
    this.rows = rows;
    this.cachedTotal = undefined;
  }
  get total() {
    this.cachedTotal ??= this.rows.reduce((sum, row) => sum + row.amount, 0);
    return this.cachedTotal;
  }
  add(amount) {
    this.rows.push({ amount });
    this.cachedTotal = undefined;
  }
}

class Turnstile {
  state = 'locked';
  coins = 0;
  transitions = {
    locked: { coin: () => this.unlock() },
    open: { coin: () => this.coins++ },
  };
  unlock() {
    this.coins++;
    this.state = 'open';
  }
  send(event) {
    this.transitions[this.state][event]?.();
  }
}

function trackChanges(record) {
  const dirty = new Set();
  const tracked = new Proxy(record, {
    set(target, key, value) {
      dirty.add(key);
      return Reflect.set(target, key, value);
    },
  });
  return { record: tracked, dirty };
}

class TileMap {
  constructor(width, height) {
    this.width = width;
    this.tiles = new Uint8Array(width * height);
    this.rows = Array.from({ length: height }, (_, y) =>
      this.tiles.subarray(y * width, (y + 1) * width),
    );
  }
}

class Folder {
  #parent;
  #children = [];
  constructor(name, parent = null) {
    this.name = name;
    this.#parent = parent;
    parent?.adopt(this);
  }
  adopt(child) {
    this.#children.push(child);
  }
  get path() {
    return `${this.#parent?.path ?? ''}/${this.name}`;
  }
  list() {
    return this.#children.map((child) => child.path);
  }
}

class PriceList {
  constructor(locale, currency) {
    this.prices = { tea: 2 };
    this.formatter = new Intl.NumberFormat(locale, { style: 'currency', currency });
  }
  label(item) {
    return this.formatter.format(this.prices[item]);
  }
}

export const application = {
  'an aggregate that records events': {
    build: () => new Subscription('s1', { price: 5 }, 2),
    read: (it) => [it.id, it.monthlyPrice, it.pendingEvents],
    change: (it) => it.addSeat(),
  },
  'a user with a value object': {
    build: () => ({ email: new EmailAddress('Ann@example.com'), roles: [] }),
    read: ({ email, roles }) => [String(email), roles.length],
    change: ({ roles }) => roles.push('admin'),
  },
  'an entity with a record of props': {
    build: () => new Reservation({ from: new Date(0), until: new Date(172_800_000) }),
    read: (it) => [it.nights, it.props.guests.length],
    change: (it) => it.addGuest('Ann'),
  },
  'a board with an index of its cards': {
    build: () => new KanbanBoard().add('a').add('b'),
    read: (it) =>
      it.columns.get('todo').map((card) => it.byId[card.id] === card && card.board === it),
    change: (it) => it.finishFirst(),
  },
  'a form with an arrow handler': {
    build: () => new SignupForm(),
    read: (it) => [it.values.name, it.touched.size],
    change: (it) => it.handleChange('name', `${it.values.name}a`),
  },
  'a pager with a bound method': {
    build: () => new Pager(9),
    read: (it) => it.page,
    change: ({ next }) => next(),
  },
  'an emitter that listens to itself': {
    build: () => new Download(100),
    read: (it) => it.received / it.size,
    change: (it) => it.emit('chunk', 10),
  },
  'a wallet from a factory function': {
    build: () => createWallet(5),
    read: (it) => it.balance,
    change: (it) => it.deposit(1),
  },
  'a ticket with an enum of instances': {
    build: () => new Ticket(),
    read: (it) => [it.isUrgent, it.comments.length],
    change: (it) => it.comments.push('a'),
  },
  'an undo stack of closures': {
    build: () => new TextHistory().type('a').type('b'),
    read: (it) => it.text,
    change: (it) => it.undo(),
  },
  'a rate limiter with options': {
    build: () => new TokenBucket({ capacity: 3, now: () => 0 }),
    read: (it) => it.status,
    change: (it) => it.take(),
  },
  'a doubly linked playlist': {
    build: () => new Playlist().append('a').append('b'),
    read: (it) => [...it],
    change: (it) => it.append('c'),
  },
  'an error with issues': {
    build: () => new ValidationError([{ path: 'name' }]),
    read: (it) => [it instanceof ValidationError, String(it), it.issues.length],
    change: (it) => it.issues.push({}),
  },
  'a subclass of Map': {
    build: () => new Inventory().receive('tea', 1),
    read: (it) => [...it],
    change: (it) => it.receive('tea', 1),
  },
  'credentials in a WeakMap': {
    build: () => new ApiCredentials('k'),
    read: (it) => it.header,
    change: (it) => it.rotate(),
  },
  'a report with a cached total': {
    build: () => new Report([{ amount: 1 }]),
    read: (it) => it.total,
    change: (it) => it.add(2),
  },
  'a state machine with a table of arrows': {
    build: () => new Turnstile(),
    read: (it) => [it.state, it.coins],
    change: (it) => it.send('coin'),
  },
  'a record whose changes a Proxy tracks': {
    build: () => trackChanges({ n: 1 }),
    read: ({ record, dirty }) => [record.n, [...dirty]],
    change: ({ record }) => record.n++,
  },
  'a tile map with views of its rows': {
    build: () => new TileMap(2, 2),
    read: (it) => [...it.tiles],
    change: (it) => it.rows[1][0]++,
  },
  'a tree with private parents': {
    build() {
      const root = new Folder('home');
      return { root, documents: new Folder('documents', root) };
    },
    read: ({ root, documents }) => [root.list(), documents.path],
    change({ root }) {
      root.name += '2';
    },
  },
  'a price list with a formatter': {
    build: () => new PriceList('en', 'EUR'),
    read: (it) => it.label('tea'),
    change: (it) => it.prices.tea++,
  },
  'settings with frozen defaults': {
    build: () => ({ defaults: Object.freeze({ retries: 3 }), hosts: new Set(['a']), match: /^a/ }),
    read: (it) => [it.defaults.retries, [...it.hosts].filter((host) => it.match.test(host))],
    change: (it) => it.hosts.add(`a${it.hosts.size}`),
  },
};

import fc from 'fast-check';
import { classRule, copyHook, createCloner } from 'protoclone';
import { assertCopy, objectGraph } from 'protoclone/testing';
import { describe, expect, it } from 'vitest';
import { copyPaths } from '../cases/paths.js';
import { library } from '../library.js';
import { runs } from '../runs.js';

class Item {
  #held = [];
  #count = 0;
  shown = [];
  cache = {};
  next = () => ++this.#count;

  hide(value) {
    this.#held.push(value);
  }

  get held() {
    return this.#held;
  }

  [copyHook](context) {
    const copy = context.copyInto(new this.constructor());
    copy.#held = context.clone(this.#held);
    copy.#count = this.#count;
    return copy;
  }
}

/** Has only public state of its own, and so inherits the hook. */
class TaggedItem extends Item {
  tags = new Set(['new']);
  again = () => this.next();
}

/** Has private state of its own, and so extends the hook. */
class LockedItem extends Item {
  #key;

  hide(value) {
    super.hide(this.#key);
    this.#key = value;
  }

  get held() {
    return [...super.held, this.#key];
  }

  [copyHook](context) {
    const copy = super[copyHook](context);
    copy.#key = context.clone(this.#key);
    return copy;
  }
}

/** Where an item, or the list at the root, keeps a value. */
const holders = {
  publicField: (item, value) => item.shown.push(value),
  privateField: (item, value) => item.hide(value),
  root: (_, value, root) => root.push(value),
};

/** What is kept there, given some other item and some data. */
const values = {
  item: (other) => other,
  handler: (other) => other.next,
  publicList: (other) => other.shown,
  inMap: (other) => new Map([[other, other.next]]),
  data: (_, data) => data,
};

const designs = fc.record({
  types: fc.array(fc.constantFrom(Item, TaggedItem, LockedItem), { minLength: 1, maxLength: 4 }),
  links: fc.array(
    fc.record({
      from: fc.nat(3),
      to: fc.nat(3),
      holder: fc.constantFrom(...Object.keys(holders)),
      value: fc.constantFrom(...Object.keys(values)),
    }),
    { maxLength: 10 },
  ),
  data: objectGraph({ kinds: ['object', 'array', 'map', 'date'], maxNodes: 4 }),
  cache: fc.constantFrom(undefined, 'share', 'omit'),
});

/** A list that ends in the items, so that a link to one of them may be met first. */
function build({ types, links, data }) {
  const items = types.map((Type) => new Type());
  const root = [];
  for (const { from, to, holder, value } of links) {
    const other = items[to % items.length];
    holders[holder](items[from % items.length], values[value](other, data), root);
    other.next();
  }
  for (const item of items) item.cache.isFilled = true;
  return [...root, items];
}

function handlersIn(root) {
  return [root, ...root.at(-1).flatMap((item) => [item.shown, item.held, [item.next]])]
    .flat()
    .flatMap((value) => (value instanceof Map ? [...value.values()] : [value]))
    .filter((value) => typeof value === 'function');
}

describe.each(copyPaths(library).filter(({ isText }) => !isText))('$name', ({ copy }) => {
  it('copies any mix of fields, handlers, cycles and subclasses by copyInto', () => {
    const property = fc.property(designs, (design) => {
      const options = { rules: [classRule(Item, { fields: { cache: design.cache } })] };
      const source = build(design);
      const made = copy(source, options);
      const ignores = design.cache === 'omit' ? [`[${source.length - 1}][*].cache`] : [];
      assertCopy(source, made, { cloner: createCloner(options), privateState: true, ignores });
      for (const { cache } of made.at(-1))
        expect(cache).toEqual(design.cache === 'omit' ? {} : { isFilled: true });

      // Each handler counts on its own side only, so both sides give the same numbers.
      const countsOf = (root) => handlersIn(root).map((handler) => handler());
      expect(countsOf(made)).toEqual(countsOf(source));
    });
    fc.assert(property, runs(60, 1 / 200));
  });
});

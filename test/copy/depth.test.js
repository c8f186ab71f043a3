import { classRule, clone, cloneData, copyHook, createCloner } from 'protoclone';
import { roundTrip } from 'protoclone/serialize';
import { expect, it } from 'vitest';
import { errorOf } from '../error-of.js';

function chain(depth, link) {
  let head = null;
  for (let count = 0; count < depth; count++) head = link(head);
  return head;
}

function depthOf(head, next) {
  let depth = 0;
  for (let link = head; link; link = next(link)) depth++;
  return depth;
}

const hot = (value) => {
  const make = createCloner().compile(value);
  return [make(), make(), make(), make(), make()].pop();
};

it.each([
  ['clone', clone],
  ['a template', hot],
  ['text', roundTrip],
])('%s copies a list a million deep', (_, copy) => {
  expect(depthOf(copy(chain(1_000_000, (next) => ({ next }))), (link) => link.next)).toBe(
    1_000_000,
  );
});

it.each([
  ['clone', clone],
  ['a template', hot],
  ['text', roundTrip],
])('%s copies deeply nested Maps, arrays and back references', (_, copy) => {
  const source = chain(30_000, (next) => {
    const link = { inner: new Map([[1, [next]]]), at: new Date(1) };
    if (next) next.previous = link;
    return link;
  });
  const result = copy(source);
  expect(depthOf(result, (link) => link.inner.get(1)[0])).toBe(30_000);
  expect(result.inner.get(1)[0].previous === result).toBe(true);
});

class Link {
  constructor(next) {
    this.next = next;
  }
  [copyHook](context) {
    return new Link(context.clone(this.next));
  }
}

it('copies a chain of 100,000 codecs', () => {
  const rule = classRule(Link, { encode: (link) => link.next, decode: (next) => new Link(next) });
  const copy = createCloner({ rules: [rule] }).clone(chain(100_000, (next) => new Link(next)));
  expect(depthOf(copy, (link) => link.next)).toBe(100_000);
});

it('copies a chain of 500 copy functions, and ends a longer one in LIMIT', () => {
  expect(depthOf(clone(chain(500, (next) => new Link(next))), (link) => link.next)).toBe(500);
  expect(errorOf(() => clone(chain(100_000, (next) => new Link(next)))).code).toBe('LIMIT');
});

const byGetters = (left) => ({
  get next() {
    return left > 0 ? byGetters(left - 1) : null;
  },
});
const byTraps = () =>
  new Proxy([0], { get: (list, key) => (key === '0' ? { inner: byTraps() } : list[key]) });

it.each([
  ['clone', clone],
  ['cloneData', cloneData],
  ['a template', hot],
  ['text', roundTrip],
])('%s ends a chain of over 100,000 getters or traps in LIMIT', (_, copy) => {
  for (const source of [byGetters(100_001), byTraps()]) {
    expect(errorOf(() => copy(source))).toMatchObject({
      code: 'LIMIT',
      message: expect.stringContaining('getters'),
    });
  }
});

it('copies a chain of 100,000 getters, and a longer one under a raised maxNodes', () => {
  expect(depthOf(clone(byGetters(100_000)), (link) => link.next)).toBe(100_001);
  const copy = createCloner({ maxNodes: 5_000_001 }).clone(byGetters(100_500));
  expect(depthOf(copy, (link) => link.next)).toBe(100_501);
});

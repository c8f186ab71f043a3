import { classRule, clone, copyHook, createCloner } from 'protoclone';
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

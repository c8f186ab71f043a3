// run.mjs compiles this once for each source of `expect`, with that import put before it.
import * as fc from 'fast-check';
import { assertCopyable, checkCloneLaws, matchers, objectGraph } from 'protoclone/testing';

const order = { id: 1, lines: ['anvil'] };

expect.extend(matchers);
expect({ ...order }).not.toBeCopyOf(order);
expect({}).toBeCopyOf(order, { privateState: true, observe: ({ lines }) => lines.length });
expect(Promise.resolve({})).resolves.toBeCopyOf(order, { differs: ['id'], ignores: ['lines'] });
// @ts-expect-error: it needs the source
expect({}).toBeCopyOf();
// @ts-expect-error: an order has no total
expect({}).toBeCopyOf(order, { observe: ({ total }) => total });

assertCopyable(() => order, { observe: ({ id }) => id.toFixed() });
checkCloneLaws((list) => list.map((n) => n.toFixed()), { arbitrary: fc.array(fc.nat()) });
// @ts-expect-error: the arbitrary gives numbers
checkCloneLaws((text: string) => text, { arbitrary: fc.nat() });
fc.tuple(objectGraph({ leaves: fc.string() }), fc.nat());

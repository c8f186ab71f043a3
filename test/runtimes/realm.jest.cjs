const { expect, it } = require('@jest/globals');

const library = {
  ...require('../../dist/index.cjs'),
  ...require('../../dist/serialize.cjs'),
  ...require('../../dist/testing.cjs'),
};

expect.extend(library.matchers);

it("copies values from outside Jest's realm", () => {
  const source = {
    stats: structuredClone({ at: new Date(1), seen: new Map([[1, [2]]]) }),
    bytes: Buffer.from('a'),
  };
  expect(source.stats).not.toBeInstanceOf(Object);
  expect(library.clone(source)).toBeCopyOf(source);
  expect(library.roundTrip(source).stats.seen.get(1)).toEqual([2]);
  expect(library.deserialize(structuredClone(library.serialize([1n])))).toEqual([1n]);
  expect(
    library
      .createRegistry()
      .register('it', { a: { b: 1 } })
      .create('it', structuredClone({ a: { c: 2 } })),
  ).toEqual({ a: { b: 1, c: 2 } });
});

it('keeps the five laws on random graphs', () => {
  library.checkCloneLaws(library.clone, { seed: 1 });
});

it('offers toBeCopyOf, with not', () => {
  const source = { list: [] };
  expect({ ...source }).not.toBeCopyOf(source);
  expect(() => expect({ ...source }).toBeCopyOf(source)).toThrow('independent at list');
});

import fc from 'fast-check';
import { clone } from 'protoclone';
import { checkCloneLaws, objectGraph } from 'protoclone/testing';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { libraries } from '../../bench/libraries.mjs';
import { errorOf } from '../error-of.js';
import { runs, seed } from '../runs.js';
import { brokenCloners } from './broken-cloners.js';

function failureOf(copy, options) {
  try {
    checkCloneLaws(copy, { seed, ...options });
  } catch (error) {
    return error.message;
  }
  return 'passed';
}

const objectsIn = (message) => message.split('Smallest graph:')[1].match(/#\d+ \w/g).length;

describe.each(Object.entries(brokenCloners))('the law "%s"', (law, cloners) => {
  it.each(Object.entries(cloners))('catches a cloner that %s', (_, copy) => {
    expect(failureOf(copy)).toMatch(`The copy breaks the law "${law}"`);
  });
});

it.each(Object.entries(libraries))('catches %s', (_, copy) => {
  expect(failureOf(copy)).toMatch('The copy breaks the law');
});

it('shrinks lost sharing to three objects or fewer', () => {
  const copy = brokenCloners.sharing['splits an object that is held twice'];
  for (let offset = 0; offset < 25; offset++) {
    expect(objectsIn(failureOf(copy, { seed: seed + offset }))).toBeLessThanOrEqual(3);
  }
});

it('prints the law, the path, the graph with its sharing, and a seed that replays it', () => {
  const arbitrary = fc.constant(null).map(() => Array(2).fill({ id: 1 }));
  expect(failureOf(libraries['JSON round trip'], { arbitrary, seed: 7 })).toMatchInlineSnapshot(`
    "The copy breaks the law "sharing":
      sharing at [1]: one object with [0] in the source, but two in the copy
    Smallest graph: #1 Array { <length>: 2, 0: #2 Object { id: 1 }, 1: #2 }
    Replay it with { seed: 7 }."
  `);
  const unseeded = failureOf(structuredClone, { seed: undefined });
  const replayed = Number(/seed: (-?\d+)/.exec(unseeded)[1]);
  expect(failureOf(structuredClone, { seed: replayed })).toBe(unseeded);
});

describe('objectGraph', () => {
  it('works on a host that has no Headers', () => {
    vi.stubGlobal('Headers', undefined);
    onTestFinished(() => vi.unstubAllGlobals());
    expect(failureOf(clone, { arbitrary: objectGraph({ classes: [class {}] }) })).toBe('passed');
  });

  it('builds the instances of a subclass on its real base', () => {
    const bases = [Map, Float32Array, DataView, ArrayBuffer, URL, URLSearchParams, Headers];
    const classes = bases.map((Base) => class extends Base {});
    expect(failureOf(clone, { arbitrary: objectGraph({ kinds: [], classes }) })).toBe('passed');
  });

  it('makes graphs in which every object holds another', () => {
    const arbitrary = objectGraph({
      kinds: ['arrayBuffer', 'dataView', 'extraProperty'],
      maxNodes: 4,
    });
    expect(failureOf(clone, { arbitrary, numRuns: 2000 })).toBe('passed');
  });

  it('narrows to what a JSON-only cloner promises', () => {
    const arbitrary = objectGraph({ kinds: ['object', 'array'], sharing: false });
    expect(failureOf(libraries['JSON round trip'], { arbitrary })).toBe('passed');
  });

  it("makes instances of the user's classes without their constructors, with the given leaves", () => {
    class Needy {
      constructor(options) {
        this.id = options.id;
      }
    }
    const graphs = fc.sample(
      objectGraph({ kinds: [], classes: [Needy], leaves: fc.constant('leaf'), maxNodes: 3 }),
      { seed },
    );
    const found = new Set(graphs);
    for (const graph of found)
      for (const value of graph instanceof Needy ? Object.values(graph) : []) found.add(value);
    expect([...found].filter((value) => !(value instanceof Needy))).toEqual(['leaf']);
    expect(found.size).toBeLessThanOrEqual(3 * graphs.length + 1);
  });

  it.each([
    () => objectGraph({ kinds: ['thing'] }),
    () => objectGraph({ kinds: ['frozen'] }),
    () => objectGraph({ classes: [1] }),
    () => checkCloneLaws(undefined),
    () => checkCloneLaws(clone, { numRuns: 0 }),
    () => checkCloneLaws(clone, { arbitrary: [] }),
  ])('refuses %s', (action) => {
    expect(errorOf(action).code).toBe('INVALID_ARGUMENT');
  });
});

it('lets fast-check write its report, whatever the graph', () => {
  expect(() =>
    fc.assert(
      fc.property(objectGraph(), () => false),
      { seed: 262, verbose: 1 },
    ),
  ).toThrow(/seed: 262/);
  fc.assert(
    fc.property(objectGraph(), (graph) => fc.stringify([graph]).length > 0),
    runs(5000, 1 / 2),
  );
});

describe('a run', () => {
  const rare = { arbitrary: fc.noBias(fc.nat(4000)).map((n) => ({ n })), seed: 3 };
  const losesOneValue = ({ n }) => ({ n: n === 1234 ? 0 : n });

  it('prints a replay that fails again, however many runs it took', () => {
    expect(failureOf(losesOneValue, rare)).toBe('passed');
    const failure = failureOf(losesOneValue, { ...rare, numRuns: 20_000 });
    const replay = new Function(`return ${/Replay it with (.*)\.$/.exec(failure)[1]}`)();
    expect(failureOf(losesOneValue, { arbitrary: rare.arbitrary, ...replay })).toBe(failure);
  });

  it.each([7, -1, 2 ** 40, 0.5])("tries the values that fast-check's seed %d gives", (seed) => {
    const tried = new Set();
    const arbitrary = fc.array(fc.integer()).map(String);
    checkCloneLaws((text) => tried.add(text) && text, { arbitrary, seed, numRuns: 120 });
    expect(tried).toEqual(new Set(fc.sample(arbitrary, { seed, numRuns: 120 })));
  });

  it.each([
    { asyncBeforeEach: async () => {} },
    { asyncReporter: async () => {} },
    { interruptAfterTimeLimit: 0, markInterruptAsFailure: true },
    { skipAllAfterTimeLimit: 0 },
  ])('is the same under the global setting %o', (settings) => {
    const failure = failureOf(structuredClone);
    fc.configureGlobal(settings);
    onTestFinished(fc.resetConfigureGlobal);
    expect([failureOf(clone), failureOf(structuredClone)]).toEqual(['passed', failure]);
  });

  it('takes the global seed, and runs the global synchronous hooks', () => {
    const calls = [];
    const [beforeEach, afterEach] = ['before', 'after'].map((name) => () => void calls.push(name));
    fc.configureGlobal({ seed: 99, beforeEach, afterEach });
    onTestFinished(fc.resetConfigureGlobal);
    const options = { seed: undefined, arbitrary: fc.constant(1) };
    expect(failureOf(() => 2, options)).toContain('{ seed: 99 }');
    expect(calls).toEqual(['before', 'after']);
  });
});

import { Bench } from 'tinybench';

const ROUNDS = 7;
const ROUND_MS = 50;
const BATCH_MS = 1;

/** Results are stored here, so that V8 cannot drop the work. */
export const alive = { result: undefined };

/** A loop of its own for each action: a shared one would see many callees and inline none. */
function loopOver(action) {
  const body = `for (let i = 0; i < count; i++) alive.result = action(i); // ${Math.random()}`;
  return new Function('action', 'alive', `return (count) => { ${body}\n};`)(action, alive);
}

/** Warms an action up, and finds how many calls take long enough to be timed well. */
function calibrate(loop, warmUpMs) {
  let count = 1;
  let calls = 0;
  for (const start = performance.now(); performance.now() - start < warmUpMs || calls < 6; ) {
    const before = performance.now();
    loop(count);
    calls += count;
    if (performance.now() - before < BATCH_MS) count *= 2;
  }
  return count;
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/**
 * Nanoseconds per call of each action: the median of several rounds, in which the actions take
 * turns so that noise falls on all alike. A round's figure is its mean, so it includes collection.
 */
export function measure(actions, warmUpMs = 200) {
  const loops = Object.entries(actions).map(([name, action]) => {
    const loop = loopOver(action);
    return { name, loop, count: calibrate(loop, warmUpMs), rounds: [] };
  });
  for (let round = 0; round < ROUNDS; round++) {
    const bench = new Bench({ time: ROUND_MS, iterations: 3, warmup: false, throws: true });
    // Shuffled, as an action pays for collecting what the one before it left.
    const order = loops.toSorted(() => Math.random() - 0.5);
    for (const { name, loop, count } of order) bench.add(name, () => loop(count), { async: false });
    for (const [index, task] of bench.runSync().entries()) {
      order[index].rounds.push((task.result.latency.mean * 1e6) / order[index].count);
    }
  }
  return Object.fromEntries(loops.map(({ name, rounds }) => [name, median(rounds)]));
}

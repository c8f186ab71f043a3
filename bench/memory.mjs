import { setTimeout } from 'node:timers/promises';
import { GCProfiler } from 'node:v8';
import { classRule, clone, createCloner, createRegistry } from 'protoclone';
import { parse, stringify } from 'protoclone/serialize';
import { alive, median } from './measure.mjs';
import { records } from './workloads.mjs';

function heap() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

function bytesEach(make, count) {
  for (let made = 0; made < count; made++) alive.result = make();
  alive.result = new Array(count).fill(null);
  const before = heap();
  for (let made = 0; made < count; made++) alive.result[made] = make();
  return (heap() - before) / count;
}

/** What one call of a warm action allocates, whether or not it keeps it. */
export function bytesAllocated(action, count = 200_000) {
  const before = heap();
  const profiler = new GCProfiler();
  profiler.start();
  for (let call = 0; call < count; call++) alive.result = action(call);
  const after = process.memoryUsage().heapUsed;
  const used = ({ heapStatistics }) => heapStatistics.usedHeapSize;
  const collected = profiler
    .stop()
    .statistics.reduce((sum, run) => sum + used(run.beforeGC) - used(run.afterGC), 0);
  return Math.max(0, after - before + collected) / count;
}

/** The heap that one copy keeps, from each builder and by hand. */
export function copySize({ make, isSmall }) {
  const count = isSmall ? 20_000 : 120;
  const registered = (codegen) =>
    createRegistry({ cloner: createCloner({ codegen }) })
      .register('it', make())
      .provider('it');
  const source = make();
  return {
    byHand: bytesEach(make, count),
    create: bytesEach(registered(true), count),
    portable: bytesEach(registered(false), count),
    clone: bytesEach(() => clone(source), count),
  };
}

/** Makes and drops many classes and hot registries, and counts those that stay. */
export async function leftOver() {
  const count = 2000;
  const useAndDrop = (index) => {
    const Type = class {};
    const template = { [`key${index}`]: new Type() };
    const registry = createRegistry({ cloner: createCloner({ rules: [classRule(Type)] }) });
    registry.register('it', template).createMany('it', 120);
    createRegistry().register('it', clone(template)).createMany('it', 120);
    return [new WeakRef(Type), new WeakRef(registry)];
  };
  const round = async (number) => {
    const dropped = Array.from({ length: count }, (_, index) => useAndDrop(number * count + index));
    // A WeakRef holds its target until the next turn, and V8 ages compiled code over several collections.
    for (let turn = 0; turn < 8; turn++) {
      heap();
      await setTimeout(1);
    }
    return dropped.flat().filter((reference) => reference.deref()).length;
  };
  await round(0);
  const before = heap();
  const stayed = await round(1);
  return { count, stayed, bytesEach: (heap() - before) / count };
}

const operations = {
  clone: (source) => () => clone(source),
  register: (source) => () => createRegistry().register('it', source),
  create: (source) => createRegistry().register('it', source).provider('it'),
  stringify: (source) => () => stringify(source),
  parse(source) {
    const text = stringify(source);
    return () => parse(text);
  },
};

export const operationNames = Object.keys(operations);

/** The time and the peak heap of one operation on a list of records. */
export function cost(operation, count) {
  const action = operations[operation](records(count));
  const runs = Array.from({ length: 7 }, () => {
    alive.result = undefined;
    const before = heap();
    const profiler = new GCProfiler();
    profiler.start();
    const start = performance.now();
    alive.result = action();
    const time = performance.now() - start;
    const peaks = profiler
      .stop()
      .statistics.map(({ beforeGC }) => beforeGC.heapStatistics.usedHeapSize);
    return { time, bytes: Math.max(process.memoryUsage().heapUsed, ...peaks) - before };
  }).slice(4);
  return {
    time: median(runs.map(({ time }) => time)),
    bytes: median(runs.map(({ bytes }) => bytes)),
  };
}

// Each section of the benchmark: it runs its jobs and returns Markdown.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { limits, TIME_CAP_MS } from './limits.mjs';
import { table } from './markdown.mjs';
import { geometricMean } from './measure.mjs';
import { operationNames } from './memory.mjs';
import { nameOperations } from './names.mjs';
import { copyPeers } from './peers.mjs';
import { frameLoopSize, pooledObjects, wayNames } from './pools.mjs';
import { registryCalls, templateCounts } from './registry.mjs';
import { templatesByHand } from './templates.mjs';
import { workloads } from './workloads.mjs';

function job(call, flags = [], timeout = undefined) {
  const script = fileURLToPath(new URL('./job.mjs', import.meta.url));
  const options = { encoding: 'utf8', timeout, stdio: ['ignore', 'pipe', 'inherit'] };
  return JSON.parse(
    execFileSync(
      process.execPath,
      ['--expose-gc', ...flags, script, JSON.stringify(call)],
      options,
    ),
  );
}

function onWorkloads(name, files, isWanted = () => true, ...more) {
  return workloads(files).flatMap((workload, index) => {
    if (!isWanted(workload)) return [];
    console.error(`${name}: ${workload.name}`);
    return { ...workload, ...job([name, files, index, ...more]) };
  });
}

const digits = (value) => Number(value.toPrecision(3)).toLocaleString('en-US');
const ratio = (value) => (value ? `${value.toFixed(value < 2 ? 2 : 1)}×` : '–');
const megabytes = (bytes) => `${digits(bytes / 2 ** 20)} MiB`;
const size = (bytes) =>
  bytes < 2 ** 14
    ? `${Math.round(bytes).toLocaleString('en-US')} bytes`
    : `${digits(bytes / 2 ** 10)} KiB`;
const meanOf = (rows, pick) => geometricMean(rows.map(pick).filter(Boolean));

function duration(nanoseconds) {
  const step = Math.max(0, Math.min(3, Math.floor(Math.log10(nanoseconds) / 3)));
  return `${digits(nanoseconds / 1000 ** step)} ${['ns', 'µs', 'ms', 's'][step]}`;
}

export function measureCopies(files) {
  return onWorkloads('copySpeed', files).map((row) => {
    const { times, fastest, fastestSharing } = row;
    return {
      ...row,
      create: times[fastest] / times.create,
      portable: times[fastest] / times['codegen: false'],
      clone: Math.min(times.lodash ?? Infinity, times.structuredClone ?? Infinity) / times.clone,
      enumerable: times[fastestSharing] / times.enumerable,
      cloneData: times[fastestSharing] / times.cloneData,
      cloneDataToKlona: times.klona / times.cloneData,
      handTime: times.create / times['by hand'],
    };
  });
}

/** A table of ratios by workload, with their geometric means. A column of names has none. */
function ratioTable(rows, columns) {
  const cell = (value) => (typeof value === 'string' ? value : ratio(value));
  const mean = (key) =>
    typeof rows[0][key] === 'string' ? '' : `**${ratio(meanOf(rows, (row) => row[key]))}**`;
  const keys = Object.values(columns);
  return table([
    ['workload', ...Object.keys(columns)],
    ...rows.map((row) => [row.name, ...keys.map((key) => cell(row[key]))]),
    ['**geometric mean**', ...keys.map(mean)],
  ]);
}

export function copies(rows) {
  const templates = ratioTable(rows, {
    'fastest correct peer': 'fastest',
    '`create`': 'create',
    '`codegen: false`': 'portable',
    "`create`'s time over a hand-written factory's": 'handTime',
  });
  const oneOff = ratioTable(rows, {
    '`clone`, to the faster of lodash and structuredClone': 'clone',
    'fastest peer that keeps sharing': 'fastestSharing',
    "`properties: 'enumerable'`, to it": 'enumerable',
    '`cloneData`, to it': 'cloneData',
    '`cloneData`, to klona': 'cloneDataToKlona',
  });
  const all = table([
    ['', ...rows.map(({ name }) => name)],
    ...[
      'create',
      'codegen: false',
      'clone',
      'enumerable',
      'cloneData',
      'by hand',
      ...Object.keys(copyPeers),
    ].map((name) => [
      name,
      ...rows.map(({ times, wrong }) =>
        wrong.includes(name) ? 'wrong' : times[name] ? duration(times[name]) : '–',
      ),
    ]),
  ]);
  const calls = ['create', 'codegen: false', 'clone', 'cloneData'];
  const allocations = table([
    ['workload', ...calls.map((call) => `\`${call}\``)],
    ...rows.map(({ name, allocated }) => [name, ...calls.map((call) => size(allocated[call]))]),
  ]);
  const registering = table([
    ['workload', '`register`', 'copies until it has paid for itself'],
    ...rows.map(({ name, register, breakEven }) => [
      name,
      duration(register),
      breakEven ? digits(breakEven) : 'not within 2 s',
    ]),
  ]);
  return `## Copies of a template\n\nTimes as fast as the peer.\n\n${templates}\n\n## One-off copies\n\nTimes as fast as the peer.\n\n${oneOff}\n\n## Time for one copy\n\n${all}\n\n## Memory allocated for one copy\n\n${allocations}\n\n## Registering\n\n${registering}`;
}

export function measureRegistry() {
  return Object.entries(registryCalls).flatMap(([name, [against]]) => {
    console.error(name);
    return templateCounts.map((count) => ({
      name,
      against,
      count,
      ...job(['registrySpeed', name, count]),
    }));
  });
}

const timings = ({ ours, theirs, allocated }) => [
  duration(ours),
  size(allocated),
  duration(theirs),
  ratio(theirs / ours),
];
const timingHeading = ['time', 'allocates', 'its time', 'times as fast'];

export function registry(rows) {
  return `## Overrides and relations\n\n${table([
    ['call', 'templates', 'against', ...timingHeading],
    ...rows.map((row) => [row.name, row.count, row.against, ...timings(row)]),
  ])}`;
}

export function measureTemplates() {
  return Object.keys(templatesByHand).map((name) => ({ name, ...job(['templateSpeed', name]) }));
}

export function templates(rows) {
  return `## Collections and copy functions\n\nA bare \`create\`, against a hand-written copy.\n\n${table(
    [['template', ...timingHeading], ...rows.map((row) => [row.name, ...timings(row)])],
  )}`;
}

export function pools() {
  const cycles = table([
    ['object', ...wayNames],
    ...Object.keys(pooledObjects).map((name) => {
      const times = job(['poolCycle', name]);
      return [name, ...wayNames.map((way) => duration(times[way]))];
    }),
  ]);
  const loops = table([
    ['bullets come from', 'time for a frame', 'each allocates', 'collections', 'longest pause'],
    ...wayNames.map((way) => {
      const { frame, allocated, pauses, longest } = job(['frameLoop', way]);
      return [
        way,
        duration(frame * 1e6),
        size(allocated),
        pauses,
        longest ? duration(longest * 1e6) : '–',
      ];
    }),
  ]);
  const { frames, perFrame, lifetime } = frameLoopSize;
  return `## Pools\n\nThe time to take an object, change it and give it back.\n\n${cycles}\n\nA loop of ${digits(frames)} frames, each of which spawns ${perFrame} bullets that live for ${lifetime} frames.\n\n${loops}`;
}

export function baseline(files, checkout) {
  const columns = {
    '`create`': 'create',
    '`codegen: false`': 'portable',
    '`clone`': 'clone',
    '`cloneData`': 'cloneData',
    '`register`': 'register',
  };
  const rows = onWorkloads('besideBuild', files, () => true, checkout);
  return `## Times as fast as the other build\n\n${ratioTable(rows, columns)}`;
}

export function measureText(files) {
  return onWorkloads('textSpeed', files).map((row) => {
    const { protoclone, ...peers } = row.times;
    return {
      ...row,
      speed: Object.keys(peers).length > 0 && Math.min(...Object.values(peers)) / protoclone,
    };
  });
}

export function text(rows) {
  const formats = ['protoclone', 'superjson', 'devalue'];
  return `## A round trip through text\n\n${table([
    ['workload', ...formats, 'as fast as the faster peer', "size over superjson's", 'allocates'],
    ...rows.map((row) => [
      row.name,
      ...formats.map((name) => (row.times[name] ? duration(row.times[name]) : 'wrong')),
      ratio(row.speed),
      ratio(row.isPlain && row.size),
      size(row.allocated.protoclone),
    ]),
    [
      '**geometric mean**',
      '',
      '',
      '',
      `**${ratio(meanOf(rows, (row) => row.speed))}**`,
      `**${ratio(meanOf(rows, (row) => row.isPlain && row.size))}**`,
      '',
    ],
  ])}`;
}

export function memory(files) {
  const sizes = table([
    ['workload', 'by hand', '`create`', '`codegen: false`', '`clone`'],
    ...onWorkloads('copySize', files, ({ byHand }) => byHand).map(
      ({ name, byHand, create, portable, clone }) => [
        name,
        `${digits(byHand)} bytes`,
        ...[create, portable, clone].map((bytes) => ratio(bytes / byHand)),
      ],
    ),
  ]);
  const { count, stayed, bytesEach } = job(['leftOver']);
  return `## Heap kept by one copy\n\n${sizes}\n\nOf ${digits(count)} dropped classes and as many hot registries, ${stayed} stayed in memory.\nThe heap changed by ${Math.round(bytesEach)} bytes for each.`;
}

export function growth() {
  return `## Ten times the input\n\n${table([
    ['operation', '30,000 records', '300,000 records', 'time', 'peak heap'],
    ...operationNames.map((name) => {
      const [small, large] = [30_000, 300_000].map((count) => job(['cost', name, count]));
      const both = [small, large].map(
        ({ time, bytes }) => `${duration(time * 1e6)}, ${megabytes(bytes)}`,
      );
      return [
        `\`${name}\``,
        ...both,
        ratio(large.time / small.time),
        ratio(large.bytes / small.bytes),
      ];
    }),
  ])}`;
}

export function names() {
  return `## Ten times the names\n\nEvery second name is a variant.\n\n${table([
    ['operation', '1,000 names', '10,000 names', 'time'],
    ...Object.keys(nameOperations).map((name) => {
      const [few, many] = [1000, 10_000].map((count) => job(['timeForNames', name, count]));
      return [name, duration(few * 1e6), duration(many * 1e6), ratio(many / few)];
    }),
  ])}`;
}

export function atTheLimits() {
  const rows = Object.entries(limits).map(([name, [heapCap]]) => {
    console.error(name);
    const flags = [`--max-old-space-size=${heapCap}`];
    const { outcome, time, bytes } = job(['tryLimit', name], flags, TIME_CAP_MS);
    return [name, outcome, `${heapCap} MiB`, duration(time * 1e6), megabytes(bytes)];
  });
  const heading = ['what', 'outcome', 'heap cap', 'time', 'peak memory, with the input'];
  return `## At the limits\n\nEach under a cap of ${TIME_CAP_MS / 1000} s.\n\n${table([heading, ...rows])}`;
}

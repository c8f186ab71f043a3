import { classRule, clone, cloneData, createCloner, createRegistry } from 'protoclone';
import { createSerializer } from 'protoclone/serialize';
import { compareCopy } from 'protoclone/testing';
import { classes } from './domain.mjs';
import { alive, measure, median } from './measure.mjs';
import { bytesAllocated } from './memory.mjs';
import { copyPeers, keepsSharing, textPeers } from './peers.mjs';

const WARM_UP_COPIES = 1500;

function isCorrect(source, copy) {
  try {
    return compareCopy(source, copy()).length === 0;
  } catch {
    return false;
  }
}

/** Times the actions that copy every source correctly. The others are listed as wrong. */
function race(sources, ours, peers) {
  const passes = (action) =>
    sources.every((source, index) => isCorrect(source, () => action(index)));
  const wrong = Object.keys(peers).filter((name) => !passes(peers[name]));
  const correct = Object.entries(peers).filter(([name]) => !wrong.includes(name));
  // In a set, each template gets only its share of the calls that make V8 optimise it.
  const warmUpMs = sources.length > 1 ? 1500 : 400;
  const times = measure({ ...ours, ...Object.fromEntries(correct) }, warmUpMs);
  // Checked last, when the templates are hot.
  const failed = Object.keys(ours).find((name) => !passes(ours[name]));
  if (failed) throw new Error(`${failed} made a wrong copy`);
  const allocatedBy = ([name, action]) => [
    name,
    bytesAllocated(action, Math.ceil(1e8 / times[name])),
  ];
  return { times, wrong, allocated: Object.fromEntries(Object.entries(ours).map(allocatedBy)) };
}

function prepare({ make, isSet }) {
  const sources = isSet ? make() : [make()];
  const [only] = sources;
  const onEach = (copy) =>
    isSet ? (index) => copy(sources[index % sources.length]) : () => copy(only);
  return { sources, onEach };
}

/**
 * The number of copies from which a new template stays ahead of a peer, counting `register`, its
 * slower first copies and the pause for generating code. `Infinity` if it is not ahead at the end.
 */
function breakEven(source, peerNanoseconds) {
  const start = performance.now();
  const registry = createRegistry().register('template', source);
  let made = 0;
  let aheadFrom = Infinity;
  for (let elapsed = 0; elapsed < 2000 && made < 200_000; ) {
    for (const next = made * 1.2 + 1; made < next; made++)
      alive.result = registry.create('template');
    elapsed = performance.now() - start;
    aheadFrom = elapsed * 1e6 < made * peerNanoseconds ? Math.min(aheadFrom, made) : Infinity;
  }
  return aheadFrom;
}

export function copySpeed(workload) {
  const { sources, onEach } = prepare(workload);
  const names = sources.map((_, index) => `template ${index}`);
  const registered = (options) => {
    const registry = createRegistry({ cloner: createCloner(options) });
    for (const [index, source] of sources.entries()) registry.register(names[index], source);
    return registry;
  };
  const [fast, portable] = [registered({}), registered({ codegen: false })];
  const ours = workload.isSet
    ? {
        create: (index) => fast.create(names[index % names.length]),
        'codegen: false': (index) => portable.create(names[index % names.length]),
      }
    : {
        create: () => fast.create('template 0'),
        'codegen: false': () => portable.create('template 0'),
      };
  ours.clone = onEach(clone);
  ours.enumerable = onEach(createCloner({ properties: 'enumerable' }).clone);
  ours.cloneData = onEach(cloneData);
  if (workload.byHand) ours['by hand'] = () => workload.make();
  const peers = Object.fromEntries(
    Object.entries(copyPeers).map(([name, copy]) => [name, onEach(copy)]),
  );
  // V8 optimises each of a template's generated functions on its own, after some hundreds of copies.
  for (let call = 0; call < WARM_UP_COPIES * sources.length; call++)
    alive.result = ours.create(call);
  const { times, wrong, allocated } = race(sources, ours, peers);
  const { register } = measure({
    register: onEach((source) => createRegistry().register('template', source)),
  });
  const ranked = Object.keys(peers)
    .filter((name) => name in times)
    .sort((a, b) => times[a] - times[b]);
  return {
    times,
    wrong,
    allocated,
    register,
    breakEven: median([1, 2, 3].map(() => breakEven(sources[0], times[ranked[0]]))),
    fastest: ranked[0],
    fastestSharing: ranked.find((name) => keepsSharing(copyPeers[name])),
  };
}

export function textSpeed(workload) {
  const { sources, onEach } = prepare(workload);
  const cloner = createCloner({
    rules: classes.map((type) => classRule(type, { name: type.name })),
  });
  const formats = {
    protoclone: createSerializer({ cloner }),
    ...Object.fromEntries(
      Object.entries(textPeers).map(([name, make]) => [name, make(workload.isPlain)]),
    ),
  };
  const { protoclone, ...peers } = Object.fromEntries(
    Object.entries(formats).map(([name, { stringify, parse }]) => [
      name,
      onEach((value) => parse(stringify(value))),
    ]),
  );
  const size = (name) =>
    sources.reduce((sum, source) => sum + Buffer.byteLength(formats[name].stringify(source)), 0);
  return { ...race(sources, { protoclone }, peers), size: size('protoclone') / size('superjson') };
}

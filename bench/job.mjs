// One measurement in a process of its own, so that none inherits another's call sites or heap.
import { besideBuild } from './baseline.mjs';
import { tryLimit } from './limits.mjs';
import { copySize, cost, leftOver } from './memory.mjs';
import { timeForNames } from './names.mjs';
import { frameLoop, poolCycle } from './pools.mjs';
import { registrySpeed } from './registry.mjs';
import { copySpeed, textSpeed } from './speed.mjs';
import { templateSpeed } from './templates.mjs';
import { workloads } from './workloads.mjs';

const onWorkload =
  (measure) =>
  (files, index, ...more) =>
    measure(workloads(files)[index], ...more);

const jobs = {
  copySpeed: onWorkload(copySpeed),
  textSpeed: onWorkload(textSpeed),
  copySize: onWorkload(copySize),
  besideBuild: onWorkload(besideBuild),
  templateSpeed,
  poolCycle,
  frameLoop,
  timeForNames,
  registrySpeed,
  leftOver,
  cost,
  tryLimit,
};

const [name, ...parameters] = JSON.parse(process.argv[2]);
console.log(JSON.stringify(await jobs[name](...parameters)));

// One measurement in a process of its own, so that none inherits another's call sites or heap.
import { registerCost } from './baseline.mjs';
import { everydaySpeed } from './everyday.mjs';
import { tryLimit } from './limits.mjs';
import { copySize, cost, leftOver } from './memory.mjs';
import { registrySpeed } from './registry.mjs';
import { copySpeed, textSpeed } from './speed.mjs';
import { workloads } from './workloads.mjs';

const onWorkload =
  (measure) =>
  (files, index, ...more) =>
    measure(workloads(files)[index], ...more);

const jobs = {
  copySpeed: onWorkload(copySpeed),
  textSpeed: onWorkload(textSpeed),
  copySize: onWorkload(copySize),
  registerCost: onWorkload(registerCost),
  everydaySpeed,
  registrySpeed,
  leftOver,
  cost,
  tryLimit,
};

const [name, ...parameters] = JSON.parse(process.argv[2]);
console.log(JSON.stringify(await jobs[name](...parameters)));

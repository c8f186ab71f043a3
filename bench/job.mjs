// One measurement in a process of its own, so that none inherits another's call sites or heap.
import { tryLimit } from './limits.mjs';
import { copySize, cost, leftOver } from './memory.mjs';
import { registrySpeed } from './registry.mjs';
import { copySpeed, textSpeed } from './speed.mjs';
import { workloads } from './workloads.mjs';

const onWorkload = (measure) => (files, index) => measure(workloads(files)[index]);

const jobs = {
  copySpeed: onWorkload(copySpeed),
  textSpeed: onWorkload(textSpeed),
  copySize: onWorkload(copySize),
  registrySpeed,
  leftOver,
  cost,
  tryLimit,
};

const [name, ...parameters] = JSON.parse(process.argv[2]);
console.log(JSON.stringify(await jobs[name](...parameters)));

// Runs outside Vitest, and so on the build that `npm ci` makes.
import { parentPort, workerData } from 'node:worker_threads';
import { classRule, createCloner } from 'protoclone';
import { createSerializer } from 'protoclone/serialize';
import { classes } from '../../bench/domain.mjs';

const rules = classes.map((type) => classRule(type, { name: type.name }));
const { load, stringify } = createSerializer({ cloner: createCloner({ rules }) });
const reminder = load(workerData).create('reminder');
parentPort.postMessage({ text: stringify(reminder), total: reminder.invoices[0].orders[0].total });

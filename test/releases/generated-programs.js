// Compares today's build in dist/ with each release, on generated programs.
//
//   node test/releases/generated-programs.js [--release 2] [--runs 100] [--seed 1] [registries ...]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import fc from 'fast-check';
import { seed } from '../runs.js';
import { chosenReleases, importBuild, importRelease, root } from './checkout.js';
import { programs } from './choices.js';
import { compare, shrink, sourceOf } from './compare.js';
import { changedKeyOrders, changedResults } from './exceptions.js';
import { faultInReason } from './judge.js';
import { classProgram } from './programs/classes.js';
import { configProgram } from './programs/configs.js';
import { graphProgram, textProgram } from './programs/graphs.js';
import { registryProgram, savedRegistryProgram } from './programs/registries.js';

const writers = {
  graphs: graphProgram,
  classes: classProgram,
  texts: textProgram,
  registries: registryProgram,
  saved: savedRegistryProgram,
  configs: configProgram,
};

const { values: options, positionals } = parseArgs({
  options: {
    release: { type: 'string' },
    runs: { type: 'string', default: '400' },
    seed: { type: 'string', default: `${seed}` },
    // How many breaks of one sort to show before going on to the next sort.
    show: { type: 'string', default: '2' },
  },
  allowPositionals: true,
});

const outcomeOf = (outcome) =>
  outcome?.value ?? (outcome ? `throws ${outcome.code ?? ''} ${outcome.error}` : 'never reached');

function report(source, { was, is }) {
  const [before, after] = [outcomeOf(was), outcomeOf(is)];
  const parting = [...before].findIndex((character, index) => character !== after[index]);
  const from = Math.max(0, parting - 200);
  const excerpt = (text) => `${from > 0 ? '…' : ''}${text.slice(from, from + 600)}`;
  return `${source}\nAt ${was.step}\n  release: ${excerpt(before)}\n  today:   ${excerpt(after)}\n`;
}

const covers = ({ releases, needs }, release, program) =>
  releases.includes(+release) && needs.every((pattern) => pattern.test(sourceOf(program)));

const excuses = (exception, release, program, { is }) =>
  covers(exception, release, program) && (exception.today?.test(outcomeOf(is)) ?? true);

const today = await importBuild(join(root, 'dist'));

/** Returns whether today's build keeps the promise on one sort of program. */
async function checkSort(sort, release) {
  const released = await importRelease(release);
  const comparisonOf = (program) =>
    compare(program, released, today, {
      sortsKeys: changedKeyOrders.some((exception) => covers(exception, release, program)),
    });
  const differenceOf = async (program) => (await comparisonOf(program)).difference;
  const count = { steps: 0, compared: 0, excepted: 0, breaks: 0 };
  const sampling = { seed: +options.seed, numRuns: +options.runs };
  for (const program of fc.sample(programs(writers[sort], +release), sampling)) {
    const { steps, compared, difference } = await comparisonOf(program);
    count.steps += steps;
    count.compared += compared;
    if (!difference) continue;
    const smallest = await shrink(program, differenceOf);
    const parting = (await differenceOf(smallest)) ?? difference;
    if (changedResults.some((exception) => excuses(exception, release, smallest, parting))) {
      count.excepted++;
      continue;
    }
    console.log(`--- A break of release ${release} ---\n${report(sourceOf(smallest), parting)}`);
    if (++count.breaks >= +options.show) break;
  }
  console.log(
    `Release ${release}, ${sort}: ${count.compared} of ${count.steps} steps give the same value, with ${count.excepted} exceptions and ${count.breaks} breaks.`,
  );
  // Programs that are mostly refused would compare next to nothing.
  const hasComparedEnough = count.compared > count.steps / 3;
  if (!hasComparedEnough && count.breaks === 0) console.log('Too few steps were compared.');
  return count.breaks === 0 && hasComparedEnough;
}

/** Returns whether an exception is sound, and whether its own example still needs it. */
async function checkException(exception, release) {
  const { example } = exception;
  const { difference } = await compare(example, await importRelease(release), today, {});
  const isNeeded = difference && excuses(exception, release, example, difference);
  const fault = faultInReason(exception) ?? (isNeeded ? undefined : 'does not excuse its example');
  if (fault) console.log(`Release ${release}: the exception "${exception.why}" ${fault}.`);
  return !fault;
}

for (const sort of positionals) {
  if (!(sort in writers)) throw new Error(`Choose from ${Object.keys(writers).join(', ')}.`);
}
const verdicts = [];
for (const release of chosenReleases(options.release)) {
  for (const sort of positionals.length > 0 ? positionals : Object.keys(writers)) {
    verdicts.push(await checkSort(sort, release));
  }
  for (const exception of [...changedKeyOrders, ...changedResults]) {
    if (exception.releases.includes(+release))
      verdicts.push(await checkException(exception, release));
  }
}
if (verdicts.includes(false)) process.exitCode = 1;

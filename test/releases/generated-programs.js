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
import { configProgram } from './programs/configs.js';
import { graphProgram, textProgram } from './programs/graphs.js';
import { registryProgram, savedRegistryProgram } from './programs/registries.js';

const writers = {
  graphs: graphProgram,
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

/** Returns whether today's build keeps the promise on one sort of program. */
async function check(sort, release, today) {
  const released = await importRelease(release);
  const covers = ({ releases, needs }, program) =>
    releases.includes(+release) && needs.every((pattern) => pattern.test(sourceOf(program)));
  const comparisonOf = (program) =>
    compare(program, released, today, {
      sortsKeys: changedKeyOrders.some((exception) => covers(exception, program)),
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
    const [source, parting] = [sourceOf(smallest), await differenceOf(smallest)];
    const isExcepted = changedResults.some(
      (exception) =>
        covers(exception, smallest) && (exception.today?.test(outcomeOf(parting.is)) ?? true),
    );
    if (isExcepted) count.excepted++;
    else console.log(`--- A break of release ${release} ---\n${report(source, parting)}`);
    if (!isExcepted && ++count.breaks >= +options.show) break;
  }
  console.log(
    `Release ${release}, ${sort}: ${count.compared} of ${count.steps} steps give the same value, with ${count.excepted} exceptions and ${count.breaks} breaks.`,
  );
  // Programs that are mostly refused would compare next to nothing.
  const hasComparedEnough = count.compared > count.steps / 2;
  if (!hasComparedEnough && count.breaks === 0) console.log('Too few steps were compared.');
  return count.breaks === 0 && hasComparedEnough;
}

const today = await importBuild(join(root, 'dist'));
for (const sort of positionals.length > 0 ? positionals : Object.keys(writers)) {
  if (!(sort in writers)) throw new Error(`Choose from ${Object.keys(writers).join(', ')}.`);
  for (const release of chosenReleases(options.release)) {
    if (!(await check(sort, release, today))) process.exitCode = 1;
  }
}

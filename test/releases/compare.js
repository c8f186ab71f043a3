// Runs one generated program on a release and on today's build, and finds where they part.
import 'reflect-metadata';
import * as decorators from 'class-transformer';
import { createPrinter } from './print.js';

const AsyncFunction = (async () => {}).constructor;

/** Refusals that the program asked for. Any other may have been needless, and may be lifted. */
const lastingCodes = ['FORBIDDEN', 'VALIDATION', 'UNKNOWN_NAME', 'DUPLICATE_NAME', 'SEALED'];

export const sourceOf = (program) => program.replace(/[«»]/g, '');

/**
 * The outcome of each step. `written` keeps the texts that pass through it in `texts`, and gives a
 * later run the same ones: that is how today's build comes to open what a release wrote.
 */
async function run(program, build, texts, printing) {
  const print = createPrinter(printing);
  const outcomes = [];
  const succeed = (step, value) => outcomes.push({ step, value: print(value) });
  const fail = (step, error) => outcomes.push({ step, code: error?.code, error: `${error}` });
  let textCount = 0;
  const scope = {
    ...build,
    decorators,
    see(step) {
      try {
        succeed(step, step());
      } catch (error) {
        fail(step, error);
      }
    },
    async seeAwaited(step) {
      try {
        succeed(step, await step());
      } catch (error) {
        fail(step, error);
      }
    },
    written(write) {
      const index = textCount++;
      // Today's build writes too, since writing may build a lazy template.
      const text = write();
      texts[index] ??= text;
      return texts[index];
    },
  };
  const main = new AsyncFunction(...Object.keys(scope), `'use strict';\n${sourceOf(program)}`);
  await main(...Object.values(scope)).catch((error) => fail('(set-up)', error));
  return outcomes;
}

/**
 * `compared` counts the steps that gave the same value, and `difference` is the first step that
 * breaks the promise. The comparison ends where today's build takes what the release refused, as the
 * two runs are in different states from there on.
 */
export async function compare(program, release, today, printing) {
  const texts = [];
  const before = await run(program, release, texts, printing);
  const after = await run(program, today, texts, printing);
  let compared = 0;
  for (const [index, was] of before.entries()) {
    const is = after[index];
    const isSameStep = `${was.step}` === `${is?.step}`;
    if (isSameStep && !was.error && was.value === is.value) compared++;
    else if (isSameStep && was.error && is.error && (!was.code || was.code === is.code)) continue;
    else if (was.error && !(isSameStep && is.error) && !lastingCodes.includes(was.code)) break;
    else return { compared, steps: before.length, difference: { was, is } };
  }
  const extra = after[before.length];
  const failsAtEnd = extra?.error && !before.some(({ error }) => error);
  const difference = failsAtEnd
    ? { was: { step: extra.step, value: 'ran' }, is: extra }
    : undefined;
  return { compared, steps: before.length, difference };
}

/** The index after the mark that closes the optional part which opens at `start`. */
function endOfPart(program, start) {
  let depth = 0;
  let index = start;
  do {
    if (program[index] === '«') depth++;
    if (program[index] === '»') depth--;
    index++;
  } while (depth > 0);
  return index;
}

/** Drops optional parts of a program for as long as it `stillFails`. */
export async function shrink(program, stillFails) {
  let smallest = program;
  let start = smallest.indexOf('«');
  while (start >= 0) {
    const smaller = smallest.slice(0, start) + smallest.slice(endOfPart(smallest, start));
    const isDropped = await stillFails(smaller);
    if (isDropped) smallest = smaller;
    start = smallest.indexOf('«', isDropped ? start : start + 1);
  }
  return smallest === program ? program : shrink(smallest, stillFails);
}

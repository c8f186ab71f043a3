import assert from 'node:assert/strict';
import { CloneError, classRule, clone, createCloner, valueRule } from '../../dist/index.js';
import { classesIn, firstFix, pasteRule, withHooks } from '../first-fix.js';
import { pipelines } from './compilers.js';
import { decorated, decorators, hidden, innocent } from './specimens.js';

/** Runs compiled code, and gives a function that makes an instance of its class. */
function load(code) {
  const output = {};
  new Function('output', code)(output);
  return () => new output.Subject();
}

/** `right` or `wrong`. The source is used `times` times before it is copied. */
async function judge(make, copier, times = 0) {
  const [source, twin] = [make(), make()];
  for (let time = 0; time < times; time++) await Promise.all([source.use(), twin.use()]);
  const copy = await copier(source);
  const expected = await twin.use();
  try {
    // Reading `n` shows a function that changed another object than the copy.
    const works = (await copy.use()) === expected && copy.n === twin.n;
    return works && (await source.use()) === expected ? 'right' : 'wrong';
  } catch {
    return 'wrong';
  }
}

/** What comes of a refusal's first fix, on a source that has been used: also `factory` or `refused`. */
async function judgeFirstFix(message, { text, compile, code }) {
  const { rule, hooks, factory } = firstFix(message);
  if (factory) return 'factory';
  const pasted = hooks ? withHooks(text, hooks) : text;
  assert.ok(pasted, `The source text has no such class: ${message}`);
  const make = load(hooks ? await compile(pasted) : code);
  const rules = rule ? [pasteRule(rule, { classRule, valueRule, ...classesIn(make()) })] : [];
  try {
    return await judge(make, createCloner({ rules }).clone, 2);
  } catch (error) {
    if (error instanceof CloneError) return 'refused';
    throw error;
  }
}

/** Each specimen, with the pipelines that take its source text. */
const specimens = [
  ...Object.entries({ ...hidden, ...innocent }).map(([name, text]) => [name, text, 'none']),
  ...Object.entries({ ...decorated.hidden, ...decorated.innocent }).flatMap(([name, text]) =>
    Object.keys(decorators)
      .filter((sort) => sort === 'standard' || !text.includes('accessor'))
      .map((sort) => [name, `${decorators[sort]}\n${text}`, sort]),
  ),
];

/** Each specimen through each pipeline: `right`, `refused`, `needless` or `wrong`. */
export async function runMatrix() {
  const cells = [];
  for (const [specimen, written, sort] of specimens) {
    const text = `${written}\noutput.Subject = Subject;`;
    for (const [pipeline, compile] of pipelines[sort]) {
      const code = await compile(text);
      const cell = { specimen, pipeline, code };
      try {
        cell.verdict = await judge(load(code), clone);
      } catch (error) {
        if (!(error instanceof CloneError))
          throw new Error(`${specimen}: ${pipeline}`, { cause: error });
        cell.verdict =
          specimen in innocent || specimen in decorated.innocent ? 'needless' : 'refused';
        cell.message = error.message;
        cell.firstFix = await judgeFirstFix(error.message, { text, compile, code }).catch(
          (cause) => {
            throw new Error(`${specimen}: ${pipeline}: ${error.message}`, { cause });
          },
        );
      }
      cells.push(cell);
    }
  }
  return cells;
}

/** The hook that is offered for each class as it is written, pasted and put through each pipeline. */
export async function runHooksInSource(cells) {
  const results = [];
  for (const { specimen, pipeline: name, message } of cells) {
    const { hooks } = name === 'as written' && message ? firstFix(message) : {};
    for (const [pipeline, compile] of hooks ? pipelines.none : []) {
      const code = await compile(
        `${withHooks(hidden[specimen], hooks)}\noutput.Subject = Subject;`,
      );
      results.push({ specimen, pipeline, verdict: await judge(load(code), clone, 2) });
    }
  }
  return results;
}

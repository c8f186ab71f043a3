import { CloneError, clone } from '../../dist/index.js';
import { pipelines } from './compilers.js';
import { hidden, innocent } from './specimens.js';

async function judge(code) {
  const output = {};
  new Function('output', code)(output);
  const make = () => new output.Subject();
  const expected = await make().use();
  const source = make();
  let copy;
  try {
    copy = clone(source);
  } catch (error) {
    if (error instanceof CloneError) return 'refused';
    throw error;
  }
  try {
    // Reading `n` shows a function that changed another object than the copy.
    const twin = make();
    await twin.use();
    const works = (await copy.use()) === expected && copy.n === twin.n;
    return works && (await source.use()) === expected ? 'right' : 'wrong';
  } catch {
    return 'wrong';
  }
}

/** Each specimen through each pipeline: `right`, `refused`, `needless` or `wrong`. */
export async function runMatrix() {
  const cells = [];
  for (const [specimen, text] of Object.entries({ ...hidden, ...innocent })) {
    for (const [pipeline, compile] of pipelines) {
      const code = compile(`${text}\noutput.Subject = Subject;`);
      const verdict = await judge(code);
      const isNeedless = verdict === 'refused' && specimen in innocent;
      cells.push({ specimen, pipeline, code, verdict: isNeedless ? 'needless' : verdict });
    }
  }
  return cells;
}

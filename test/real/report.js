import { table } from '../../bench/markdown.mjs';
import { copiers, subjects } from './census.js';
import { pipelines } from './compilers.js';
import { decorated, hidden, innocent } from './specimens.js';

const OURS = '`clone`';

/** The options that mend a subject, on one line, as the census has them. */
function mendingOf(name) {
  const code = subjects[name].mend?.toString().replace(/^\(\) =>\s*\(|\)$/g, '');
  const line = code
    ?.replace(/\s+/g, ' ')
    .replace(/([[(]) /g, '$1')
    .replace(/,? ([\])])/g, '$1')
    .replace(/, }/g, ' }');
  return line ? `\`${line}\`` : '`registerFactory`';
}

function totals(rows) {
  const count = (copier, verdict) =>
    rows.filter(({ verdicts }) => verdicts[copier] === verdict).length;
  return table([
    [`of ${rows.length} objects`, 'right', 'refused', 'silently wrong'],
    ...Object.keys(copiers).map((copier) => [
      copier,
      ...['right', 'refused', 'wrong'].map((verdict) => count(copier, verdict)),
    ]),
  ]);
}

function reported(rows) {
  const share = (verdict) => {
    const some = rows.filter(({ verdicts }) => verdicts[OURS] === verdict);
    return [some.filter(({ isReported }) => isReported).length, some.length];
  };
  const [[wrongReported, wrong], [rightReported, right]] = [share('wrong'), share('right')];
  return `\`assertCopyable\` reports ${wrongReported} of the ${wrong} objects that \`clone\` gets wrong. It also reports ${rightReported} of the ${right} that \`clone\` gets right, and passes the other ${right - rightReported}.`;
}

function recipes(rows) {
  const needy = rows.filter(({ verdicts }) => verdicts[OURS] !== 'right');
  const verdictOf = ({ verdicts }) =>
    verdicts[OURS] === 'wrong' ? '**silently wrong**' : 'refused';
  return table([
    ['object', 'with no rule', 'what mends it'],
    ...needy.map((row) => [row.name, verdictOf(row), mendingOf(row.name)]),
  ]);
}

function everyObject(rows) {
  const names = Object.keys(copiers);
  return table([
    ['object', ...names, '`assertCopyable`'],
    ...rows.map(({ name, verdicts, isReported }) => [
      name,
      ...names.map((copier) => verdicts[copier].replace('wrong', '**wrong**')),
      isReported ? 'reports' : 'passes',
    ]),
  ]);
}

function compilers(cells) {
  const count = (verdict) => cells.filter((cell) => cell.verdict === verdict).length;
  const [tied, alike] = [
    { ...hidden, ...decorated.hidden },
    { ...innocent, ...decorated.innocent },
  ].map(Object.keys);
  const faults = [...tied, ...alike].flatMap((specimen) => {
    const failed = cells.filter(
      (cell) => cell.specimen === specimen && /wrong|needless/.test(cell.verdict),
    );
    const what = failed[0]?.verdict === 'wrong' ? 'Silently wrong' : 'Needlessly refused';
    return failed.length > 0
      ? `- ${what}: ${specimen}, after ${failed.map(({ pipeline }) => pipeline).join('; ')}.`
      : [];
  });
  const heading = `${tied.length} classes with hidden state and ${alike.length} look-alikes, through ${Object.values(pipelines).flat().length} pipelines`;
  const summary = table([
    [heading, 'right', 'rightly refused', 'needlessly refused', 'silently wrong'],
    [`${cells.length} results`, ...['right', 'refused', 'needless', 'wrong'].map(count)],
  ]);
  return [summary, faults.join('\n')].filter(Boolean).join('\n\n');
}

function firstFixes(sets) {
  const outcomes = ['right', 'factory', 'foreign', 'refused', 'wrong'];
  return table([
    [
      'refusals in',
      'in all',
      'right copy',
      '`registerFactory`',
      "method for a package's class",
      'another error',
      'silently wrong',
    ],
    ...Object.entries(sets).map(([name, results]) => {
      const fixes = results.flatMap(({ firstFix }) => firstFix ?? []);
      const counts = outcomes.map((outcome) => fixes.filter((fix) => fix === outcome).length);
      return [name, fixes.length, ...counts];
    }),
  ]);
}

/** By the name of its marker, each generated part of the manual. */
export function generatedParts(allRows, cells) {
  const rows = allRows.filter(({ isUntuned }) => !isUntuned);
  const untuned = allRows.filter(({ isUntuned }) => isUntuned);
  return {
    census: totals(rows),
    reported: reported(rows),
    untuned: `${totals(untuned)}\n\n${reported(untuned)}`,
    fixes: firstFixes({
      'the census': rows,
      'the new objects': untuned,
      'compiled classes': cells,
    }),
    recipes: recipes(rows),
    objects: everyObject(rows),
    untunedObjects: everyObject(untuned),
    compilers: compilers(cells),
  };
}

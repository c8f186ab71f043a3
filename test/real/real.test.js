// `node --test` runs this on the build. With PROTOCLONE_WRITE=1 it also rewrites the manual's tables.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { it } from 'node:test';
import { allSubjects, judge, mended } from './census.js';
import { runHooksInSource, runMatrix } from './matrix.js';
import { generatedParts } from './report.js';
import { runCensus } from './verdicts.js';

const allRows = await runCensus();
// The new objects are only measured. A bound on them would be a reason to tune the code to them.
const rows = allRows.filter(({ isUntuned }) => !isUntuned);
const cells = await runMatrix();
const named = (test) => rows.filter(test).map(({ name }) => name);
const shareOf = (copier, verdict) =>
  named(({ verdicts }) => verdicts[copier] === verdict).length / rows.length;

for (const [name, subject] of Object.entries(allSubjects)) {
  it(`${name}: its check passes on a second build, fails on the source, and passes once mended`, () => {
    assert.equal(
      judge(subject, (build) => [build(), build()]),
      'right',
    );
    if (subject.change)
      assert.equal(
        judge(subject, (build) => Array(2).fill(build())),
        'wrong',
      );
    if (subject.mend) assert.equal(judge(subject, mended(subject.mend())), 'right');
  });
}

it('clone is right on at least 68% of real objects, and silently wrong on at most 10%', () => {
  assert.ok(shareOf('`clone`', 'right') >= 0.68);
  assert.ok(shareOf('`clone`', 'wrong') <= 0.1);
});

it('registerFactory is right on all, and registerChecked silently wrong on none', () => {
  assert.deepEqual(
    named(({ verdicts }) => verdicts['`registerFactory`'] !== 'right'),
    [],
  );
  assert.deepEqual(
    named(({ verdicts }) => verdicts['`registerChecked`'] === 'wrong'),
    [],
  );
});

it('assertCopyable reports all that clone gets wrong, and passes most of the rest', () => {
  assert.deepEqual(
    named(({ verdicts, isReported }) => verdicts['`clone`'] !== 'right' && !isReported),
    [],
  );
  assert.ok(
    named(({ isReported }) => !isReported).length / rows.length > shareOf('`clone`', 'right') / 2,
  );
});

it('no first fix gives a silently wrong copy', () => {
  assert.deepEqual(
    [...allRows, ...cells].filter(({ firstFix }) => firstFix === 'wrong'),
    [],
  );
});

it('a copyHook in the source works after every compiler, also one that lowers its fields', async () => {
  const results = await runHooksInSource(cells);
  assert.ok(results.length > 0);
  assert.deepEqual(
    results.filter(({ verdict }) => verdict !== 'right'),
    [],
  );
});

/** docs/copying.md lists it under what cannot be seen. */
const UNSEEN = /^a decorated arrow field: Babel \w+, legacy decorators/;

it('no compiler makes clone silently wrong but as the manual says, and at most 1% of the results are needless refusals', () => {
  const found = (verdict) =>
    cells
      .filter((cell) => cell.verdict === verdict)
      .map(({ specimen, pipeline }) => `${specimen}: ${pipeline}`);
  assert.deepEqual(
    found('wrong').filter((name) => !UNSEEN.test(name)),
    [],
  );
  assert.ok(found('needless').length <= cells.length / 100, found('needless').join('\n'));
});

it("the manual's tables are those of this run", () => {
  const parts = generatedParts(allRows, cells);
  for (const page of ['README.md', 'docs/real-objects.md', 'docs/recipes.md']) {
    const url = new URL(`../../${page}`, import.meta.url);
    const text = readFileSync(url, 'utf8');
    const current = text.replace(
      /(<!-- (\w+) -->\n)[\s\S]*?(<!-- end -->)/g,
      (all, start, name, end) => (name in parts ? `${start}${parts[name]}\n${end}` : all),
    );
    if (process.env.PROTOCLONE_WRITE) writeFileSync(url, current);
    else
      assert.equal(
        text,
        current,
        `${page} is out of date. Run PROTOCLONE_WRITE=1 npm run test:real.`,
      );
  }
});

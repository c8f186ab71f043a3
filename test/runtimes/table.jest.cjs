const { writeFileSync } = require('node:fs');
const { it } = require('@jest/globals');
const { runTable } = require('./.built/run-table.cjs');

it('reports on the table of cases, for run.mjs to judge', () => {
  const report = runTable({
    ...require('../../dist/index.cjs'),
    ...require('../../dist/serialize.cjs'),
    ...require('../../dist/testing.cjs'),
  });
  writeFileSync(process.env.REPORT_FILE, JSON.stringify(report));
});

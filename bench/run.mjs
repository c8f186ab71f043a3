// npm run bench -- [file.json…] [--only copies,registry,templates,pools,text,memory,growth,names,limits]
// npm run bench -- [file.json…] --against <another checkout, built>
import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { basename, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { chart } from './chart.mjs';
import * as report from './report.mjs';
import { workloads } from './workloads.mjs';

const docs = new URL('../docs/', import.meta.url);
const { values, positionals } = parseArgs({
  options: { only: { type: 'string' }, against: { type: 'string' } },
  allowPositionals: true,
});
const files = positionals.map((file) => resolve(process.env.INIT_CWD ?? '.', file));

function stop(message) {
  console.error(message);
  process.exit(1);
}

for (const { name, make } of workloads(files)) {
  try {
    make();
  } catch (error) {
    stop(`Cannot read ${name} as JSON: ${error.message}`);
  }
}

if (values.against) {
  console.log(report.baseline(files, resolve(process.env.INIT_CWD ?? '.', values.against)));
  process.exit(0);
}

/** The rows of the sections that the chart shows too. */
const charted = {};

function charting(section, measure, print) {
  return () => {
    charted[section] = measure(files);
    return print(charted[section]);
  };
}

const sections = {
  copies: charting('copies', report.measureCopies, report.copies),
  registry: charting('registry', report.measureRegistry, report.registry),
  templates: charting('templates', report.measureTemplates, report.templates),
  pools: report.pools,
  text: charting('text', report.measureText, report.text),
  memory: report.memory,
  growth: report.growth,
  names: report.names,
  limits: report.atTheLimits,
};
const names = values.only?.split(',') ?? Object.keys(sections);
if (!names.every((name) => Object.hasOwn(sections, name)))
  stop(`--only takes ${Object.keys(sections)}.`);

const parts = names.map((name) => {
  const part = sections[name](files);
  console.log(`\n${part}\n`);
  return part;
});

// Only a whole run is published, so that the chart and all figures are of one run.
if (!values.only) {
  const command = ['npm run bench', ...files.map((file) => basename(file))].join(' ');
  const machine = `Node ${process.versions.node} on ${availableParallelism()} cores of ${cpus()[0].model.trim()}`;
  const heading = `# Figures\n\nWritten by \`${command}\`, with ${machine}.\nThe [benchmark page](benchmark.md) has the method, and says what they mean.`;
  writeFileSync(new URL('figures.md', docs), `${[heading, ...parts].join('\n\n')}\n`);
  writeFileSync(new URL('benchmark.svg', docs), chart(charted));
  console.log('Wrote docs/figures.md and docs/benchmark.svg.');
}

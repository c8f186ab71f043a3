// Runs the table of cases on the build, on each host. Needs Chromium and Firefox on the PATH.
// Arguments choose hosts by a part of their name: `node test/runtimes/run.mjs Deno jsdom`.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { runInBrowser } from './browsers.mjs';

process.chdir(fileURLToPath(new URL('.', import.meta.url)));
const REPORT_FILE = '.built/report.json';
const env = { ...process.env, REPORT_FILE, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };

function run(command, ...parameters) {
  const stdio = ['ignore', 'pipe', 'inherit'];
  return execFileSync(command, parameters, { encoding: 'utf8', env, stdio });
}

if (!existsSync('node_modules')) run('npm', 'ci', '--no-audit', '--no-fund');
// Imported late, since esbuild notes the working directory.
const { buildSync } = await import('esbuild');

const script = 'print-report.js';
const [{ text: page }] = buildSync({
  entryPoints: [script],
  bundle: true,
  minify: true,
  format: 'esm',
  write: false,
  logLevel: 'error',
}).outputFiles;
const noEval = { 'content-security-policy': "default-src 'self'" };
buildSync({
  entryPoints: ['run-table.js'],
  bundle: true,
  format: 'cjs',
  outfile: '.built/run-table.cjs',
});

/** A test runner owns the standard output, so the report comes in a file. */
function inTestRunner(...parameters) {
  rmSync(REPORT_FILE, { force: true });
  run(process.execPath, ...parameters);
  return readFileSync(REPORT_FILE, 'utf8');
}

function inJest(testEnvironment, testRegex) {
  const config = { testEnvironment, testRegex, transform: {}, reporters: ['summary'] };
  return inTestRunner('node_modules/jest/bin/jest.js', '-i', '--config', JSON.stringify(config));
}

/** Copies the build here, so that its types find Jest's beside them, as in a user's project. */
function checkMatcherTypes() {
  cpSync('../../dist', '.built/dist', { recursive: true });
  const options = '--noEmit --strict --skipLibCheck --module nodenext'.split(' ');
  execFileSync('../../node_modules/.bin/tsc', [...options, 'matcher-types.cts'], {
    stdio: 'inherit',
  });
}

const hosts = {
  'Node 24': { start: () => run('node_modules/.bin/node', script) },
  'Node, with no code generation': {
    start: () => run(process.execPath, '--disallow-code-generation-from-strings', script),
    generatesCode: false,
  },
  Bun: { start: () => run('node_modules/.bin/bun', '--no-install', script) },
  Deno: {
    start: () => run('node_modules/.bin/deno', 'run', '--no-lock', '--no-remote', script),
  },
  'Chromium, minified': { start: () => runInBrowser('Chromium', page), skipsNothing: true },
  'Chromium, with no unsafe-eval': {
    start: () => runInBrowser('Chromium', page, noEval),
    generatesCode: false,
  },
  'Firefox, minified': { start: () => runInBrowser('Firefox', page) },
  'Firefox, with no unsafe-eval': {
    start: () => runInBrowser('Firefox', page, noEval),
    generatesCode: false,
  },
  'Jest, in its own realm': { start: () => inJest('node', '\\.jest\\.cjs$') },
  'jsdom, in Jest': { start: () => inJest('jsdom', 'table\\.jest\\.cjs$') },
  'jsdom, in Vitest': {
    start: () => inTestRunner('node_modules/vitest/vitest.mjs', 'run', '--reporter=dot'),
  },
};

const wanted = process.argv.slice(2);
const chosen = Object.entries(hosts).filter(
  ([name]) => wanted.length === 0 || wanted.some((part) => name.includes(part)),
);
assert.ok(chosen.length > 0, `The hosts are: ${Object.keys(hosts).join('; ')}.`);

for (const [name, { start, generatesCode = true, skipsNothing }] of chosen) {
  const report = JSON.parse(await start());
  const { cases, failures, skipped } = report;
  console.log(`${name}: ${cases - failures.length} of ${cases} cases pass`);
  for (const [title, types] of skipped) console.log(`  skipped, with no ${types}: ${title}`);
  for (const failure of failures) console.log(`  FAILED ${failure}`);
  if (failures.length > 0) process.exitCode = 1;
  assert.equal(report.generatesCode, generatesCode);
  // One host has every type, so that a misspelt need cannot switch a case off everywhere.
  if (skipsNothing) assert.deepEqual(skipped, []);
}

if (wanted.length === 0) checkMatcherTypes();

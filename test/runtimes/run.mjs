// Runs the table of cases on the build, in each runtime. Needs Chromium on the PATH.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('.', import.meta.url)));
const run = (command, ...parameters) =>
  execFileSync(command, parameters, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
if (!existsSync('node_modules')) run('npm', 'ci', '--no-audit', '--no-fund');
// Imported late: esbuild notes the working directory, and Playwright may only just be installed.
const { buildSync } = await import('esbuild');
const { runInChromium } = await import('./chromium.mjs');

function report(runtime, output, shouldGenerate = true) {
  const { cases, failures, generatesCode } = JSON.parse(output);
  console.log(
    [`${runtime}: ${cases - failures.length} of ${cases} cases pass`, ...failures].join('\n  '),
  );
  assert.equal(generatesCode, shouldGenerate);
  if (failures.length > 0) process.exitCode = 1;
}

const [node, bun] = ['node_modules/.bin/node', 'node_modules/.bin/bun'];
report(`Node ${run(node, '--version').trim()}`, run(node, 'process.js'));
report(`Bun ${run(bun, '--version').trim()}`, run(bun, '--no-install', 'process.js'));
const flag = '--disallow-code-generation-from-strings';
report(`Node ${process.version} ${flag}`, run(process.execPath, flag, 'process.js'), false);

const [{ text }] = buildSync({
  entryPoints: ['page.js'],
  bundle: true,
  minify: true,
  write: false,
}).outputFiles;
report('Chromium, minified', await runInChromium(text, {}));
const policy = { 'content-security-policy': "default-src 'self'" };
report('Chromium, with no unsafe-eval', await runInChromium(text, policy), false);

buildSync({
  entryPoints: ['../cases/table.js'],
  bundle: true,
  format: 'cjs',
  outfile: '.built/table.cjs',
});
const jestConfig = JSON.stringify({
  testRegex: 'table.jest.cjs',
  transform: {},
  reporters: ['summary'],
});
console.log('Jest:');
run(process.execPath, 'node_modules/jest/bin/jest.js', '--config', jestConfig);

// Copied here, so that the types find Jest's beside them, as they do in a user's project.
cpSync('../../dist', '.built/dist', { recursive: true });
const tscOptions = '--noEmit --strict --skipLibCheck --module nodenext'.split(' ');
execFileSync('../../node_modules/.bin/tsc', [...tscOptions, 'matcher-types.cts'], {
  stdio: 'inherit',
});

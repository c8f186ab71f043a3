// Bundles a program that uses every entry point of the packed build, and runs each bundle.
// Needs Chromium on the PATH. Arguments choose bundlers: `node test/bundlers/run.mjs Vite`.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { transformSync } from 'esbuild';
import { runInBrowser } from '../runtimes/browsers.mjs';

const here = fileURLToPath(new URL('.', import.meta.url));
const root = join(here, '../..');
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

function run(cwd, command, ...parameters) {
  const stdio = ['ignore', 'pipe', 'inherit'];
  return execFileSync(command, parameters, { cwd, encoding: 'utf8', stdio });
}

if (!existsSync(join(here, 'node_modules'))) run(here, 'npm', 'ci', '--no-audit', '--no-fund');
// Imported late, since the bundlers may only just be installed.
const { bundlers } = await import('./bundlers.mjs');

const expected = {
  '.': { keepsClass: true, payer: 'Globex', tiedFunction: 'UNCOPYABLE' },
  './serialize': { keepsSharing: true, issued: 0, placeOfMistake: 'line 2' },
  './class-transformer': { year: 2026, misspeltKey: 'MALFORMED', secret: '' },
  './testing': { cloneIsLawful: true, identityIsLawful: false, brokenLaw: 'independent' },
};
assert.deepEqual(
  Object.keys(readJson(root, 'package.json').exports),
  [...Object.keys(expected), './package.json'],
  'program.js must use every entry point.',
);

/** The bundler, the entry file, the platform and the format of the output. */
const builds = [
  ['esbuild', 'imports.mjs', 'node', 'esm'],
  ['esbuild', 'imports.mjs', 'node', 'cjs'],
  ['esbuild', 'requires.cjs', 'node', 'cjs'],
  ['esbuild', 'imports.mjs', 'browser', 'esm'],
  ['esbuild', 'requires.cjs', 'browser', 'cjs'],
  ['Vite', 'imports.mjs', 'node', 'esm'],
  ['Vite', 'imports.mjs', 'browser', 'esm'],
  ['webpack', 'imports.mjs', 'node', 'cjs'],
  ['webpack', 'requires.cjs', 'node', 'cjs'],
  ['webpack', 'imports.mjs', 'browser', 'cjs'],
];

/** A project that has installed the tarball, and has the program with `import` and with `require`. */
function makeProject(project) {
  mkdirSync(project);
  const packOptions = ['--silent', '--ignore-scripts', '--pack-destination', project];
  const tarball = run(root, 'npm', 'pack', ...packOptions)
    .trim()
    .split('\n')
    .pop();
  const peers = ['class-transformer', 'reflect-metadata', 'fast-check'].map(
    (name) => `${name}@${readJson(root, 'node_modules', name, 'package.json').version}`,
  );
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  run(project, 'npm', 'install', '--no-audit', '--no-fund', `./${tarball}`, ...peers);
  const program = readFileSync(join(here, 'program.js'), 'utf8');
  writeFileSync(join(project, 'imports.mjs'), program);
  writeFileSync(join(project, 'requires.cjs'), transformSync(program, { format: 'cjs' }).code);
}

/** The folder has no node_modules, so a module that the bundle left out is not found. */
function runInNode(bundle, format, folder) {
  const file = format === 'esm' ? 'bundle.mjs' : 'bundle.cjs';
  writeFileSync(join(folder, file), bundle);
  return run(folder, process.execPath, file);
}

const wanted = process.argv.slice(2);
for (const name of wanted) assert.ok(name in bundlers, `${name} is not one of the bundlers.`);
const scratch = mkdtempSync(join(tmpdir(), 'protoclone-'));
try {
  const project = join(scratch, 'project');
  makeProject(project);
  for (const [name, entry, platform, format] of builds) {
    if (wanted.length > 0 && !wanted.includes(name)) continue;
    const title = `${name}, ${entry}, for ${platform} as ${format}`;
    try {
      const bundle = await bundlers[name]({ project, entry, platform, format });
      const printed =
        platform === 'node'
          ? runInNode(bundle, format, scratch)
          : await runInBrowser('Chromium', bundle);
      assert.deepEqual(JSON.parse(printed), expected);
      console.log(`${title}: every entry point runs`);
    } catch (error) {
      console.log(`${title}: FAILED\n${error.message}`);
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

// Installs the packed build beside the oldest and the newest fast-check, Vitest and Jest, and there
// runs the harness and compiles uses of it. An argument chooses one: `node test/harness-hosts/run.mjs newest`.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = fileURLToPath(new URL('.', import.meta.url));
const toolSets = ['oldest', 'newest'];

/** A set of tools that has the package `node` runs on that Node, which comes first on the PATH. */
function run(cwd, command, ...parameters) {
  const PATH = [join(cwd, 'node_modules/.bin'), process.env.PATH].join(delimiter);
  const options = { cwd, encoding: 'utf8', env: { ...process.env, PATH } };
  const { status, stdout, stderr, error } = spawnSync(command, parameters, options);
  if (status === 0) return stdout.trim();
  throw error ?? new Error(`${command} ${parameters.join(' ')} failed:\n${stdout}${stderr}`);
}

function pack(folder) {
  const options = ['--silent', '--ignore-scripts', '--pack-destination', folder];
  const printed = run(join(here, '../..'), 'npm', 'pack', ...options);
  return join(folder, printed.split('\n').pop());
}

/** It lies outside the repository, so that none of the project's own packages can be found from it. */
function makeProject(project, toolSet, tarball) {
  cpSync(join(here, 'project'), project, { recursive: true });
  for (const file of ['package.json', 'package-lock.json'])
    cpSync(join(here, toolSet, file), join(project, file));
  const options = ['--no-audit', '--no-fund', '--prefer-offline', '--strict-peer-deps'];
  run(project, 'npm', 'install', ...options, tarball);
}

/** Each has a compilation of its own, as the types of one runner could mend those of another. */
const sourcesOfExpect = [
  { file: 'vitest.mts', header: "import { expect } from 'vitest';" },
  { file: 'jest.cts', header: "import { expect } from '@jest/globals';" },
  { file: 'jest-global.cts', header: '/// <reference types="jest" />' },
];

function compileUses(project) {
  const uses = readFileSync(join(project, 'typed-uses.ts'), 'utf8');
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    types: [],
  };
  for (const { file, header } of sourcesOfExpect) {
    writeFileSync(join(project, file), `${header}\n${uses}`);
    writeFileSync(
      join(project, 'tsconfig.json'),
      JSON.stringify({ compilerOptions, files: [file] }),
    );
    run(project, 'tsc');
  }
}

function versionsIn(project) {
  const versionOf = (name) =>
    JSON.parse(readFileSync(join(project, 'node_modules', name, 'package.json'), 'utf8')).version;
  const tools = ['fast-check', 'vitest', 'jest', 'typescript'].map(
    (name) => `${name} ${versionOf(name)}`,
  );
  return `${tools.join(', ')} on Node ${run(project, 'node', '--version')}`;
}

const jestConfig = { testRegex: '\\.jest\\.cjs$', transform: {}, testTimeout: 120_000 };

function runJest(project, toolSet) {
  // fast-check 5 is an ES module, which Jest can require only under this flag.
  const flags = toolSet === 'newest' ? ['--experimental-vm-modules'] : [];
  const parameters = ['-i', '--verbose=false', '--config', JSON.stringify(jestConfig)];
  run(project, 'node', ...flags, 'node_modules/jest/bin/jest.js', ...parameters);
}

const steps = {
  'runs in Vitest': (project) => run(project, 'vitest', 'run', '--reporter=dot'),
  'runs in Jest': runJest,
  'is typed': compileUses,
};

const wanted = process.argv.slice(2);
for (const name of wanted) assert.ok(toolSets.includes(name), `Choose ${toolSets.join(' or ')}.`);
const scratch = mkdtempSync(join(tmpdir(), 'protoclone-'));
try {
  const tarball = pack(scratch);
  for (const toolSet of wanted.length > 0 ? wanted : toolSets) {
    const project = join(scratch, toolSet);
    makeProject(project, toolSet, tarball);
    console.log(`The package installs beside ${versionsIn(project)}.`);
    for (const [claim, step] of Object.entries(steps)) {
      try {
        step(project, toolSet);
        console.log(`  The harness ${claim}.`);
      } catch (error) {
        console.log(`  FAILED: the harness ${claim}.\n${error.message}`);
        process.exitCode = 1;
      }
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

// Installs the package as users do, outside the checkout, and checks what they get.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundleSize, sizeLimits } from './bundle-sizes.mjs';
import { bundledPackages } from './bundled-licences.mjs';

const scratch = mkdtempSync(join(tmpdir(), 'protoclone-'));
const run = (cwd, command, ...parameters) =>
  execFileSync(command, parameters, { cwd, stdio: 'inherit' });

/** A repository of the files as they are now, whether committed or not. */
function makeRepository() {
  const repository = join(scratch, 'repository');
  const files = execFileSync('git', ['ls-files', '-coz', '--exclude-standard'], {
    encoding: 'utf8',
  });
  for (const file of files.split('\0').filter(existsSync)) cpSync(file, join(repository, file));
  const identity = ['-c', 'user.name=check', '-c', 'user.email=check@example.com'];
  run(repository, 'git', 'init', '--quiet');
  run(repository, 'git', 'add', '.');
  run(repository, 'git', ...identity, 'commit', '--quiet', '--message', 'Check');
  return `git+${pathToFileURL(repository)}`;
}

function installAndRun(name, source) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  run(project, 'npm', 'install', '--no-audit', '--no-fund', '--loglevel=error', source);
  cpSync('test/package/main-job.cjs', join(project, 'main-job.cjs'));
  // Early Node 20 cannot require an ES module, so the CommonJS build must not need to.
  const flags = process.features.require_module ? ['--no-experimental-require-module'] : [];
  run(project, process.execPath, ...flags, 'main-job.cjs');
  for (const bundled of Object.values(bundledPackages).flat()) {
    assert.ok(existsSync(join(project, `node_modules/protoclone/dist/LICENSE-${bundled}`)));
  }
  console.log(`From ${name}, the main job runs through import and require.`);
  return project;
}

try {
  const { name, version } = JSON.parse(readFileSync('package.json', 'utf8'));
  const tarball = join(scratch, `${name}-${version}.tgz`);
  // Packs the build as it is. The install from git shows that the package builds itself.
  run('.', 'npm', 'pack', '--silent', '--ignore-scripts', '--pack-destination', scratch);
  run('.', 'npx', '--no', '--', 'publint', 'run', '--strict', tarball);
  run('.', 'npx', '--no', '--', 'attw', '--no-definitely-typed', '--format=table-flipped', tarball);
  const project = installAndRun('the tarball', tarball);
  installAndRun('git', makeRepository());
  for (const [exports, limit] of Object.entries(sizeLimits)) {
    const size = bundleSize(exports, project);
    console.log(`import ${exports}: ${size} of ${limit} bytes`);
    assert.ok(size <= limit, 'The bundle is too large.');
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

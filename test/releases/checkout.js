// Takes a release out of git history. Its folders lie inside the checkout, so that they find the
// same packages as today's code does.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { releases } from './releases.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const workFolder = join(root, '.built/releases');

const entryPoints = {
  index: 'src/index.ts',
  serialize: 'src/serialize/index.ts',
  'class-transformer': 'src/class-transformer/index.ts',
  testing: 'src/testing/index.ts',
};

/** The names of the releases to check: the one that was asked for, or all. */
export function chosenReleases(name) {
  if (name === undefined) return Object.keys(releases);
  if (name in releases) return [name];
  throw new Error(`There is no release ${name}. Choose from ${Object.keys(releases).join(', ')}.`);
}

/** Fills `folder` with the files of a release, and with nothing else. */
export function checkOut(release, folder) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const archive = join(folder, 'release.tar');
  try {
    execFileSync('git', ['archive', '--output', archive, releases[release]], { cwd: root });
  } catch (cause) {
    throw new Error(`Release ${release} is not in this clone. Run git fetch --unshallow.`, {
      cause,
    });
  }
  execFileSync('tar', ['-xf', archive], { cwd: folder });
  rmSync(archive);
}

/** All that the four entry points of a build export, in one object. */
export async function importBuild(dist) {
  const files = Object.keys(entryPoints).map((name) => pathToFileURL(join(dist, `${name}.js`)));
  return Object.assign({}, ...(await Promise.all(files.map((file) => import(file)))));
}

/** Builds a release from its source, once, and imports it. */
export async function importRelease(release) {
  const folder = join(workFolder, releases[release]);
  if (!existsSync(folder)) {
    // Renamed when it is whole, so that a build which was cut short is never used.
    const unfinished = `${folder}-${process.pid}`;
    checkOut(release, unfinished);
    await build({
      absWorkingDir: unfinished,
      entryPoints,
      outdir: 'dist',
      bundle: true,
      splitting: true,
      format: 'esm',
      target: 'es2022',
      packages: 'external',
    });
    renameSync(unfinished, folder);
  }
  return importBuild(join(folder, 'dist'));
}

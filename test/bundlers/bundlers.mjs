import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import webpack from 'webpack';

/*
 * Each takes a project's folder, its entry file, a platform ('node' or 'browser') and an output format
 * ('esm' or 'cjs'), and gives the text of one bundle. No setting here works around a dependency.
 */

async function bundleWithEsbuild({ project, entry, platform, format }) {
  const { outputFiles } = await esbuild.build({
    absWorkingDir: project,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    platform,
    format,
    write: false,
    logLevel: 'error',
  });
  return outputFiles[0].text;
}

async function bundleWithVite({ project, entry, platform }) {
  const { output } = await vite.build({
    root: project,
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: {
      write: false,
      ssr: platform === 'node',
      rolldownOptions: { input: join(project, entry) },
    },
  });
  return output[0].code;
}

async function bundleWithWebpack({ project, entry, platform }) {
  const stats = await promisify(webpack)({
    mode: 'production',
    context: project,
    entry: `./${entry}`,
    target: platform === 'node' ? 'node' : 'web',
    output: { path: join(project, 'out'), filename: 'main.js' },
    performance: false,
  });
  // A user would see a warning in every build.
  if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString('errors-warnings'));
  return readFileSync(join(project, 'out/main.js'), 'utf8');
}

export const bundlers = {
  esbuild: bundleWithEsbuild,
  Vite: bundleWithVite,
  webpack: bundleWithWebpack,
};

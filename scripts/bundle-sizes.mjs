import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

/** The bytes, minified and gzipped, that these exports of the main entry point add to a bundle. */
export function bundleSize(exports, resolveDir) {
  const stdin = { contents: `export ${exports} from 'protoclone';`, resolveDir };
  const { outputFiles } = buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

/** Tripwires against growth by accident. Raise one when plain code needs more. */
export const sizeLimits = { '{ clone }': 34_000, '*': 67_000 };

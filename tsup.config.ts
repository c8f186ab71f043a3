import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';
import { bundledPackages, writeBundledLicences } from './scripts/bundled-licences.mjs';

// Not tsup's `clean`: the two builds run at once, and would delete each other's files.
rmSync('dist', { recursive: true, force: true });

const entryPoints = (folder: string, extension: string): Record<string, string> => ({
  index: `${folder}/index.${extension}`,
  serialize: `${folder}/serialize/index.${extension}`,
  'class-transformer': `${folder}/class-transformer/index.${extension}`,
  testing: `${folder}/testing/index.${extension}`,
});

/** tsup would check the whole source for each format, which takes several times as long. */
function emitDeclarations(): Record<string, string> {
  const folder = '.built/declarations';
  rmSync(folder, { recursive: true, force: true });
  const options = '--noEmit false --declaration --emitDeclarationOnly --noCheck'.split(' ');
  const command = ['node_modules/typescript/bin/tsc', ...options, '--outDir', folder];
  execFileSync(process.execPath, command, { stdio: 'inherit' });
  return entryPoints(folder, 'd.ts');
}

const common: Options = {
  entry: entryPoints('src', 'ts'),
  target: 'es2022',
  platform: 'neutral',
  // The entry points must share one engine, in both formats.
  splitting: true,
  // Has Rollup write the CommonJS. tsup's other way lowers `?.` to slow helper calls.
  treeshake: true,
};

export default defineConfig((flags) => {
  const dts = flags.dts !== false && { entry: emitDeclarations() };
  return [
    { ...common, dts, format: 'esm', noExternal: bundledPackages.esm },
    {
      ...common,
      dts,
      format: 'cjs',
      noExternal: bundledPackages.cjs,
      onSuccess: async () => writeBundledLicences(),
    },
  ];
});

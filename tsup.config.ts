import { rmSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';
import { bundledPackages, writeBundledLicences } from './scripts/bundled-licences.mjs';

// Not tsup's `clean`: the two builds run at once, and would delete each other's files.
rmSync('dist', { recursive: true, force: true });

const common: Options = {
  entry: {
    index: 'src/index.ts',
    serialize: 'src/serialize/index.ts',
    'class-transformer': 'src/class-transformer/index.ts',
    testing: 'src/testing/index.ts',
  },
  target: 'es2022',
  platform: 'neutral',
  // The entry points must share one engine, in both formats.
  splitting: true,
  // Has Rollup write the CommonJS. tsup's other way lowers `?.` to slow helper calls.
  treeshake: true,
  dts: true,
};

export default defineConfig([
  { ...common, format: 'esm', noExternal: bundledPackages.esm },
  {
    ...common,
    format: 'cjs',
    noExternal: bundledPackages.cjs,
    onSuccess: async () => writeBundledLicences(),
  },
]);

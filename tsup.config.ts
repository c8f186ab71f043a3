import { rmSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';
import { internalNames, shortNames } from './scripts/internal-names.mjs';
import { writeSuperjsonLicence } from './scripts/superjson-licence.mjs';

// Not tsup's `clean`: the two builds run at once, and would delete each other's files.
rmSync('dist', { recursive: true, force: true });

/** New options for each build, as Terser writes the format into those that it is given. */
const build = (format: 'esm' | 'cjs'): Options => ({
  format,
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
  // Only folds constants and tightens statements, for the size limit. The output stays readable, and
  // no function is inlined, which would change what closures keep alive.
  minify: 'terser',
  terserOptions: {
    mangle: false,
    compress: {
      inline: 0,
      reduce_funcs: false,
      sequences: false,
      keep_fnames: true,
      keep_classnames: true,
    },
    format: { beautify: true, indent_level: 2, preserve_annotations: true },
  },
  esbuildOptions(options) {
    options.mangleProps = internalNames;
    options.mangleCache = shortNames;
  },
});

export default defineConfig([
  build('esm'),
  // superjson is an ES module only.
  { ...build('cjs'), noExternal: ['superjson'], onSuccess: async () => writeSuperjsonLicence() },
]);

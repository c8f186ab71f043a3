import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

/** The packages of which each build holds a copy. */
export const bundledPackages = {
  // The `main` of jsonc-parser is UMD, whose calls of `require` esbuild cannot follow, and Node
  // cannot load its ES modules. A user's bundle that imported it would crash on load.
  esm: ['jsonc-parser'],
  // The other two are ES modules only.
  cjs: ['jsonc-parser', 'superjson', 'js-tokens'],
};

export function writeBundledLicences() {
  for (const name of new Set(Object.values(bundledPackages).flat())) {
    const folder = `node_modules/${name}`;
    const file = readdirSync(folder).find((entry) => entry.startsWith('LICENSE'));
    const licence = readFileSync(`${folder}/${file}`, 'utf8');
    writeFileSync(
      `dist/LICENSE-${name}`,
      `This package includes a copy of ${name}, under this licence:\n\n${licence}`,
    );
  }
}

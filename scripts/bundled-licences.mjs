import { readFileSync, writeFileSync } from 'node:fs';

/** These are ES modules only, so the CommonJS build holds a copy of each. */
export const bundledPackages = ['superjson', 'js-tokens'];

export function writeBundledLicences() {
  for (const name of bundledPackages) {
    const licence = readFileSync(`node_modules/${name}/LICENSE`, 'utf8');
    writeFileSync(
      `dist/LICENSE-${name}`,
      `The CommonJS build includes ${name}, under this licence:\n\n${licence}`,
    );
  }
}

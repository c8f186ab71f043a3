import { readFileSync, writeFileSync } from 'node:fs';

/** The CommonJS build holds a copy of superjson, so its licence goes beside it. */
export function writeSuperjsonLicence() {
  const licence = readFileSync('node_modules/superjson/LICENSE', 'utf8');
  writeFileSync(
    'dist/LICENSE-superjson',
    `serialize.cjs includes superjson, under this licence:\n\n${licence}`,
  );
}

// A registry wired from a config file.
//   node examples/config.mjs [file.jsonc]
import 'reflect-metadata';
import { readFileSync } from 'node:fs';
import { Type } from 'class-transformer';
import { CloneError, createRegistry } from 'protoclone';
import { registerConfig } from 'protoclone/class-transformer';

class Line {
  sku = '';
  price = 0;
}

class Invoice {
  issued = new Date(0);
  status = { code: 'draft' };
  lines = [];
}

// In TypeScript these are decorators on the fields: `@Type(() => Date)`.
Type(() => Date)(Invoice.prototype, 'issued');
Type(() => Line)(Invoice.prototype, 'lines');

const file = process.argv[2] ?? new URL('./prototypes.jsonc', import.meta.url);
try {
  const prototypes = registerConfig(createRegistry(), readFileSync(file), { classes: { Invoice } });
  for (const name of prototypes.names()) {
    console.dir({ [name]: prototypes.create(name) }, { depth: null });
  }
} catch (error) {
  if (!(error instanceof CloneError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}

import { createCloner, createRegistry } from 'protoclone';
import type { Mail } from './mail.js';
import type { Report } from './reports.js';

export class Connection {
  #queries = 0;
  query(sql: string): string {
    return `query ${++this.#queries}: ${sql}`;
  }
}

export const db = new Connection();

export const prototypes = createRegistry<{ daily: Report; weekly: Report; welcome: Mail }>({
  cloner: createCloner({ shared: { db } }),
});

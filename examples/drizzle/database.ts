// Postgres in the process, and what tests need of it. Nothing here depends on protoclone.
import { AsyncLocalStorage } from 'node:async_hooks';
import { readFileSync } from 'node:fs';
import { PGlite } from '@electric-sql/pglite';
import { TransactionRollbackError } from 'drizzle-orm';
import type { PgDatabase, PgTable } from 'drizzle-orm/pg-core';
import { drizzle, type PgliteQueryResultHKT } from 'drizzle-orm/pglite';
import { comments, orgs, projects, tasks, users } from './schema.js';

export const client = new PGlite();
await client.exec(readFileSync(new URL('schema.sql', import.meta.url), 'utf8'));
const database = drizzle({ client, casing: 'snake_case' });

const transactions = new AsyncLocalStorage<PgDatabase<PgliteQueryResultHKT>>();

/** The transaction of the test that is running, or else the database. */
export const db = () => transactions.getStore() ?? database;

/** Wraps a test in a transaction that is never committed. */
export const rolledBack = (test: () => Promise<void>) => async () => {
  try {
    await database.transaction(async (transaction) => {
      await transactions.run(transaction, test);
      transaction.rollback();
    });
  } catch (error) {
    if (!(error instanceof TransactionRollbackError)) throw error;
  }
};

/** Makes a function that saves a row in the table, and returns the saved row with its id. */
export const insertInto =
  <Table extends PgTable>(table: Table) =>
  async (row: Table['$inferInsert']): Promise<Table['$inferSelect']> => {
    const [saved] = await db().insert(table).values(row).returning();
    return saved;
  };

export const countRows = async () => ({
  orgs: await db().$count(orgs),
  users: await db().$count(users),
  projects: await db().$count(projects),
  tasks: await db().$count(tasks),
  comments: await db().$count(comments),
});

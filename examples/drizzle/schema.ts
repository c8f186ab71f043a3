// The tables of a small task tracker. schema.sql creates them.
import { type AnyPgColumn, integer, pgTable, serial, text } from 'drizzle-orm/pg-core';

const keyTo = (column: AnyPgColumn) =>
  integer()
    .notNull()
    .references(() => column);

export const orgs = pgTable('orgs', {
  id: serial().primaryKey(),
  name: text().notNull(),
});

export const users = pgTable('users', {
  id: serial().primaryKey(),
  orgId: keyTo(orgs.id),
  email: text().notNull().unique(),
  role: text({ enum: ['member', 'admin'] })
    .notNull()
    .default('member'),
});

export const projects = pgTable('projects', {
  id: serial().primaryKey(),
  orgId: keyTo(orgs.id),
  name: text().notNull(),
});

export const tasks = pgTable('tasks', {
  id: serial().primaryKey(),
  projectId: keyTo(projects.id),
  authorId: keyTo(users.id),
  title: text().notNull(),
});

export const comments = pgTable('comments', {
  id: serial().primaryKey(),
  taskId: keyTo(tasks.id),
  authorId: keyTo(users.id),
  body: text().notNull(),
});

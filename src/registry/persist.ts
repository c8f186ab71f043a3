import { awaitUser } from '../errors/user-function.js';
import { checkCount, requestOf } from './create.js';
import { Creation, type Request } from './creation.js';
import type { Entry } from './entry.js';
import type { Scope } from './scope.js';
import { Journal } from './sequences.js';
import { validateLater } from './validate.js';

/** The result is boxed, as a copy that has a `then` would otherwise be awaited. */
async function persist(request: Request): Promise<[result: unknown]> {
  const { journal, entry } = request;
  const { mark } = journal;
  const creation = new Creation(request);
  const { afterCreate, schema, persist: save } = creation.recipe;
  for (const vacancy of creation.begin()) {
    const [used] = await persist(creation.requestFor(vacancy));
    creation.fill(vacancy, used);
  }
  creation.compose();
  const copy = creation.value;
  for (const action of afterCreate)
    await awaitUser(entry.name, 'afterCreate', () => action(copy, creation.context));
  if (schema) await validateLater(entry.name, schema, copy);
  const saved = save && (await awaitUser(entry.name, 'persist', () => save(copy)));
  // What is stored stays stored, so its numbers must not be given again.
  if (save) journal.keepSince(mark);
  return [creation.end(saved ?? copy)];
}

export async function persistMany(
  scope: Scope,
  entry: Entry,
  count: number,
  overrides: readonly unknown[],
): Promise<unknown[]> {
  checkCount(count, scope);
  const journal = new Journal();
  const results: unknown[] = [];
  try {
    while (results.length < count) {
      results.push(...(await persist(requestOf(scope, entry, overrides, results.length, journal))));
    }
  } catch (error) {
    journal.rollBack(0);
    throw error;
  }
  return results;
}

import { aCountFrom, check } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { callUser } from '../errors/user-function.js';
import type { Origin } from '../overrides/custody.js';
import { Creation, type Request, type Started } from './creation.js';
import type { Entry } from './entry.js';
import type { Recipe } from './recipe.js';
import type { Scope } from './scope.js';
import { Journal } from './sequences.js';
import type { Vacancy } from './uses.js';
import { validate } from './validate.js';

/** Makes one copy, and waits for nothing. */
export function create(
  request: Request,
  started?: Started,
  observe?: (creation: Creation) => void,
): unknown {
  const { journal, entry } = request;
  const { mark } = journal;
  try {
    const creation = new Creation(request);
    const { afterCreate, schema } = creation.recipe;
    const vacancies = creation.begin(started);
    for (let place = 0; place < vacancies.length; place++) {
      const vacancy = vacancies[place] as Vacancy;
      creation.fill(vacancy, create(creation.requestFor(vacancy)));
    }
    creation.compose();
    const copy = creation.value;
    for (let place = 0; place < afterCreate.length; place++) {
      const action = afterCreate[place] as Recipe['afterCreate'][number];
      callUser(entry.name, 'afterCreate', () => action(copy, creation.context));
    }
    if (schema) validate(entry.name, schema, copy);
    observe?.(creation);
    return creation.end(copy);
  } catch (error) {
    journal.rollBack(mark);
    throw error;
  }
}

/** For the harness: a copy, what was put into it as it is, and where it and its parts came from. */
export function createObserved(
  scope: Scope,
  entry: Entry,
): { value: unknown; shared: object[]; origins: Origin[] } {
  const shared: object[] = [];
  const origins: Origin[] = [];
  const value = create(requestOf(scope, entry, []), undefined, ({ custody, recipe }) => {
    shared.push(...(custody.kept ?? []));
    origins.push(recipe.start, ...(custody.origins ?? []));
  });
  return { value, shared, origins };
}

/** For a pool that holds finished copies. */
export function overrideLater(request: Request, copy: unknown): unknown {
  const { entry, journal } = request;
  try {
    const creation = new Creation(request);
    creation.resume(copy);
    if (creation.recipe.schema) validate(entry.name, creation.recipe.schema, creation.value);
    return creation.end(creation.value);
  } catch (error) {
    journal.rollBack(0);
    throw error;
  }
}

export function requestOf(
  scope: Scope,
  entry: Entry,
  overrides: readonly unknown[],
  index = 0,
  journal: Journal = new Journal(),
  parent?: Creation,
): Request {
  return { scope, entry, overrides, index, journal, parent, isUsed: false };
}

export function createOne(scope: Scope, entry: Entry, overrides: readonly unknown[]): unknown {
  const { copier } = entry.recipe();
  return copier && overrides.length === 0
    ? copier.copy()
    : create(requestOf(scope, entry, overrides));
}

export function checkCount(count: number, { settings: { maxNodes } }: Scope): void {
  check('count', count, aCountFrom(0));
  if (count > maxNodes)
    throw new CloneError('LIMIT', `count is over ${maxNodes}.\nRaise maxNodes.`);
}

export function createMany(
  scope: Scope,
  entry: Entry,
  count: number,
  overrides: readonly unknown[],
  parent?: Creation,
): unknown[] {
  checkCount(count, scope);
  const journal = parent?.request.journal ?? new Journal();
  const { mark } = journal;
  const copies: unknown[] = [];
  try {
    while (copies.length < count) {
      const copier = !parent && overrides.length === 0 && entry.recipe().copier;
      copies.push(
        copier
          ? copier.copy()
          : create(requestOf(scope, entry, overrides, copies.length, journal, parent)),
      );
    }
  } catch (error) {
    journal.rollBack(mark);
    throw error;
  }
  return copies;
}

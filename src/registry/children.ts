import { show } from '../errors/arguments.js';
import { pathOfKeys } from '../errors/path.js';
import { type AnyObject, isObject, own } from '../kinds/reflection.js';
import { contentOf, type PendingCopy, pendingIn, ref } from '../overrides/markers.js';
import { apply, checkCount, fillPlace, makeFor, NO_POSITION } from './apply.js';
import type { Build, Waiting } from './build.js';
import { ABSENT, badPart, type Link, withValueAt } from './links.js';
import { idOfRecord, keepIfSaved } from './parents.js';
import type { Relation } from './relations.js';
import { repeat, thenCall } from './wait.js';

/* The copies that point at a copy, and so are made once it is saved. */

/** For a child of a copy that has no id yet. A bare `undefined` would have it build another parent. */
const noId: unknown = ref(undefined);

/** A child that is to be made, or else a value that takes a child's place as it is. */
type Child = Pick<PendingCopy, 'name' | 'overrides'> | { readonly value: unknown };

/** What one element of an override's list stands for. */
function childFor(build: Build, relation: Relation, name: string, element: unknown): Child {
  const pending = pendingIn(element);
  if (pending && pending.count === undefined) return pending;
  if (pending)
    throw badPart(
      build.entry.name,
      relation,
      'an element stands for one child.\nWrite copyOf there, or copiesOf for the whole list.',
    );
  const content = contentOf(element);
  const exists =
    !isObject(element) ||
    (content && 'ref' in content) ||
    keepIfSaved(build, element) ||
    build.call.made.has(element);
  return exists && element !== undefined ? { value: element } : { name, overrides: [element] };
}

function childrenOfLink(
  build: Build,
  { relation, state, name, overrides, count, value }: Link,
): Child[] {
  const forElement = (element: unknown): Child =>
    childFor(build, relation, name as string, element);
  if (state !== 'build') return [value === undefined ? { value } : forElement(value)];
  if (count === undefined) return Array.from(overrides, forElement);
  if (count > build.scope.settings.maxNodes)
    checkCount(
      count,
      build.scope,
      `The count of ${show(build.entry.name)} at ${pathOfKeys(relation.path)}`,
    );
  return new Array<Child>(count).fill({ name: name as string, overrides });
}

function buildChildrenAt(build: Build, position: number): Waiting {
  const link = build.details.links[position] as Link;
  const { relation, state, value } = link;
  const { kind, path, foreignKey, inverse } = relation;
  if (!relation.isChild || value === ABSENT) return undefined;
  const put = (filled: unknown): Waiting =>
    apply(build, fillPlace(build, undefined, path, filled), undefined, NO_POSITION);
  if (kind === 'hasMany' && state !== 'build') return put(value);
  const children = childrenOfLink(build, link);
  const areAllNew = children.every((child) => 'name' in child);
  const pointer: AnyObject = {};
  if (foreignKey !== undefined && children.some((child) => 'name' in child)) {
    const id = idOfRecord(build, relation, build.value, build);
    withValueAt(pointer, [foreignKey], id === undefined ? noId : id);
  }
  if (inverse !== undefined) withValueAt(pointer, [inverse], build.value);
  const copies: unknown[] = [];
  if (areAllNew) build.call.made.add(copies);
  const take = (copy: unknown): undefined => void copies.push(copy);
  const makeOne = (_: Build, index: number): Waiting => {
    const child = children[index] as Child;
    if ('value' in child) return take(child.value);
    const request = { name: child.name, overrides: [...child.overrides, pointer] };
    return makeFor(build, request, index, relation, take);
  };
  return thenCall(repeat(makeOne, build, children.length), () =>
    put(kind === 'hasMany' ? copies : copies[0]),
  );
}

/** Takes out what the template has at the children's places, which an ORM might save by cascade. */
export function clearPlaceholders(build: Build): void {
  for (const { relation, value } of build.details.links) {
    const { kind, path, isChild } = relation;
    if (!isChild || value === ABSENT) continue;
    const held = path.reduce((holder, key) => isObject(holder) && own(holder, key), build.value);
    const isMany = kind === 'hasMany';
    if (isMany ? Array.isArray(held) && held.length > 0 : isObject(held))
      apply(build, fillPlace(build, undefined, path, isMany ? [] : null), undefined, NO_POSITION);
  }
}

export function buildChildren(build: Build): Waiting {
  const { links } = build.pipeline;
  return links.length === 0 ? undefined : repeat(buildChildrenAt, build, links.length);
}

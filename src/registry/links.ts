import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { pathOfKeys } from '../errors/path.js';
import { type AnyObject, define, isObject } from '../kinds/reflection.js';
import { type KeyMask, maskOfPaths } from '../overrides/key-mask.js';
import {
  isMarker,
  type PendingCopy,
  passedOnIn,
  pendingIn,
  unmarked,
} from '../overrides/markers.js';
import { savedRecords } from '../overrides/values.js';
import type { Relation } from './relations.js';

/* Splits the overrides of one copy among its relations. Nothing here makes or changes a copy. */

/** What one relation of one copy comes to, given the overrides so far. */
export interface Link {
  readonly relation: Relation;
  /**
   * `build`: a new copy fills the place. `given`: an override has put something there.
   * `key`: an override has given the foreign key, so the place stays as the template has it.
   * `both`: one override has given the object and its key.
   */
  readonly state: 'build' | 'given' | 'key' | 'both';
  /** The template to copy, which a `copyOf` may have chosen. */
  readonly name: string | undefined;
  /** For a `hasMany` that was given a list, that list. Otherwise the overrides for the copy. */
  readonly overrides: readonly unknown[];
  /** The number of children, unless a list was given. */
  readonly count: number | undefined;
  /** What was given: for `key`, that key. */
  readonly value: unknown;
}

/** Whether an override merges. A saved record, and a copy that was made for this result, do not. */
export type IsPlain = (value: unknown) => value is AnyObject;

/** An override says nothing of a place. */
export const ABSENT: unique symbol = Symbol('absent');
/** An override replaces an object or a list that a place lies in. */
const REPLACED_ABOVE: unique symbol = Symbol('replaced above');

const none: readonly unknown[] = [];

function building(
  relation: Relation,
  name: string | undefined,
  overrides: readonly unknown[],
  count?: number,
): Link {
  return { relation, state: 'build', name, overrides, count, value: undefined };
}

function notBuilding(relation: Relation, state: Link['state'], value: unknown): Link {
  return { relation, state, name: relation.name, overrides: none, count: undefined, value };
}

export function startLinks(relations: readonly Relation[]): Link[] {
  return relations.map((relation) => building(relation, relation.name, none, relation.count ?? 1));
}

/** What an override has at a place. */
export function partAt(override: unknown, path: readonly PropertyKey[], isPlain: IsPlain): unknown {
  if (override === undefined || typeof override === 'function') return ABSENT;
  let part: unknown = override;
  for (const key of path) {
    const holder = typeof key === 'number' ? passedOnIn(part) : isPlain(part) && part;
    if (!holder) return REPLACED_ABOVE;
    if (!Object.hasOwn(holder, key)) return ABSENT;
    part = (holder as AnyObject)[key];
  }
  return part;
}

export function badPart(name: string, { path }: Relation, problem: string): CloneError {
  const place = pathOfKeys(path);
  const message = `Cannot override ${show(name)} at ${place}: ${problem}`;
  return new CloneError('INVALID_OVERRIDE', message, place);
}

function choosing(name: string, relation: Relation, pending: PendingCopy): Link {
  const wantsMany = relation.kind === 'hasMany';
  if (wantsMany === (pending.count !== undefined))
    return building(relation, pending.name, pending.overrides, pending.count ?? 1);
  const problem = wantsMany ? 'a list of copies.\nWrite copiesOf' : 'one copy.\nWrite copyOf';
  throw badPart(name, relation, `its relation takes ${problem}.`);
}

/** One override may give both a parent and its key, if they are of the same record. */
function checkAgreement(
  name: string,
  relation: Relation,
  part: unknown,
  key: unknown,
  isPlain: IsPlain,
): void {
  const { references, foreignKey } = relation;
  const parent = unmarked(part);
  const id = isObject(parent) ? parent[references] : undefined;
  const isNew = !!pendingIn(part) || (id === undefined && isPlain(part));
  if (!isNew && (id === undefined || isObject(id) || String(id) === String(key))) return;
  const problem = isNew ? 'it asks for a new record' : `its ${references} is ${show(id)}`;
  throw badPart(
    name,
    relation,
    `${problem}, but ${foreignKey} is ${show(key)}.\nGive only one of the two.`,
  );
}

/** The link after one more override. `name` is that of the template that has the relation. */
export function linkAfter(name: string, link: Link, override: unknown, isPlain: IsPlain): Link {
  const { relation, state } = link;
  const { kind } = relation;
  const part = partAt(override, relation.path, isPlain);
  if (part === REPLACED_ABOVE) return notBuilding(relation, 'given', ABSENT);
  const keyPath = kind === 'belongsTo' && relation.keyPath;
  const pending = pendingIn(part);
  const key = keyPath ? partAt(override, keyPath, isPlain) : ABSENT;
  // An id that is `undefined` is one that was not given, as a function's optional parameter is.
  if (key !== ABSENT && key !== undefined) {
    if (part === ABSENT) return notBuilding(relation, 'key', key);
    checkAgreement(name, relation, part, unmarked(key), isPlain);
    return notBuilding(relation, 'both', part);
  }
  if (part === ABSENT || (part === undefined && kind === 'idOf')) return link;
  if (relation.name === undefined) {
    const leavesIt = kind === 'list' ? passedOnIn(part) : isPlain(part);
    return leavesIt ? link : notBuilding(relation, 'given', part);
  }
  if (pending) return choosing(name, relation, pending);
  if (kind === 'hasMany') {
    if (Array.isArray(part)) return building(relation, relation.name, part);
    if (part !== null && part !== undefined && !Array.isArray(unmarked(part)))
      throw badPart(
        name,
        relation,
        'its relation takes a list.\nWrite one element for each child, or copiesOf(name, count).',
      );
  } else if (isPlain(part) && !savedRecords.has(part)) {
    // A record that is changed is no longer the saved one, so both are passed on to a new copy.
    if (kind === 'name' && isPlain(link.value) && savedRecords.has(link.value))
      return building(relation, link.name, [link.value, part], 1);
    // It merges into an object that was given before it.
    const hasObject =
      kind !== 'idOf' && !relation.isChild && state !== 'key' && isObject(link.value);
    if (hasObject || (kind === 'name' && state === 'given')) return link;
    return building(relation, link.name, [...link.overrides, part], 1);
  }
  return notBuilding(relation, 'given', part);
}

/** The places that overrides must leave to their relations. */
export function maskOfLinks(links: readonly Link[]): KeyMask | undefined {
  const isMasked = ({ relation, state, value }: Link): boolean => {
    if (relation.kind === 'record' || value === ABSENT) return false;
    return state === 'build' || state === 'key' || relation.isChild || relation.kind === 'idOf';
  };
  return maskOfPaths(links.filter(isMasked).map(({ relation }) => relation.path));
}

/** Puts a value at its place in an override that is being put together. */
export function withValueAt(
  override: AnyObject,
  path: Relation['path'],
  value: unknown,
): AnyObject {
  let holder = override;
  for (let depth = 0; depth < path.length; depth++) {
    const key = path[depth] as string;
    const isLast = depth === path.length - 1;
    if (isLast && !(key in holder)) holder[key] = value;
    else if (isLast || !Object.hasOwn(holder, key)) define(holder, key, isLast ? value : {});
    holder = holder[key] as AnyObject;
  }
  return override;
}

/** Whether an override may say anything of a relation. Most say nothing, and this is quick to tell. */
export function touches(override: unknown, links: readonly Link[]): boolean {
  if (override === undefined || typeof override === 'function' || links.length === 0) return false;
  if (!isObject(override) || Object.getPrototypeOf(override) !== Object.prototype) return true;
  for (const { relation } of links) {
    const { path, foreignKey, isChild } = relation;
    if (Object.hasOwn(override, path[0] as string)) return true;
    if (foreignKey !== undefined && !isChild && Object.hasOwn(override, foreignKey)) return true;
  }
  return isMarker(override);
}

import { specOf } from './relations.js';

declare const relation: unique symbol;

/** What the four functions below return. Its names and keys are checked where `uses` holds it. */
export interface RelationTo<Kind, Name, ForeignKey, References, Inverse = never> {
  readonly [relation]: {
    kind: Kind;
    name: Name;
    foreignKey: ForeignKey;
    references: References;
    inverse: Inverse;
  };
}

/**
 * In `uses`: a copy of `name` that is made, and saved, first. Its id goes beside it, under
 * `foreignKey`. `references` is the key of that id, `'id'` by default.
 *
 * @example
 * registry.register('post', post, { uses: { author: belongsTo('user', { foreignKey: 'authorId' }) } });
 */
export function belongsTo<
  Name extends string,
  ForeignKey extends string = never,
  References extends string = never,
>(
  name: Name,
  options: { foreignKey?: ForeignKey; references?: References } = {},
): NoInfer<RelationTo<'belongsTo', Name, ForeignKey, References>> {
  return specOf('belongsTo', name, options) as never;
}

/**
 * In `uses`: like {@link belongsTo}, but the place gets only the id, as a flat row needs.
 *
 * @example
 * registry.register('user', user, { uses: { orgId: idOf('org') } });
 */
export function idOf<Name extends string, References extends string = never>(
  name: Name,
  options: { references?: References } = {},
): NoInfer<RelationTo<'idOf', Name, never, References>> {
  return specOf('idOf', name, options) as never;
}

/**
 * In `uses`: a list of `count` copies of `name`, 1 by default, that are made after the copy that
 * holds them is saved. Each gets that copy's id under `foreignKey`, and the copy under `inverse`.
 *
 * @example
 * const uses = { comments: hasMany('comment', { count: 2, foreignKey: 'taskId' }) };
 */
export function hasMany<
  Name extends string,
  ForeignKey extends string = never,
  References extends string = never,
  Inverse extends string = never,
>(
  name: Name,
  options: {
    count?: number;
    foreignKey?: ForeignKey;
    references?: References;
    inverse?: Inverse;
  } = {},
): NoInfer<RelationTo<'hasMany', Name, ForeignKey, References, Inverse>> {
  return specOf('hasMany', name, options) as never;
}

/**
 * In `uses`: like {@link hasMany}, for one copy and no list.
 *
 * @example
 * registry.register('user', user, { uses: { profile: hasOne('profile', { foreignKey: 'userId' }) } });
 */
export function hasOne<
  Name extends string,
  ForeignKey extends string = never,
  References extends string = never,
  Inverse extends string = never,
>(
  name: Name,
  options: { foreignKey?: ForeignKey; references?: References; inverse?: Inverse } = {},
): NoInfer<RelationTo<'hasOne', Name, ForeignKey, References, Inverse>> {
  return specOf('hasOne', name, options) as never;
}

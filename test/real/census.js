import { isDeepStrictEqual } from 'node:util';
import { copyStrict } from 'fast-copy';
import lodash from 'lodash';
import { clone, createCloner, createRegistry } from '../../dist/index.js';
import * as state from './census/state.js';
import * as structures from './census/structures.js';
import * as values from './census/values.js';
import { application } from './untuned/application.js';
import { packages } from './untuned/packages.js';

/**
 * Objects of real packages, by name. `build` makes one. `read` asks its methods and its own identity
 * checks. `change`, if it can change, does so through its API. `mend` gives the options of a cloner
 * that copies it rightly, where one is needed and there is one.
 */
export const subjects = Object.assign({}, ...[values, state, structures].flatMap(Object.values));

/** The same for objects that shaped none of protoclone's code. */
export const untuned = { ...packages, ...application };

export const allSubjects = { ...subjects, ...untuned };

const onOneBuild = (copy) => (build) => {
  const source = build();
  return [source, copy(source)];
};

const registered = (method) => (build) =>
  createRegistry()
    [method]('it', () => build())
    .createMany('it', 2);

/** Each takes a builder, and gives two objects that are to be alike and independent. */
export const copiers = {
  '`clone`': onOneBuild(clone),
  '`registerChecked`': registered('registerChecked'),
  '`registerFactory`': registered('registerFactory'),
  lodash: onOneBuild(lodash.cloneDeep),
  'fast-copy, strict': onOneBuild(copyStrict),
  structuredClone: onOneBuild(structuredClone),
};

export const mended = (options) => onOneBuild(createCloner(options).clone);

/** `right`, `refused` or `wrong`. */
export function judge({ build, read, change }, copier) {
  const twin = build();
  const before = read(twin);
  change?.(twin);
  const after = read(twin);
  let source;
  let copy;
  try {
    [source, copy] = copier(build);
  } catch {
    return 'refused';
  }
  try {
    const isAlike = isDeepStrictEqual(read(copy), before);
    change?.(copy);
    return isAlike && isDeepStrictEqual([read(copy), read(source)], [after, before])
      ? 'right'
      : 'wrong';
  } catch {
    return 'wrong';
  }
}

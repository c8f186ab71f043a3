import { check, type Expectation } from '../errors/arguments.js';
import type { AnyObject } from '../kinds/reflection.js';
import type { create, startBuild } from './create.js';
import type { registerListings } from './register-listings.js';
import type { Scope } from './scope.js';
import type { withSequencesKept } from './sequences.js';

/**
 * What the other entry points need of a registry. It brings the functions along, as it may come from
 * the CommonJS build where they are the ES module, or the reverse.
 */
export interface Internals {
  readonly scope: Scope;
  readonly registerListings: typeof registerListings;
  readonly startBuild: typeof startBuild;
  readonly create: typeof create;
  readonly withSequencesKept: typeof withSequencesKept;
}

export const internalsKey: symbol = Symbol.for('protoclone.registry');

const aRegistry: Expectation = [
  (value) => internalsKey in Object(value),
  'a registry from createRegistry',
];

export function internalsOf(registry: object): Internals {
  check('registry', registry, aRegistry);
  return (registry as AnyObject)[internalsKey] as Internals;
}

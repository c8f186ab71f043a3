import { copyGraph } from '../clone/copy-maker.js';
import { settingsOf } from '../rules/options.js';
import type { Cloner } from './cloner.js';

/**
 * A base class whose instances can copy themselves.
 *
 * @example
 * class Shape extends Prototype {
 *   points = [{ x: 0, y: 0 }];
 * }
 * const copy = new Shape().copy();
 */
export class Prototype {
  /** The cloner that `copy` uses for this class and its subclasses. */
  declare static cloner: Cloner | undefined;

  /** A deep copy, of the same class. */
  copy(): this {
    // From the prototype: an own `constructor` key is only data.
    return copyGraph(this, settingsOf(Object.getPrototypeOf(this).constructor.cloner));
  }
}

/**
 * The key of a class's own copy function. It is `Symbol.for('protoclone.copy')`, so a class can
 * offer one without importing protoclone.
 *
 * @example
 * class Vault {
 *   #pin: number;
 *   constructor(pin: number) { this.#pin = pin; }
 *   [copyHook]() { return new Vault(this.#pin); }
 * }
 */
export const copyHook: unique symbol = Symbol.for('protoclone.copy');

/**
 * What a copy function gets, to take part in the graph that is being copied.
 *
 * @example
 * const copy = (box: Box, context: CopyContext) => new Box(context.clone(box.contents));
 */
export interface CopyContext {
  /** Copies a child within the same graph, so that sharing and cycles hold. */
  clone<T>(child: T): T;
  /** Names the copy before its children are copied, for a child that leads back. Returns it. */
  remember<T>(copy: T): T;
  /**
   * Remembers a new instance as the copy, gives it the source's public properties under the rule's
   * `fields`, and returns it. It keeps its own arrow functions, which also replace the source's
   * wherever else the graph holds those. A second call, as by `super[copyHook](context)`, returns
   * the instance of the first.
   *
   * @example
   * const copy = context.copyInto(new Order());
   * copy.#lines = context.clone(this.#lines);
   */
  copyInto<T extends object>(blank: T): T;
}

export type CopyFunction = (source: object, context: CopyContext) => unknown;

export const callHook: CopyFunction = (source, context) =>
  (source as { [copyHook](context: CopyContext): unknown })[copyHook](context);

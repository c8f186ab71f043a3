/**
 * What went wrong, as {@link CloneError.code}.
 *
 * @example
 * const isBadFile = (code: CloneErrorCode) => code === 'MALFORMED' || code === 'VERSION';
 */
export type CloneErrorCode =
  | 'UNCOPYABLE'
  | 'FORBIDDEN'
  | 'SLICED'
  | 'RULE_FAILED'
  | 'LIMIT'
  | 'INVALID_ARGUMENT'
  | 'UNKNOWN_NAME'
  | 'DUPLICATE_NAME'
  | 'SEALED'
  | 'INVALID_OVERRIDE'
  | 'VALIDATION'
  | 'UNSERIALIZABLE'
  | 'MALFORMED'
  | 'UNKNOWN_CLASS'
  | 'VERSION';

const brand: symbol = Symbol.for('protoclone.error');

/**
 * The one error that protoclone throws. Its message says what, where and how to fix it.
 *
 * @example
 * try {
 *   clone({ cache: new WeakMap() });
 * } catch (error) {
 *   if (error instanceof CloneError) console.log(error.code, error.path); // UNCOPYABLE cache
 * }
 */
export class CloneError extends Error {
  readonly code: CloneErrorCode;
  /** Where the value is, such as `orders[2].customer`. Empty at the root. */
  readonly path: string;

  constructor(code: CloneErrorCode, message: string, path = '', options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    this.path = path;
  }

  /** By brand, since one program may load both the ES module and the CommonJS build. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass keeps the ordinary test.
    return this === CloneError ? brand in Object(value) : super[Symbol.hasInstance](value);
  }
}

Object.assign(CloneError.prototype, { name: 'CloneError', [brand]: true });

const originals: WeakMap<CloneError, CloneError> = new WeakMap();

/** The same error in other words. The first is left as it is, since the user's code may have thrown it. */
export function reworded(error: CloneError, message: string): CloneError {
  const options = 'cause' in error ? { cause: error.cause } : undefined;
  const result = new CloneError(error.code, message, error.path, options);
  originals.set(result, originalOf(error));
  return result;
}

export function originalOf(error: CloneError): CloneError {
  return originals.get(error) ?? error;
}

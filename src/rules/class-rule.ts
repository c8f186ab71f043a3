import {
  aCountFrom,
  aFunction,
  aName,
  aRecord,
  check,
  checkOptions,
  type Expectation,
  invalidArgument,
  oneOf,
} from '../errors/arguments.js';
import { type AnyObject, isObject } from '../kinds/reflection.js';
import type { CopyContext } from './copy-hook.js';

/** Any class, also an abstract one or one with a private constructor. */
export type Class<T> =
  | (abstract new (
      ...parameters: never[]
    ) => T)
  // biome-ignore lint/complexity/noBannedTypes: no other type takes a private constructor.
  | (Function & { prototype: T });

/**
 * The options of {@link classRule}.
 *
 * @example
 * const options: ClassRuleOptions<Invoice> = { name: 'Invoice', fields: { pdfCache: 'omit' } };
 */
export interface ClassRuleOptions<T, Data = unknown> {
  /** The class's name in text. It is never taken from `Class.name`, which minifiers change. */
  name?: string;
  /** `'copy'`, the default, also undoes a base class's `'share'` or `'forbid'`, and `constants: 'share'`. */
  instances?: 'copy' | 'share' | 'forbid';
  /** `'share'` keeps the field's very value; `'omit'` leaves the field out of the copy. */
  fields?: { [K in keyof T]?: 'share' | 'omit' };
  /** Makes the copy in the library's place. */
  copy?: (source: T, context: CopyContext) => T;
  /**
   * Makes the blank instance, by a constructor as a rule, which then gets the source's properties.
   * It serves classes with arrow fields or `#private` members.
   */
  instantiate?: (source: T) => T;
  /** With `decode`: the instance as data, for text, and for copies where there is no `copy`. */
  encode?: (source: T) => Data;
  decode?: (data: Data) => T;
  /** Runs once per copied or parsed instance, after the whole graph is linked. */
  afterCopy?: (copy: T) => void;
  /** Saved with each instance. The default is 1. */
  version?: number;
  /** Turns the fields or encoded data of an older version into those of this one. */
  // biome-ignore lint/suspicious/noExplicitAny: old data has no type in today's program.
  migrate?: (data: any, fromVersion: number) => unknown;
}

/**
 * What {@link classRule} returns, for a cloner's `rules`.
 *
 * @example
 * const rules: ClassRule[] = [classRule(Logger, { instances: 'share' })];
 */
export interface ClassRule {
  /** @internal */
  readonly prototype: object;
  /** @internal */
  readonly options: Readonly<ClassRuleOptions<object>>;
  readonly [Symbol.toStringTag]: 'ClassRule';
}

export const aClass: Expectation = [
  (value) => typeof value === 'function' && isObject(value.prototype),
  'a class',
];

/**
 * Says how to copy and save the instances of a class and its subclasses.
 *
 * @example
 * const cloner = createCloner({
 *   rules: [classRule(Invoice, { name: 'Invoice', fields: { pdfCache: 'omit' } })],
 * });
 */
export function classRule<T extends object, Data = unknown>(
  type: Class<T>,
  options: ClassRuleOptions<NoInfer<T>, Data> = {},
): ClassRule {
  check('The first argument of classRule', type, aClass);
  checkOptions('classRule', options, {
    name: aName,
    instances: oneOf('copy', 'share', 'forbid'),
    fields: aRecord,
    copy: aFunction,
    instantiate: aFunction,
    encode: aFunction,
    decode: aFunction,
    afterCopy: aFunction,
    version: aCountFrom(1),
    migrate: aFunction,
  });
  if (!options.encode !== !options.decode) {
    throw invalidArgument('classRule needs both encode and decode, or neither.');
  }
  const fields: AnyObject = { ...options.fields };
  for (const key of Reflect.ownKeys(fields)) {
    if (fields[key] === undefined) delete fields[key];
    else check(`fields.${String(key)}`, fields[key], oneOf('share', 'omit'));
  }
  return Object.freeze({
    prototype: type.prototype,
    options: Object.freeze({ ...options, fields }) as ClassRuleOptions<object>,
    [Symbol.toStringTag]: 'ClassRule' as const,
  });
}

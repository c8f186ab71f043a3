import { aCountFrom, aName, check, show } from '../errors/arguments.js';
import { isObject } from '../kinds/reflection.js';
import { copyHook } from '../rules/copy-hook.js';

const markerKey: symbol = Symbol.for('protoclone.marker');

/** What `copyOf` or `copiesOf` asks for. Only `copiesOf` has a `count`. */
export interface PendingCopy {
  readonly name: string;
  readonly count: number | undefined;
  readonly overrides: readonly unknown[];
}

/** What a marker says. A `ref` and an `each` are functions, which a copy of the marker shares. */
type MarkerContent =
  | { ref: () => unknown }
  | { replace: unknown; isPassedOn?: boolean }
  | { each: (context: never) => unknown }
  | { pending: PendingCopy };

/** A marker in a template would otherwise be copied, as a useless object. */
function refuseCopy(): never {
  throw new Error(
    'ref(), replace() and copyOf() are for overrides, and each() is for a whole override',
  );
}

export function mark(content: MarkerContent): unknown {
  return { [markerKey]: content, [copyHook]: refuseCopy };
}

declare const held: unique symbol;

/**
 * What {@link replace} returns.
 *
 * @example
 * const noHeaders: Replacement<Record<string, string>> = replace({});
 */
export interface Replacement<T> {
  readonly [held]: T;
}

/**
 * In an override, puts a value in as it is, at any depth. Every other value is copied.
 * It has the value's own type, so that it fits inside arrays, Maps and instances too.
 *
 * @example
 * registry.create('order', { customer: ref(customer) }).customer === customer;
 */
export function ref<T>(value: T): T {
  return mark({ ref: () => value }) as T;
}

/**
 * In an override, replaces what is there, where a plain object would merge into it.
 *
 * @example
 * registry.create('request', { headers: replace({}) });
 */
export function replace<T>(value: T): Replacement<T> {
  return mark({ replace: value }) as Replacement<T>;
}

export function copyOf(name: string, ...overrides: unknown[]): unknown {
  check('A name', name, aName);
  return mark({ pending: { name, count: undefined, overrides } });
}

export function copiesOf(name: string, count: number, ...overrides: unknown[]): unknown {
  check('A name', name, aName);
  check(`The count of copiesOf(${show(name)})`, count, aCountFrom(0));
  return mark({ pending: { name, count, overrides } });
}

/** A config's list at a place where `uses` has a list: each element overrides the copy in its position. */
export function passOn(list: readonly unknown[]): unknown {
  return mark({ replace: list, isPassedOn: true });
}

export function isMarker(value: object): boolean {
  // The first test is far quicker, and is all that most objects need.
  return markerKey in value && Object.hasOwn(value, markerKey);
}

export function contentOf(value: unknown): MarkerContent | undefined {
  return isObject(value) && isMarker(value) ? (value[markerKey] as MarkerContent) : undefined;
}

/** The value that a `ref` or a `replace` holds. Any other value is itself. */
export function unmarked(value: unknown): unknown {
  const content = contentOf(value);
  if (content && 'ref' in content) return content.ref();
  return content && 'replace' in content ? content.replace : value;
}

/** The function of an `each`. */
export function eachIn(override: unknown): ((context: never) => unknown) | undefined {
  const content = contentOf(override);
  return content && 'each' in content ? content.each : undefined;
}

export function pendingIn(value: unknown): PendingCopy | undefined {
  const content = contentOf(value);
  return content && 'pending' in content ? content.pending : undefined;
}

/** The list of a `passOn`. */
export function passedOnIn(value: unknown): readonly unknown[] | undefined {
  const content = contentOf(value);
  const isPassedOn = content && 'replace' in content && content.isPassedOn;
  return isPassedOn ? (content.replace as unknown[]) : undefined;
}

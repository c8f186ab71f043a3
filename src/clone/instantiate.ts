import { haveSameCode } from '../code/function-code.js';
import { tieTo } from '../code/held-functions.js';
import { attempt, type Bag, isFunction, isObject, own } from '../kinds/reflection.js';
import type { Plan } from '../rules/plan.js';
import { checkResult, failure, runRule } from '../walk/failure.js';
import type { Frame } from '../walk/frame.js';
import { countOf, fill, shapeOf } from '../walk/shape.js';
import type { Walk } from '../walk/walk.js';

function entriesOf(object: object): [key: unknown, value: unknown][] {
  if (object instanceof Map) return attempt(() => [...Map.prototype.entries.call(object)]) ?? [];
  if (object instanceof Set)
    return attempt(() => [...[...Set.prototype.values.call(object)].entries()]) ?? [];
  return ArrayBuffer.isView(object)
    ? []
    : Reflect.ownKeys(object).map((key) => [key, own(object, key)]);
}

/**
 * Has the walk put the blank's functions in place of the source's with the same code. Below the
 * instance's own fields, the blank's objects give way to copies, so only a function that captures
 * nothing but the instance still works there.
 */
function adoptFunctions(source: object, blank: object, { classes }: Plan, walk: Walk): void {
  const twins = new Map([[source, blank]]);
  const looksBelow = classes.some(
    ({ closures }) => closures.tied.size + closures.bindings.length + closures.wrapped.size > 0,
  );
  for (const [holder, twin] of twins) {
    const theirs = holder === source ? undefined : new Map(entriesOf(twin));
    const entries = theirs
      ? entriesOf(holder)
      : Reflect.ownKeys(source).map((key) => [key, own(source, key)]);
    for (const [key, value] of entries) {
      const other = theirs ? theirs.get(key) : own(blank, key as PropertyKey);
      if (value === other) continue;
      if (isFunction(value) && haveSameCode(value, other)) {
        const found = { value, holder, key: typeof key === 'string' ? key : undefined };
        const works = !theirs || classes.some((code) => tieTo(code, found)?.capture === 'instance');
        if (works) walk.seen.set(value, other as object);
      } else if (looksBelow && isObject(value) && isObject(other) && !twins.has(value)) {
        if (Object.getPrototypeOf(value) === Object.getPrototypeOf(other)) twins.set(value, other);
      }
    }
  }
}

/** Has an object's rule make the blank, and leaves the object's frame to be walked. */
export function beginInstance(source: Bag, plan: Plan, walk: Walk): unknown {
  const subject = walk.subject(plan);
  const made = runRule(subject, 'instantiate', () => plan.instantiate?.call(undefined, source));
  const blank = checkResult(subject, made, true);
  if (blank === source) {
    throw failure(
      'RULE_FAILED',
      subject,
      'its instantiate returned the source.\nReturn a new instance.',
    );
  }
  adoptFunctions(source, blank, plan, walk);
  return walk.begin(source, plan, blank);
}

/** Gives a blank the source's properties in place of its own. An omitted field stays the blank's. */
export function fillInstance({ source, shape, values, target }: Frame, walk: Walk): void {
  const blank = target as Bag;
  const { plan, kind, keys, traits } = shape;
  const count = countOf(shape, values);
  const takes = (key: PropertyKey): boolean =>
    plan.fields?.get(key) !== 'omit' &&
    (walk.settings.properties === 'all' || Object.prototype.propertyIsEnumerable.call(blank, key));
  const present = ArrayBuffer.isView(blank) ? [] : Reflect.ownKeys(blank).filter(takes);
  // Deleting a key makes an object slow, so those that are in order stay.
  const firstOut = present.findIndex((key, index) => key !== keys[index]);
  if (firstOut >= 0)
    for (const key of present.slice(firstOut).reverse()) Reflect.deleteProperty(blank, key);
  const problem = (what: string): Error =>
    failure(
      'RULE_FAILED',
      walk.subject(plan),
      `the instance that instantiate made does not take ${what}.\nUse a copy function for this class.`,
    );
  if (kind?.reset?.(blank, values, count) === false) throw problem('its contents');
  kind?.fill?.(blank, values, count);
  for (const [index, key] of keys.entries()) {
    const value = values[count + index];
    const trait = traits?.[index];
    const property = Object.getOwnPropertyDescriptor(blank, key);
    if (haveSameCode(Object.getOwnPropertyDescriptor(source, key)?.get, property?.get)) {
      // An accessor that the constructor made stays, and takes the value through its setter.
      if (!trait?.isAccessor) Reflect.set(blank, key, value);
    } else if (property ? property.configurable : Object.isExtensible(blank)) {
      fill(blank, shapeOf(plan, undefined, [key], [trait]), [value]);
    } else if (!Object.is(property?.value, value) && !Reflect.set(blank, key, value)) {
      throw problem(`the field ${String(key)}, as it is frozen`);
    }
  }
}

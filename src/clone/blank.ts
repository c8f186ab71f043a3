import { haveSameCode } from '../code/function-code.js';
import { fieldsCapturedBy, type HeldFunction, tieTo } from '../code/held-functions.js';
import { type AnyObject, isFunction, isObject, own } from '../kinds/reflection.js';
import type { Plan } from '../rules/plan.js';
import { childrenOf } from '../walk/children.js';
import { checkResult, type ErrorSubject, failure, runRule } from '../walk/failure.js';
import type { Frame } from '../walk/frame.js';
import { countOf, fill, shapeOf } from '../walk/shape.js';
import { traverse } from '../walk/traverse.js';
import type { Walk } from '../walk/walk.js';

/*
 * A *blank* is a new instance that the user's code has made, by `instantiate` or for
 * `context.copyInto`. It becomes the copy, and so gets the source's public properties.
 */

/**
 * Whether the blank's function in the place of `found` still works once the blank is filled. The
 * blank's own objects give way to copies of the source's then, so the function must not depend on them.
 * An object that the source holds too is not the blank's own, and a field with a rule is as the user wants it.
 */
export function worksInFilledBlank(
  found: HeldFunction,
  source: object,
  plan: Plan,
  blank?: object,
): boolean {
  const { classes, fields } = plan;
  const { holder, key, value } = found;
  const isOwnField = holder === source && key !== undefined && own(source, key) === value;
  if (!isOwnField)
    return classes.some((code) => tieTo(code, found, source)?.capture === 'instance');
  return classes
    .flatMap((code) => fieldsCapturedBy(code, found))
    .every((field) => fields?.has(field) || (!!blank && own(blank, field) === own(source, field)));
}

/** Has the walk replace each function of the source by the blank's with the same place and code. */
function adoptFunctions(source: object, blank: object, plan: Plan, walk: Walk): void {
  const looksBelowFields = plan.classes.some(
    ({ closures }) => closures.tied.size + closures.bindings.length + closures.wrapped.size > 0,
  );
  // For each object of the source, the one in the same place of the blank.
  const counterparts = new Map([[source, blank]]);
  for (const [holder, counterpart] of counterparts) {
    const holderPlan = walk.settings.planFor(Object.getPrototypeOf(holder));
    const others = new Map<unknown, unknown>();
    for (const { label, value } of childrenOf(counterpart, holderPlan)) {
      if (isFunction(value) || (looksBelowFields && isObject(value))) others.set(label, value);
    }
    if (others.size === 0) continue;
    for (const { label, key, value } of childrenOf(holder, holderPlan)) {
      const other = others.get(label);
      if (value === other) continue;
      if (isFunction(value) && haveSameCode(value, other)) {
        const found = { value, holder, key: typeof label === 'string' ? label : key };
        if (worksInFilledBlank(found, source, plan, blank))
          walk.replaceFunction(value, other as object, source);
      } else if (isObject(value) && isObject(other) && !counterparts.has(value)) {
        if (Object.getPrototypeOf(value) === Object.getPrototypeOf(other))
          counterparts.set(value, other);
      }
    }
  }
}

/** Takes an object as the copy of `source`, and leaves the source's frame to be walked. */
function beginBlank(source: AnyObject, blank: object, plan: Plan, walk: Walk): unknown {
  adoptFunctions(source, blank, plan, walk);
  return walk.begin(source, plan, blank);
}

function notNew(subject: ErrorSubject, problem: string): Error {
  return failure('RULE_FAILED', subject, `${problem}\nMake a new instance of its class for that.`);
}

/** Has an object's `instantiate` make the blank, and leaves the object's frame to be walked. */
export function beginInstance(source: AnyObject, plan: Plan, walk: Walk): unknown {
  const subject = walk.subject(plan);
  const made = runRule(subject, 'instantiate', () => plan.instantiate?.call(undefined, source));
  const blank = checkResult(subject, made, true);
  if (blank === source) throw notNew(subject, 'its instantiate returned the source.');
  return beginBlank(source, blank, plan, walk);
}

/** A base class's copy function cannot reach the private state of a subclass. */
function stateBelowRule({ chain, classes, ruleDistance }: Plan): Plan['refusal'] {
  return classes.find((code) => code.hiddenState && chain.indexOf(code.prototype) < ruleDistance)
    ?.hiddenState;
}

/** Does the work of `context.copyInto`. The trail must stand at the source. */
export function copyInto(source: AnyObject, blank: unknown, plan: Plan, walk: Walk): void {
  const subject = walk.subject(plan);
  if (!isObject(blank)) throw notNew(subject, 'context.copyInto was given no object.');
  if (blank === source && !plan.isRuleInherited)
    throw notNew(subject, 'context.copyInto was given the source.');
  if (blank === source || Object.getPrototypeOf(blank) !== plan.prototype) {
    const given = blank === source ? 'the source' : 'an instance of another class';
    const problem = `context.copyInto was given ${given}.`;
    const fix =
      "Give its class a [copyHook] that calls context.copyInto with an instance of its own, and then super[copyHook](context) if it has a base class's.";
    throw failure('SLICED', subject, `${problem}\n${fix}`);
  }
  const reason = stateBelowRule(plan);
  if (reason) walk.refuseLater(source, { reason });
  const floor = walk.trail.depth;
  beginBlank(source, blank, plan, walk);
  if (walk.trail.depth > floor) traverse(walk, floor);
  // It could not be read, and is to be shared. The copy function must not write into it.
  else walk.refuseLater(source, { reason: 'hostState' });
}

/** Gives a blank the source's properties in place of its own. An omitted field stays the blank's. */
export function fillBlank({ source, shape, values, target }: Frame, walk: Walk): void {
  const blank = target as AnyObject;
  const { plan, kind, keys, flagsByKey } = shape;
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
      `the new instance does not take ${what}.\nWrite a copy function without context.copyInto, which passes context.clone of that to the constructor.`,
    );
  if (kind?.reset?.(blank, values, count) === false) throw problem('its contents');
  kind?.fill?.(blank, values, count);
  for (const [index, key] of keys.entries()) {
    const value = values[count + index];
    const flags = flagsByKey?.[index];
    const property = Object.getOwnPropertyDescriptor(blank, key);
    if (haveSameCode(Object.getOwnPropertyDescriptor(source, key)?.get, property?.get)) {
      // An accessor that the constructor made stays, and takes the value through its setter.
      if (!flags?.isAccessor) Reflect.set(blank, key, value);
    } else if (property ? property.configurable : Object.isExtensible(blank)) {
      fill(blank, shapeOf(plan, undefined, [key], [flags]), [value]);
    } else if (!Object.is(property?.value, value) && !Reflect.set(blank, key, value)) {
      throw problem(`the field ${String(key)}, as it is frozen`);
    }
  }
}

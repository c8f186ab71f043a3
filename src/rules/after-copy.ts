import { isFunction, lookUpProperty, own, textOf } from '../kinds/reflection.js';
import type { Plan } from './plan.js';

/** The helpers with which compilers lower `#private` members. Their WeakMaps are out of any rule's reach. */
const loweringHelper = /privateAdd|class_?private/i;

/** A function's first parameter, and the code after it. */
const firstParameter = /^(?:[^(=]*\(\s*(?:\.\.\.)?)?([\w$]+)(.*)/s;

/** Whether code passes `name` on as a whole, or uses a member of the class that does so with `this`. */
function passesOn(code: string, name: string, plan: Plan, followed: Set<string>): boolean {
  const uses = new RegExp(
    `(?<![\\w$.])${name.replaceAll('$', '\\$')}(?![\\w$])(?:\\s*\\??\\.\\s*([\\w$]+))?`,
    'g',
  );
  return [...code.matchAll(uses)].some(([, member]) => {
    if (member === undefined || member === 'constructor') return true;
    if (followed.has(member)) return false;
    followed.add(member);
    const { value, get, set } = lookUpProperty(plan.prototype, member) ?? {};
    return [value, get, set]
      .filter(isFunction)
      .some((method) => passesOn(textOf(method), 'this', plan, followed));
  });
}

/**
 * Whether an `afterCopy` may file the copy in the WeakMap in which its class keeps its instances. No
 * one can look into that map, so this rules out only the functions that certainly do not.
 */
export function mayFileCopy(afterCopy: unknown, plan: Plan): boolean {
  const isLowered = plan.classes.some(({ prototype }) =>
    loweringHelper.test(textOf(own(prototype, 'constructor'))),
  );
  if (isLowered) return false;
  const text = textOf(afterCopy);
  if (/\[native code]|\barguments\b/.test(text)) return true;
  const [, name, code = ''] = firstParameter.exec(text) ?? [];
  return name !== undefined && passesOn(code, name, plan, new Set());
}

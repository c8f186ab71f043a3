import { type AnyFunction, own, textOf } from '../kinds/reflection.js';
import { isArrow, usesThis } from './function-code.js';
import type { Plan } from './plan.js';

/** Code that hands the function after it to another object: `new Other(` or `other.name =`. */
const handsOver: RegExp = /(new [\w$.]+\([^()]*|\b(?!_?this)\w+\.[\w$]+ ?= ?)$/;

/** Whether a function in a field would go on acting on the source when called on a copy. */
export function isTied(value: AnyFunction, key: PropertyKey, plan: Plan): boolean {
  const { classText } = plan;
  const name = own(value, 'name');
  if (typeof name === 'string' && name.startsWith('bound ')) {
    const method = name.slice(6);
    const binding = `${method && '.'}${method}.bind(`;
    // With no binding in sight, a field that shadows its own method was bound by a library.
    return classText.includes(binding)
      ? classText.includes(`${binding}this`)
      : key === method && key in (plan.prototype as object);
  }
  const text = textOf(value);
  // `_this` is what is left of an arrow function that was lowered to ES5.
  return (
    (isArrow(text) ? usesThis(text) : /\b_this\d*\b/.test(text)) &&
    classText
      .split(text)
      .slice(0, -1)
      .some((before) => !handsOver.test(before.slice(-80)))
  );
}

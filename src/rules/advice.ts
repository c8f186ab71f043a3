import {
  type AnyObject,
  attempt,
  className,
  isFunction,
  lookUpProperty,
} from '../kinds/reflection.js';
import { constructionsOf, type PrivateFieldCode } from './construction.js';
import { constructorCall } from './constructor-call.js';
import type { Plan } from './plan.js';

/*
 * Rules as text, ready to paste into a cloner's `rules`. Every message that offers a rule gets it
 * from here, so that what it offers can be typed, also where the class has no name to type.
 */

/** The class's name, unless it has none, or has a minifier's. */
export function typableName({
  prototype,
  builtIn,
}: Pick<Plan, 'prototype' | 'builtIn'>): string | undefined {
  const type = prototype && Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  const name = className(prototype);
  if (!isFunction(type) || name === 'Object' || !/^[A-Za-z_$][\w$]*$/.test(name)) return undefined;
  if (builtIn) return name in globalThis ? name : undefined;
  return /^[A-Z][\w$]{2,}$|^[A-Z]$/.test(name) ? name : undefined;
}

export function quoted(text: string): string {
  return /^[\w $.-]*$/.test(text) ? `'${text}'` : JSON.stringify(text);
}

function isIdentifier(key: PropertyKey): key is string {
  return typeof key === 'string' && /^[A-Za-z_$][\w$]*$/.test(key);
}

/** A key as an object literal spells it. */
export function literalKey(key: string): string {
  return isIdentifier(key) ? key : quoted(key);
}

/** A test that finds objects like this one without naming their class in code. */
function testFor(object: object, plan: Plan): string {
  const tag = attempt(() => (object as AnyObject)[Symbol.toStringTag]);
  if (typeof tag === 'string' && !typableName(plan)) {
    return `(value) => Reflect.get(value, Symbol.toStringTag) === ${quoted(tag)}`;
  }
  // Minifiers keep the names of members.
  const members = [...plan.chain.slice(0, -1), object]
    .flatMap((holder) => attempt(() => Object.getOwnPropertyNames(holder)) ?? [])
    .filter((key) => key !== 'constructor' && isIdentifier(key));
  if (typableName(plan) || members.length === 0) {
    const name = attempt(() => object.constructor.name);
    return `(value) => value.constructor?.name === ${quoted(String(name))}`;
  }
  const keys = [...new Set(members)].slice(0, 4).map(quoted);
  return `(value) => [${keys.join(', ')}].every((key) => key in value)`;
}

/** A rule with these options, for the object's class if it has a name, and else for its likes. */
export function ruleFor(object: object, plan: Plan, options: string): string {
  const name = typableName(plan);
  return name ? `classRule(${name}, { ${options} })` : valueRuleFor(object, plan, options);
}

export function valueRuleFor(object: object, plan: Plan, options: string): string {
  return `valueRule(${testFor(object, plan)}, { ${options} })`;
}

export const SHARE = "instances: 'share'";

/** The `copy` option that calls the object's own way of copying itself, if it has one. */
export function ownCopyOption({ prototype, refusal }: Plan): string | undefined {
  if (refusal === 'domNode') return 'copy: (source) => source.cloneNode(true)';
  const takesNothing = (key: string): boolean => {
    const method = lookUpProperty(prototype, key)?.value;
    // Where both exist, `copy(other)` is an assignment.
    return isFunction(method) && (key === 'clone' || (refusal === 'stream' && method.length < 2));
  };
  const method = ['clone', 'copy'].find(takesNothing);
  return method && `copy: (source) => source.${method}()`;
}

/** The rule that makes each copy with the constructor, and so gives it functions of its own. */
export function constructingRule(object: object, plan: Plan): string {
  const { list } = constructorCall(object, constructionsOf(plan.classes), 'source');
  const name = typableName(plan);
  const parameter = list.includes('source.') ? 'source' : '';
  const option = name
    ? `instantiate: (${parameter}) => new ${name}(${list})`
    : `copy: (source, context) => context.copyInto(new source.constructor(${list}))`;
  return ruleFor(object, plan, option);
}

function statementFor(field: Partial<PrivateFieldCode>): string {
  const { name, getter } = field;
  if (field.holdsOwnFunctions) return `// The copy keeps the ${name} that its constructor made.`;
  return field.isBehindAccessor
    ? `copy.${getter} = context.clone(this.${getter}); // ${name}`
    : `copy.${name} = context.clone(this.${name});`;
}

/** The lines of a `copyHook` method. With `callsBase`, the base class's sees to its own fields. */
export function copyHookLines(
  blank: string,
  fields: readonly Partial<PrivateFieldCode>[],
  callsBase: boolean,
  isOfBase = false,
): string[] {
  // Only the subclass's blank counts, and the code does not show whether a class is abstract.
  const remark = isOfBase ? ' // In an abstract class: copyInto(this)' : '';
  const body = [
    `const copy = context.copyInto(${blank});${remark}`,
    ...(callsBase ? ['super[copyHook](context);'] : []),
    ...fields.map(statementFor),
    'return copy;',
  ];
  return ['  [copyHook](context) {', ...body.map((line) => `    ${line}`), '  }'];
}

/** One line of code that mends a fault, and what it does. */
export type Fix = readonly [code: string, effect: string];

export function listFixes(fixes: readonly Fix[], indent = '  '): string {
  return fixes.map(([code, effect]) => `${indent}${code} // ${effect}`).join('\n');
}

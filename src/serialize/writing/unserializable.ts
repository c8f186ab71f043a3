import { CloneError } from '../../errors/clone-error.js';
import { at } from '../../errors/path.js';
import { className, isObject, own, textOf } from '../../kinds/reflection.js';
import { quoted, typableName } from '../../rules/advice.js';
import { constantHolding, planOf } from '../../rules/object-plan.js';
import type { Plan } from '../../rules/plan.js';
import type { Settings } from '../../rules/settings.js';
import { type Place, pathOf } from '../../walk/trail.js';
import { temporalNameOf } from '../temporal.js';

/* What text cannot hold, each with a fix that works for that cause. */

/** Why one value cannot be written, and what to do about it. */
export interface Obstacle {
  readonly what: string;
  readonly reason: string;
  readonly fix: string;
}

/** One of the objects on the way from the root to a value. */
export interface Ancestor {
  readonly plan: Plan;
  readonly place: Place | undefined;
  /** The key under which the way goes on. */
  readonly key: PropertyKey | undefined;
}

const NAME_IT = 'Name the value in createCloner({ shared: { … } })';

/** Whether a key is spelt as libraries spell those of their inner state. */
export function isInnerKey(key: PropertyKey | undefined): boolean {
  return typeof key === 'symbol' || (typeof key === 'string' && /^[_$]/.test(key));
}

/** The class's name, unless that name in the user's code would give another class. */
function ownName(plan: Plan): string | undefined {
  const name = typableName(plan);
  if (!name || plan.builtIn) return name;
  const source = textOf(own(plan.prototype as object, 'constructor'));
  const [, declared = name] = /^(?:class|function) +(?!extends\b)([\w$]+)/.exec(source) ?? [];
  const isTaken =
    name in globalThis || plan.chain.slice(1).some((base) => className(base) === name);
  return declared.includes(name) && !isTaken ? name : undefined;
}

/** A call of `classRule` for a class, as the end of a sentence. */
function ruleText(plan: Plan, options: string): string {
  const name = ownName(plan);
  if (name) return `classRule(${name}, { ${options} }).`;
  const hasClass = plan.prototype && typeof own(plan.prototype, 'constructor') === 'function';
  const type = hasClass
    ? 'value.constructor'
    : 'Object.assign(function () {}, { prototype: Object.getPrototypeOf(value) })';
  return `classRule(${type}, { ${options} }).\nThere, value is any such ${className(plan.prototype)}.`;
}

function namingRule(plan: Plan): string {
  return ruleText(plan, `name: ${quoted(typableName(plan) ?? 'Name')}`);
}

function codecRule(plan: Plan): string {
  return ruleText(plan, 'name, encode, decode');
}

/** A value that lies in the inner state of an instance is no value of the user's: the instance is. */
export function unserializable(
  { what, reason, fix }: Obstacle,
  place: Place | undefined,
  holders: readonly Ancestor[],
): CloneError {
  const path = pathOf(place);
  const owner = holders.find(({ plan, key }) => plan.classes.length > 0 && isInnerKey(key));
  const name = owner && className(owner.plan.prototype);
  const lines = owner
    ? [
        `Cannot serialize ${name}${at(pathOf(owner.place))}, because of the value${at(path)}: ${reason}.`,
        `Add ${codecRule(owner.plan)}`,
        `If ${name} is your own class, you can deal with that value instead. ${fix}`,
      ]
    : [`Cannot serialize ${what}${at(path)}: ${reason}.`, fix];
  return new CloneError('UNSERIALIZABLE', lines.join('\n'), path);
}

export function needsCodec(plan: Plan, reason: string): Obstacle {
  const what = className(plan.prototype);
  if (plan.prototype === Object.prototype)
    return { what, reason, fix: `${NAME_IT}, or omit the field that holds it.` };
  if (plan.prototype && 'arrayBuffer' in plan.prototype) {
    return {
      what,
      reason: 'its bytes can only be read asynchronously, and text is written at once',
      fix: `Read the bytes first, with new Uint8Array(await value.arrayBuffer()), and save those in place of the ${what}.`,
    };
  }
  if (plan.prototype && 'then' in plan.prototype && plan.sharedType) {
    const fix = 'Await it first, and save its result. An encode function must not be async either.';
    return { what, reason: 'text is written at once, and cannot wait for it', fix };
  }
  return { what, reason, fix: `${NAME_IT}, or add ${codecRule(plan)}` };
}

export function needsClassName(plan: Plan, isEncoded: boolean): Obstacle {
  const fix =
    isEncoded && !plan.codec?.inherited
      ? 'Give its rule a name, beside encode and decode.'
      : `Add ${namingRule(plan)}`;
  return { what: className(plan.prototype), reason: 'its class has no name', fix };
}

/** For an instance that a name alone would not help, because of what it holds under `key`. */
export function needsNameAndCodec(plan: Plan, key: PropertyKey): Obstacle {
  return {
    what: className(plan.prototype),
    reason: `its class has no name, and its state in ${String(key)} cannot be written as it is`,
    fix: `Add ${codecRule(plan)}\nIf the class is your own, you can instead give its rule only a name, and then name or omit what it holds.`,
  };
}

/** For a value that every copy holds as it is. `isByField` if its holder's rule says so. */
export function needsSharedName(value: unknown, settings: Settings, isByField: boolean): Obstacle {
  const reason = 'it is shared, and has no name';
  if (!isObject(value)) return { what: `a ${typeof value}`, reason, fix: `${NAME_IT}.` };
  const plan = planOf(value, settings);
  const what = className(plan.prototype);
  if (isByField || plan.instances) return { what, reason, fix: `${NAME_IT}.` };
  if (temporalNameOf(plan)) {
    const fix = 'Pass one: createSerializer({ Temporal }).';
    return { what, reason: 'no Temporal could read it back', fix };
  }
  if (settings.shared.has(value) && !plan.sharedType) return { what, reason, fix: `${NAME_IT}.` };
  const [holder, key] = (settings.constants === 'share' && constantHolding(value, plan)) || [];
  if (!holder) return needsCodec(plan, reason);
  const rule = typeof key === 'string' ? `, or add ${namingRule(settings.planFor(holder))}` : '.';
  return { what, reason: 'it is a constant of a class that has no name', fix: NAME_IT + rule };
}

export const accessorObstacle: Obstacle = {
  what: 'an accessor',
  reason: 'text holds no code',
  fix: "Save its value with createCloner({ properties: 'enumerable' }), or omit the field.",
};

export const boundMethodObstacle: Obstacle = {
  what: 'a bound method',
  reason: 'text holds no code',
  fix: "Give the field 'omit' in its class's rule, and bind it again in afterCopy.",
};

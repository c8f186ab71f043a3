import { CloneError } from '../../errors/clone-error.js';
import { at } from '../../errors/path.js';
import { className, isObject, own } from '../../kinds/reflection.js';
import { quoted, typableName } from '../../rules/advice.js';
import { constantHolding, planOf } from '../../rules/object-plan.js';
import type { Plan } from '../../rules/plan.js';
import type { Settings } from '../../rules/settings.js';
import { type Place, pathOf } from '../../walk/trail.js';
import { temporalNameOf } from '../temporal.js';

/* What text cannot hold, each with a fix that works for that cause. `value` is the user's value. */

const NAME_IT = 'Name the value in createCloner({ shared: { … } })';

export function unserializable(
  what: string,
  place: Place | undefined,
  problem: string,
): CloneError {
  const path = pathOf(place);
  return new CloneError('UNSERIALIZABLE', `Cannot serialize ${what}${at(path)}: ${problem}`, path);
}

/** Code that gives the class to `classRule`. */
function classTerm(plan: Plan): string {
  const hasClass = plan.prototype && typeof own(plan.prototype, 'constructor') === 'function';
  const made = 'Object.assign(function () {}, { prototype: Object.getPrototypeOf(value) })';
  return typableName(plan) ?? (hasClass ? 'value.constructor' : made);
}

function namingRule(plan: Plan): string {
  return `classRule(${classTerm(plan)}, { name: ${quoted(typableName(plan) ?? 'Name')} })`;
}

export function needsCodec(plan: Plan, reason: string): string {
  if (plan.prototype === Object.prototype)
    return `${reason}.\n${NAME_IT}, or omit the field that holds it.`;
  return `${reason}.\n${NAME_IT}, or add classRule(${classTerm(plan)}, { name, encode, decode }).`;
}

export function needsClassName(plan: Plan, isEncoded: boolean): string {
  if (plan.builtIn && !isEncoded)
    return needsCodec(plan, 'it only has the prototype of a built-in class');
  if (isEncoded && !plan.codec?.inherited)
    return 'its class has no name.\nGive its rule a name, beside encode and decode.';
  return `its class has no name.\nAdd ${namingRule(plan)}.`;
}

/** For a value that every copy holds as it is. `isByField` if its holder's rule says so. */
export function needsSharedName(
  value: unknown,
  settings: Settings,
  isByField: boolean,
): [what: string, problem: string] {
  const reason = 'it is shared, and has no name';
  if (!isObject(value)) return [`a ${typeof value}`, `${reason}.\n${NAME_IT}.`];
  const plan = planOf(value, settings);
  const what = className(plan.prototype);
  if (isByField || plan.instances || settings.shared.has(value))
    return [what, `${reason}.\n${NAME_IT}.`];
  if (temporalNameOf(plan)) {
    return [what, 'no Temporal could read it back.\nPass one: createSerializer({ Temporal }).'];
  }
  const [holder, key] = (settings.constants === 'share' && constantHolding(value, plan)) || [];
  if (!holder) return [what, needsCodec(plan, reason)];
  const rule = typeof key === 'string' ? `, or add ${namingRule(settings.planFor(holder))}` : '';
  return [what, `it is a constant of a class that has no name.\n${NAME_IT}${rule}.`];
}

import type { Capture } from '../code/captures.js';
import { CloneError } from '../errors/clone-error.js';
import { at, keyStep, reasonOf, toPath } from '../errors/path.js';
import { className } from '../kinds/reflection.js';
import {
  constructingRule,
  constructorArguments,
  type Fix,
  listFixes,
  literalKey,
  ownCopyOption,
  ruleFor,
  SHARE,
  typableName,
  valueRuleFor,
} from '../rules/advice.js';
import type { ClassRefusal, Plan } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { type Place, pathOf, placeUnder } from './trail.js';

/** Why one object cannot be copied. */
export type Refusal =
  | { readonly reason: ClassRefusal }
  | { readonly reason: 'flaw'; readonly flaw: string }
  | { readonly reason: 'unreadable'; readonly key: PropertyKey; readonly cause: unknown }
  | {
      readonly reason: 'tiedFunction';
      readonly capture: Capture;
      /** The steps from the object to the function. */
      readonly steps: readonly string[];
    };

/** A refused object, and where it was met. */
export interface Refused {
  readonly source: object;
  readonly plan: Plan;
  readonly refusal: Refusal;
  readonly place: Place | undefined;
}

const classReasons: Record<ClassRefusal, string> = {
  privateMembers: 'it has #private members, which only its own class can read or make',
  weakStore:
    'its constructor files it in a WeakMap or WeakSet, as compiled #private members do, and a copy would have no entry there',
  hostState: 'it has internal state that only the runtime can read',
  stream: 'it is a stream, and a copy would not be connected to its data',
  domNode: 'it is a DOM node, and a copy would belong to no document',
};

/** The reason, as the rest of a sentence. */
export function explain(refusal: Refusal): string {
  if (refusal.reason === 'flaw') return `it ${refusal.flaw}`;
  if (refusal.reason === 'unreadable') return `reading it threw (${reasonOf(refusal.cause)})`;
  if (refusal.reason !== 'tiedFunction') return classReasons[refusal.reason];
  const [first, ...others] = refusal.steps.map((step, index) => (index ? step : toPath(step)));
  const captured = refusal.capture === 'instance' ? 'this' : 'what was made along with it';
  const where = others.length > 0 ? `at ${first}${others.join('')}` : `in its field ${first}`;
  return `the function ${where} captures ${captured}, so the copy's would act on the source`;
}

function isConstructible({ source, plan, refusal }: Refused): boolean {
  if (refusal.reason === 'tiedFunction') {
    const isServed = typableName(plan) || refusal.steps.length === 1;
    return refusal.capture === 'instance' && !!isServed;
  }
  // A new instance has the same private members only if its arguments decide them.
  const isFixed = plan.classes.every((code) => !code.hiddenState || code.privateFields.length > 0);
  return (
    refusal.reason === 'privateMembers' && isFixed && !!constructorArguments(source, plan)?.length
  );
}

/** The instances of the user's classes that lie around a place, nearest first. */
function instancesAround(place: Place | undefined, settings: Settings): [Place, Plan][] {
  const around: [Place, Plan][] = [];
  for (let link = place; link; link = link.parent) {
    const plan = link.holder && settings.planFor(Object.getPrototypeOf(link.holder));
    if (plan && plan.classes.length > 0) around.push([link, plan]);
  }
  return around;
}

/** Fixes for the objects that hold the refused one: it is often a detail of theirs. */
function fixesAround({ refusal }: Refused, around: [Place, Plan][]): Fix[] {
  const fixes: Fix[] = [];
  const selfCopying = around.find(([, plan]) => ownCopyOption(plan));
  if (selfCopying) {
    const [{ holder }, plan] = selfCopying;
    const rule = ruleFor(holder as object, plan, ownCopyOption(plan) as string);
    fixes.push([rule, `the ${className(plan.prototype)} around it copies itself`]);
  }
  const [nearest, plan] = around[0] ?? [];
  const name = plan && typableName(plan);
  if (name && typeof nearest?.key === 'string') {
    const isBroken = refusal.reason === 'unreadable' || refusal.reason === 'flaw';
    const field = `${literalKey(nearest.key)}: '${isBroken ? 'omit' : 'share'}'`;
    const effect = isBroken
      ? 'copies lack this field'
      : 'all copies hold the same value in this field';
    fixes.push([`classRule(${name}, { fields: { ${field} } })`, effect]);
  }
  return fixes;
}

/** The rules that would let a refused object through, the best first. */
function fixesFor(refused: Refused, settings: Settings): Fix[] {
  const { source, plan, place } = refused;
  const fixes: Fix[] = [];
  const ownCopy = ownCopyOption(plan);
  if (ownCopy) fixes.push([ruleFor(source, plan, ownCopy), 'it copies itself']);
  if (isConstructible(refused)) {
    fixes.push([constructingRule(source, plan), 'its constructor makes each copy']);
  }
  if (fixes.length === 0) fixes.push(...fixesAround(refused, instancesAround(place, settings)));
  fixes.push([ruleFor(source, plan, SHARE), 'all copies hold this very object']);
  if (typableName(plan) && !plan.builtIn) {
    const rule = valueRuleFor(source, plan, ownCopy ?? SHARE);
    fixes.push([rule, `if you cannot import ${typableName(plan)}`]);
  }
  return fixes;
}

function otherWays({ refusal, plan }: Refused): string {
  const ways = ['register a function that builds it with registerFactory'];
  if (plan.classes.length > 0) ways.unshift('give its class a [copyHook] method');
  if (refusal.reason === 'tiedFunction')
    ways.push("use closures: 'share' for a copy that is only read");
  if (refusal.reason === 'unreadable') ways.push("use uncopyable: 'share'");
  return `Or ${ways.join(', or ')}.`;
}

export function uncopyable(refused: Refused, settings: Settings): CloneError {
  const { source, plan, refusal } = refused;
  const isUnreadable = refusal.reason === 'unreadable';
  const place = isUnreadable ? placeUnder(refused.place, source, refusal.key) : refused.place;
  const path = pathOf(place);
  // A WeakMap is no value of the user's. The instance that holds it is.
  const around =
    plan.classes.length === 0 ? instancesAround(refused.place, settings)[0] : undefined;
  const what = isUnreadable ? `the value${at(path)}` : `${className(plan.prototype)}${at(path)}`;
  const subject = around
    ? `${className(around[1].prototype)}${at(pathOf(around[0].parent))}, because of its ${what.replace(/^the /, '')}`
    : what;
  const omit = isUnreadable && typableName(plan) && typeof refusal.key === 'string';
  const fixes = fixesFor(refused, settings);
  if (omit) {
    const rule = ruleFor(source, plan, `fields: { ${literalKey(refusal.key as string)}: 'omit' }`);
    fixes.unshift([rule, `copies lack ${toPath(keyStep(refusal.key))}`]);
  }
  const message = [
    `Cannot copy ${subject}: ${explain(refusal)}.`,
    'Add one of these to createCloner({ rules: [ … ] }):',
    listFixes(fixes),
    otherWays(refused),
  ].join('\n');
  return new CloneError(
    'UNCOPYABLE',
    message,
    path,
    isUnreadable ? { cause: refusal.cause } : undefined,
  );
}

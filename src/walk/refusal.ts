import type { Capture } from '../code/captures.js';
import { CloneError } from '../errors/clone-error.js';
import { at, reasonOf, toPath } from '../errors/path.js';
import { className } from '../kinds/reflection.js';
import {
  constructingRule,
  copyHookLines,
  type Fix,
  listFixes,
  literalKey,
  ownCopyOption,
  ruleFor,
  SHARE,
  typableName,
  valueRuleFor,
} from '../rules/advice.js';
import { type Construction, constructionsOf } from '../rules/construction.js';
import { constructorCall } from '../rules/constructor-call.js';
import { callHook } from '../rules/copy-hook.js';
import { type ClassRefusal, isMadeByRule, type Plan } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { type Place, pathOf, placeUnder } from './trail.js';

/** Why one object cannot be copied. */
export type Refusal =
  | { readonly reason: ClassRefusal }
  | { readonly reason: 'contents'; readonly problem: string }
  | { readonly reason: 'unreadable'; readonly key: PropertyKey; readonly cause: unknown }
  | {
      readonly reason: 'tiedFunction';
      readonly capture: Capture;
      /** The steps from the object to the function. */
      readonly steps: readonly string[];
    };

/** The step to what a copy function took from a private field, whose name is not known. */
export const PRIVATE_STEP = '.#…';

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
  if (refusal.reason === 'contents') return `it ${refusal.problem}`;
  if (refusal.reason === 'unreadable') return `reading it threw (${reasonOf(refusal.cause)})`;
  if (refusal.reason !== 'tiedFunction') return classReasons[refusal.reason];
  const [first, ...others] = refusal.steps.map((step, index) => (index ? step : toPath(step)));
  const captured = refusal.capture === 'instance' ? 'this' : 'what was made along with it';
  const where = others.length > 0 ? `at ${first}${others.join('')}` : `in its field ${first}`;
  return `the function ${where} captures ${captured}, so the copy's would act on the source`;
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

/** The ways out of a refusal. `rules` and `hooks` cannot lose state. The others name their condition. */
interface Advice {
  readonly rules: readonly Fix[];
  readonly hooks: readonly string[];
  readonly conditionalRules: readonly Fix[];
  readonly conditionalHooks: readonly string[];
}

const SHARING_CONDITION = 'if it never changes, or is a service';

/** Whether a new instance from the constructor would have what a plain copy lacks. */
function needsConstructor({ plan, refusal }: Refused, chain: readonly Construction[]): boolean {
  if (plan.classes.some(({ hiddenState }) => hiddenState === 'weakStore')) return false;
  if (refusal.reason !== 'tiedFunction') return refusal.reason === 'privateMembers';
  const isMadeThere = chain.some(({ makesTiedFunctions }) => makesTiedFunctions);
  return refusal.capture === 'instance' && isMadeThere && !isMadeByRule(plan);
}

/** A `copyHook` for the object's class and for each base with private fields, and where each goes. */
function copyHooksFor({ source, plan }: Refused, chain: readonly Construction[]): string[] {
  const hasHook = plan.copy === callHook;
  // A rule wins over a hook.
  if (!hasHook && isMadeByRule(plan)) return [];
  const lines: string[] = [];
  let callsBase = hasHook;
  for (const [index, { prototype }] of [...plan.classes.entries()].reverse()) {
    const fields = chain[index]?.privateFields ?? [];
    const isServed = hasHook && plan.chain.indexOf(prototype) >= plan.ruleDistance;
    if (isServed || (index > 0 && fields.length === 0)) continue;
    const name = typableName({ prototype, builtIn: false });
    if (!name) return [];
    const { list } = constructorCall(source, chain.slice(index), 'this');
    lines.push(
      lines.length > 0
        ? `and this one to class ${name}:`
        : `this method to class ${name}, with copyHook imported from 'protoclone':`,
      ...copyHookLines(`new ${name}(${list})`, fields, callsBase, index > 0),
    );
    callsBase = true;
  }
  return lines;
}

/** A compiler leaves no names of private fields, so the user has to fill them in. */
function outlineOfCopyHook({ source, plan }: Refused, chain: readonly Construction[]): string[] {
  const name = typableName(plan);
  if (!name || isMadeByRule(plan)) return [];
  const blank = `new ${name}(${constructorCall(source, chain, 'this').list})`;
  return [
    `Or, if your source has #private fields, give class ${name} this method, with a line for each:`,
    ...copyHookLines(blank, [{ name: '#field' }], false),
  ];
}

/** A rule for a class, and the same for those who cannot import that class. */
function rulesWith({ source, plan }: Refused, options: string, effect: string): Fix[] {
  const name = !plan.builtIn && typableName(plan);
  const fixes: Fix[] = [[ruleFor(source, plan, options), effect]];
  if (!name) return fixes;
  return [
    ...fixes,
    [valueRuleFor(source, plan, options), `the same, if you cannot import ${name}`],
  ];
}

/** The rule that shares or omits the field in which an instance holds the refused value. */
function fieldRule(place: Place | undefined, treatment: string, settings: Settings): string[] {
  const plan = place?.holder && settings.planFor(Object.getPrototypeOf(place.holder));
  const name = plan && plan.classes.length > 0 && typableName(plan);
  if (!name || typeof place?.key !== 'string') return [];
  return [`classRule(${name}, { fields: { ${literalKey(place.key)}: '${treatment}' } })`];
}

/** The rules that give a right copy only on a condition, which the user has to judge. */
function conditionalRules(refused: Refused, ownCopies: Fix[], settings: Settings): Fix[] {
  const { place } = refused;
  const around = instancesAround(place, settings);
  // The refused object is often a detail of one that holds it.
  const [holding, plan] = around.find(([, it]) => !isMadeByRule(it) && ownCopyOption(it)) ?? [];
  const fixes = [...ownCopies];
  if (holding && plan && fixes.length === 0) {
    const rule = ruleFor(holding.holder as object, plan, ownCopyOption(plan) as string);
    fixes.push([rule, `if the ${className(plan.prototype)} around it makes a deep copy of itself`]);
  }
  // To share the very value that is copied would be to switch copying off.
  if (!place) return fixes;
  for (const rule of fieldRule(around[0]?.[0], 'share', settings))
    fixes.push([rule, `${SHARING_CONDITION}: all copies hold the same value in this field`]);
  return [
    ...fixes,
    ...rulesWith(refused, SHARE, `${SHARING_CONDITION}: all copies hold this very object`),
  ];
}

/** The fixes that call the constructor: a rule if that restores all, and else methods for the class. */
function constructingFixes(refused: Refused): Partial<Advice> {
  const { source, plan, refusal } = refused;
  const chain = constructionsOf(plan.classes);
  if (refusal.reason === 'weakStore')
    return { conditionalHooks: outlineOfCopyHook(refused, chain) };
  if (!needsConstructor(refused, chain)) return {};
  const call = constructorCall(source, chain, 'source');
  if (call.restoresFunctions && call.restoresPrivateFields && !isMadeByRule(plan))
    return { rules: [[constructingRule(source, plan), 'its constructor makes each copy']] };
  const [heading, ...lines] = copyHooksFor(refused, chain);
  if (!heading) return {};
  if (constructorCall(source, chain, 'this').restoresFunctions)
    return { hooks: [`Add ${heading}`, ...lines] };
  const condition = 'if the variables that its functions capture may start anew';
  return { conditionalHooks: [`Or, ${condition}, add ${heading}`, ...lines] };
}

function adviceFor(refused: Refused, place: Place | undefined, settings: Settings): Advice {
  const { plan, refusal } = refused;
  const isBroken = refusal.reason === 'unreadable' || refusal.reason === 'contents';
  const omissions = isBroken ? fieldRule(place, 'omit', settings) : [];
  const ownCopy = isMadeByRule(plan) ? undefined : ownCopyOption(plan);
  // A hash is a stream with a `copy()`. It changes with each use, so sharing it is no way out.
  const isHash = !!ownCopy?.endsWith('.copy()');
  // The host says what its methods copy, but a program's own `clone()` may be shallow.
  const isExact = isHash || plan.builtIn || refusal.reason === 'domNode';
  const effect = isExact ? 'it copies itself' : 'if its clone() makes a deep copy';
  const ownCopies = ownCopy ? rulesWith(refused, ownCopy, effect) : [];
  const { rules = [], hooks = [], conditionalHooks = [] } = constructingFixes(refused);
  return {
    rules: [
      ...omissions.map((rule): Fix => [rule, 'copies lack this field']),
      ...(isExact ? ownCopies : []),
      ...rules,
    ],
    hooks,
    conditionalHooks,
    conditionalRules: isHash ? [] : conditionalRules(refused, isExact ? [] : ownCopies, settings),
  };
}

/** `hasRule` says that one of the classes concerned has a rule, which a pasted one would replace. */
function linesOf(advice: Advice, hasRule: boolean): string[] {
  const { rules, hooks, conditionalHooks, conditionalRules: others } = advice;
  const factory = 'register a function that builds it with registerFactory.';
  const toCloner = 'one of these to createCloner({ rules: [ … ] })';
  const hasSureFix = rules.length + hooks.length > 0;
  const lines = hasSureFix ? [...hooks] : [`No rule is sure to copy it, so ${factory}`];
  if (rules.length > 0) lines.push(`Add ${toCloner}:`, listFixes([...rules, ...others]));
  lines.push(...conditionalHooks);
  if (rules.length === 0 && others.length > 0)
    lines.push(`Or add ${toCloner}, if its condition holds:`, listFixes(others));
  if (hasRule && rules.length + others.length > 0)
    lines.push(
      'A later rule for a class replaces an earlier one, so keep the options that it has now.',
    );
  return hasSureFix ? [...lines, `Or ${factory}`] : lines;
}

function optionsFor({ refusal, place }: Refused): string[] {
  if (refusal.reason === 'unreadable' && place) return ["Or use uncopyable: 'share'."];
  if (refusal.reason !== 'tiedFunction') return [];
  const leaveOut =
    'Or, if that private field may start as the constructor makes it, take its line out of the copyHook.';
  return [
    ...(refusal.steps[0] === PRIVATE_STEP ? [leaveOut] : []),
    "Or write an afterCopy that replaces the function, or use closures: 'share' for a copy that is only read.",
  ];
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
  const problem = `Cannot copy ${subject}: ${explain(refusal)}.`;
  const hasRule = [source, place?.holder].some(
    (object) => object && settings.rules.has(Object.getPrototypeOf(object)),
  );
  const advice = linesOf(adviceFor(refused, place, settings), hasRule);
  const message = [problem, ...advice, ...optionsFor(refused)].join('\n');
  const options = isUnreadable ? { cause: refusal.cause } : undefined;
  return new CloneError('UNCOPYABLE', message, path, options);
}

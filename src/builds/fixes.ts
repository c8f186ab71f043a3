import { at } from '../errors/path.js';
import { className, isObject } from '../kinds/reflection.js';
import { type Fix, ownCopyOption, ruleFor, SHARE } from '../rules/advice.js';
import { planOf } from '../rules/object-plan.js';
import { isMadeByRule } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { pathOf } from '../walk/trail.js';
import type { BuildPair } from './pairing.js';

/**
 * The rules that may mend a mismatch in or under the first object of `subject`. Each holds only on a
 * condition that it names, so `registerFactory`, which needs none, is to be offered before them.
 */
export function conditionalRules(subject: BuildPair | undefined, settings: Settings): Fix[] {
  if (!subject || !isObject(subject.first)) return [];
  const fixes: Fix[] = [];
  for (
    let owner: BuildPair | undefined = subject;
    owner && fixes.length === 0;
    owner = owner.holder
  ) {
    const object = owner.first as object;
    const plan = planOf(object, settings);
    const ownCopy = !isMadeByRule(plan) && ownCopyOption(plan);
    const what = (): string => `the ${className(plan.prototype)}${at(pathOf(owner.place))}`;
    if (ownCopy)
      fixes.push([
        ruleFor(object, plan, ownCopy),
        `a rule, if ${what()} makes a deep copy of itself`,
      ]);
  }
  const plan = planOf(subject.first, settings);
  // To share the root would be to copy nothing.
  if (subject.place && !plan.kind) {
    const what = `the ${className(plan.prototype)}${at(pathOf(subject.place))}`;
    fixes.push([
      ruleFor(subject.first, plan, SHARE),
      `a rule, if it never changes: all copies share ${what}`,
    ]);
  }
  return fixes;
}

import { builtInName } from '../kinds/recognise.js';
import { globalClass } from '../kinds/reflection.js';
import { mayFileCopy } from './after-copy.js';
import type { Plan } from './plan.js';
import type { Settings } from './settings.js';

/** Lays the rules of a plan's chain over it, base first, so that the nearest class has the last word. */
export function applyRules(plan: Plan, rules: Settings['rules']): Plan {
  for (const link of [...plan.chain].reverse()) {
    // A rule for a built-in class covers that class in every realm.
    const name = builtInName(link);
    const rule = rules.get(link) ?? (name ? rules.get(globalClass(name)?.prototype) : undefined);
    if (!rule) continue;
    const { instances, copy, instantiate, encode, decode, afterCopy } = rule.options;
    const inherited = link !== plan.prototype;
    if (copy || instantiate || encode) {
      plan.instances = undefined;
      plan.copy = copy;
      plan.instantiate = instantiate;
      plan.isRuleInherited = inherited;
      plan.ruleDistance = plan.chain.indexOf(link);
    }
    if (instances) {
      plan.instances = instances === 'copy' ? undefined : instances;
      plan.copiesConstants = instances === 'copy';
    }
    if (encode && decode) plan.codec = { encode, decode, inherited };
    const fields = rule.options.fields as Record<PropertyKey, 'share' | 'omit'>;
    for (const key of Reflect.ownKeys(fields)) {
      plan.fields = new Map(plan.fields).set(key, fields[key] as 'share' | 'omit');
    }
    const before = plan.afterCopy;
    if (afterCopy) {
      if (plan.refusal === 'weakStore' && mayFileCopy(afterCopy, plan)) {
        // A base class may have a reason of its own.
        plan.refusal = plan.classes.find(
          (code) => code.hiddenState === 'privateMembers',
        )?.hiddenState;
      }
      plan.afterCopy = (made) => {
        before?.(made);
        afterCopy(made);
      };
    }
  }
  return plan;
}

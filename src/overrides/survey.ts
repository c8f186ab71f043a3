import { attempt, isFunction, isObject } from '../kinds/reflection.js';
import { planOf } from '../rules/object-plan.js';
import { isMadeByRule } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { childrenOf } from '../walk/children.js';
import type { KeyMask } from './key-mask.js';
import { contentOf } from './markers.js';
import { isPlainPlan, isSharedEverywhere } from './mergeable.js';
import type { MadeCopies } from './ownership.js';

/** A `copyOf` or `copiesOf` in an override. */
export interface FoundMarker {
  readonly marker: object;
  /** The keys that lead to it. */
  readonly path: readonly PropertyKey[];
}

/** What must be known of an override before any of it is applied. */
export interface Survey {
  readonly markers: FoundMarker[];
  /** The instances that hold functions. Those may be bound to them, and stand elsewhere too. */
  readonly functionOwners: object[];
}

interface Visit {
  readonly value: unknown;
  readonly holder?: Visit;
  readonly key?: PropertyKey | undefined;
  readonly mask?: KeyMask | undefined;
  readonly isUnderRule?: boolean;
}

function pathTo(visit: Visit): PropertyKey[] {
  const path: PropertyKey[] = [];
  for (let link: Visit | undefined = visit; link; link = link.holder)
    if (link.key !== undefined) path.push(link.key);
  return path.reverse();
}

/** Looks through what a copy of an override would copy, outside `mask`. No getter or rule runs. */
export function surveyOf(
  override: unknown,
  settings: Settings,
  mask?: KeyMask,
  made?: MadeCopies,
): Survey {
  const survey: Survey = { markers: [], functionOwners: [] };
  const seen = new Set<object>();
  const visits: Visit[] = [{ value: override, mask }];
  const lookInto = (visit: Visit, object: object): void => {
    const content = contentOf(object);
    if (content && 'pending' in content)
      survey.markers.push({ marker: object, path: pathTo(visit) });
    if (content && 'replace' in content) visits.push({ value: content.replace, holder: visit });
    if (content || seen.has(object) || made?.has(object)) return;
    seen.add(object);
    const plan = planOf(object, settings);
    const isOpaque = plan.sharedType || (plan.refusal && !isMadeByRule(plan));
    if (isOpaque || isSharedEverywhere(object, settings)) return;
    const children = childrenOf(object, plan);
    const mayOwn = !visit.isUnderRule && !isPlainPlan(plan) && !plan.builtIn;
    if (mayOwn && children.some(({ value }) => isFunction(value)))
      survey.functionOwners.push(object);
    const isUnderRule = visit.isUnderRule || isMadeByRule(plan);
    // In reverse, so that markers are found in the order in which they stand.
    for (const { value, key } of children.reverse()) {
      const below = key === undefined ? undefined : visit.mask?.get(key);
      if (!isObject(value) || below === true || (key !== undefined && plan.fields?.has(key)))
        continue;
      visits.push({ value, holder: visit, key, mask: below, isUnderRule });
    }
  };
  for (let visit = visits.pop(); visit && seen.size <= settings.maxNodes; visit = visits.pop()) {
    const current = visit;
    // A Proxy or a value rule that throws is reported, with its path, by the copy itself.
    if (isObject(current.value)) attempt(() => lookInto(current, current.value as object));
  }
  return survey;
}

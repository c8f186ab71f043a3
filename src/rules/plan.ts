import { type ClassCode, classCodeOf } from '../code/class-code.js';
import { kindOfClass } from '../kinds/catalog.js';
import type { Kind } from '../kinds/kind.js';
import {
  builtInName,
  hasHostState,
  isDomNode,
  isSharedType,
  isStream,
} from '../kinds/recognise.js';
import { globalClass, own } from '../kinds/reflection.js';
import { type CopyFunction, callHook, copyHook } from './copy-hook.js';
import { foreignCopyFunction, isForeignImmutable } from './foreign.js';

export interface Codec {
  encode(source: object): unknown;
  decode(data: unknown): unknown;
  /** Whether it was written for a base class, and so might slice. */
  inherited: boolean;
}

/** Why no instance of a class can be copied without a rule. */
export type ClassRefusal = 'privateMembers' | 'weakStore' | 'hostState' | 'stream' | 'domNode';

/** Everything that is decided once for all objects with one prototype. */
export interface Plan {
  readonly prototype: object | null;
  /** The prototype and its bases, nearest first. */
  readonly chain: object[];
  /** Whether the prototype is a built-in class's own, of any realm, or `null`. */
  readonly builtIn: boolean;
  /** The code of the user's classes in the chain. */
  readonly classes: ClassCode[];
  /** The keys whose assignment would meet an accessor or a read-only property, `__proto__` aside. */
  readonly guardedKeys: Set<PropertyKey>;
  kind: Kind | undefined;
  /** This realm's prototype of the kind. */
  builtInMethods: object | undefined;
  /** Whether instances are shared where no rule applies. */
  sharedType: boolean;
  refusal: ClassRefusal | undefined;
  copy: CopyFunction | undefined;
  instantiate: ((source: object) => unknown) | undefined;
  /** Whether `copy` or `instantiate` was written for a base class, and so might slice. */
  isRuleInherited: boolean;
  /** How many prototypes of the chain lie below the one that `copy` or `instantiate` was written for. */
  ruleDistance: number;
  instances: 'share' | 'forbid' | undefined;
  copiesConstants: boolean;
  codec: Codec | undefined;
  fields: ReadonlyMap<PropertyKey, 'share' | 'omit'> | undefined;
  afterCopy: ((copy: object) => void) | undefined;
  /** Whether neither a rule nor a refusal has any say. */
  isOrdinary: boolean;
}

export function isOrdinary(plan: Plan): boolean {
  const hasRule = isMadeByRule(plan) || plan.instances || plan.fields || plan.afterCopy;
  return !(hasRule || plan.refusal || plan.sharedType);
}

/** Whether one of the user's functions makes each copy. */
export function isMadeByRule(plan: Plan): boolean {
  return !!(plan.copy ?? plan.instantiate ?? plan.codec);
}

function guardedKeysOf(chain: object[]): Set<PropertyKey> {
  return new Set(
    chain.flatMap((link) =>
      Reflect.ownKeys(link).filter(
        (key) => key !== '__proto__' && !Object.getOwnPropertyDescriptor(link, key)?.writable,
      ),
    ),
  );
}

/** Notes what one link of the chain says, up to the first that is a kind's. */
function addLink(plan: Plan, link: object): void {
  const name = builtInName(link);
  plan.kind = kindOfClass(name);
  if (plan.kind) plan.builtInMethods = globalClass(plan.kind.name)?.prototype ?? link;
  else if (isSharedType(link, name) || isForeignImmutable(link)) plan.sharedType = true;
  else if (isStream(link)) plan.refusal = 'stream';
  else if (isDomNode(link)) plan.refusal = 'domNode';
  else if (hasHostState(link, name)) plan.refusal ??= 'hostState';
  else if (!name) plan.classes.push(classCodeOf(link));
}

/** The plan for a prototype before any rule is applied. */
export function defaultPlan(prototype: object | null): Plan {
  const chain: object[] = [];
  for (let link = prototype; link; link = Object.getPrototypeOf(link)) chain.push(link);
  const plan: Plan = {
    prototype,
    chain,
    builtIn: !prototype || !!builtInName(prototype),
    classes: [],
    guardedKeys: guardedKeysOf(chain),
    kind: undefined,
    builtInMethods: undefined,
    sharedType: false,
    refusal: undefined,
    copy: undefined,
    instantiate: undefined,
    isRuleInherited: false,
    ruleDistance: 0,
    instances: undefined,
    copiesConstants: false,
    codec: undefined,
    fields: undefined,
    afterCopy: undefined,
    isOrdinary: false,
  };
  for (const link of chain) {
    if (!plan.copy) {
      plan.copy = typeof own(link, copyHook) === 'function' ? callHook : foreignCopyFunction(link);
      plan.isRuleInherited = link !== prototype;
      plan.ruleDistance = chain.indexOf(link);
    }
    if (!plan.kind) addLink(plan, link);
  }
  plan.refusal ??= plan.classes.find((code) => code.hiddenState)?.hiddenState;
  return plan;
}

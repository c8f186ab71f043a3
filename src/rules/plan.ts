import { kinds } from '../kinds/catalog.js';
import type { Kind } from '../kinds/kind.js';
import { builtInName, hasHostState, isSharedType } from '../kinds/recognise.js';
import { globalClass, own, textOf } from '../kinds/reflection.js';
import { type CopyFunction, callHook, copyHook } from './copy-hook.js';
import { hasPrivateMembers } from './private-members.js';

export interface Codec {
  encode(source: object): unknown;
  decode(data: unknown): unknown;
  /** Whether it was written for a base class, and so might slice. */
  inherited: boolean;
}

/** Everything that is decided once for all objects with one prototype. */
export interface Plan {
  readonly prototype: object | null;
  /** The prototype and its bases, nearest first. */
  readonly chain: object[];
  /** Whether the prototype is a built-in class's own, of any realm, or `null`. */
  readonly builtIn: boolean;
  kind?: Kind;
  /** This realm's prototype of the kind. */
  via?: object;
  /** The source text of the user's classes in the chain. */
  classText: string;
  /** Whether instances are shared where no rule applies. */
  sharedType?: boolean;
  /** Why instances cannot be copied where no rule applies. */
  refusal?: string;
  copy?: CopyFunction;
  copyInherited?: boolean;
  // The rest comes only from a cloner's options.
  instances?: 'share' | 'forbid';
  codec?: Codec;
  fields?: Map<PropertyKey, 'share' | 'omit'>;
  afterCopy?: (copy: object) => void;
}

/** The text of a class holds its methods. That of a constructor function does not. */
function classTextOf(prototype: object): string {
  const text = textOf(own(prototype, 'constructor'));
  if (/^class\b/.test(text)) return text;
  const members = Reflect.ownKeys(prototype).flatMap((key) =>
    key === 'constructor'
      ? []
      : Object.values(Object.getOwnPropertyDescriptor(prototype, key) ?? 0),
  );
  return text + members.map(textOf).join(';');
}

/** The plan for a prototype before any rule is applied. */
export function defaultPlan(prototype: object | null): Plan {
  const plan: Plan = {
    prototype,
    chain: [],
    builtIn: !prototype || !!builtInName(prototype),
    classText: '',
  };
  for (let link = prototype; link; link = Object.getPrototypeOf(link)) {
    plan.chain.push(link);
    if (!plan.copy && typeof own(link, copyHook) === 'function') {
      plan.copy = callHook;
      plan.copyInherited = link !== prototype;
    }
    if (plan.kind) continue;
    const name = builtInName(link);
    plan.kind = kinds.find((kind) => kind.name === name);
    if (plan.kind) plan.via = globalClass(plan.kind.name)?.prototype ?? link;
    else if (isSharedType(link, name)) plan.sharedType = true;
    else if (hasHostState(link, name)) plan.refusal = 'it has internal state';
    else if (!name) {
      const text = classTextOf(link);
      plan.classText += text;
      if (hasPrivateMembers(text)) plan.refusal ??= 'it has #private members';
    }
  }
  return plan;
}

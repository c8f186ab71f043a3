import type { ClassRuleOptions } from '../rules/class-rule.js';
import { foreignCopyFunction, hasSharedBrand, isForeignImmutable } from '../rules/foreign.js';
import type { Settings } from '../rules/settings.js';
import { ancestry, constructorOf, contentsOf, sourceText } from './built-ins.js';
import { classesOf } from './user-classes.js';

/** What a cloner's rules say of one object. */
interface Treatment {
  readonly isShared: boolean;
  readonly fields: ReadonlyMap<PropertyKey, string>;
  /** Whether the user's functions have a hand in the copy, and so may overrule `fields`. */
  readonly isCustom: boolean;
  /** Whether a copy function or a codec makes the whole copy. */
  readonly isMadeByRule: boolean;
  readonly copiesConstants: boolean;
}

// biome-ignore format: a list.
const sharedClasses: readonly unknown[] = [
  'Promise', 'WeakRef', 'SharedArrayBuffer', 'Blob', 'KeyObject', 'CryptoKey', 'TextEncoder', 'AbortSignal',
];

function tagOf(object: object): string {
  try {
    return String(Reflect.get(object, Symbol.toStringTag));
  } catch {
    return '';
  }
}

/** What a cloner shares or omits on purpose. It reads the rules afresh, not the engine's plans. */
export class ExpectedRules {
  private readonly treatments: Map<object | null, Treatment> = new Map();

  constructor(
    readonly settings: Settings,
    /** Further values that are shared on purpose. */
    private readonly alsoShared: ReadonlySet<unknown> = new Set(),
  ) {}

  isShared(object: object, isRoot = false): boolean {
    if (this.settings.shared.has(object) || this.alsoShared.has(object)) return true;
    if (Reflect.get(JSON, 'isRawJSON')?.(object)) return true;
    const { isShared, isMadeByRule, copiesConstants } = this.treatmentOf(object);
    if (isShared || isRoot) return isShared;
    const isConstant =
      this.settings.constants === 'share' && !copiesConstants && isHeldByItsClass(object);
    return isConstant || (!isMadeByRule && hasSharedBrand(object));
  }

  /** Whether `uncopyable: 'share'` could explain an object that is in both source and copy. */
  mayBeShared(object: object): boolean {
    if (this.settings.uncopyable !== 'share') return false;
    const links = ancestry(object).slice(0, -1);
    const text = links.map((link) => sourceText(constructorOf(link))).join();
    const isOpaque =
      contentsOf(object).type === 'Object' &&
      (text.includes('[native code]') ||
        [Symbol.toStringTag, 'hasRef', 'pipe', 'cloneNode'].some((key) => key in object));
    const hasCodeOfItsOwn = classesOf(object).some(
      ({ hiddenState, closures }) =>
        hiddenState || closures.tied.size + closures.bindings.length + closures.wrapped.size > 0,
    );
    return (
      isOpaque ||
      hasCodeOfItsOwn ||
      mayBeOutOfBounds(object) ||
      hasAwkwardProperty(object, links.length > 0)
    );
  }

  /** Whether the cloner's `properties` takes an own key. */
  takes(object: object, key: PropertyKey): boolean {
    const { properties } = this.settings;
    if (properties === 'all') return true;
    if (properties === 'data' && typeof key === 'symbol') return false;
    if (properties === 'data' && Array.isArray(object))
      return /^(0|[1-9]\d*)$/.test(String(key)) && Number(key) < object.length;
    return Object.prototype.propertyIsEnumerable.call(object, key);
  }

  keepsLocksOf(object: object): boolean {
    return this.settings.frozen === 'keep' && !this.treatmentOf(object).isMadeByRule;
  }

  treatmentOf(object: object): Treatment {
    const prototype = Object.getPrototypeOf(object);
    const treatment = this.treatments.get(prototype) ?? this.readRules(object);
    this.treatments.set(prototype, treatment);
    const { instances, copy } =
      this.settings.valueRules.findLast(({ test }) => test(object))?.options ?? {};
    if (!instances && !copy) return treatment;
    return {
      ...treatment,
      isShared: instances === 'share',
      isCustom: true,
      isMadeByRule: true,
      copiesConstants: true,
    };
  }

  private readRules(object: object): Treatment {
    const links = ancestry(object);
    const rules = links.flatMap((link): ClassRuleOptions<object>[] => {
      const type = constructorOf(link);
      const local =
        sourceText(type).includes('[native code]') && Reflect.get(globalThis, type?.name ?? '');
      const rule = this.settings.rules.get(link) ?? this.settings.rules.get(local?.prototype);
      return rule ? [rule.options] : [];
    });
    const deciding = rules.find(
      ({ instances, copy, encode, instantiate }) => instances || copy || encode || instantiate,
    );
    const maker = rules.find(({ copy, encode, instantiate }) => copy || encode || instantiate);
    const hasFunction =
      !!maker || Symbol.for('protoclone.copy') in object || links.some(foreignCopyFunction);
    const isSharedType =
      /^(Intl|Temporal)\./.test(tagOf(object)) ||
      links.slice(0, -1).includes(Object.getPrototypeOf(Object(globalThis.console))) ||
      links.some(isForeignImmutable) ||
      links.some(
        (link) =>
          sharedClasses.includes(constructorOf(link)?.name) &&
          constructorOf(link)?.name === tagOf(link),
      );
    const fields = rules
      .reverse()
      .flatMap(({ fields = {} }) =>
        Reflect.ownKeys(fields).map((key) => [key, Reflect.get(fields, key)] as const),
      );
    return {
      isShared: deciding?.instances === 'share' || (isSharedType && !hasFunction),
      fields: new Map(fields),
      isCustom: hasFunction || rules.some(({ afterCopy }) => afterCopy),
      isMadeByRule: hasFunction && !(maker?.instantiate && !maker.copy),
      copiesConstants: rules.find(({ instances }) => instances)?.instances === 'copy',
    };
  }
}

function isHeldByItsClass(object: object): boolean {
  return ancestry(object).some((link) => {
    const type = constructorOf(link) ?? {};
    const holdsIt = (key: PropertyKey): boolean =>
      Object.getOwnPropertyDescriptor(type, key)?.value === object;
    return Reflect.ownKeys(type).some((key) => key !== 'prototype' && holdsIt(key));
  });
}

function mayBeOutOfBounds(object: object): boolean {
  return ArrayBuffer.isView(object) && (object.buffer as ArrayBuffer).resizable;
}

/** A bound function in an instance, or a getter that throws. */
function hasAwkwardProperty(object: object, isInstance: boolean): boolean {
  return Reflect.ownKeys(object).some((key) => {
    try {
      const value = Reflect.get(object, key);
      return isInstance && typeof value === 'function' && String(value.name).startsWith('bound ');
    } catch {
      return key !== 'callee';
    }
  });
}

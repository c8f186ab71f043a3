import type { ClassRuleOptions } from '../rules/class-rule.js';
import type { Settings } from '../rules/settings.js';
import { ancestry, constructorOf, interiorOf } from './built-ins.js';

/** What a cloner's rules say of one object. */
interface Treatment {
  readonly isShared: boolean;
  readonly fields: ReadonlyMap<PropertyKey, string>;
  /** Whether the user's functions have a hand in the copy, and so may overrule `fields`. */
  readonly isCustom: boolean;
}

const sharedClasses: readonly unknown[] = ['Promise', 'WeakRef', 'SharedArrayBuffer', 'Blob'];

export function sourceText(value: unknown): string {
  return typeof value === 'function' ? Function.prototype.toString.call(value) : '';
}

function tagOf(object: object): string {
  try {
    return String(Reflect.get(object, Symbol.toStringTag));
  } catch {
    return '';
  }
}

/** What a cloner shares or omits on purpose. It reads the rules afresh, not the engine's plans. */
export class Intent {
  private readonly treatments: Map<object | null, Treatment> = new Map();

  constructor(
    readonly settings: Settings,
    /** Further values that are shared on purpose. */
    private readonly alsoShared: ReadonlySet<unknown> = new Set(),
  ) {}

  isShared(object: object): boolean {
    return (
      this.settings.shared.has(object) ||
      this.alsoShared.has(object) ||
      this.treatmentOf(object).isShared
    );
  }

  /** Whether `uncopyable: 'share'` could explain an object that is in both source and copy. */
  mayBeShared(object: object): boolean {
    if (this.settings.uncopyable !== 'share') return false;
    const links = ancestry(object).slice(0, -1);
    const text = links.map((link) => sourceText(constructorOf(link))).join();
    const isOpaque =
      interiorOf(object).type === 'Object' &&
      (text.includes('[native code]') || Symbol.toStringTag in object || 'hasRef' in object);
    return (
      isOpaque ||
      /#[\w$]|\(this\b|=>|_this/.test(text) ||
      (links.length > 0 && holdsBoundFunction(object))
    );
  }

  treatmentOf(object: object): Treatment {
    const prototype = Object.getPrototypeOf(object);
    const treatment = this.treatments.get(prototype) ?? this.readRules(object);
    this.treatments.set(prototype, treatment);
    return treatment;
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
    const deciding = rules.find(({ instances, copy, encode }) => instances || copy || encode);
    const hasFunction =
      Symbol.for('protoclone.copy') in object || rules.some(({ copy, encode }) => copy || encode);
    const isSharedType =
      /^(Intl|Temporal)\./.test(tagOf(object)) ||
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
    };
  }
}

function holdsBoundFunction(object: object): boolean {
  return Object.values(Object.getOwnPropertyDescriptors(object)).some(
    ({ value }) => typeof value === 'function' && String(value.name).startsWith('bound '),
  );
}

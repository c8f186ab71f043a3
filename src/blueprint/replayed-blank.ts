import { worksInFilledBlank } from '../clone/blank.js';
import { haveSameCode } from '../code/function-code.js';
import { type AnyObject, attempt, isFunction, isObject } from '../kinds/reflection.js';
import type { Plan } from '../rules/plan.js';
import type { Settings } from '../rules/settings.js';
import { Frame } from '../walk/frame.js';
import { read } from '../walk/read.js';
import { isObjectOrFunction } from '../walk/traverse.js';

/** A public field that `context.copyInto` gives to a blank. */
export interface BlankField {
  readonly key: string;
  readonly value: unknown;
  readonly isShared: boolean;
}

/** The source's public fields. Nothing, unless assignments are enough to give them to a blank. */
export function blankFieldsOf(
  source: object,
  plan: Plan,
  settings: Settings,
): BlankField[] | undefined {
  const frame = attempt(() => read(source as AnyObject, plan, settings));
  if (!(frame instanceof Frame) || frame.shape.kind || frame.shape.lock) return undefined;
  const fields: BlankField[] = [];
  for (const [index, key] of frame.shape.keys.entries()) {
    const value = frame.values[index];
    const { isHidden, isAccessor, isShared = false } = frame.shape.flagsByKey?.[index] ?? {};
    if (typeof key !== 'string' || key === '__proto__' || plan.guardedKeys.has(key))
      return undefined;
    if (isHidden || isAccessor) return undefined;
    if (isFunction(value) && !worksInFilledBlank({ value, holder: source, key }, source, plan))
      return undefined;
    fields.push({ key, value, isShared });
  }
  return fields;
}

/** Does what `context.copyInto` does in a walk, for a blank that has only ordinary fields. */
export class ReplayedBlank {
  /** The keys of the first blank. Its properties were looked at one by one, which is slow. */
  private knownKeys: string[] | undefined = undefined;

  constructor(
    private readonly source: AnyObject,
    private readonly plan: Plan,
    private readonly fields: readonly BlankField[],
    /** By field: what builds the copy of its value, if that is an object to copy. */
    private readonly builders: readonly ((() => unknown) | undefined)[],
  ) {}

  /** False where only a walk can fill this blank, which may then be half filled. */
  fill(blank: unknown): boolean {
    if (!isObject(blank) || !this.isOrdinary(blank)) return false;
    const { source, fields, builders } = this;
    for (let index = 0; index < fields.length; index++) {
      const { key, value: recorded, isShared } = fields[index] as BlankField;
      const value = source[key];
      const build = builders[index];
      if (isShared || !isObjectOrFunction(value)) blank[key] = value;
      else if (value !== recorded) return false;
      else if (build) blank[key] = build();
      else if (!Object.hasOwn(blank, key) || !haveSameCode(value, blank[key])) return false;
    }
    return true;
  }

  private isOrdinary(blank: AnyObject): boolean {
    if (blank === this.source || Object.getPrototypeOf(blank) !== this.plan.prototype) return false;
    if (!Object.isExtensible(blank) || Object.getOwnPropertySymbols(blank).length > 0) return false;
    const keys = Object.getOwnPropertyNames(blank);
    const { knownKeys } = this;
    if (knownKeys) {
      return (
        keys.length === knownKeys.length && keys.every((key, index) => key === knownKeys[index])
      );
    }
    this.knownKeys = keys;
    return keys
      .filter((key) => this.plan.fields?.get(key) !== 'omit')
      .every((key, index) => {
        const { writable, enumerable, configurable } =
          Object.getOwnPropertyDescriptor(blank, key) ?? {};
        return writable && enumerable && configurable && key === this.fields[index]?.key;
      });
  }
}

import { type Copier, compile } from '../blueprint/compile.js';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { attempt, type Bag, isObject, own } from '../kinds/reflection.js';
import type { Settings } from '../rules/settings.js';
import { callNow } from './user-function.js';

/** A registered template, as it was at registration. */
export class Snapshot {
  readonly copier: Copier;
  readonly settings: Settings;
  /** The template's class. */
  readonly type: unknown;
  /** Where the user's functions took the snapshot: the original, for `checkRegistry` to try them on. */
  readonly original: unknown;
  private reachable: Set<Bag> | undefined;

  constructor(
    name: string,
    source: unknown,
    settings: Settings,
    copyOption?: (source: unknown) => unknown,
  ) {
    let stored = source;
    const copy = (): unknown => {
      const result = callNow(name, 'copy function', () => copyOption?.(stored));
      if (isObject(result) || !isObject(stored)) return result;
      throw new CloneError(
        'RULE_FAILED',
        `The copy function of ${show(name)} made no object.\nReturn the copy.`,
      );
    };
    if (copyOption) stored = copy();
    this.copier = copyOption
      ? { copy, draft: copy, kept: new Set(), exposed: [stored] }
      : compile(source, settings);
    this.settings = settings;
    this.type = attempt(() => Object.getPrototypeOf(stored).constructor);
    this.original = this.copier.exposed.length > 0 ? source : undefined;
  }

  /** Whether an object found in a copy really belongs to the template, or to all copies. */
  holds(object: Bag, getter?: PropertyKey): boolean {
    const { kept, exposed } = this.copier;
    const { shared } = this.settings;
    if (shared.size + kept.size > 0 && (shared.has(object) || kept.has(object))) return true;
    return exposed.length > 0 && this.reaches(object, getter);
  }

  /** An object that came from a getter may be in a private field, so that getter is asked too. */
  reaches(object: Bag, getter?: PropertyKey): boolean {
    if (!this.reachable) {
      this.reachable = new Set(this.copier.exposed.filter(isObject));
      for (const holder of this.reachable) {
        for (const key of ArrayBuffer.isView(holder) ? [] : Reflect.ownKeys(holder)) {
          const value = own(holder, key);
          if (isObject(value)) this.reachable.add(value);
        }
      }
    }
    return (
      this.reachable.has(object) ||
      (getter !== undefined &&
        [...this.reachable].some((holder) => attempt(() => holder[getter]) === object))
    );
  }
}

import { Copier } from '../blueprint/copier.js';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { callNow } from '../errors/user-function.js';
import { attempt, type Bag, isObject, own } from '../kinds/reflection.js';
import type { Origin } from '../overrides/custody.js';
import { type Guide, guideFor } from '../overrides/guide.js';
import { merges } from '../overrides/mergeable.js';
import { defaultSettings, type Settings } from '../rules/settings.js';
import type { Locks } from '../walk/locks.js';

type CopyOption = (source: unknown) => unknown;

function copyBy(copy: CopyOption, name: string, source: unknown): unknown {
  const result = callNow(name, 'copy function', () => copy(source));
  if (isObject(result) || !isObject(source)) return result;
  const problem = `The copy function of ${show(name)} made no object.`;
  throw new CloneError('RULE_FAILED', `${problem}\nReturn the copy from it.`);
}

function copierBy(copy: CopyOption, name: string, stored: unknown): Snapshot['copier'] {
  return { copy: () => copyBy(copy, name, stored) };
}

/** A registered template, as it was at registration. */
export class Snapshot implements Origin {
  /** Makes finished copies. It is a `Copier`, unless the `copy` option takes its place. */
  readonly copier: { copy(): unknown };
  /** The objects that every copy holds as they are. */
  readonly kept: ReadonlySet<object>;
  /** Set where overrides may take their fast path. */
  readonly guide: Guide | undefined = undefined;
  /** The template's class. */
  readonly type: unknown;
  /** Where the user's functions took the snapshot: the original, for `checkRegistry` to try them on. */
  readonly original: unknown;
  /** The objects that the user's functions are given, and might pass on uncopied. */
  private readonly exposed: readonly unknown[];
  private reachable: Set<Bag> | undefined;

  constructor(
    name: string,
    source: unknown,
    readonly settings: Settings,
    copyOption?: (source: unknown) => unknown,
  ) {
    let stored = source;
    if (copyOption) {
      stored = copyBy(copyOption, name, source);
      this.copier = copierBy(copyOption, name, stored);
      this.kept = new Set();
      this.exposed = [stored];
    } else {
      const copier = new Copier(source, settings);
      this.copier = copier;
      this.kept = copier.blueprint.kept;
      this.exposed = copier.cold.walked.map(([part]) => part.source);
      const hasRules =
        this.exposed.length + copier.cold.watched.length + settings.valueRules.length > 0;
      // A plain object in an override could be a shared one, which must not merge.
      const sharesPlainObjects =
        settings.shared.size > 0 &&
        [...settings.shared].some((value) => merges(value, defaultSettings));
      if (!hasRules && !sharesPlainObjects) this.guide = guideFor(copier.blueprint.root);
    }
    this.type = attempt(() => Object.getPrototypeOf(stored).constructor);
    this.original = this.exposed.length > 0 ? source : undefined;
  }

  /** A copy that is still open to overrides: its locks go into `locks`. */
  open(locks: Locks | undefined): unknown {
    const { copier } = this;
    return locks && copier instanceof Copier ? copier.make({ locks }) : copier.copy();
  }

  /** A copy on which no `afterCopy` has run: the template itself, to edit or to save. */
  draft(locks?: Locks): unknown {
    const { copier } = this;
    return copier instanceof Copier ? copier.make({ locks, skipsAfterCopy: true }) : copier.copy();
  }

  holds(object: Bag, getter?: PropertyKey): boolean {
    const { kept, exposed } = this;
    const { shared } = this.settings;
    if (shared.size + kept.size > 0 && (shared.has(object) || kept.has(object))) return true;
    return exposed.length > 0 && this.reaches(object, getter);
  }

  /** An object that came from a getter may be in a private field, so that getter is asked too. */
  reaches(object: Bag, getter?: PropertyKey): boolean {
    if (!this.reachable) {
      this.reachable = new Set(this.exposed.filter(isObject));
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

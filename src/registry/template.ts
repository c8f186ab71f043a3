import { Copier } from '../blueprint/copier.js';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { callNow } from '../errors/user-function.js';
import { type AnyObject, attempt, isObject } from '../kinds/reflection.js';
import { FieldIndex } from '../overrides/field-index.js';
import type { Owner } from '../overrides/ownership.js';
import { leavesPlainDataAlone } from '../overrides/plain-data.js';
import type { Settings } from '../rules/settings.js';
import { childrenOf } from '../walk/children.js';
import type { Locks } from '../walk/locks.js';

export type CopyOption = (source: unknown) => unknown;

/** Where each copy starts. It makes a bare copy, and knows which objects that copy does not own. */
export type Template = Snapshot | Factory;

/** A template that is a builder, which runs for each copy. */
export class Factory implements Owner {
  constructor(
    readonly builder: (context: never) => unknown,
    readonly settings: Settings,
  ) {}

  holds(object: object): boolean {
    return this.settings.shared.has(object);
  }
}

function copyBy(copy: CopyOption, name: string, source: unknown): unknown {
  const result = callNow(name, 'copy function', () => copy(source));
  if (isObject(result) || !isObject(source)) return result;
  const problem = `The copy function of ${show(name)} made no object.`;
  throw new CloneError('RULE_FAILED', `${problem}\nReturn the copy from it.`);
}

function copierBy(copy: CopyOption, name: string, stored: unknown): Snapshot['copier'] {
  return { copy: () => copyBy(copy, name, stored) };
}

/** A template that is an object, as it was at registration. */
export class Snapshot implements Owner {
  /** Makes finished copies. It is a `Copier`, unless the `copy` option takes its place. */
  readonly copier: { copy(): unknown };
  /** The objects that every copy holds as they are. */
  readonly kept: ReadonlySet<object>;
  /** Set where overrides may take their fast path. */
  readonly fieldIndex: FieldIndex | undefined = undefined;
  /** Whether one of the user's functions runs for each copy. */
  readonly hasRules: boolean;
  /** The template's class. */
  readonly type: unknown;
  /** Where the user's functions took the snapshot: the original, for `checkRegistry` to try them on. */
  readonly original: unknown;
  /** The objects that the user's functions are given, and might pass on uncopied. */
  private readonly exposed: readonly unknown[];
  private reachable: Set<AnyObject> | undefined;

  constructor(
    name: string,
    source: unknown,
    readonly settings: Settings,
    copyOption?: CopyOption,
  ) {
    let stored = source;
    if (copyOption) {
      stored = copyBy(copyOption, name, source);
      this.copier = copierBy(copyOption, name, stored);
      this.kept = new Set();
      this.exposed = [stored];
      this.hasRules = true;
    } else {
      const copier = new Copier(source, settings);
      const { walked, unfinished } = copier.cold;
      this.copier = copier;
      this.kept = copier.blueprint.kept;
      this.exposed = walked.map(([part]) => part.source);
      this.hasRules = walked.length > 0 || unfinished.some(([part]) => part.shape.plan.afterCopy);
      if (!this.hasRules && leavesPlainDataAlone(settings))
        this.fieldIndex = FieldIndex.of(copier.blueprint.root, settings);
    }
    this.type = attempt(() => Object.getPrototypeOf(stored).constructor);
    this.original = this.exposed.length > 0 ? source : undefined;
  }

  /** Whether a rule may change or leave out what the template has. */
  mayUndoValues(): boolean {
    const { copier, hasRules } = this;
    return hasRules || (copier as Copier).blueprint.parts.some(({ shape }) => shape.plan.fields);
  }

  /** A copy that is still open to overrides: its locks go into `locks`. */
  open(locks: Locks | undefined): unknown {
    const { copier } = this;
    return copier instanceof Copier ? copier.make({ locks }) : copier.copy();
  }

  /** A copy on which no `afterCopy` has run: the template itself, to edit or to save. */
  draft(locks?: Locks): unknown {
    const { copier } = this;
    return copier instanceof Copier ? copier.make({ locks, skipsAfterCopy: true }) : copier.copy();
  }

  holds(object: AnyObject, getter?: PropertyKey): boolean {
    const { kept, exposed } = this;
    const { shared } = this.settings;
    if (shared.size + kept.size > 0 && (shared.has(object) || kept.has(object))) return true;
    return exposed.length > 0 && this.reaches(object, getter);
  }

  /** An object that came from a getter may be in a private field, so that getter is asked too. */
  reaches(object: AnyObject, getter?: PropertyKey): boolean {
    if (!this.reachable) {
      this.reachable = new Set(this.exposed.filter(isObject));
      for (const holder of this.reachable) {
        const plan = this.settings.planFor(Object.getPrototypeOf(holder));
        for (const { value } of childrenOf(holder, plan))
          if (isObject(value)) this.reachable.add(value);
      }
    }
    return (
      this.reachable.has(object) ||
      (getter !== undefined &&
        [...this.reachable].some((holder) => attempt(() => holder[getter]) === object))
    );
  }
}

import { capturesNothing, haveSameCode } from '../code/function-code.js';
import { methodBoundIn } from '../code/held-functions.js';
import { show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { at } from '../errors/path.js';
import { callNow } from '../errors/user-function.js';
import { mapKind } from '../kinds/collections.js';
import {
  type AnyFunction,
  attempt,
  type Bag,
  className,
  isFunction,
  isObject,
  textOf,
} from '../kinds/reflection.js';
import { type Fix, listFixes, ownCopyOption, ruleFor, SHARE } from '../rules/advice.js';
import { isProxy } from '../rules/host.js';
import { isSharedBelowRoot, isSharedByRule, planOf } from '../rules/object-plan.js';
import { isMadeByRule, type Plan } from '../rules/plan.js';
import { alsoSharing, type Settings } from '../rules/settings.js';
import { Frame, keyAt } from '../walk/frame.js';
import { read } from '../walk/read.js';
import { countOf } from '../walk/shape.js';
import { type Place, pathOf, placeUnder } from '../walk/trail.js';
import { isObjectOrFunction } from '../walk/traverse.js';

/** The objects that two builds have at one place. */
interface Twins {
  readonly first: Bag;
  readonly second: Bag;
  readonly place: Place | undefined;
}

interface Fault {
  readonly problem: string;
  readonly place: Place | undefined;
  /** The object whose rule could mend it. */
  readonly subject: Twins;
}

/** Pairs the graphs of two builds, to find what they have in common, and what no copy could repeat. */
class Pairing {
  /** Every object and function that was met in each build. */
  readonly ofFirst: Set<object> = new Set();
  readonly ofSecond: Set<object> = new Set();
  readonly faults: Fault[] = [];
  private pending: Twins[] = [];
  /** Those that a rule copies. Below them only constants are looked for. */
  private readonly trusted: Twins[] = [];
  private readonly rebound: Set<unknown> = new Set();
  private readonly closures: [AnyFunction, Fault][] = [];
  private readonly plans: Set<Plan> = new Set();

  constructor(private readonly settings: Settings) {}

  run(first: unknown, second: unknown): void {
    this.meet(first, second, undefined, undefined);
    for (const twins of this.pending) {
      const problem = this.compare(twins, false);
      if (problem) this.faults.push({ problem, place: twins.place, subject: twins });
    }
    const [faults, closures] = [this.faults.length, this.closures.length];
    this.pending = this.trusted;
    for (const twins of this.pending) attempt(() => this.compare(twins, true));
    this.faults.length = faults;
    this.closures.length = closures;
    const classes = [...this.plans].flatMap((plan) => plan.classes);
    for (const [value, fault] of this.closures) {
      const isSelfContained = classes.some(({ closures }) =>
        closures.selfContained.has(textOf(value)),
      );
      if (!isSelfContained && !this.rebound.has(value) && !this.ofSecond.has(value))
        this.faults.push(fault);
    }
  }

  private meet(
    first: unknown,
    second: unknown,
    place: Place | undefined,
    holder: Twins | undefined,
  ): void {
    const isNew = isObjectOrFunction(first) && !this.ofFirst.has(first);
    if (isObjectOrFunction(first)) this.ofFirst.add(first);
    if (isObjectOrFunction(second)) this.ofSecond.add(second);
    if (first === second || !(isObjectOrFunction(first) || isObjectOrFunction(second))) return;
    const twins = { first: first as Bag, second: second as Bag, place };
    const subject = holder ?? twins;
    if (isFunction(first) && isFunction(second)) {
      const isHarmless =
        this.settings.closures === 'share' ||
        (haveSameCode(first, second) && capturesNothing(first));
      const problem =
        'each build makes this function anew, so it may act on the state of its own build';
      if (!isHarmless) this.closures.push([first, { problem, place, subject }]);
    } else if (!isObject(first) || !isObject(second)) {
      this.faults.push({
        problem: `it is ${show(first)} in one build and ${show(second)} in the other`,
        place,
        subject,
      });
    } else if (isNew && this.ofFirst.size <= this.settings.maxNodes) this.pending.push(twins);
  }

  /** Gives what is wrong with the two objects themselves. Their values go to `meet`. */
  private compare(twins: Twins, isTrusted: boolean): string | undefined {
    const { settings } = this;
    const { first, second, place } = twins;
    const plan = planOf(first, settings);
    if (
      isSharedByRule(first, plan, settings) ||
      (place && isSharedBelowRoot(first, plan, settings))
    )
      return undefined;
    if (isMadeByRule(plan) && !isTrusted) {
      this.trusted.push(twins);
      return undefined;
    }
    if (isProxy(first)) return 'it is a Proxy, and a copy would be none';
    const other = planOf(second, settings);
    if (plan.prototype !== other.prototype) {
      return `its class differs between builds: ${className(plan.prototype)} and ${className(other.prototype)}`;
    }
    if (plan.sharedType && isStateful(first, second))
      return 'each build has its own, but all copies would share one';
    // The copy that follows refuses these, or shares them, as ever.
    if ((plan.sharedType || plan.refusal) && !isMadeByRule(plan)) return undefined;
    const [a, b] = [
      attempt(() => read(first, plan, settings)),
      attempt(() => read(second, other, settings)),
    ];
    if (!(a instanceof Frame && b instanceof Frame)) return undefined;
    this.plans.add(plan);
    const difference = differenceInKeys(a, b);
    if (!difference)
      for (const [index, value] of a.values.entries()) this.compareValue(twins, a, b, index, value);
    return difference;
  }

  private compareValue(twins: Twins, a: Frame, b: Frame, index: number, value: unknown): void {
    const { shape, values } = a;
    const { kind, plan } = shape;
    const count = countOf(shape, values);
    const key = keyAt(shape, values, index);
    const trait = shape.traits?.[index - count];
    if (
      (index < count && !kind?.fill && !(kind?.base && index === 0)) ||
      (trait?.isShared && !trait.isAccessor)
    )
      return;
    const place =
      key === undefined
        ? { parent: twins.place, holder: twins.first, key, step: () => a.stepAt(index) }
        : placeUnder(twins.place, twins.first, key);
    if (key !== undefined && this.settings.properties === 'all') {
      const [ours, theirs] = [twins.first, twins.second].map((object) =>
        Object.getOwnPropertyDescriptor(object, key),
      );
      for (const role of ['get', 'set'] as const)
        this.meet(ours?.[role], theirs?.[role], place, twins);
    }
    if (isFunction(value) && methodBoundIn({ value, holder: twins.first, key }, plan))
      this.rebound.add(value);
    if (!trait?.isAccessor) this.meet(value, b.values[index], place, twins);
  }
}

/** Of the types that copies share, these two stand for state. */
function isStateful(first: object, second: object): boolean {
  if (first instanceof WeakRef) return first.deref() !== (second as WeakRef<object>).deref();
  return (first as Bag)[Symbol.toStringTag] === 'SharedArrayBuffer';
}

function differenceInKeys(a: Frame, b: Frame): string | undefined {
  const keysOf = ({ shape, values }: Frame): unknown[] => {
    const contents = values.slice(0, countOf(shape, values));
    const ofMap =
      shape.kind === mapKind
        ? contents.filter((key, index) => index % 2 === 0 && !isObjectOrFunction(key))
        : [];
    return [...ofMap, ...shape.keys];
  };
  const [ours, theirs] = [keysOf(a), keysOf(b)];
  const place = ours.findIndex((key, index) => !Object.is(key, theirs[index]));
  if (place >= 0 || ours.length !== theirs.length) {
    return `its keys differ between builds, first at ${show(place >= 0 ? ours[place] : theirs[ours.length])}`;
  }
  const isSameSize =
    a.shape.kind === b.shape.kind && (!a.shape.kind?.fill || a.values.length === b.values.length);
  return isSameSize ? undefined : 'its size differs between builds';
}

function uncopyable(
  name: string,
  { problem, place, subject }: Fault,
  settings: Settings,
): CloneError {
  const path = pathOf(place);
  const fixes: Fix[] = [
    [`registerFactory(${show(name)}, build)`, 'the builder runs for each copy'],
  ];
  if (isObject(subject.first)) {
    const plan = planOf(subject.first, settings);
    const ownCopy = ownCopyOption(plan);
    const what = `the ${className(plan.prototype)}${at(pathOf(subject.place))}`;
    if (ownCopy)
      fixes.push([ruleFor(subject.first, plan, ownCopy), `a rule: ${what} copies itself`]);
    else if (subject.place && !plan.kind) {
      fixes.push([
        ruleFor(subject.first, plan, SHARE),
        `a rule, if it never changes: all copies share ${what}`,
      ]);
    }
  }
  const message = `Two builds of ${show(name)} show that it cannot be copied${at(path)}: ${problem}.`;
  return new CloneError('UNCOPYABLE', `${message}\nUse one of these:\n${listFixes(fixes)}`, path);
}

/** Builds twice. Gives the first build, and settings that share all that both builds hold. */
export function buildChecked(
  name: string,
  build: () => unknown,
  settings: Settings,
): [unknown, Settings] {
  const [first, second] = [1, 2].map(() => callNow(name, 'builder', build));
  const pairing = new Pairing(settings);
  try {
    pairing.run(first, second);
  } catch (cause) {
    const message = `Cannot read what the builder of ${show(name)} made.\nUse registerFactory, which copies nothing.`;
    throw new CloneError('UNCOPYABLE', message, '', { cause });
  }
  const constants = new Set([...pairing.ofFirst].filter((object) => pairing.ofSecond.has(object)));
  const isInConstant = ({ place }: Fault): boolean => {
    for (let link = place; link; link = link.parent)
      if (constants.has(link.holder as object)) return true;
    return false;
  };
  const fault = pairing.faults.find((found) => !isInConstant(found));
  if (fault) throw uncopyable(name, fault, settings);
  return [first, alsoSharing(settings, constants)];
}

import { haveSameCode } from '../code/function-code.js';
import { keyStep, reasonOf } from '../errors/path.js';
import { prototypeOfArray } from '../rules/foreign.js';
import { followsReceiver, storesElsewhere } from './accessors.js';
import { type Outcome, outcomeOf, type Probe, probesOf } from './behaviour.js';
import { type Contents, constructorOf, contentsOf, sourceText } from './built-ins.js';
import { Coverage, PlaceSet } from './coverage.js';
import type { ExpectedRules } from './expected-rules.js';
import { below, isObject, ownKeysOf } from './explore.js';
import { type Owners, ownersOf, verdictOn } from './function-verdicts.js';
import { brief } from './print.js';
import { PRIVATE_METHODS, type PrivateField } from './private-fields.js';

/**
 * One way in which a copy breaks a law.
 *
 * @example
 * const paths = compareCopy(source, copy).map(({ path }: Difference) => path);
 */
export interface Difference {
  law: 'equal' | 'independent' | 'sharing' | 'behaviour';
  /** Where, such as `orders[2].customer`. Empty at the root. */
  path: string;
  message: string;
}

/** Where a value stands. */
interface Position {
  readonly path: string;
  /** Absent at the root. */
  readonly holder?: ComparedPair | undefined;
  readonly step: string;
  /** A property's key or a private field's name. */
  readonly key?: PropertyKey | undefined;
}

/** An object of the source and its copy, where they were first met. */
interface ComparedPair extends Position {
  readonly source: object;
  readonly copy: object;
  /** How many getters that make a new object each time lie on the way here. */
  readonly hops: number;
  /** The instances that it lies in or under. */
  readonly owners: Owners | undefined;
}

/** Such getters could go on for ever. */
const MAX_HOPS = 2;

function childOf(holder: ComparedPair, step: string, key?: PropertyKey): Position {
  return { path: below(holder.path, step), holder, step, key };
}

function propertyOf(holder: ComparedPair, key: PropertyKey): Position {
  return childOf(holder, keyStep(key), key);
}

function nameOf({ path }: Position): string {
  return path || 'the root';
}

function prototypeOf(object: object): object | null {
  return Array.isArray(object) ? prototypeOfArray(object) : Object.getPrototypeOf(object);
}

function overlap(a: Uint8Array, b: Uint8Array): boolean {
  const start = Math.max(a.byteOffset, b.byteOffset);
  return (
    a.buffer === b.buffer && start < Math.min(a.byteOffset + a.length, b.byteOffset + b.length)
  );
}

/** Jest, for one, runs tests in a realm of their own, apart from `structuredClone`. */
function otherPrototype(copy: object): string {
  const type = constructorOf(Object.getPrototypeOf(copy) ?? {});
  return sourceText(type).includes('[native code]')
    ? ' of another realm, whose built-in classes are not these'
    : ' with another prototype';
}

/** Pairs the objects of one source and one copy, one to one and breadth first. */
export class Comparison {
  private readonly differences: Map<Difference, Position> = new Map();
  private readonly bySource: Map<object, ComparedPair> = new Map();
  private readonly byCopy: Map<object, ComparedPair> = new Map();
  private readonly probes: Map<object | null, Probe[]> = new Map();
  /** Run last, as a getter that fills a cache would change the keys that are yet to be compared. */
  private readonly pendingProbes: [ComparedPair, Probe][] = [];
  /** The source's functions that were rightly made anew, and whether each acts on its own instance. */
  private readonly remade: Map<unknown, boolean> = new Map();
  /** Places where the copy has the source's function, or has another. What was remade decides both. */
  private readonly keptFunctions: [unknown, Position][] = [];
  private readonly changedFunctions: [unknown, Difference][] = [];
  /** Whether the copy lacks or changes something on purpose, so that its getters may answer differently. */
  private hasOmissions = false;

  constructor(
    private readonly expected: ExpectedRules,
    private readonly coverage: Coverage = new Coverage(),
  ) {}

  /** `path` is that of the two values, if they lie in larger graphs. */
  run(source: unknown, copy: unknown, path = ''): Difference[] {
    this.compareState(source, copy, path);
    this.compareBehaviour();
    return [...this.differences.keys()];
  }

  /** The first half of `run`. It calls no getter that could fill a cache of the class. */
  compareState(source: unknown, copy: unknown, path = ''): void {
    this.values(source, copy, { path, step: '' });
    for (const pair of this.bySource.values()) this.objects(pair);
    for (const pair of this.byCopy.values()) {
      const original = this.bySource.get(pair.copy);
      if (original)
        this.report('independent', pair, `it is the source's own object from ${nameOf(original)}`);
    }
    for (const [value, difference] of this.changedFunctions)
      if (this.remade.has(value)) this.differences.delete(difference);
    for (const [value, position] of this.keptFunctions)
      if (this.remade.get(value)) this.reportTie(position);
  }

  /** The second half of `run`. */
  compareBehaviour(): void {
    const comparesValues = !this.hasOmissions && this.differences.size === 0;
    for (const [pair, probe] of this.pendingProbes) this.probe(pair, probe, comparesValues);
  }

  /** The differences, but for those at places where `other`, which has the same source, found one too. */
  differencesBeyond(other: Comparison): Difference[] {
    // By holder and step: to compare the paths of a deep graph would take quadratic time.
    const places = new PlaceSet();
    for (const { holder, step } of other.differences.values())
      places.add(holder?.source ?? this, step);
    return [...this.differences]
      .filter(
        ([{ law }, { holder, step }]) =>
          law === 'independent' || !places.has(holder?.source ?? this, step),
      )
      .map(([difference]) => difference);
  }

  private report(law: Difference['law'], position: Position, message: string): Difference {
    const difference = { law, path: position.path, message };
    this.differences.set(difference, position);
    return difference;
  }

  private reportTie(position: Position): void {
    this.report('behaviour', position, 'this function still acts on the source');
  }

  private isLeftOut({ source, copy }: ComparedPair, step: string): boolean {
    const { leftOut } = this.coverage;
    const isLeftOut = leftOut.has(source, step) || leftOut.has(copy, step);
    this.hasOmissions ||= isLeftOut;
    return isLeftOut;
  }

  private values(source: unknown, copy: unknown, position: Position): void {
    const { holder, key } = position;
    if (typeof source === 'function' && holder) {
      const found = { value: source as () => unknown, holder: holder.source, key };
      const verdict = verdictOn(found, copy, holder.owners, this.expected);
      if (verdict === 'tied') this.reportTie(position);
      else if (verdict === 'kept') this.keptFunctions.push([source, position]);
      else if (verdict === 'remade' || verdict === 'retied')
        this.remade.set(source, verdict === 'retied' || !!this.remade.get(source));
      if (verdict) return;
    }
    if (!isObject(source) || !isObject(copy)) {
      if (Object.is(source, copy)) return;
      const difference = this.report('equal', position, `${brief(source)} became ${brief(copy)}`);
      if (haveSameCode(source, copy)) this.changedFunctions.push([source, difference]);
    } else if (this.expected.isShared(source, position.path === ''))
      this.shared(source, copy, position);
    else if (source === copy) {
      if (this.expected.mayBeShared(source)) return;
      this.report(
        'independent',
        position,
        `the copy holds the source's own object, ${brief(source)}`,
      );
    } else {
      const owners = ownersOf(source, holder?.owners);
      const { path, step } = position;
      this.pair({ path, holder, step, source, copy, hops: holder?.hops ?? 0, owners });
    }
  }

  private shared(source: unknown, copy: unknown, position: Position): void {
    if (Object.is(source, copy)) return;
    const law = isObject(source) && isObject(copy) ? 'sharing' : 'equal';
    this.report(law, position, `${brief(source)} is to be shared, but the copy has another value`);
  }

  private pair(pair: ComparedPair): void {
    const earlier = this.bySource.get(pair.source);
    const rival = this.byCopy.get(pair.copy);
    if (earlier && earlier.copy !== pair.copy) {
      this.report(
        'sharing',
        pair,
        `one object with ${nameOf(earlier)} in the source, but two in the copy`,
      );
    } else if (rival && rival.source !== pair.source) {
      this.report(
        'sharing',
        pair,
        `one object with ${nameOf(rival)} in the copy, but two in the source`,
      );
    } else if (!earlier) {
      this.bySource.set(pair.source, pair);
      this.byCopy.set(pair.copy, pair);
    }
  }

  private objects(pair: ComparedPair): void {
    const { source, copy } = pair;
    const [ours, theirs] = [contentsOf(source), contentsOf(copy)];
    const isSameClass = prototypeOf(source) === prototypeOf(copy);
    if (!isSameClass) {
      const other = brief(source) === brief(copy) ? otherPrototype(copy) : '';
      this.report('equal', pair, `${brief(source)} became ${brief(copy)}${other}`);
    } else if (ours.type === 'Arguments' && this.expected.settings.properties !== 'all') {
      this.properties(pair, ours, theirs);
    } else if (ours.type !== theirs.type) {
      this.report(
        'equal',
        pair,
        `the copy has the prototype of ${brief(source)}, but is no real ${ours.type}`,
      );
      if (ours.type !== 'Array' && ours.type !== 'Error')
        this.report('behaviour', pair, `the methods of ${ours.type} do not work on the copy`);
    }
    if (ours.type !== theirs.type) return;
    const isExtensible = Object.isExtensible(copy);
    if (this.expected.keepsLocksOf(source) && Object.isExtensible(source) !== isExtensible)
      this.report(
        'equal',
        pair,
        `the copy is ${isExtensible ? '' : 'not '}extensible, unlike the source`,
      );
    this.contents(pair, ours, theirs);
    this.properties(pair, ours, theirs);
    if (!isSameClass) return;
    this.privateFields(pair);
    this.classMembers(pair);
  }

  private contents(pair: ComparedPair, source: Contents, copy: Contents): void {
    for (const [name, fact] of Object.entries(source.facts)) {
      if (Object.is(fact, copy.facts[name])) continue;
      this.report('equal', pair, `its ${name} ${brief(fact)} became ${brief(copy.facts[name])}`);
    }
    const { bytes } = source;
    if (bytes && copy.bytes) {
      if (overlap(bytes, copy.bytes))
        this.report('independent', pair, "the copy uses the source's bytes");
      if (
        bytes.length !== copy.bytes.length ||
        copy.bytes.some((byte, index) => byte !== bytes[index])
      )
        this.report('equal', pair, 'its bytes differ');
    }
    // With another size, the children are out of step, and that has been reported.
    if (source.children.length !== copy.children.length) return;
    for (const [index, [step, child]] of source.children.entries()) {
      if (!this.isLeftOut(pair, step))
        this.values(child, copy.children[index]?.[1], childOf(pair, step));
    }
  }

  private privateFields(pair: ComparedPair): void {
    const fieldsOf = (object: object): PrivateField[] =>
      this.coverage
        .privateFieldsOf(object, pair.path)
        .filter(([name]) => !this.isLeftOut(pair, `.${name}`));
    const [ours, unmatched] = [fieldsOf(pair.source), fieldsOf(pair.copy)];
    for (const [name, value] of ours) {
      const index = unmatched.findIndex(([other]) => other === name);
      const [match] = index < 0 ? [] : unmatched.splice(index, 1);
      const position = childOf(pair, `.${name}`, name);
      if (match) this.values(value, match[1], position);
      else if (name === PRIVATE_METHODS)
        this.report('behaviour', pair, 'the copy lacks the private methods of its class');
      else this.report('equal', position, 'the copy lacks this private field');
    }
    for (const [name] of unmatched)
      this.report('equal', childOf(pair, `.${name}`), 'the source lacks this private member');
  }

  private classMembers(pair: ComparedPair): void {
    const prototype = prototypeOf(pair.source);
    const probes = this.probes.get(prototype) ?? probesOf(pair.source);
    this.probes.set(prototype, probes);
    for (const probe of probes) {
      const { key, call, field, revealsField } = probe;
      if (this.isLeftOut(pair, keyStep(key)) || (field && this.isLeftOut(pair, `.${field}`)))
        continue;
      if (!revealsField) this.pendingProbes.push([pair, probe]);
      // With `privateState`, the field itself has been compared.
      else if (!(field && this.coverage.reader))
        this.read(pair, key, (object) => call.call(object));
    }
  }

  private properties(pair: ComparedPair, ours: Contents, theirs: Contents): void {
    const { source, copy } = pair;
    const { fields, isCustom } = this.expected.treatmentOf(source);
    const counts = (object: object, key: PropertyKey): boolean => {
      const isOmitted =
        (fields.get(key) === 'omit' && (object === source || isCustom)) ||
        !this.expected.takes(object, key);
      this.hasOmissions ||= isOmitted;
      return !isOmitted && !this.isLeftOut(pair, keyStep(key));
    };
    const keys = new Set(ownKeysOf(source, ours).filter((key) => counts(source, key)));
    const copyKeys = new Set(ownKeysOf(copy, theirs).filter((key) => counts(copy, key)));
    for (const key of keys) {
      if (copyKeys.has(key)) this.property(pair, key);
      else this.report('equal', propertyOf(pair, key), 'the copy lacks this key');
    }
    for (const key of copyKeys) {
      if (!keys.has(key))
        this.report('equal', propertyOf(pair, key), 'the copy has a key too many');
    }
    const order = [...copyKeys].filter((key) => keys.has(key));
    if ([...keys].filter((key) => copyKeys.has(key)).some((key, index) => key !== order[index]))
      this.report('equal', pair, 'its keys are in another order');
  }

  private property(pair: ComparedPair, key: PropertyKey): void {
    const { source, copy } = pair;
    const position = propertyOf(pair, key);
    const before = Object.getOwnPropertyDescriptor(source, key) ?? {};
    const after = Object.getOwnPropertyDescriptor(copy, key) ?? {};
    if (before.enumerable !== after.enumerable && this.expected.settings.properties !== 'data')
      this.report('equal', position, `the key became ${after.enumerable ? '' : 'non-'}enumerable`);
    this.locks(source, position, before, after);
    const isData = 'value' in before && 'value' in after;
    if (!isData) this.accessors(position, before, after);

    const { fields, isCustom } = this.expected.treatmentOf(source);
    const read = (object: object): unknown => Reflect.get(object, key);
    const isToBeShared = fields.get(key) === 'share';
    if (isToBeShared && 'value' in before && (!isCustom || read(source) === read(copy)))
      this.shared(read(source), read(copy), position);
    else if (isData) this.values(read(source), read(copy), position);
    else if (isToBeShared) return;
    // A getter that both have may compute from fields that are yet to be compared, or are omitted.
    else if (before.get && before.get === after.get && followsReceiver(before.get))
      this.pendingProbes.push([pair, { key, call: before.get, revealsField: false }]);
    else this.read(pair, key, read);
  }

  private locks(
    source: object,
    position: Position,
    before: PropertyDescriptor,
    after: PropertyDescriptor,
  ): void {
    if (before.writable && after.writable === false)
      this.report('equal', position, 'the key became read-only');
    if (!this.expected.keepsLocksOf(source)) return;
    if (before.writable === false && after.writable)
      this.report('equal', position, 'the key became writable');
    else if (before.configurable !== after.configurable)
      this.report(
        'equal',
        position,
        `the key can ${after.configurable ? 'now' : 'no longer'} be deleted`,
      );
  }

  private accessors(
    position: Position,
    before: PropertyDescriptor,
    after: PropertyDescriptor,
  ): void {
    if (before.set && before.set === after.set && storesElsewhere(before.set))
      this.report('independent', position, "its setter writes to the source's closure");
    const isLive =
      followsReceiver(before.get ?? before.set) && (!before.set || followsReceiver(before.set));
    if (!isLive || this.expected.settings.properties !== 'all') return;
    if (!before.get !== !after.get || !before.set !== !after.set)
      this.report(
        'behaviour',
        position,
        'the copy lacks its getter or setter, so it no longer follows the object',
      );
  }

  /** Compares what a getter gives on both sides as part of the graph. */
  private read(pair: ComparedPair, key: PropertyKey, read: (object: object) => unknown): void {
    const [first, copied, again] = this.ask(pair, key, read);
    if (!('value' in first && 'value' in copied && 'value' in again)) return;
    if (Object.is(first.value, again.value))
      this.values(first.value, copied.value, propertyOf(pair, key));
    else if (isObject(first.value) && pair.hops < MAX_HOPS)
      this.values(first.value, copied.value, propertyOf({ ...pair, hops: pair.hops + 1 }, key));
  }

  private probe(pair: ComparedPair, { key, call }: Probe, comparesValues: boolean): void {
    const [first, copied, again] = this.ask(pair, key, (object) => call.call(object));
    if (!comparesValues || !('value' in first && 'value' in copied && 'value' in again)) return;
    const isSteady = Object.is(first.value, again.value) && Object(first.value) !== first.value;
    if (!isSteady || Object.is(first.value, copied.value)) return;
    const message = `it gives ${brief(first.value)} on the source, but ${brief(copied.value)} on the copy`;
    this.report('behaviour', propertyOf(pair, key), message);
  }

  /** Asks the source twice, around the copy, to tell answers that change by themselves. */
  private ask(
    pair: ComparedPair,
    key: PropertyKey,
    read: (object: object) => unknown,
  ): [Outcome, Outcome, Outcome] {
    const first = outcomeOf(() => read(pair.source));
    const copied = outcomeOf(() => read(pair.copy));
    if ('value' in first && 'error' in copied) {
      const reason = reasonOf(copied.error);
      if (!this.hasOmissions || /private|receiver|illegal invocation/i.test(reason))
        this.report(
          'behaviour',
          propertyOf(pair, key),
          `it works on the source, but throws on the copy: ${reason}`,
        );
    }
    return [first, copied, outcomeOf(() => read(pair.source))];
  }
}

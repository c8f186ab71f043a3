import { haveSameCode } from '../code/function-code.js';
import { keyStep, reasonOf } from '../errors/path.js';
import { prototypeOfArray } from '../rules/foreign.js';
import {
  followsReceiver,
  type Outcome,
  outcomeOf,
  type Probe,
  probesOf,
  storesElsewhere,
} from './behaviour.js';
import { type Contents, constructorOf, contentsOf, sourceText } from './built-ins.js';
import type { ExpectedRules } from './expected-rules.js';
import { below, isReference, ownKeysOf } from './explore.js';
import { type Owners, ownersOf, verdictOn } from './functions.js';
import { brief } from './print.js';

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

interface ComparedPair {
  readonly source: object;
  readonly copy: object;
  readonly path: string;
  /** How many getters that make a new object each time lie on the way here. */
  readonly hops: number;
  /** The instances that it lies in or under. */
  readonly owners: Owners | undefined;
}

/** Such getters could go on for ever. */
const MAX_HOPS = 2;

function place(path: string): string {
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
  const isNative = sourceText(constructorOf(Object.getPrototypeOf(copy) ?? {})).includes(
    '[native code]',
  );
  return isNative
    ? ' of another realm, whose built-in classes are not these'
    : ' with another prototype';
}

/** Pairs the objects of a source and a copy one to one, breadth first. */
export class Comparison {
  private differences: Difference[] = [];
  private readonly bySource: Map<object, ComparedPair> = new Map();
  private readonly byCopy: Map<object, ComparedPair> = new Map();
  private readonly probes: Map<object | null, Probe[]> = new Map();
  /** Run last, as a getter that fills a cache would change the keys that are yet to be compared. */
  private readonly pendingProbes: [ComparedPair, Probe][] = [];
  /** Functions that were rightly made anew. Any other place may hold the new one too. */
  private readonly remade: Set<unknown> = new Set();
  private readonly unexplained: Map<Difference | undefined, unknown> = new Map();
  /** Whether the copy lacks something on purpose, so that its getters may answer differently. */
  private hasOmissions = false;

  constructor(private readonly expected: ExpectedRules) {}

  run(source: unknown, copy: unknown): Difference[] {
    this.values(source, copy, '', undefined);
    for (const pair of this.bySource.values()) this.objects(pair);
    for (const { copy: object, path } of this.byCopy.values()) {
      const original = this.bySource.get(object);
      if (original)
        this.report(
          'independent',
          path,
          `it is the source's own object from ${place(original.path)}`,
        );
    }
    this.differences = this.differences.filter(
      (found) => !this.remade.has(this.unexplained.get(found)),
    );
    const comparesValues = !this.hasOmissions && this.differences.length === 0;
    for (const [pair, probe] of this.pendingProbes) this.probe(pair, probe, comparesValues);
    return this.differences;
  }

  private report(law: Difference['law'], path: string, message: string): void {
    this.differences.push({ law, path, message });
  }

  /** `holder` is absent at the root. */
  private values(
    source: unknown,
    copy: unknown,
    path: string,
    holder: ComparedPair | undefined,
    key?: PropertyKey,
  ): void {
    if (typeof source === 'function' && holder) {
      const found = { value: source as () => unknown, holder: holder.source, key };
      const verdict = verdictOn(found, copy, holder.owners, this.expected);
      if (verdict === 'tied')
        this.report('behaviour', path, 'this function still acts on the source');
      if (verdict === 'remade') this.remade.add(source);
      if (verdict) return;
    }
    if (!isReference(source) || !isReference(copy)) {
      if (Object.is(source, copy)) return;
      this.report('equal', path, `${brief(source)} became ${brief(copy)}`);
      if (haveSameCode(source, copy)) this.unexplained.set(this.differences.at(-1), source);
    } else if (this.expected.isShared(source, !holder)) this.shared(source, copy, path);
    else if (source === copy) {
      if (this.expected.mayBeShared(source)) return;
      this.report('independent', path, `the copy holds the source's own object, ${brief(source)}`);
    } else {
      this.pair({
        source,
        copy,
        path,
        hops: holder?.hops ?? 0,
        owners: ownersOf(source, holder?.owners),
      });
    }
  }

  private shared(source: unknown, copy: unknown, path: string): void {
    if (Object.is(source, copy)) return;
    const law = isReference(source) && isReference(copy) ? 'sharing' : 'equal';
    this.report(law, path, `${brief(source)} is to be shared, but the copy has another value`);
  }

  private pair(pair: ComparedPair): void {
    const earlier = this.bySource.get(pair.source);
    const rival = this.byCopy.get(pair.copy);
    if (earlier && earlier.copy !== pair.copy) {
      this.report(
        'sharing',
        pair.path,
        `one object with ${place(earlier.path)} in the source, but two in the copy`,
      );
    } else if (rival && rival.source !== pair.source) {
      this.report(
        'sharing',
        pair.path,
        `one object with ${place(rival.path)} in the copy, but two in the source`,
      );
    } else if (!earlier) {
      this.bySource.set(pair.source, pair);
      this.byCopy.set(pair.copy, pair);
    }
  }

  private objects(pair: ComparedPair): void {
    const { source, copy, path } = pair;
    const inner = contentsOf(source);
    const innerOfCopy = contentsOf(copy);
    const prototype = prototypeOf(source);
    const isSameClass = prototype === prototypeOf(copy);
    if (!isSameClass) {
      const other = brief(source) === brief(copy) ? otherPrototype(copy) : '';
      this.report('equal', path, `${brief(source)} became ${brief(copy)}${other}`);
    } else if (inner.type === 'Arguments' && this.expected.settings.properties !== 'all') {
      this.properties(pair, inner, innerOfCopy);
    } else if (inner.type !== innerOfCopy.type) {
      this.report(
        'equal',
        path,
        `the copy has the prototype of ${brief(source)}, but is no real ${inner.type}`,
      );
      if (inner.type !== 'Array' && inner.type !== 'Error') {
        this.report('behaviour', path, `the methods of ${inner.type} do not work on the copy`);
      }
    }
    if (inner.type !== innerOfCopy.type) return;
    if (
      this.expected.keepsLocksOf(source) &&
      Object.isExtensible(source) !== Object.isExtensible(copy)
    ) {
      this.report(
        'equal',
        path,
        `the copy is ${Object.isExtensible(copy) ? '' : 'not '}extensible, unlike the source`,
      );
    }
    this.contents(pair, inner, innerOfCopy);
    this.properties(pair, inner, innerOfCopy);
    if (!isSameClass) return;
    const probes = this.probes.get(prototype) ?? probesOf(source);
    this.probes.set(prototype, probes);
    for (const probe of probes) {
      if (probe.revealsField) this.read(pair, probe.key, (object) => probe.call.call(object));
      else this.pendingProbes.push([pair, probe]);
    }
  }

  private contents(pair: ComparedPair, source: Contents, copy: Contents): void {
    const { path } = pair;
    for (const [name, fact] of Object.entries(source.facts)) {
      if (Object.is(fact, copy.facts[name])) continue;
      this.report('equal', path, `its ${name} ${brief(fact)} became ${brief(copy.facts[name])}`);
    }
    const { bytes } = source;
    if (bytes && copy.bytes) {
      if (overlap(bytes, copy.bytes))
        this.report('independent', path, "the copy uses the source's bytes");
      if (
        bytes.length !== copy.bytes.length ||
        copy.bytes.some((byte, index) => byte !== bytes[index])
      ) {
        this.report('equal', path, 'its bytes differ');
      }
    }
    // With another size, the children are out of step, and that has been reported.
    if (source.children.length !== copy.children.length) return;
    for (const [index, [step, child]] of source.children.entries()) {
      this.values(child, copy.children[index]?.[1], below(path, step), pair);
    }
  }

  private properties(pair: ComparedPair, inner: Contents, innerOfCopy: Contents): void {
    const { source, copy, path } = pair;
    const { fields, isCustom } = this.expected.treatmentOf(source);
    const counts = (object: object, key: PropertyKey): boolean => {
      const isLeftOut =
        (fields.get(key) === 'omit' && (object === source || isCustom)) ||
        !this.expected.takes(object, key);
      this.hasOmissions ||= isLeftOut;
      return !isLeftOut;
    };
    const keys = new Set(ownKeysOf(source, inner).filter((key) => counts(source, key)));
    const copyKeys = new Set(ownKeysOf(copy, innerOfCopy).filter((key) => counts(copy, key)));
    for (const key of keys) {
      if (copyKeys.has(key)) this.property(pair, key);
      else this.report('equal', below(path, keyStep(key)), 'the copy lacks this key');
    }
    for (const key of copyKeys) {
      if (!keys.has(key))
        this.report('equal', below(path, keyStep(key)), 'the copy has a key too many');
    }
    const order = [...copyKeys].filter((key) => keys.has(key));
    if ([...keys].filter((key) => copyKeys.has(key)).some((key, index) => key !== order[index])) {
      this.report('equal', path, 'its keys are in another order');
    }
  }

  private property(pair: ComparedPair, key: PropertyKey): void {
    const { source, copy } = pair;
    const path = below(pair.path, keyStep(key));
    const before = Object.getOwnPropertyDescriptor(source, key) ?? {};
    const after = Object.getOwnPropertyDescriptor(copy, key) ?? {};
    if (before.enumerable !== after.enumerable && this.expected.settings.properties !== 'data') {
      this.report('equal', path, `the key became ${after.enumerable ? '' : 'non-'}enumerable`);
    }
    this.locks(pair, path, before, after);
    if (!('value' in before && 'value' in after)) this.accessors(path, before, after);

    const { fields, isCustom } = this.expected.treatmentOf(source);
    const read = (object: object): unknown => Reflect.get(object, key);
    if (
      fields.get(key) === 'share' &&
      'value' in before &&
      (!isCustom || read(source) === read(copy))
    ) {
      this.shared(read(source), read(copy), path);
    } else if ('value' in before && 'value' in after)
      this.values(read(source), read(copy), path, pair, key);
    else if (fields.get(key) === 'share') return;
    // A getter that both have may compute from fields that are yet to be compared, or are omitted.
    else if (before.get && before.get === after.get && followsReceiver(before.get)) {
      this.pendingProbes.push([pair, { key, call: before.get, revealsField: false }]);
    } else this.read(pair, key, read);
  }

  private locks(
    { source }: ComparedPair,
    path: string,
    before: PropertyDescriptor,
    after: PropertyDescriptor,
  ): void {
    if (before.writable && after.writable === false)
      this.report('equal', path, 'the key became read-only');
    if (!this.expected.keepsLocksOf(source)) return;
    if (before.writable === false && after.writable)
      this.report('equal', path, 'the key became writable');
    else if (before.configurable !== after.configurable) {
      this.report(
        'equal',
        path,
        `the key can ${after.configurable ? 'now' : 'no longer'} be deleted`,
      );
    }
  }

  private accessors(path: string, before: PropertyDescriptor, after: PropertyDescriptor): void {
    if (before.set && before.set === after.set && storesElsewhere(before.set)) {
      this.report('independent', path, "its setter writes to the source's closure");
    }
    const isLive =
      followsReceiver(before.get ?? before.set) && (!before.set || followsReceiver(before.set));
    if (!isLive || this.expected.settings.properties !== 'all') return;
    if (!before.get !== !after.get || !before.set !== !after.set) {
      this.report(
        'behaviour',
        path,
        'the copy lacks its getter or setter, so it no longer follows the object',
      );
    }
  }

  /** Compares what a getter gives on both sides as part of the graph. */
  private read(pair: ComparedPair, key: PropertyKey, read: (object: object) => unknown): void {
    const path = below(pair.path, keyStep(key));
    const [first, copied, again] = this.ask(pair, path, read);
    if (!('value' in first && 'value' in copied && 'value' in again)) return;
    if (Object.is(first.value, again.value))
      this.values(first.value, copied.value, path, pair, key);
    else if (isReference(first.value) && pair.hops < MAX_HOPS) {
      this.values(first.value, copied.value, path, { ...pair, hops: pair.hops + 1 });
    }
  }

  private probe(pair: ComparedPair, { key, call }: Probe, comparesValues: boolean): void {
    const path = below(pair.path, keyStep(key));
    const [first, copied, again] = this.ask(pair, path, (object) => call.call(object));
    if (!comparesValues || !('value' in first && 'value' in copied && 'value' in again)) return;
    const isSteady = Object.is(first.value, again.value) && Object(first.value) !== first.value;
    if (isSteady && !Object.is(first.value, copied.value)) {
      this.report(
        'behaviour',
        path,
        `it gives ${brief(first.value)} on the source, but ${brief(copied.value)} on the copy`,
      );
    }
  }

  /** Asks the source twice, around the copy, to tell answers that change by themselves. */
  private ask(
    { source, copy }: ComparedPair,
    path: string,
    read: (object: object) => unknown,
  ): [Outcome, Outcome, Outcome] {
    const first = outcomeOf(() => read(source));
    const copied = outcomeOf(() => read(copy));
    if ('value' in first && 'error' in copied) {
      const reason = reasonOf(copied.error);
      if (!this.hasOmissions || /private|receiver|illegal invocation/i.test(reason)) {
        this.report('behaviour', path, `it works on the source, but throws on the copy: ${reason}`);
      }
    }
    return [first, copied, outcomeOf(() => read(source))];
  }
}

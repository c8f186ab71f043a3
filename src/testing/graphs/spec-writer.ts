import type * as fc from 'fast-check';
import {
  type Edge,
  furtherKinds,
  type GraphSpec,
  isView,
  type ObjectKind,
  type ObjectSpec,
  objectKinds,
  typedArrays,
} from './spec.js';
import { subclassOf } from './specimens.js';

export const features = [
  'subclass',
  'extraProperty',
  'symbolKey',
  'protoKey',
  'hiddenKey',
  'accessor',
  'frozen',
  'nonJsonValue',
  'function',
] as const;

export type Feature = (typeof features)[number] | 'sealed';

/** What a graph may be made of. */
export interface GraphChoices {
  readonly kinds: ReadonlySet<ObjectKind | Feature>;
  /** Of the user's classes. */
  readonly prototypes: readonly object[];
  readonly leaves: fc.Arbitrary<unknown> | undefined;
  readonly maxNodes: number;
  readonly sharing: boolean;
}

const plainKeys: readonly string[] = ['a', 'b', 'c', 'd', 'e'];
// biome-ignore format: a table.
const awkwardKeys: readonly string[] = [
  '', '0', '7', '4294967295', '-1', 'a.b', 'a b', 'constructor', 'prototype', 'toString', 'hasOwnProperty', 'length',
  'toJSON', '"\'`', '\\', '\n\u2028', '$:id', '$ref', 'é😀',
];
const jsonLeaves: readonly unknown[] = [
  null,
  true,
  false,
  0,
  1,
  -7,
  0.1,
  1e21,
  '',
  'text',
  '"\\\n',
  'é😀\ud800',
];
// biome-ignore format: a table.
const otherLeaves: readonly unknown[] = [
  undefined, -0, Number.NaN, Infinity, -Infinity, 2n ** 70n, Symbol.for('leaf'),
];
const functionLeaves: readonly unknown[] = [Math.max, (value: unknown) => value, Symbol('local')];
const symbolKeys: readonly symbol[] = [Symbol.for('key'), Symbol.for('other key')];

const records: readonly ObjectKind[] = [
  'object',
  'nullPrototype',
  'instance',
  'constant',
  'boundMethod',
  'tiedFunction',
];
const collections: readonly ObjectKind[] = ['array', 'sparseArray', 'map', 'set'];
/** Extra keys are not copied on these, or they have no class to extend. */
const unextendable: readonly ObjectKind[] = [
  ...records,
  'buffer',
  'boxed',
  'arguments',
  'immutable',
];

interface OpenObjectSpec extends ObjectSpec {
  readonly edges: Edge[];
}

/** The kind to build an instance of one of the user's classes on. */
function baseKindOf(prototype: object): ObjectKind {
  const bases = {
    array: Array,
    map: Map,
    set: Set,
    date: Date,
    regexp: RegExp,
    error: Error,
    arrayBuffer: ArrayBuffer,
    typedArray: Object.getPrototypeOf(Uint8Array),
    dataView: DataView,
    url: URL,
    urlSearchParams: URLSearchParams,
    headers: globalThis.Headers,
  };
  return (Object.entries(bases).find(([, base]) => base && prototype instanceof base)?.[0] ??
    'object') as ObjectKind;
}

/** Writes one random spec: a tree of objects, then leaves, then the edges that make it a graph. */
export class SpecWriter {
  private readonly nodes: OpenObjectSpec[] = [];
  private readonly holders: OpenObjectSpec[] = [];
  private readonly kindsInUse: ObjectKind[];

  constructor(
    private readonly choices: GraphChoices,
    private readonly random: fc.Random,
    private readonly bias: number | undefined,
  ) {
    const allowed = [...objectKinds, ...furtherKinds].filter((kind) => choices.kinds.has(kind));
    // A fault often needs two objects of one kind, or plain data, which an even mix seldom has.
    const few = allowed.filter((kind) => kind === 'object' || kind === 'array' || this.oneIn(8));
    this.kindsInUse = few.length > 0 && this.oneIn(2) ? few : allowed;
  }

  write(): GraphSpec {
    const { nodes, holders, random } = this;
    const size = random.nextInt(1, Math.min(this.choices.maxNodes, this.oneIn(5) ? 3 : Infinity));
    const isChain = this.oneIn(6);
    this.addObject(size, size > 1);
    while (nodes.length < size && holders.length > 0) {
      const holder = (isChain ? holders.at(-1) : this.pick(holders)) as OpenObjectSpec;
      this.addEdge(holder, { to: nodes.length }, false);
      this.addObject(size, isChain);
    }
    for (const holder of holders) {
      for (let count = random.nextInt(0, 3); count > 0; count--)
        this.addEdge(holder, this.leaf(), true);
    }
    if (nodes.length < this.choices.maxNodes && holders.length > 0 && this.oneIn(2))
      this.addEqualObject();
    const links =
      this.choices.sharing && holders.length > 0 ? random.nextInt(0, 1 + (size >> 2)) : 0;
    for (let count = 0; count < links; count++) {
      this.addEdge(this.pick(holders), { to: random.nextInt(0, nodes.length - 1) }, false);
    }
    return nodes;
  }

  private oneIn(count: number): boolean {
    return this.random.nextInt(1, count) === 1;
  }

  private pick<T>(choices: readonly T[]): T {
    return choices[this.random.nextInt(0, choices.length - 1)] as T;
  }

  private sometimes(feature: Feature, oneIn: number): boolean {
    return this.choices.kinds.has(feature) && this.oneIn(oneIn);
  }

  /** Adds an object that equals another, which a copy must still keep apart from it. */
  private addEqualObject(): void {
    const { nodes } = this;
    const flat = nodes.filter(({ edges }) => edges.every(({ to }) => to === undefined));
    if (flat.length === 0) return;
    const original = this.pick(flat);
    const equal = { ...original, edges: [...original.edges] };
    this.addEdge(this.pick(this.holders), { to: nodes.length }, false);
    nodes.push(equal);
  }

  private addObject(size: number, shouldHold: boolean): void {
    const { prototypes, sharing } = this.choices;
    const allowed = this.kindsInUse;
    const containers = allowed.filter(
      (kind) => records.includes(kind) || collections.includes(kind),
    );
    const own =
      prototypes.length > 0 && (allowed.length === 0 || this.oneIn(3))
        ? this.pick(prototypes)
        : undefined;
    const kinds = containers.length > 0 && (shouldHold || this.oneIn(3)) ? containers : allowed;
    const kind = own ? baseKindOf(own) : this.pick(kinds);
    const isSubclass = !own && !unextendable.includes(kind) && this.sometimes('subclass', 5);
    const node: OpenObjectSpec = {
      kind,
      choice: this.random.nextInt(0, 1000),
      edges: [],
      viewType: typedArrays.find((type) => own instanceof type),
      frozen: this.sometimes('frozen', 12),
      sealed: this.sometimes('sealed', 8),
      prototype: own
        ? () => own
        : isSubclass
          ? (base) => subclassOf(Object.getPrototypeOf(base).constructor).prototype
          : undefined,
    };
    this.nodes.push(node);
    const takesKeys =
      kind !== 'buffer' && kind !== 'immutable' && (kind !== 'typedArray' || isSubclass);
    if (
      own ||
      containers.includes(kind) ||
      kind === 'error' ||
      (takesKeys && this.sometimes('extraProperty', 3))
    ) {
      this.holders.push(node);
    }
    if (!isView(kind)) return;
    const buffer = this.nodes.findIndex((other) => other.kind === 'arrayBuffer');
    if (sharing && buffer >= 0 && !this.oneIn(4)) node.edges.push({ to: buffer });
    else if (this.nodes.length < size) {
      node.edges.push({ to: this.nodes.length });
      this.nodes.push({
        kind: 'arrayBuffer',
        choice: this.random.nextInt(0, 1000),
        edges: [],
      });
    }
  }

  private addEdge(holder: OpenObjectSpec, edge: Edge, isLeaf: boolean): void {
    const { kind, edges } = holder;
    if (collections.includes(kind) && !this.sometimes('extraProperty', 6)) {
      edges.splice(this.random.nextInt(0, edges.length), 0, edge);
      return;
    }
    let key: PropertyKey = this.pick(plainKeys);
    let style: Edge['style'];
    if (kind === 'error' && this.oneIn(2)) [key, style] = ['cause', 'hidden'];
    else if (this.sometimes('symbolKey', 10)) key = this.pick(symbolKeys);
    else if (records.includes(kind) && this.sometimes('protoKey', 12)) key = '__proto__';
    else if (records.includes(kind) && this.oneIn(5)) key = this.pick(awkwardKeys);
    if (edges.some((other) => other.key === key)) key = `k${edges.length}`;
    if (this.sometimes('hiddenKey', 10)) style = 'hidden';
    else if (isLeaf && this.sometimes('accessor', 10)) style = this.oneIn(2) ? 'getter' : 'closure';
    edges.push({ ...edge, key, style });
  }

  private leaf(): Edge {
    const { leaves } = this.choices;
    if (leaves) {
      const { value, context } = leaves.generate(this.random, this.bias);
      return { leaf: value, leafContext: { context } };
    }
    if (this.sometimes('function', 12)) return { leaf: this.pick(functionLeaves) };
    return { leaf: this.pick(this.sometimes('nonJsonValue', 3) ? otherLeaves : jsonLeaves) };
  }
}

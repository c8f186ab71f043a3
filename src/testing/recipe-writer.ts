import type fc from 'fast-check';
import {
  type Edge,
  furtherKinds,
  type Ingredient,
  isView,
  type ObjectKind,
  objectKinds,
  type Recipe,
  typedArrays,
} from './recipe.js';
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
export interface Menu {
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

interface OpenIngredient extends Ingredient {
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

/** Writes one random recipe: a tree of objects, then leaves, then the edges that make it a graph. */
export class RecipeWriter {
  private readonly ingredients: OpenIngredient[] = [];
  private readonly holders: OpenIngredient[] = [];
  private readonly palette: ObjectKind[];

  constructor(
    private readonly menu: Menu,
    private readonly random: fc.Random,
    private readonly bias: number | undefined,
  ) {
    const allowed = [...objectKinds, ...furtherKinds].filter((kind) => menu.kinds.has(kind));
    // A fault often needs two objects of one kind, or plain data, which an even mix seldom has.
    const few = allowed.filter((kind) => kind === 'object' || kind === 'array' || this.oneIn(8));
    this.palette = few.length > 0 && this.oneIn(2) ? few : allowed;
  }

  write(): Recipe {
    const { ingredients, holders, random } = this;
    const size = random.nextInt(1, Math.min(this.menu.maxNodes, this.oneIn(5) ? 3 : Infinity));
    const isChain = this.oneIn(6);
    this.addObject(size, size > 1);
    while (ingredients.length < size && holders.length > 0) {
      const holder = (isChain ? holders.at(-1) : this.pick(holders)) as OpenIngredient;
      this.addEdge(holder, { to: ingredients.length }, false);
      this.addObject(size, isChain);
    }
    for (const holder of holders) {
      for (let count = random.nextInt(0, 3); count > 0; count--)
        this.addEdge(holder, this.leaf(), true);
    }
    if (ingredients.length < this.menu.maxNodes && holders.length > 0 && this.oneIn(2))
      this.addTwin();
    const links = this.menu.sharing && holders.length > 0 ? random.nextInt(0, 1 + (size >> 2)) : 0;
    for (let count = 0; count < links; count++) {
      this.addEdge(this.pick(holders), { to: random.nextInt(0, ingredients.length - 1) }, false);
    }
    return ingredients;
  }

  private oneIn(count: number): boolean {
    return this.random.nextInt(1, count) === 1;
  }

  private pick<T>(choices: readonly T[]): T {
    return choices[this.random.nextInt(0, choices.length - 1)] as T;
  }

  private sometimes(feature: Feature, oneIn: number): boolean {
    return this.menu.kinds.has(feature) && this.oneIn(oneIn);
  }

  /** Adds an object that equals another, which a copy must still keep apart from it. */
  private addTwin(): void {
    const { ingredients } = this;
    const flat = ingredients.filter(({ edges }) => edges.every(({ to }) => to === undefined));
    if (flat.length === 0) return;
    const original = this.pick(flat);
    const twin = { ...original, edges: [...original.edges] };
    this.addEdge(this.pick(this.holders), { to: ingredients.length }, false);
    ingredients.push(twin);
  }

  private addObject(size: number, shouldHold: boolean): void {
    const { prototypes, sharing } = this.menu;
    const allowed = this.palette;
    const containers = allowed.filter(
      (kind) => records.includes(kind) || collections.includes(kind),
    );
    const own =
      prototypes.length > 0 && (allowed.length === 0 || this.oneIn(3))
        ? this.pick(prototypes)
        : undefined;
    const choices = containers.length > 0 && (shouldHold || this.oneIn(3)) ? containers : allowed;
    const kind = own ? baseKindOf(own) : this.pick(choices);
    const isSubclass = !own && !unextendable.includes(kind) && this.sometimes('subclass', 5);
    const ingredient: OpenIngredient = {
      kind,
      variant: this.random.nextInt(0, 1000),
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
    this.ingredients.push(ingredient);
    const takesKeys =
      kind !== 'buffer' && kind !== 'immutable' && (kind !== 'typedArray' || isSubclass);
    if (
      own ||
      containers.includes(kind) ||
      kind === 'error' ||
      (takesKeys && this.sometimes('extraProperty', 3))
    ) {
      this.holders.push(ingredient);
    }
    if (!isView(kind)) return;
    const buffer = this.ingredients.findIndex((other) => other.kind === 'arrayBuffer');
    if (sharing && buffer >= 0 && !this.oneIn(4)) ingredient.edges.push({ to: buffer });
    else if (this.ingredients.length < size) {
      ingredient.edges.push({ to: this.ingredients.length });
      this.ingredients.push({
        kind: 'arrayBuffer',
        variant: this.random.nextInt(0, 1000),
        edges: [],
      });
    }
  }

  private addEdge(holder: OpenIngredient, edge: Edge, isLeaf: boolean): void {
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
    const { leaves } = this.menu;
    if (leaves) {
      const { value, context } = leaves.generate(this.random, this.bias);
      return { leaf: value, leafContext: { context } };
    }
    if (this.sometimes('function', 12)) return { leaf: this.pick(functionLeaves) };
    return { leaf: this.pick(this.sometimes('nonJsonValue', 3) ? otherLeaves : jsonLeaves) };
  }
}

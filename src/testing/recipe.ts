import {
  BoundSpecimen,
  ConstantSpecimen,
  GuardedSpecimen,
  Specimen,
  TaggedSpecimen,
  TiedSpecimen,
} from './specimens.js';

/** An object's place for a value. */
export interface Edge {
  /** Absent for an element, a Map's key or value, a member, or a view's buffer. */
  readonly key?: PropertyKey | undefined;
  readonly style?: 'hidden' | 'getter' | 'closure' | undefined;
  /** The index of an object in the recipe. Without it, the value is `leaf`. */
  readonly to?: number | undefined;
  readonly leaf?: unknown;
  /** What the arbitrary that made the leaf needs, to shrink it. */
  readonly leafContext?: { readonly context: unknown } | undefined;
}

export interface Ingredient {
  readonly kind: ObjectKind;
  /** Chooses among the values of the kind. */
  readonly variant: number;
  readonly edges: readonly Edge[];
  readonly prototype?: ((base: object) => object) | undefined;
  /** For an instance of the user's subclass of a typed array: the base class. */
  readonly viewType?: unknown;
  readonly frozen?: boolean;
  /** A lighter lock. */
  readonly sealed?: boolean;
}

/** A graph as plain data, which can be shrunk and built again. The first ingredient is the root. */
export type Recipe = readonly Ingredient[];

function choose<T>(choices: readonly T[], variant: number): T {
  return choices[variant % choices.length] as T;
}

function bytes(variant: number, length: number): Uint8Array<ArrayBuffer> {
  return Uint8Array.from({ length }, (_, index) => variant + index * 7);
}

function makeView(variant: number, buffer: ArrayBuffer | undefined, type: unknown): object {
  const View = type as Uint8ArrayConstructor;
  const size = View.BYTES_PER_ELEMENT ?? 1;
  const memory = buffer ?? bytes(variant, 24).buffer;
  const offset = Math.min(choose([0, 8, 0, 16], variant >> 4), memory.byteLength);
  const room = Math.floor((memory.byteLength - offset) / size);
  return new View(memory, offset, variant & 64 ? room : room >> 1);
}

function makeError(variant: number): Error {
  const error =
    variant % 5 === 0
      ? new AggregateError([], 'several')
      : new (choose([Error, TypeError, RangeError, SyntaxError], variant))(
          variant & 8 ? 'failed' : undefined,
        );
  // Fixed, so that a seed gives the same graph wherever it is replayed.
  return Object.defineProperty(error, 'stack', { value: `at specimen:${variant}`, writable: true });
}

export const typedArrays: readonly (abstract new () => object)[] = [
  Uint8Array,
  Int8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
];

const makers = {
  object: () => ({}),
  array: () => [],
  sparseArray: () => [],
  nullPrototype: () => Object.create(null),
  instance: (variant) =>
    Object.create(choose([Specimen, GuardedSpecimen, TaggedSpecimen], variant).prototype),
  map: () => new Map(),
  set: () => new Set(),
  date: (variant) =>
    new Date(choose([0, 1_769_817_600_123, Number.NaN, -8.64e15, variant], variant)),
  regexp: (variant) =>
    Object.assign(
      new RegExp(
        choose(['a', '', '[/\\n]+', '(?<x>\\d)'], variant),
        choose(['', 'g', 'imy', 'dsu', 'gi'], variant),
      ),
      {
        lastIndex: variant % 3,
      },
    ),
  error: makeError,
  // No boxed symbol: fast-check throws when it has to print one.
  boxed: (variant) => Object(choose([1, 'ab', false, -0, '', 5n, true, Number.NaN], variant)),
  arrayBuffer(variant) {
    const buffer =
      variant % 5 === 4 ? new ArrayBuffer(24, { maxByteLength: 48 }) : new ArrayBuffer(24);
    new Uint8Array(buffer).set(bytes(variant, 24));
    return buffer;
  },
  typedArray: (variant, buffer, type) =>
    makeView(variant, buffer, type ?? choose(typedArrays, variant)),
  dataView: (variant, buffer) => makeView(variant, buffer, DataView),
  buffer: (variant) =>
    (Reflect.get(globalThis, 'Buffer') ?? Uint8Array).from(bytes(variant, variant % 9)),
  url: (variant) =>
    new URL(
      choose(
        ['https://example.com/', 'https://u:p@example.com:8/a?b=1%202&c#d', 'mailto:é'],
        variant,
      ),
    ),
  urlSearchParams: (variant) => new URLSearchParams(choose(['', 'a=1&b=2&a=3', 'é=+&='], variant)),
  headers: (variant) =>
    new (globalThis.Headers ?? URLSearchParams)(
      choose<[string, string][]>(
        [
          [],
          [['a', '1']],
          [
            ['set-cookie', 'a'],
            ['set-cookie', 'b'],
          ],
        ],
        variant,
      ),
    ),
} satisfies Record<string, (variant: number, buffer?: ArrayBuffer, type?: unknown) => object>;

function argumentsOf(..._: unknown[]): object {
  // biome-ignore lint/complexity/noArguments: the value that is wanted.
  return arguments;
}

/** Generated only where `kinds` names them, so that a check which passes does not start to fail. */
const furtherMakers = {
  arguments: (variant) => argumentsOf(...[1, 'two', null].slice(variant % 4)),
  formData(variant) {
    const form = new FormData();
    for (const name of ['a', 'b', 'a'].slice(variant % 4)) form.append(name, `${variant}`);
    return form;
  },
  immutable: (variant) => (variant % 2 ? new TextEncoder() : new Intl.Locale('fr')),
  // An application's own constant could be changed by the checks, so each graph has a class of its own.
  constant: () => ConstantSpecimen.ofNewClass(),
  boundMethod: () => new BoundSpecimen(),
  tiedFunction: () => new TiedSpecimen(),
} satisfies Record<string, (variant: number) => object>;

export type ObjectKind = keyof typeof makers | keyof typeof furtherMakers;

export const objectKinds: readonly ObjectKind[] = Object.keys(makers) as ObjectKind[];
export const furtherKinds: readonly ObjectKind[] = Object.keys(furtherMakers) as ObjectKind[];

const allMakers: Record<
  ObjectKind,
  (variant: number, buffer?: ArrayBuffer, type?: unknown) => object
> = {
  ...makers,
  ...furtherMakers,
};

function lock(object: object, variant: number): void {
  const key = Reflect.ownKeys(object).findLast(
    (name) => Object.getOwnPropertyDescriptor(object, name)?.writable,
  );
  if (variant % 3 === 0 && key !== undefined)
    Object.defineProperty(object, key, { writable: false });
  else if (variant % 3 === 1) Object.seal(object);
  else Object.preventExtensions(object);
}

export function isView(kind: ObjectKind): boolean {
  return kind === 'typedArray' || kind === 'dataView';
}

function addItems(object: object, { kind, variant }: Ingredient, items: unknown[]): void {
  if (kind === 'array') (object as unknown[]).push(...items);
  else if (kind === 'set') for (const item of items) (object as Set<unknown>).add(item);
  else if (kind === 'map') {
    for (let index = 0; index < items.length; index += 2) {
      (object as Map<unknown, unknown>).set(
        items[index],
        index + 1 < items.length ? items[index + 1] : null,
      );
    }
  } else if (kind === 'sparseArray') {
    const array = object as unknown[];
    for (const item of items) array[array.length + 1] = item;
    array.length += variant % 3 || (items.length > 0 ? 0 : 1);
  }
}

function addProperty(
  object: object,
  key: PropertyKey,
  style: Edge['style'],
  initial: unknown,
): void {
  const common = { enumerable: style !== 'hidden', configurable: true };
  let value = initial;
  const closure = {
    get: () => value,
    set(next: unknown): void {
      value = next;
    },
  };
  const getter = {
    get(this: object): number {
      return Object.keys(this).length;
    },
  };
  const data = { value, writable: true };
  Object.defineProperty(object, key, {
    ...common,
    ...(style === 'closure' ? closure : style === 'getter' ? getter : data),
  });
}

export function build(recipe: Recipe): unknown {
  const make = ({ kind, variant, viewType }: Ingredient, buffer?: unknown): object =>
    allMakers[kind](variant, buffer instanceof ArrayBuffer ? buffer : undefined, viewType);
  const others = recipe.map((ingredient) =>
    isView(ingredient.kind) ? undefined : make(ingredient),
  );
  const objects = recipe.map((ingredient, index) => {
    const buffer = ingredient.edges.find(({ key }) => key === undefined)?.to;
    return others[index] ?? make(ingredient, others[buffer ?? -1]);
  });
  const contentOf = ({ to, leaf }: Edge): unknown => (to === undefined ? leaf : objects[to]);
  for (const [index, ingredient] of recipe.entries()) {
    const object = objects[index] as object;
    const { edges, prototype } = ingredient;
    addItems(object, ingredient, edges.filter(({ key }) => key === undefined).map(contentOf));
    for (const edge of edges) {
      if (edge.key !== undefined) addProperty(object, edge.key, edge.style, contentOf(edge));
    }
    if (prototype) Object.setPrototypeOf(object, prototype(object));
    // A view cannot be locked, and Node's FormData stops working when it is.
    if (ArrayBuffer.isView(object) || ingredient.kind === 'formData') continue;
    if (ingredient.frozen) Object.freeze(object);
    else if (ingredient.sealed) lock(object, ingredient.variant);
  }
  return objects[0];
}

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
  /** The index of an object in the spec. Without it, the value is `leaf`. */
  readonly to?: number | undefined;
  readonly leaf?: unknown;
  /** What the arbitrary that made the leaf needs, to shrink it. */
  readonly leafContext?: { readonly context: unknown } | undefined;
}

export interface ObjectSpec {
  readonly kind: ObjectKind;
  /** Chooses among the values of the kind. */
  readonly choice: number;
  readonly edges: readonly Edge[];
  readonly prototype?: ((base: object) => object) | undefined;
  /** For an instance of the user's subclass of a typed array: the base class. */
  readonly viewType?: unknown;
  readonly frozen?: boolean;
  /** A lighter lock. */
  readonly sealed?: boolean;
}

/** A graph as plain data, which can be shrunk and built again. The first object is the root. */
export type GraphSpec = readonly ObjectSpec[];

function choose<T>(choices: readonly T[], choice: number): T {
  return choices[choice % choices.length] as T;
}

function bytes(choice: number, length: number): Uint8Array<ArrayBuffer> {
  return Uint8Array.from({ length }, (_, index) => choice + index * 7);
}

function makeView(choice: number, buffer: ArrayBuffer | undefined, type: unknown): object {
  const View = type as Uint8ArrayConstructor;
  const size = View.BYTES_PER_ELEMENT ?? 1;
  const memory = buffer ?? bytes(choice, 24).buffer;
  const offset = Math.min(choose([0, 8, 0, 16], choice >> 4), memory.byteLength);
  const room = Math.floor((memory.byteLength - offset) / size);
  return new View(memory, offset, choice & 64 ? room : room >> 1);
}

function makeError(choice: number): Error {
  const error =
    choice % 5 === 0
      ? new AggregateError([], 'several')
      : new (choose([Error, TypeError, RangeError, SyntaxError], choice))(
          choice & 8 ? 'failed' : undefined,
        );
  // Fixed, so that a seed gives the same graph wherever it is replayed.
  return Object.defineProperty(error, 'stack', { value: `at specimen:${choice}`, writable: true });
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
  instance: (choice) =>
    Object.create(choose([Specimen, GuardedSpecimen, TaggedSpecimen], choice).prototype),
  map: () => new Map(),
  set: () => new Set(),
  date: (choice) => new Date(choose([0, 1_769_817_600_123, Number.NaN, -8.64e15, choice], choice)),
  regexp: (choice) =>
    Object.assign(
      new RegExp(
        choose(['a', '', '[/\\n]+', '(?<x>\\d)'], choice),
        choose(['', 'g', 'imy', 'dsu', 'gi'], choice),
      ),
      {
        lastIndex: choice % 3,
      },
    ),
  error: makeError,
  // No boxed symbol: fast-check throws when it has to print one.
  boxed: (choice) => Object(choose([1, 'ab', false, -0, '', 5n, true, Number.NaN], choice)),
  arrayBuffer(choice) {
    const buffer =
      choice % 5 === 4 ? new ArrayBuffer(24, { maxByteLength: 48 }) : new ArrayBuffer(24);
    new Uint8Array(buffer).set(bytes(choice, 24));
    return buffer;
  },
  typedArray: (choice, buffer, type) =>
    makeView(choice, buffer, type ?? choose(typedArrays, choice)),
  dataView: (choice, buffer) => makeView(choice, buffer, DataView),
  buffer: (choice) =>
    (Reflect.get(globalThis, 'Buffer') ?? Uint8Array).from(bytes(choice, choice % 9)),
  url: (choice) =>
    new URL(
      choose(
        ['https://example.com/', 'https://u:p@example.com:8/a?b=1%202&c#d', 'mailto:é'],
        choice,
      ),
    ),
  urlSearchParams: (choice) => new URLSearchParams(choose(['', 'a=1&b=2&a=3', 'é=+&='], choice)),
  headers: (choice) =>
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
        choice,
      ),
    ),
} satisfies Record<string, (choice: number, buffer?: ArrayBuffer, type?: unknown) => object>;

function argumentsOf(..._: unknown[]): object {
  // biome-ignore lint/complexity/noArguments: the value that is wanted.
  return arguments;
}

/** Generated only where `kinds` names them, so that a check which passes does not start to fail. */
const furtherMakers = {
  arguments: (choice) => argumentsOf(...[1, 'two', null].slice(choice % 4)),
  formData(choice) {
    const form = new FormData();
    for (const name of ['a', 'b', 'a'].slice(choice % 4)) form.append(name, `${choice}`);
    return form;
  },
  immutable: (choice) => (choice % 2 ? new TextEncoder() : new Intl.Locale('fr')),
  // An application's own constant could be changed by the checks, so each graph has a class of its own.
  constant: () => ConstantSpecimen.ofNewClass(),
  boundMethod: () => new BoundSpecimen(),
  tiedFunction: () => new TiedSpecimen(),
} satisfies Record<string, (choice: number) => object>;

export type ObjectKind = keyof typeof makers | keyof typeof furtherMakers;

export const objectKinds: readonly ObjectKind[] = Object.keys(makers) as ObjectKind[];
export const furtherKinds: readonly ObjectKind[] = Object.keys(furtherMakers) as ObjectKind[];

const allMakers: Record<
  ObjectKind,
  (choice: number, buffer?: ArrayBuffer, type?: unknown) => object
> = {
  ...makers,
  ...furtherMakers,
};

function lock(object: object, choice: number): void {
  const key = Reflect.ownKeys(object).findLast(
    (name) => Object.getOwnPropertyDescriptor(object, name)?.writable,
  );
  if (choice % 3 === 0 && key !== undefined)
    Object.defineProperty(object, key, { writable: false });
  else if (choice % 3 === 1) Object.seal(object);
  else Object.preventExtensions(object);
}

export function isView(kind: ObjectKind): boolean {
  return kind === 'typedArray' || kind === 'dataView';
}

function addItems(object: object, { kind, choice }: ObjectSpec, items: unknown[]): void {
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
    array.length += choice % 3 || (items.length > 0 ? 0 : 1);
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

export function buildGraph(spec: GraphSpec): unknown {
  const make = ({ kind, choice, viewType }: ObjectSpec, buffer?: unknown): object =>
    allMakers[kind](choice, buffer instanceof ArrayBuffer ? buffer : undefined, viewType);
  const others = spec.map((node) => (isView(node.kind) ? undefined : make(node)));
  const objects = spec.map((node, index) => {
    const buffer = node.edges.find(({ key }) => key === undefined)?.to;
    return others[index] ?? make(node, others[buffer ?? -1]);
  });
  const contentOf = ({ to, leaf }: Edge): unknown => (to === undefined ? leaf : objects[to]);
  for (const [index, node] of spec.entries()) {
    const object = objects[index] as object;
    const { edges, prototype } = node;
    addItems(object, node, edges.filter(({ key }) => key === undefined).map(contentOf));
    for (const edge of edges) {
      if (edge.key !== undefined) addProperty(object, edge.key, edge.style, contentOf(edge));
    }
    if (prototype) Object.setPrototypeOf(object, prototype(object));
    // A view cannot be locked, and Node's FormData stops working when it is.
    if (ArrayBuffer.isView(object) || node.kind === 'formData') continue;
    if (node.frozen) Object.freeze(object);
    else if (node.sealed) lock(object, node.choice);
  }
  return objects[0];
}

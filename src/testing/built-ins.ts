/**
 * The harness's own view of the built-in types. It shares no code with the engine's kinds, so that
 * one mistake cannot hide in both.
 */

/** What an object holds besides its own properties. */
export interface Contents {
  readonly type: string;
  /** Values that must be the same in a copy. */
  readonly facts: Record<string, unknown>;
  /** Each child, with the path step to it. */
  readonly children: [step: string, value: unknown][];
  readonly bytes?: Uint8Array;
  /** Whether a string key only mirrors the above. */
  readonly mirrors?: (key: string) => boolean;
  /** Changes what it can, and returns the function that changes it back. */
  readonly mutate?: () => () => void;
}

/** What the harness writes when it changes an object. */
export const MARK = 'changed-by-protoclone-testing';

/** Calls a method, or reads a getter, of the built-in prototype on the object. */
type Ask = <T = unknown>(member: string, ...parameters: unknown[]) => T;

type Look = (ask: Ask, object: object) => Omit<Contents, 'type'>;

function lookAtBytes(bytes: Uint8Array, facts: Contents['facts']): Omit<Contents, 'type'> {
  const invert = (): void => bytes.set(bytes.map((byte) => ~byte));
  const mutate = (): (() => void) => {
    invert();
    return invert;
  };
  return { facts, children: [], bytes, mutate };
}

function mutateBy(ask: Ask, add: string): () => () => void {
  return () => {
    ask(add, MARK, MARK);
    return () => ask('delete', MARK);
  };
}

function shadowsMutator(object: object): (key: string) => boolean {
  return (key) =>
    ['set', 'add', 'delete', 'clear'].includes(key) &&
    Object.isFrozen(object) &&
    typeof Reflect.get(object, key) === 'function';
}

function mapSteps([key, value]: [unknown, unknown], index: number): Contents['children'] {
  const isLiteral = typeof key === 'string' || typeof key === 'number';
  return [
    [`.keys()[${index}]`, key],
    [isLiteral ? `.get(${JSON.stringify(key)})` : `.values()[${index}]`, value],
  ];
}

const lookAtView: Look = (ask) => ({
  facts: { byteOffset: ask('byteOffset'), byteLength: ask('byteLength') },
  children: [['.buffer', ask('buffer')]],
});

const lookAtBox: Look = (ask) => {
  const value = ask('valueOf');
  const mirrors = (key: string): boolean =>
    typeof value === 'string' && Object.hasOwn(Object(value), key);
  return { facts: { value }, children: [], mirrors };
};

/** In Firefox `stack` is an inherited getter, which a copy shadows with a key of its own. */
function lookAtError(error: object, facts: Contents['facts']): Omit<Contents, 'type'> {
  if (!('stack' in Error.prototype)) return { facts, children: [] };
  const stack = Reflect.get(error, 'stack');
  return { facts: { ...facts, stack }, children: [], mirrors: (key) => key === 'stack' };
}

const looks: Record<string, Look> = {
  Map(ask, object) {
    const entries = [...ask<Iterable<[unknown, unknown]>>('entries')];
    return {
      facts: { size: entries.length },
      children: entries.flatMap(mapSteps),
      mirrors: shadowsMutator(object),
      mutate: mutateBy(ask, 'set'),
    };
  },
  Set(ask, object) {
    const members = [...ask<Iterable<unknown>>('values')];
    return {
      facts: { size: members.length },
      children: members.map((member, index) => [`.values()[${index}]`, member]),
      mirrors: shadowsMutator(object),
      mutate: mutateBy(ask, 'add'),
    };
  },
  Date(ask) {
    const time = ask<number>('getTime');
    const mutate = (): (() => void) => {
      ask('setTime', time ? 0 : 1);
      return () => ask('setTime', time);
    };
    return { facts: { time }, children: [], mutate };
  },
  RegExp: (ask, object) => ({
    facts: { source: ask('source'), flags: new RegExp(object as RegExp).flags },
    children: [],
  }),
  ArrayBuffer: (ask, object) =>
    lookAtBytes(new Uint8Array(object as ArrayBuffer, 0, ask<number>('byteLength')), {
      resizable: ask('resizable'),
      maxByteLength: ask('maxByteLength'),
    }),
  Buffer: (ask) =>
    lookAtBytes(new Uint8Array(ask<ArrayBuffer>('buffer'), ask('byteOffset'), ask('length')), {}),
  DataView: lookAtView,
  TypedArray: lookAtView,
  URL(ask, object) {
    const href = ask('href');
    const mutate = (): (() => void) => {
      Reflect.set(URL.prototype, 'hash', MARK, object);
      // A change to the parameters respells the query, so the whole address is put back.
      return () => Reflect.set(URL.prototype, 'href', href, object);
    };
    return { facts: { href }, children: [['.searchParams', ask('searchParams')]], mutate };
  },
  URLSearchParams: (ask) => ({
    facts: { query: JSON.stringify([...ask<Iterable<unknown>>('entries')]) },
    children: [],
    mutate: mutateBy(ask, 'append'),
  }),
  Headers: (ask) => ({
    facts: { headers: JSON.stringify([...ask<Iterable<unknown>>('entries')]) },
    children: [],
    mutate: mutateBy(ask, 'append'),
  }),
  FormData(ask) {
    const entries = [...ask<Iterable<[string, unknown]>>('entries')];
    return {
      facts: { names: JSON.stringify(entries.map(([name]) => name)) },
      children: entries.map(([, value], index) => [`.values()[${index}]`, value]),
      mutate: mutateBy(ask, 'append'),
    };
  },
  DOMException: (ask, object) =>
    lookAtError(object, { name: ask('name'), message: ask('message') }),
  Error(_, object) {
    if (Symbol.toStringTag in object || {}.toString.call(object) === '[object Error]') {
      return lookAtError(object, {});
    }
    throw new TypeError('not an error');
  },
  Boolean: lookAtBox,
  Number: lookAtBox,
  String: lookAtBox,
  BigInt: lookAtBox,
  Symbol: lookAtBox,
};

/** The prototypes of an object, nearest first. */
export function ancestry(object: object): object[] {
  const links: object[] = [];
  for (let link = Object.getPrototypeOf(object); link; link = Object.getPrototypeOf(link)) {
    links.push(link);
  }
  return links;
}

export function constructorOf(prototype: object): { name: string } | undefined {
  const type = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof type === 'function' ? type : undefined;
}

export function sourceText(value: unknown): string {
  return typeof value === 'function' ? Function.prototype.toString.call(value) : '';
}

export function isBuiltInClass(type: { name: string } | undefined): boolean {
  return (
    !!type &&
    (sourceText(type).includes('[native code]') ||
      Reflect.get(globalThis, String(type.name)) === type)
  );
}

function askThrough(holder: object, object: object): Ask {
  return <T>(member: string, ...parameters: unknown[]): T => {
    const found = Reflect.get(holder, member, object);
    return typeof found === 'function' ? found.apply(object, parameters) : found;
  };
}

function builtInPrototype(name: string): object | undefined {
  if (name === 'TypedArray') return Object.getPrototypeOf(Uint8Array.prototype);
  return Reflect.get(globalThis, name)?.prototype;
}

export function contentsOf(object: object): Contents {
  if (Array.isArray(object)) {
    const facts = { length: object.length };
    return { type: 'Array', facts, children: [], mirrors: (key) => key === 'length' };
  }
  if (!(Symbol.toStringTag in object) && {}.toString.call(object) === '[object Arguments]') {
    // In strict code, `callee` only throws. Without generated code, a sloppy one becomes a plain object.
    const isStrict = Object.getOwnPropertyDescriptor(object, 'callee')?.configurable === false;
    if (isStrict)
      return { type: 'Arguments', facts: {}, children: [], mirrors: (key) => key === 'callee' };
  }
  // A name only says which brand to try.
  for (const link of ancestry(object)) {
    const type = constructorOf(link)?.name;
    const look = typeof type === 'string' && Object.hasOwn(looks, type) && looks[type];
    const prototype = look && builtInPrototype(type);
    if (!look || !prototype) continue;
    // A Proxy has no brand, but may answer through its own methods.
    for (const holder of link === prototype ? [prototype, object] : [prototype]) {
      try {
        return { type, ...look(askThrough(holder, object), object) };
      } catch {}
    }
  }
  return { type: 'Object', facts: {}, children: [] };
}

const newInstances: Record<string, () => object> = {
  URL: () => new URL('about:blank'),
  URLSearchParams: () => new URLSearchParams(),
  Headers: () => new Headers(),
  FormData: () => new FormData(),
  DOMException: () => new DOMException(),
};

/** The symbol keys under which this host keeps the state of a built-in type. */
export function hostSymbolsOf(type: string): symbol[] {
  const instance = newInstances[type]?.();
  if (!instance) return [];
  // Some appear only once it has been read.
  contentsOf(instance);
  return Object.getOwnPropertySymbols(instance);
}

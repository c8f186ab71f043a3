import { clone } from 'protoclone';

const isObject = (value) => typeof value === 'object' && value !== null;
const isPlain = (value) => isObject(value) && Object.getPrototypeOf(value) === Object.prototype;
const dataKeys = (object) =>
  ArrayBuffer.isView(object)
    ? []
    : Reflect.ownKeys(object).filter(
        (key) =>
          Object.getOwnPropertyDescriptor(object, key).configurable &&
          'value' in Object.getOwnPropertyDescriptor(object, key),
      );
const put = (object, key, value) => Object.defineProperty(object, key, { value });

/** Each object of an exact copy, with the source's object that it stands for. */
function pairsOf(copy, source) {
  const pairs = new Map(isObject(copy) ? [[copy, source]] : []);
  for (const [made, original] of pairs) {
    for (const key of dataKeys(made)) if (isObject(made[key])) pairs.set(made[key], original[key]);
  }
  return [...pairs];
}

/** An exact copy, of which `spoil` then sees each object. So each cloner has just one fault. */
const onObjects = (spoil) => (source) => {
  const copy = clone(source);
  for (const [made, original] of pairsOf(copy, source)) spoil(made, original);
  return copy;
};

const onFields = (change) =>
  onObjects((made, original) => {
    for (const key of dataKeys(made)) put(made, key, change(made[key], original[key]));
  });

const dropping = (test) =>
  onObjects((made) => {
    for (const key of dataKeys(made)) if (test(key, made)) delete made[key];
  });

function refill(map, entries) {
  Map.prototype.clear.call(map);
  for (const [key, value] of entries) Map.prototype.set.call(map, key, value);
}

const entriesOf = (map) => [...Map.prototype.entries.call(map)];
const isMap = (value) => isObject(value) && Object.getPrototypeOf(value) === Map.prototype;
const isBare = (value, type) =>
  isObject(value) &&
  Object.getPrototypeOf(value) === type.prototype &&
  Reflect.ownKeys(value).length === 0;

/** By the law that each one breaks. */
export const brokenCloners = {
  equal: {
    'loses classes': onObjects(
      (made) => made.keyCount >= 0 && Object.setPrototypeOf(made, Object.prototype),
    ),
    'loses a null prototype': onObjects(
      (made) => Object.getPrototypeOf(made) ?? Object.setPrototypeOf(made, Object.prototype),
    ),
    'drops symbol keys': dropping((key) => typeof key === 'symbol'),
    'drops hidden keys': dropping(
      (key, made) => isPlain(made) && !Object.getOwnPropertyDescriptor(made, key).enumerable,
    ),
    'drops an own __proto__': dropping((key) => key === '__proto__'),
    'drops the extra keys of arrays': dropping(
      (key, made) => Array.isArray(made) && /^[a-e]$/.test(String(key)),
    ),
    "drops an error's cause": dropping((key) => key === 'cause'),
    'turns -0 into 0': onFields((value) => (value === 0 ? 0 : value)),
    'fills holes': onObjects((made) => {
      if (Array.isArray(made))
        for (let index = 0; index < made.length; index++)
          if (!(index in made)) made[index] = undefined;
    }),
    'resets lastIndex': onObjects(
      (made) => made instanceof RegExp && Reflect.set(made, 'lastIndex', 0),
    ),
    'moves the first key to the end': onObjects((made) => {
      const [key] = Reflect.ownKeys(made);
      const descriptor = isPlain(made) && key && Object.getOwnPropertyDescriptor(made, key);
      if (descriptor && delete made[key]) Object.defineProperty(made, key, descriptor);
    }),
    'freezes the copy': onObjects((made) => isPlain(made) && Object.freeze(made)),
  },
  independent: {
    'returns the source': (source) => source,
    'passes Dates on': onFields((value, original) => (value instanceof Date ? original : value)),
    'passes Map keys on': onObjects((made, original) => {
      if (isMap(made))
        refill(
          made,
          entriesOf(made).map(([, value], index) => [entriesOf(original)[index][0], value]),
        );
    }),
    'makes a new view on the old buffer': onFields((value, original) =>
      isBare(value, DataView)
        ? new DataView(original.buffer, original.byteOffset, original.byteLength)
        : value,
    ),
    'makes a Buffer on the old bytes': onFields((value, original) =>
      Buffer.isBuffer(value) ? original.subarray() : value,
    ),
    'wraps a flat object of the source in a Proxy': (source) => {
      const proxies = new Map();
      return onFields((value, original) => {
        const isFlat =
          isPlain(value) &&
          Object.values(value).length === dataKeys(original).length &&
          !dataKeys(value).some((key) => isObject(value[key]));
        if (!isFlat || Object.isFrozen(original)) return value;
        if (!proxies.has(original)) proxies.set(original, new Proxy(original, {}));
        return proxies.get(original);
      })(source);
    },
  },
  sharing: {
    'splits an object that is held twice': onFields((value) =>
      isObject(value) ? clone(value) : value,
    ),
    'gives each view its own buffer': onFields((value) =>
      isBare(value, DataView) ? clone(value) : value,
    ),
    'merges equal objects': (source) => {
      const empty = {};
      return onFields((value) => (isBare(value, Object) ? empty : value))(source);
    },
    'recurses without end on a cycle': (source) => {
      const walk = (value) => isPlain(value) && dataKeys(value).map((key) => walk(value[key]));
      walk(source);
      return clone(source);
    },
  },
  untouched: {
    'marks the source': onObjects((_, original) =>
      Reflect.defineProperty(original, Symbol.for('visited'), { value: true }),
    ),
    'runs a constructor': onObjects(
      (made) => made.keyCount >= 0 && new (Object.getPrototypeOf(made).constructor)(),
    ),
    'runs a setter': onObjects((made) => {
      const prototype = Object.getPrototypeOf(made);
      if (made.keyCount >= 0 && Object.hasOwn(made, 'a')) Object.create(prototype).a = 1;
    }),
    'calls an overridden method': onObjects(
      (_, original) => original instanceof Set && original.forEach(() => {}),
    ),
  },
  behaviour: {
    'stores what a getter gave': onObjects((made) => {
      for (const key of isPlain(made) ? Reflect.ownKeys(made) : [])
        Object.defineProperty(made, key, { value: made[key], writable: true });
    }),
  },
};

import { is } from './run-case.js';

const asData = { properties: 'data' };

/** Their state is under symbol keys on some hosts, which `properties: 'data'` would drop in silence. */
const hostObjects = {
  'an Event': () => new Event('x'),
  'a CustomEvent': () => new CustomEvent('x', { detail: 1 }),
  'an EventTarget': () => new EventTarget(),
  'a Request': () => new Request('https://example.com/'),
  'a TextEncoderStream': () => new TextEncoderStream(),
  'a DisposableStack': () => new DisposableStack(),
  'a FinalizationRegistry': () => new FinalizationRegistry(() => {}),
  'a WebAssembly.Memory': () => new WebAssembly.Memory({ initial: 0 }),
  'the iterator of Headers': () => new Headers().keys(),
  'the navigator': () => navigator,
  'a DOM node': () => document.createElement('p'),
};

function shared(value) {
  return {
    source: { value },
    textError: ['UNSERIALIZABLE', 'value'],
    check: (copy) => is(copy.value, value),
  };
}

function suppressedError(Type, options) {
  return {
    source: new Type(new RangeError('last'), { first: true }, 'both'),
    options,
    check(copy, source) {
      is(Object.getPrototypeOf(copy), Type.prototype);
      is(`${copy.message} ${copy.error.message} ${copy.suppressed.first}`, 'both last true');
      is(copy.suppressed === source.suppressed, false);
      is(Object.keys(copy).length, 0);
    },
  };
}

/** Instances that have been read, since a host may add the keys of its caches only then. */
function usedWebValues() {
  const values = [
    new URL('https://example.com/?a=1'),
    new URLSearchParams('a=1'),
    new Headers({ a: '1' }),
  ];
  for (const list of pairListsOf(values)) Array.from(list);
  return values;
}

function pairListsOf([url, ...others]) {
  return [url.searchParams, ...others];
}

function checkAppendsApart(copy, source) {
  for (const list of pairListsOf(copy)) list.append('b', '2');
  const entries = (values) => pairListsOf(values).map((list) => [...list].join(';'));
  is(entries(copy).join(' '), 'a,1;b,2 a,1;b,2 a,1;b,2');
  is(entries(source).join(' '), 'a,1 a,1 a,1');
  is(copy[0].href, 'https://example.com/?a=1&b=2');
}

function errorsMadeElsewhere() {
  return [new Error('x'), new (class extends TypeError {})('x'), new DOMException('x')];
}

function keptStacks(options) {
  const source = errorsMadeElsewhere();
  return {
    source,
    options,
    classes: [source[1].constructor],
    check(copy) {
      for (const [index, error] of copy.entries()) is(error.stack, source[index].stack);
      is(copy.flatMap(Object.keys).length, source.flatMap(Object.keys).length);
    },
  };
}

/** The built-ins that hosts implement in different ways. */
export const hostCases = {
  "keeps an error's stack": () => keptStacks({}),
  "keeps an error's stack under properties: 'data'": () => keptStacks(asData),
  'keeps a stack that was assigned': () => ({
    source: Object.assign(new Error('x'), { stack: 'assigned' }),
    check: (copy) => is(copy.stack, 'assigned'),
  }),
  'keeps the name, message and code of a DOMException': () => ({
    source: Object.assign(new DOMException('gone', 'NotFoundError'), { extra: {} }),
    check: (copy) => is(`${copy.name} ${copy.message} ${copy.code}`, 'NotFoundError gone 8'),
  }),
  'keeps both errors of a SuppressedError': () => suppressedError(SuppressedError),
  "keeps both errors of a SuppressedError under properties: 'data'": () =>
    suppressedError(SuppressedError, asData),
  'keeps the class of a subclass of SuppressedError': () => {
    class CleanupError extends SuppressedError {}
    return { ...suppressedError(CleanupError), classes: [CleanupError] };
  },
  'opens a subclass of SuppressedError that was saved with the kind Error': (library) => {
    class CleanupError extends SuppressedError {}
    const rules = [library.classRule(CleanupError, { name: 'CleanupError' })];
    const { parse } = library.createSerializer({ cloner: library.createCloner({ rules }) });
    const savedByRelease2 =
      '{"protoclone":1,"json":{"$:class":"CleanupError","$:kind":"Error","message":"both","error":1,"suppressed":2,"$:hidden":["message","error","suppressed"]}}';
    return {
      source: parse(savedByRelease2),
      classes: [CleanupError],
      check: (copy) =>
        is(`${copy instanceof CleanupError} ${copy.error} ${copy.suppressed}`, 'true 1 2'),
    };
  },
  'copies web values that have been read': () => ({
    source: usedWebValues(),
    check: checkAppendsApart,
  }),
  "copies web values under properties: 'data'": () => ({
    source: usedWebValues(),
    options: asData,
    check: checkAppendsApart,
  }),
  "keeps a program's own symbol key on a web value": () => {
    const key = Symbol.for('note');
    return {
      source: usedWebValues().map((value) => Object.assign(value, { [key]: { n: 1 } })),
      check: (copy) => is(copy.map((value) => value[key].n).join(), '1,1,1'),
    };
  },
  "gives the copy of a Response's headers no lock": () => ({
    source: Response.redirect('https://example.com/').headers,
    check(copy) {
      copy.set('a', '1');
      is([...copy.keys()].join(), 'a,location');
    },
  }),
  'thaws a frozen URL': () => ({
    source: Object.freeze(new URL('https://example.com/?a=1')),
    // The harness compares `searchParams`, which jsdom cannot read from a frozen URL.
    isAltered: true,
    check: (copy) => is(copy.searchParams.get('a'), '1'),
  }),
  "copies the built-ins of an iframe under properties: 'data'": () => {
    const frame = document.documentElement.appendChild(document.createElement('iframe'));
    const { DOMException, Error: FrameError, Map: FrameMap } = frame.contentWindow;
    return {
      source: [new FrameMap([[1, 'a']]), new DOMException('b'), new FrameError('c')],
      options: asData,
      // Through text they become objects of this realm, with other prototypes.
      isAltered: true,
      check(copy, source) {
        is(`${copy[0].get(1)} ${copy[1].message} ${copy[2].message}`, 'a b c');
        is(copy[2].stack, source[2].stack);
        is(copy[0] === source[0], false);
      },
    };
  },
  'shares an AbortSignal': () => shared(new AbortController().signal),
  'shares a File': () => shared(new File(['text'], 'name.txt')),
  'shares the result of JSON.rawJSON': () => shared(JSON.rawJSON('1e1000')),
  'returns the result of JSON.rawJSON as it is': () => ({
    source: JSON.rawJSON('1'),
    textError: ['UNSERIALIZABLE'],
    check: (copy, source) => is(copy, source),
  }),
  'copies an object that only looks like the result of JSON.rawJSON': () => ({
    source: Object.freeze({ __proto__: null, rawJSON: '1' }),
    check: (copy, source) => is(copy === source, false),
  }),
  "copies a plain object of the console's realm": () => {
    let root = console;
    while (Object.getPrototypeOf(root)) root = Object.getPrototypeOf(root);
    return {
      source: [Object.create(root)],
      // Through text it becomes an object of this realm, with another prototype.
      isAltered: true,
      check: (copy, source) => is(copy[0] === source[0], false),
    };
  },
  ...Object.fromEntries(
    Object.entries(hostObjects).map(([name, make]) => [
      `refuses ${name}, even as data`,
      () => ({ source: { value: make() }, options: asData, error: ['UNCOPYABLE', 'value'] }),
    ]),
  ),
};

/** Assertions that need no test runner, as the cases also run in a bare browser. */
export function is(actual, expected) {
  if (!Object.is(actual, expected)) {
    throw new Error(`Expected ${String(expected)}, but got ${String(actual)}`);
  }
}

/**
 * Runs one case through one path. A case has a `source`, and may have cloner `options`, `classes`
 * to name for text, and a `check` of its own. It expects a lawful copy, unless it has an `error`
 * (a code and a path) or, for text alone, a `textError`.
 */
export function runCase(library, path, makeCase) {
  const {
    source,
    options = {},
    classes = [],
    check,
    error,
    textError,
    isAltered,
  } = makeCase(library);
  const named = path.isText
    ? classes.map((type, index) => library.classRule(type, { name: `C${index}` }))
    : [];
  const all = { ...options, rules: [...named, ...(options.rules ?? [])] };
  const [code, place] = (path.isText && textError) || error || [];
  let copy;
  try {
    copy = path.copy(source, all);
  } catch (thrown) {
    if (!code || !(thrown instanceof library.CloneError)) throw thrown;
    is(thrown.code, path.isText && code === 'UNCOPYABLE' && !textError ? 'UNSERIALIZABLE' : code);
    if (place !== undefined)
      is(path.isWrapped ? thrown.path.replace(/^\[0]\.?/, '') : thrown.path, place);
    return;
  }
  is(undefined, code);
  if (!isAltered) library.assertCopy(source, copy, { cloner: library.createCloner(all) });
  check?.(copy, source);
}

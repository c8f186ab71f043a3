import { codeOf } from './function-code.js';

/** A `#name` declared directly in the class body, and not as `static`. */
function declaresPrivate(code: string): boolean {
  let depth = 0;
  for (const [token, open, close] of code.matchAll(
    /([[({])|([\])}])|(?:\.|static\s*(?:async|[gs]et|accessor)?[\s*]*)?#(?![\w$]+ in )/g,
  )) {
    if (open) depth++;
    if (close) depth--;
    if (token === '#' && depth === 1) return true;
  }
  return false;
}

/** Compilers lower `#name` to a WeakMap or WeakSet that the constructor adds `this` to. */
function hasLoweredPrivate(code: string): boolean {
  if (/(_privateAdd|_class_?private\w*init\w*)[\w.$)]*\(this\b/i.test(code)) return true;
  // tsc writes `_Class_name.set(this, …)`, then `helper(this, _Class_name, "f")`.
  if (/^\w+ ([\w$]+)[\s\S]*\b_\1_[\w$]+\.(set|add)\(this\b/.test(code)) return true;
  // In a static method, `this` is the class.
  const construction = code.replace(/^class.*?constructor\(/s, '').replace(/\bstatic\b.*/s, '');
  const count = (pattern: string): number => code.split(new RegExp(pattern)).length - 1;
  for (const [, method, helper] of construction.matchAll(
    /(?<![\w$.])(?:([\w$]+)\.(?:set|add)\(this\b|[\w$]{1,2}\(this,([\w$]{1,2})[,)])/g,
  )) {
    const store = ((method ?? helper) as string).replaceAll('$', '\\$');
    if (method && count(`\\([\\w$]+, ?${store},[^;]*?""\\)?`)) return true;
    // Minified, the helpers have no names. The store is then a variable from outside the class
    // that does nothing but go to helpers beside an instance. A list of parameters does not count.
    const uses = count(`(?<![\\w$.])${store}(?![\\w$:])`);
    if (
      helper &&
      uses > 1 &&
      uses === count(`\\((?:[\\w$]+,${store}|${store},[\\w$]+)(?=[,)])(?![^()]*\\)(?:\\{|=>))`)
    ) {
      return true;
    }
  }
  return false;
}

export function hasPrivateMembers(classText: string): boolean {
  if (!/#|\(this\b/.test(classText)) return false;
  const code = codeOf(classText);
  return (
    (/^class\b/.test(code) ? declaresPrivate(code) : code.includes('this.#')) ||
    hasLoweredPrivate(code)
  );
}

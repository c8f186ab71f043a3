/*
 * Takes a refusal's advice as a user does: from the text of the message, and from the top.
 */

const RULE = /^ +((?:classRule|valueRule)\(.*)$/m;
const HOOK = /class ([\w$]+)[^\n]*:\n( +\[copyHook]\(context\) {\n.*?\n {2}})/gs;

/** One of `{ rule }`, `{ hooks }` as pairs of a class's name and a method, and `{ factory: true }`. */
export function firstFix(message) {
  const advice = message.slice(message.indexOf('\n') + 1);
  const [first] = advice.split(/^Or\b/m);
  if (first.includes('[copyHook]'))
    return { hooks: [...first.matchAll(HOOK)].map(([, name, method]) => [name, method]) };
  if (RULE.test(first)) return { rule: RULE.exec(first)[1] };
  if (first.includes('registerFactory')) return { factory: true };
  throw new Error(`The message offers no fix: ${message}`);
}

/** Source text with each method pasted into its class, or nothing if a class is not in that text. */
export function withHooks(text, hooks) {
  let pasted = text;
  for (const [name, method] of hooks) {
    const heading = new RegExp(`class ${name}( extends [\\w$.]+)? {`);
    if (!heading.test(pasted)) return undefined;
    pasted = pasted.replace(heading, (found) => `${found}\n${method}\n`);
  }
  return `const copyHook = Symbol.for('protoclone.copy');\n${pasted}`;
}

/** Runs a rule's code with just these names in scope. */
export function pasteRule(code, names) {
  return new Function(...Object.keys(names), `return ${code}`)(...Object.values(names));
}

/** By name, the classes of the objects in a graph: what its owner could import. */
export function classesIn(root) {
  const classes = {};
  const objects = new Set([root]);
  for (const object of objects) {
    const type = Object.getPrototypeOf(object)?.constructor;
    if (/^[A-Z][\w$]*$/.test(type?.name)) classes[type.name] ??= type;
    const members = object instanceof Map || object instanceof Set ? [...object.values()] : [];
    const properties = Reflect.ownKeys(object).map(
      (key) => Object.getOwnPropertyDescriptor(object, key)?.value,
    );
    for (const value of [...members, ...properties])
      if (typeof value === 'object' && value) objects.add(value);
  }
  return classes;
}

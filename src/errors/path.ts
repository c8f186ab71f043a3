/** One step of a path: `.name`, `[2]`, `["a b"]` or `[Symbol(id)]`. */
export function keyStep(key: PropertyKey): string {
  const text = String(key);
  if (typeof key !== 'string' || /^\d+$/.test(text)) return `[${text}]`;
  return /^[\p{L}_$][\p{L}\d_$]*$/u.test(text) ? `.${text}` : `[${JSON.stringify(text)}]`;
}

export function toPath(steps: string): string {
  return steps.replace(/^\./, '');
}

export function pathOfKeys(keys: readonly PropertyKey[]): string {
  return toPath(keys.map(keyStep).join(''));
}

/** The place for a message: nothing at the root, and only the ends of a long path. */
export function at(path: string): string {
  return path && ` at ${path.length > 200 ? `${path.slice(0, 90)}…${path.slice(-90)}` : path}`;
}

/** The start of a thrown value's message. Users can throw anything, also values with no text. */
export function reasonOf(cause: unknown): string {
  const text = (cause as Error | undefined)?.message ?? cause;
  return typeof text === 'string' ? text.slice(0, 200) : 'no message';
}

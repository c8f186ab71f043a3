import { constructorOf, contentsOf } from './built-ins.js';
import { isReference, ownKeysOf } from './explore.js';

const MAX_OBJECTS = 60;
const MAX_PARTS = 30;

function classOf(object: object): string {
  const prototype = Object.getPrototypeOf(object);
  if (prototype === null) return 'null-prototype object';
  return String(constructorOf(prototype)?.name || 'object');
}

/** A value in a few words. */
export function brief(value: unknown): string {
  if (isReference(value)) return `${/^[AEIO]/.test(classOf(value)) ? 'an' : 'a'} ${classOf(value)}`;
  if (typeof value === 'function') return `the function ${String(value.name) || '(anonymous)'}`;
  if (typeof value === 'string')
    return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  if (typeof value === 'bigint') return `${value}n`;
  return Object.is(value, -0) ? '-0' : String(value);
}

function printKey(key: PropertyKey): string {
  if (typeof key === 'symbol') return `[${String(key)}]`;
  return /^[\w$]+$/.test(String(key)) ? String(key) : JSON.stringify(key);
}

/** A graph on one line. Each object is numbered where it first appears, and is that number after. */
export function printGraph(root: unknown): string {
  const numbers = new Map<object, number>();
  const print = (value: unknown): string => {
    if (!isReference(value)) return brief(value);
    if (numbers.has(value)) return `#${numbers.get(value)}`;
    if (numbers.size >= MAX_OBJECTS) return '…';
    const number = numbers.size + 1;
    numbers.set(value, number);
    const contents = contentsOf(value);
    const keys = ownKeysOf(value, contents);
    const parts = [
      ...Object.entries(contents.facts).map(([name, fact]) => `<${name}>: ${brief(fact)}`),
      ...(contents.bytes ? [`<bytes>: [${contents.bytes.slice(0, MAX_PARTS).join(', ')}]`] : []),
      ...contents.children
        .slice(0, MAX_PARTS)
        .map(([step, child]) => `<${step.slice(1)}>: ${print(child)}`),
      ...keys.slice(0, MAX_PARTS).map((key) => {
        const descriptor = Object.getOwnPropertyDescriptor(value, key) ?? {};
        const shown = 'value' in descriptor ? print(descriptor.value) : '(accessor)';
        return `${descriptor.enumerable ? '' : '(hidden) '}${printKey(key)}: ${shown}`;
      }),
      ...(Math.max(keys.length, contents.children.length) > MAX_PARTS ? ['…'] : []),
    ];
    const name = `${Object.isFrozen(value) ? 'frozen ' : ''}${classOf(value)}`;
    return `#${number} ${name} {${parts.length > 0 ? ` ${parts.join(', ')} ` : ''}}`;
  };
  return print(root);
}

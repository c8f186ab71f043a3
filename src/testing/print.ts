import { keyStep } from '../errors/path.js';
import { constructorOf, contentsOf } from './built-ins.js';
import type { Coverage } from './coverage.js';
import type { ExpectedRules } from './expected-rules.js';
import { below, isObject, ownKeysOf } from './explore.js';
import { PRIVATE_METHODS } from './private-fields.js';

const MAX_OBJECTS = 60;
const MAX_PARTS = 30;

function classOf(object: object): string {
  const prototype = Object.getPrototypeOf(object);
  if (prototype === null) return 'null-prototype object';
  return String(constructorOf(prototype)?.name || 'object');
}

/** A value in a few words. */
export function brief(value: unknown): string {
  if (isObject(value)) return `${/^[AEIO]/.test(classOf(value)) ? 'an' : 'a'} ${classOf(value)}`;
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

/** What a check knows of a graph, by which its print is both fuller and shorter. */
interface PrintContext {
  readonly expected: ExpectedRules;
  readonly coverage: Coverage;
}

/** A shared object's name in the cloner's `shared`, or else its class. */
function sharedName(object: object, { settings }: ExpectedRules): string {
  const [name = classOf(object)] = [...settings.names].find(([, value]) => value === object) ?? [];
  return `(shared ${name})`;
}

/** A graph on one line. Each object is numbered where it first appears, and is that number after. */
export function printGraph(root: unknown, context?: PrintContext): string {
  const numbers = new Map<object, number>();
  const print = (value: unknown, path: string): string => {
    if (!isObject(value)) return brief(value);
    if (numbers.has(value)) return `#${numbers.get(value)}`;
    if (context?.expected.isShared(value, path === '')) return sharedName(value, context.expected);
    if (numbers.size >= MAX_OBJECTS) return '…';
    const number = numbers.size + 1;
    numbers.set(value, number);
    const printChild = (step: string, child: unknown): string =>
      context?.coverage.leftOut.has(value, step) ? brief(child) : print(child, below(path, step));
    const printProperty = (key: PropertyKey): string => {
      const { value: child, get, set } = Object.getOwnPropertyDescriptor(value, key) ?? {};
      if (get || set) return '(accessor)';
      const rule = isObject(child) && context?.expected.treatmentOf(value).fields.get(key);
      if (!rule || !context) return printChild(keyStep(key), child);
      return rule === 'share' ? sharedName(child, context.expected) : brief(child);
    };
    const contents = contentsOf(value);
    const keys = ownKeysOf(value, contents);
    const parts = [
      ...Object.entries(contents.facts).map(([name, fact]) => `<${name}>: ${brief(fact)}`),
      ...(contents.bytes ? [`<bytes>: [${contents.bytes.slice(0, MAX_PARTS).join(', ')}]`] : []),
      ...contents.children
        .slice(0, MAX_PARTS)
        .map(([step, child]) => `<${step.slice(1)}>: ${printChild(step, child)}`),
      ...keys.slice(0, MAX_PARTS).map((key) => {
        const isHidden = !Object.prototype.propertyIsEnumerable.call(value, key);
        return `${isHidden ? '(hidden) ' : ''}${printKey(key)}: ${printProperty(key)}`;
      }),
      ...(context?.coverage.privateFieldsOf(value, path) ?? [])
        .filter(([name]) => name !== PRIVATE_METHODS)
        .map(([name, field]) => `${name}: ${printChild(`.${name}`, field)}`),
      ...(Math.max(keys.length, contents.children.length) > MAX_PARTS ? ['…'] : []),
    ];
    const name = `${Object.isFrozen(value) ? 'frozen ' : ''}${classOf(value)}`;
    return `#${number} ${name} {${parts.length > 0 ? ` ${parts.join(', ')} ` : ''}}`;
  };
  return print(root, '');
}

// Prints all that a program can see of a value. It uses nothing of protoclone, so that a mistake in
// a build cannot hide itself.
import { types } from 'node:util';

function contentsOf(value, print) {
  if (types.isDate(value)) return `${Date.prototype.getTime.call(value)}`;
  if (types.isRegExp(value)) return RegExp.prototype.toString.call(value);
  if (types.isMap(value)) {
    return [...Map.prototype.entries.call(value)].map((entry) => entry.map(print).join(' => '));
  }
  if (types.isSet(value)) return [...Set.prototype.values.call(value)].map(print);
  if (types.isBoxedPrimitive(value)) return print(value.valueOf());
  if (types.isAnyArrayBuffer(value)) return `${new Uint8Array(value)} of ${value.maxByteLength}`;
  if (Buffer.isBuffer(value)) return value.toString('hex');
  if (ArrayBuffer.isView(value)) {
    return `${value.byteLength} at ${value.byteOffset} in ${print(value.buffer)}`;
  }
  if (value instanceof URL) return `${value.href} ${print(value.searchParams)}`;
  if (value instanceof URLSearchParams || value instanceof Headers) return [...value].join(';');
  return undefined;
}

/** Keys that are the host's, or that say where the program ran. */
function isIncidental(value, key) {
  if (types.isNativeError(value)) return key === 'stack';
  const isWebObject = [URL, URLSearchParams, Headers].some((type) => value instanceof type);
  return isWebObject && typeof key === 'symbol';
}

function lockOf(value) {
  if (Object.isExtensible(value)) return '';
  return Object.isSealed(value) ? ' sealed' : ' closed';
}

/**
 * Returns a function that prints values. An object keeps its number from call to call, which shows
 * what two results share with each other and with their source.
 */
export function createPrinter({ sortsKeys }) {
  const numbers = new Map();
  return (root) => {
    const printed = new Set();

    function printProperty(holder, key) {
      const { value, get, enumerable, writable } = Object.getOwnPropertyDescriptor(holder, key);
      const flags = `${enumerable ? '' : 'hidden '}${writable === false ? 'read-only ' : ''}`;
      return `${flags}${String(key)}: ${get ? 'getter' : print(value)}`;
    }

    function print(value) {
      if (typeof value === 'string') return JSON.stringify(value);
      if (typeof value === 'bigint') return `${value}n`;
      if (Object(value) !== value) return Object.is(value, -0) ? '-0' : String(value);
      if (!numbers.has(value)) numbers.set(value, numbers.size + 1);
      const number = `#${numbers.get(value)}`;
      if (printed.has(value)) return number;
      printed.add(value);
      if (typeof value === 'function') return `function ${value.name}${number}`;
      const type = Object.getPrototypeOf(value)?.constructor.name ?? 'null-prototype';
      const contents = contentsOf(value, print);
      const keys = Reflect.ownKeys(value).filter((key) => !isIncidental(value, key));
      if (sortsKeys) keys.sort((one, other) => (String(one) < String(other) ? -1 : 1));
      const properties = keys.map((key) => printProperty(value, key));
      const inside = contents === undefined ? '' : `(${contents})`;
      return `${type}${number}${inside}${lockOf(value)} {${properties.join(', ')}}`;
    }

    return print(root);
  };
}

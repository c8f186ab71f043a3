import { CloneError } from '../errors/clone-error.js';
import { at } from '../errors/path.js';
import { type AnyObject, isObject } from '../kinds/reflection.js';

/** The format of values. docs/format.md defines each format, and every one must always open. */
export const FORMAT = 1;
/** The format in which registries are saved. It only adds to format 2, so one reader takes both. */
export const REGISTRY_FORMAT = 3;

export function isRegistryFormat(version: unknown): boolean {
  return version === 2 || version === REGISTRY_FORMAT;
}

export const ID = '$:id';
export const REF = '$:ref';
export const VALUE = '$:value';
export const CLASS = '$:class';
export const VERSION = '$:version';
export const DATA = '$:data';
export const KIND = '$:kind';
export const CONTENTS = '$:contents';
export const HIDDEN_KEYS = '$:hidden';
export const BYTES = '$:bytes';
export const ROOT = '$:root';
export const MORE = '$:more';
/** These three are markers for a value. Followed by `:` and the name, they are keys. */
export const SHARED_NAME = '$:shared';
export const SYMBOL = '$:symbol';
export const WELL_KNOWN = '$:wellKnown';
/** Followed by `:` and the key. */
export const ESCAPED = '$:key';

/** Objects below this depth continue in the side list, so that no reader's stack overflows. */
export const SAFE_DEPTH = 256;

/** A value that JSON can hold. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/**
 * The JSON-ready form of a value: a superjson document with one more key.
 *
 * @example
 * const body: SerializedDocument = serialize({ due: new Date() });
 */
export interface SerializedDocument {
  protoclone: number;
  json: Json;
  // biome-ignore lint/suspicious/noExplicitAny: so that superjson's own functions accept it.
  meta?: { values?: any; v?: number };
}

/** Every marker key starts with `$:`. A user's key that does too is escaped. */
export function isMarkerKey(key: string): boolean {
  return key.charCodeAt(0) === 36 && key.charCodeAt(1) === 58;
}

/** Besides the keys that look like markers, those that superjson refuses. */
export function needsEscape(key: string): boolean {
  return isMarkerKey(key) || key === 'constructor' || key === 'prototype' || key === '__proto__';
}

/** A property's key as the JSON has it. */
export function writtenKey(key: string): string {
  return needsEscape(key) ? `${ESCAPED}:${key}` : key;
}

/** An object as `JSON.parse` makes it. */
export function isJsonObject(value: unknown): value is AnyObject {
  return isObject(value) && Object.getPrototypeOf(value) === Object.prototype;
}

export function malformed(problem: string, path = '', options?: ErrorOptions): CloneError {
  const message = `Cannot read the document${at(path)}: ${problem}.\nRestore it, or correct it there.`;
  return new CloneError('MALFORMED', message, path, options);
}

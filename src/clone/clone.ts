import { defaultSettings, type Settings } from '../rules/settings.js';
import { copyGraph } from './copy-maker.js';

/**
 * An exact deep copy: classes, cycles and shared references survive, and no constructor runs.
 * What cannot be copied throws a {@link CloneError}.
 *
 * @example
 * const copy = clone({ created: new Date(), tags: new Set(['a']) });
 */
export function clone<T>(value: T): T {
  return copyGraph(value, defaultSettings);
}

const dataSettings: Settings = { ...defaultSettings, properties: 'data' };

/**
 * The fast way to copy a value once. It is {@link clone}, but takes only enumerable string keys, each
 * read as data, and of an array only its elements and holes.
 *
 * @example
 * const draft = cloneData(state);
 */
export function cloneData<T>(value: T): T {
  return copyGraph(value, dataSettings);
}

import { defaultSettings } from '../rules/settings.js';
import { CopyWalk } from './copy-walk.js';
import { walkGraph } from './walk.js';

/**
 * An exact deep copy: classes, cycles and shared references survive, and no constructor runs.
 * What cannot be copied throws a {@link CloneError}.
 *
 * @example
 * const copy = clone({ created: new Date(), tags: new Set(['a']) });
 */
export function clone<T>(value: T): T {
  return walkGraph(value, () => new CopyWalk(defaultSettings))[1] as T;
}

import { Copier } from '../blueprint/copier.js';
import { copyGraph } from '../clone/copy-maker.js';
import { type ClonerOptions, extendSettings, settingsKey } from '../rules/options.js';
import { defaultSettings, type Settings } from '../rules/settings.js';

/**
 * A way of copying. It is immutable, and its methods can be passed around unbound.
 *
 * @example
 * const { clone, compile }: Cloner = createCloner({ shared: { db } });
 */
export interface Cloner {
  /** A deep copy under this cloner's rules. */
  readonly clone: <T>(value: T) => T;
  /** Takes a snapshot of the template now, and returns a function that makes copies of it, fast. */
  readonly compile: <T>(template: T) => () => T;
  /** A new cloner. Rules and shared values add up, and the later one wins. */
  readonly extend: (options: ClonerOptions) => Cloner;
}

function clonerWith(settings: Settings): Cloner {
  return Object.freeze({
    [settingsKey]: settings,
    clone: <T>(value: T): T => copyGraph(value, settings),
    compile<T>(template: T): () => T {
      const copier = new Copier(template, settings);
      return () => copier.copy() as T;
    },
    extend: (options: ClonerOptions = {}): Cloner => clonerWith(extendSettings(settings, options)),
  });
}

/**
 * A cloner with its own rules and shared values.
 *
 * @example
 * const cloner = createCloner({ shared: { db } });
 * const makeSession = cloner.compile({ db, cart: [] });
 */
export function createCloner(options: ClonerOptions = {}): Cloner {
  return clonerWith(extendSettings({ ...defaultSettings, codegen: { allowed: true } }, options));
}

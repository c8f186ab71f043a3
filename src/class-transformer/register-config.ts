import type { ClassTransformOptions } from 'class-transformer';
import { aRecord, check, checkOptions, show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { suggest } from '../errors/nearest.js';
import { callUser } from '../errors/user-function.js';
import { isObject } from '../kinds/reflection.js';
import { claimsOf } from '../overrides/claims.js';
import { adopt, type Listing } from '../registry/adopt.js';
import { scopeOf } from '../registry/registry.js';
import type { Registry } from '../registry/types.js';
import { aClass, type Class } from '../rules/class-rule.js';
import type { Settings } from '../rules/settings.js';
import { DEFAULT_MAX_BYTES, readText } from '../serialize/input/text.js';
import {
  badEntry,
  type ConfigEntry,
  checkEntries,
  flattenEntries,
  isPlain,
} from './config-entries.js';
import { checkDates } from './dates.js';
import { parseJsonc } from './jsonc.js';
import { toInstance } from './transform.js';

/** The options of {@link registerConfig}. */
export interface ConfigOptions {
  /** The classes that entries may name. */
  classes?: Record<string, Class<object>>;
  /** Passed to `plainToInstance`. */
  transform?: ClassTransformOptions;
}

function buildTemplate(
  name: string,
  entry: ConfigEntry,
  { classes = {}, transform }: ConfigOptions,
  settings: Settings,
): unknown {
  if (entry.class === undefined) return entry.value;
  if (!Object.hasOwn(classes, entry.class)) {
    const problem = `The config entry ${show(name)} needs the class ${show(entry.class)}.`;
    const fix = `Add it to 'classes'. ${suggest(entry.class, Object.keys(classes))}`;
    throw new CloneError('UNKNOWN_CLASS', `${problem}\n${fix}`, name);
  }
  if (!isPlain(entry.value) && !Array.isArray(entry.value)) {
    throw badEntry(name, `its value is ${show(entry.value)}.\nA class needs an object.`, 'value');
  }
  const type = classes[entry.class] as object;
  const template = callUser(name, 'transformation', () => toInstance(type, entry.value, transform));
  checkDates(name, entry.value, template, settings);
  return template;
}

/**
 * Registers the templates of a config file: all of them, or none. Each is built once, by
 * `plainToInstance`. Returns the registry.
 *
 * @example
 * const registry = createRegistry<{ invoice: Invoice; paid: Invoice }>();
 * registerConfig(registry, readFileSync('prototypes.jsonc'), { classes: { Invoice } });
 */
export function registerConfig<R extends Pick<Registry, 'unregister'>>(
  registry: R,
  input: string | Uint8Array | object,
  options: ConfigOptions = {},
): R {
  const scope = scopeOf(registry);
  const { settings } = scope;
  checkOptions('registerConfig', options, { classes: aRecord, transform: aRecord });
  for (const [name, type] of Object.entries(options.classes ?? {}))
    check(`classes.${name}`, type, aClass);
  scope.checkOpen();
  const isParsed = isObject(input) && !ArrayBuffer.isView(input);
  const entries = checkEntries(
    isParsed ? input : parseJsonc(readText(input, DEFAULT_MAX_BYTES), settings.maxNodes),
  );
  for (const name of entries.keys()) scope.checkFree(name);
  const flat = flattenEntries(entries);
  const listings = [...entries].map(([name, entry]): Listing => {
    if (entry.alias !== undefined) return { name, aliasOf: entry.alias };
    const template = buildTemplate(name, flat.get(name) as ConfigEntry, options, settings);
    return {
      name,
      template,
      derivedFrom: entry.extends,
      claims: claimsOf(entry.value ?? {}, settings),
    };
  });
  adopt(scope, listings, {});
  return registry;
}

import type { ClassTransformOptions } from 'class-transformer';
import { aBoolean, aRecord, check, checkOptions } from '../errors/arguments.js';
import { type AnyObject, isObject, own } from '../kinds/reflection.js';
import type { EntryOptions } from '../registry/copy-types.js';
import { type Options, readOptions } from '../registry/definition.js';
import { internalsOf } from '../registry/internals.js';
import type { UsesSpec } from '../registry/relations.js';
import type { Registry } from '../registry/types.js';
import { aClass, type Class } from '../rules/class-rule.js';
import { parseJsonc } from '../serialize/input/jsonc.js';
import { DEFAULT_MAX_BYTES, readText } from '../serialize/input/text.js';
import { locatedInEntry, withLines } from '../serialize/reading/error-location.js';
import { checkEntries } from './entries.js';
import { ConfigListings } from './listings.js';

/** The parser and the conversion both recurse. */
const MAX_CONFIG_DEPTH = 500;

/**
 * The options of {@link registerConfig}.
 *
 * @example
 * const options: ConfigOptions = { classes: { Monster }, strict: true, reload: true };
 */
export interface ConfigOptions<Templates = Record<string, unknown>> {
  /** The classes that entries may name. */
  classes?: Record<string, Class<object>>;
  /** The options that class-transformer's `plainToInstance` takes. */
  transform?: ClassTransformOptions;
  /** The `fresh`, `afterCreate` and so on of the file's entries, by name. */
  options?: { [N in keyof Templates]?: EntryOptions<Templates[N]> };
  /** Whether to refuse unknown keys, values of another type than the default, and unknown discriminators. */
  strict?: boolean;
  /** Whether names that exist are updated. The default is that they are `DUPLICATE_NAME`. */
  reload?: boolean;
}

/** The templates that a registry's type knows, and any other name, as a file may add some. */
type TemplatesOf<R> = (R extends Registry<infer Templates, infer _Names, infer _Learned>
  ? Templates
  : unknown) &
  // biome-ignore lint/suspicious/noExplicitAny: nothing tells the type of a name that only the file has.
  Record<string, any>;

/**
 * Registers the templates of a config file: all of them, or none. Each is built once, under
 * class-transformer's decorators. Returns the registry.
 *
 * @example
 * const registry = createRegistry<{ invoice: Invoice; paid: Invoice }>();
 * registerConfig(registry, readFileSync('prototypes.jsonc'), { classes: { Invoice }, strict: true });
 */
export function registerConfig<R extends Pick<Registry, 'unregister'>>(
  registry: R,
  input: string | Uint8Array | object,
  options?: ConfigOptions<NoInfer<TemplatesOf<R>>>,
): R;
/** The same for generic code, where the registry's templates are not known. */
export function registerConfig<R extends Pick<Registry, 'unregister'>>(
  registry: R,
  input: string | Uint8Array | object,
  options: Omit<ConfigOptions, 'options'>,
): R;
export function registerConfig(
  registry: object,
  input: string | Uint8Array | object,
  options: ConfigOptions = {},
): object {
  const { scope, registerListings } = internalsOf(registry);
  checkOptions('registerConfig', options, {
    classes: aRecord,
    transform: aRecord,
    options: aRecord,
    strict: aBoolean,
    reload: aBoolean,
  });
  const { classes = {}, transform, strict = false, reload = false } = options;
  for (const [name, type] of Object.entries(classes)) check(`classes.${name}`, type, aClass);
  scope.checkOpen();
  const optionsByName: AnyObject = options.options ?? {};
  const usesInCode = (name: string): UsesSpec | undefined => {
    const given = own(optionsByName, name);
    if (given !== undefined) return readOptions(name, given as Options).uses;
    const present = scope.bindings.get(name);
    return typeof present === 'string' ? undefined : present?.definition.options.uses;
  };
  const register = (config: unknown): void => {
    const entries = checkEntries(config);
    if (!reload) for (const name of entries.keys()) scope.checkFree(name);
    try {
      const listingOptions = { classes, transform, strict, usesInCode };
      registerListings(
        scope,
        new ConfigListings(scope, entries, listingOptions).all(),
        optionsByName,
        reload,
      );
    } catch (error) {
      throw locatedInEntry(error, (name) => (entries.has(name) ? [name] : undefined));
    }
  };
  if (isObject(input) && !ArrayBuffer.isView(input)) register(input);
  else {
    const text = readText(input, DEFAULT_MAX_BYTES);
    const { maxNodes } = scope.settings;
    const limits = { subject: 'config', maxDepth: MAX_CONFIG_DEPTH, maxNodes } as const;
    const config = parseJsonc(text, limits).value;
    withLines(text, config, () => register(config));
  }
  return registry;
}

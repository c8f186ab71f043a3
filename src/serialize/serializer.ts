import type { Cloner } from '../cloner/cloner.js';
import {
  aBoolean,
  aCountFrom,
  aRecord,
  check,
  checkOptions,
  type Expectation,
} from '../errors/arguments.js';
import type { EntryOptions } from '../registry/copy-types.js';
import { internalsOf } from '../registry/internals.js';
import { registryOn } from '../registry/registry.js';
import type { Registry } from '../registry/types.js';
import { aCloner, settingsOf } from '../rules/options.js';
import type { SerializedDocument } from './format.js';
import { parseJson } from './input/json.js';
import { checkSize, DEFAULT_MAX_BYTES, readText } from './input/text.js';
import { readDocument } from './reading/document.js';
import { withLines } from './reading/error-location.js';
import { entryWriter } from './saved/entry-writer.js';
import { loadScope } from './saved/load.js';
import { saveScope } from './saved/save.js';
import { isTemporal, type TemporalTypes } from './temporal.js';
import { Vocabulary } from './vocabulary.js';
import { writeDirectly } from './writing/direct-writer.js';
import { toJson } from './writing/json-text.js';
import { captureForText } from './writing/text-capture.js';
import { Writer } from './writing/writer.js';

/**
 * The options of {@link createSerializer}.
 *
 * @example
 * const options: SerializerOptions = { cloner, maxBytes: 1_000_000 };
 */
export interface SerializerOptions {
  /** Names the classes and shared values that text may hold. */
  cloner?: Cloner;
  /** Whether to write the `stack` of errors, which shows the program's paths. The default is not to. */
  errorStacks?: boolean;
  /** The largest text to read or write. The default is 256 MiB. */
  maxBytes?: number;
  /** Reads Temporal's values back. The default is the global one, if there is one. */
  Temporal?: TemporalTypes;
}

/**
 * Values as text, and back. Its methods can be passed around unbound.
 *
 * @example
 * const { save, load }: Serializer = createSerializer({ cloner });
 * const again = load(save(registry));
 */
export interface Serializer {
  /** The value as text. The same value always gives the same text. */
  readonly stringify: (value: unknown, options?: { indent?: number | string }) => string;
  /** The value of a text, or of a file's bytes in UTF-8 or UTF-16. */
  readonly parse: <T = unknown>(input: string | Uint8Array) => T;
  /** The value in JSON-ready form. With `deserialize`, this makes a serializer a tRPC transformer. */
  readonly serialize: (value: unknown) => SerializedDocument;
  readonly deserialize: <T = unknown>(document: unknown) => T;
  /** A copy by way of text. */
  readonly roundTrip: <T>(value: T) => T;
  /** A registry's templates, variants, aliases and relations as indented text. Functions are not saved. */
  readonly save: (registry: { names(): string[] }) => string;
  /** The registry that `save` wrote, with the options given here. It loads whole or not at all. */
  readonly load: <Templates extends object = Record<string, unknown>>(
    input: string | Uint8Array,
    optionsByName?: { [N in keyof Templates]?: EntryOptions<NoInfer<Templates[N]>> },
  ) => Registry<Templates>;
}

const anIndent: Expectation = [
  (value) => aCountFrom(0)[0](value) || (typeof value === 'string' && /^[ \t]*$/.test(value)),
  'a number of spaces, or a string of spaces and tabs',
];

/**
 * A serializer that knows the classes and shared values which a cloner names.
 *
 * @example
 * const cloner = createCloner({ rules: [classRule(Invoice, { name: 'Invoice' })] });
 * const { stringify, parse } = createSerializer({ cloner });
 * const copy = parse<Invoice>(stringify(invoice));
 */
export function createSerializer(options: SerializerOptions = {}): Serializer {
  checkOptions('createSerializer', options, {
    cloner: aCloner,
    errorStacks: aBoolean,
    maxBytes: aCountFrom(1),
    Temporal: [isTemporal, 'the Temporal namespace'],
  });
  const { errorStacks = false, maxBytes = DEFAULT_MAX_BYTES } = options;
  const { Temporal: temporal = Reflect.get(globalThis, 'Temporal') } = options;
  const copying = settingsOf(options.cloner);
  const vocabulary = new Vocabulary(copying, isTemporal(temporal) ? temporal : undefined);
  const { settings } = vocabulary;

  const write = (value: unknown): SerializedDocument => {
    const writing = { vocabulary, settings, errorStacks, marksInPlace: false };
    return new Writer(captureForText(value, settings), writing).document();
  };
  const writeEntry = entryWriter(vocabulary, errorStacks);
  const sized = (text: string): string => {
    checkSize(text, maxBytes);
    return text;
  };
  /** Parsing what the fast path wrote is still quicker than the general path. */
  const documentOf = (value: unknown): SerializedDocument => {
    const text = writeDirectly(value, vocabulary);
    return text ? (parseJson(text, settings.maxNodes) as SerializedDocument) : write(value);
  };
  const textOf = (value: unknown, indent?: number | string): string =>
    sized(
      indent
        ? toJson(documentOf(value), indent)
        : (writeDirectly(value, vocabulary) ?? toJson(write(value))),
    );
  /** For a text that the user never sees, so that a line in it would mean nothing. */
  const read = (text: string): unknown =>
    readDocument(parseJson(text, settings.maxNodes), text, vocabulary, true);

  return Object.freeze<Serializer>({
    stringify(value, textOptions) {
      // A number is the index that `list.map(stringify)` passes.
      if (textOptions !== undefined && typeof textOptions !== 'number') {
        checkOptions('stringify', textOptions, { indent: anIndent });
      }
      return textOf(value, textOptions?.indent);
    },
    parse<T>(input: string | Uint8Array) {
      const text = readText(input, maxBytes);
      const document = parseJson(text, settings.maxNodes);
      return withLines(text, document, () => readDocument(document, text, vocabulary, true)) as T;
    },
    serialize: documentOf,
    // By way of text, which leaves the caller's document as it is.
    deserialize: <T>(document: unknown) => read(sized(toJson(document))) as T,
    roundTrip: <T>(value: T) => read(textOf(value)) as T,
    save: (registry) => sized(saveScope(internalsOf(registry).scope, writeEntry)),
    load(input, optionsByName = {}) {
      check('optionsByName', optionsByName, aRecord);
      const text = readText(input, maxBytes);
      const loading = { vocabulary, settings: copying, maxBytes };
      return registryOn(loadScope(text, optionsByName, loading)) as never;
    },
  });
}

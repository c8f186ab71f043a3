import { createSerializer, type Serializer } from './serializer.js';

export type { SerializedDocument } from './format.js';
export { createSerializer, type Serializer, type SerializerOptions } from './serializer.js';

const standard: Serializer = createSerializer();

/**
 * A value of built-in types as text. For classes and shared values, use {@link createSerializer}.
 *
 * @example
 * const text = stringify({ due: new Date(), total: 10n }, { indent: 2 });
 */
export const stringify: Serializer['stringify'] = standard.stringify;

/**
 * The value of a text that protoclone or superjson wrote.
 *
 * @example
 * const settings = parse<Settings>(readFileSync('settings.json'));
 */
export const parse: Serializer['parse'] = standard.parse;

/**
 * A value in JSON-ready form.
 *
 * @example
 * response.json(serialize(new Map([['a', 1]])));
 */
export const serialize: Serializer['serialize'] = standard.serialize;

/**
 * The value of a JSON-ready document.
 *
 * @example
 * const prices = deserialize<Map<string, number>>(await response.json());
 */
export const deserialize: Serializer['deserialize'] = standard.deserialize;

/**
 * A copy by way of text.
 *
 * @example
 * registry.register('settings', settings, { copy: roundTrip });
 */
export const roundTrip: Serializer['roundTrip'] = standard.roundTrip;

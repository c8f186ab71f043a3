import type { ClassTransformOptions } from 'class-transformer';
import { aName, aRecord, checkOptions } from '../errors/arguments.js';
import { type Class, type ClassRule, classRule } from '../rules/class-rule.js';
import { toInstance } from './to-instance.js';
import { toPlain } from './to-plain.js';
import type { Constructor } from './values.js';

/**
 * The options of {@link transformerRule}.
 *
 * @example
 * const options: TransformerRuleOptions = { name: 'User', transform: { groups: ['saved'] } };
 */
export interface TransformerRuleOptions {
  /** The class's name in text. */
  name?: string;
  /** Passed to `instanceToPlain` and `plainToInstance`. */
  transform?: ClassTransformOptions;
}

/**
 * A rule that encodes with `instanceToPlain` and decodes with `plainToInstance`, so that the class's
 * decorators decide what is copied and saved.
 *
 * @example
 * const cloner = createCloner({ rules: [transformerRule(User, { name: 'User' })] });
 */
export function transformerRule<T extends object>(
  type: Class<T>,
  options: TransformerRuleOptions = {},
): ClassRule {
  checkOptions('transformerRule', options, { name: aName, transform: aRecord });
  const { name, transform } = options;
  return classRule<T>(type, {
    name,
    encode: (source) => toPlain(source, transform),
    decode: (data) => toInstance(type as unknown as Constructor, data, transform) as T,
  });
}

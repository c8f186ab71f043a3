export { type ConfigOptions, registerConfig } from './register-config.js';
export { type TransformerRuleOptions, transformerRule } from './transformer-rule.js';

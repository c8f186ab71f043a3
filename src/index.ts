export { clone, cloneData } from './clone/clone.js';
export { type Cloner, createCloner } from './cloner/cloner.js';
export { Prototype } from './cloner/prototype.js';
export { CloneError, type CloneErrorCode } from './errors/clone-error.js';
export { type Replacement, ref, replace } from './overrides/markers.js';
export type { Context, Each, EntryOptions, Overrides, Uses } from './registry/copy-types.js';
export { each } from './registry/each.js';
export { createRegistry } from './registry/registry.js';
export { belongsTo, hasMany, hasOne, idOf } from './registry/relate.js';
export type {
  Description,
  Pool,
  PoolOptions,
  Registry,
  RegistryOptions,
  RegistryView,
} from './registry/types.js';
export { type ClassRule, type ClassRuleOptions, classRule } from './rules/class-rule.js';
export { type CopyContext, copyHook } from './rules/copy-hook.js';
export type { ClonerOptions } from './rules/options.js';
export { type ValueRule, type ValueRuleOptions, valueRule } from './rules/value-rule.js';

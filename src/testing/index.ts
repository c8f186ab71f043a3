export { checkRegistry } from './check-registry.js';
export { assertCopy, compareCopy } from './compare.js';
export type { Difference } from './comparison.js';
export type { CompareOptions } from './copy-check.js';
export { assertCopyable } from './copyable/assert-copyable.js';
export { type GraphKind, type GraphOptions, objectGraph } from './graphs/object-graph.js';
export { checkCloneLaws, type LawOptions } from './laws.js';
export { matchers } from './matchers.js';
export type { RunOptions } from './random-runs.js';

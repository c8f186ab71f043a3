export { checkRegistry } from './check-registry.js';
export { assertCopy, type CompareOptions, compareCopy } from './compare.js';
export type { Difference } from './comparison.js';
export { assertCopyable } from './copyable.js';
export { checkCloneLaws, type LawOptions, type RunOptions } from './laws.js';
export { matchers } from './matchers.js';
export { type GraphKind, type GraphOptions, objectGraph } from './object-graph.js';

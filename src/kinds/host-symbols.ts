import type { Kind } from './kind.js';
import { globalClass } from './reflection.js';

/**
 * Deno, jsdom and older versions of Node write web classes in JavaScript, and keep their state under
 * own symbol keys. The kind that this returns finds those keys on an instance with `sampleContents`.
 */
export function withHostSymbols<T extends object>(
  kind: Kind<T>,
  sampleContents: unknown[],
): Kind<T> {
  // By class, since a test environment may replace the global while the program runs.
  const symbolsByClass = new WeakMap<object, symbol[]>();
  return {
    ...kind,
    hostSymbols() {
      const type = globalClass(kind.name);
      if (!type) return [];
      let symbols = symbolsByClass.get(type);
      if (!symbols) {
        const sample = kind.allocate(sampleContents, sampleContents.length);
        // A host adds the keys of its caches only when an instance is first read.
        kind.read(sample, sample);
        kind.part?.of(sample);
        symbols = Object.getOwnPropertySymbols(sample);
        symbolsByClass.set(type, symbols);
      }
      return symbols;
    },
  };
}

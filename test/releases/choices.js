// The seeded choices from which a generator writes a program.
import fc from 'fast-check';

/** Marks a part that a program can do without. Shrinking drops such parts. */
export const optional = (text) => `«${text}»`;

/** One optional part for each item that is not empty. */
export const list = (items, end = ', ') =>
  items
    .filter(Boolean)
    .map((item) => optional(item + end))
    .join('');

export const record = (entries) => `{ ${list(entries)}}`;
export const lines = (statements) => list(statements, ';\n');

/** A statement whose value, or error, is compared. */
export const see = (expression) => `see(() => ${expression})`;
export const seeAwaited = (expression) => `await seeAwaited(() => ${expression})`;

/** An arbitrary of what `write` makes of its choices. They also say which release is written for. */
export function programs(write, release) {
  class Programs extends fc.Arbitrary {
    generate(random) {
      const int = (least, most) => random.nextInt(least, most);
      const chance = (share) => random.nextDouble() < share;
      const pick = (items) => items[int(0, items.length - 1)];
      const choose = {
        int,
        chance,
        pick,
        /** Runs one of the writers, of which any may be false. */
        oneOf: (...writers) => pick(writers.filter(Boolean))(),
        /** What `writer` writes in this share of the cases, and otherwise nothing. */
        maybe: (share, writer) => (chance(share) ? writer() : ''),
        times: (least, most, writer) =>
          Array.from({ length: int(least, most) }, (_, index) => writer(index)),
        /** Whether the release has what came with release `first`. */
        since: (first) => release >= first,
      };
      return new fc.Value(write(choose), undefined);
    }
  }
  return new Programs();
}

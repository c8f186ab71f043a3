import { show } from './arguments.js';

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const substitution = (row[j] as number) + (a[i] === b[j] ? 0 : 1);
      next.push(Math.min(substitution, (row[j + 1] as number) + 1, (next[j] as number) + 1));
    }
    row = next;
  }
  return row[b.length] as number;
}

/** The sentence that offers the names nearest to an unknown one. */
export function suggest(name: string, names: Iterable<string>): string {
  const fold = (text: string): string => text.slice(0, 64).toLowerCase();
  const nearest = [...names]
    .map((other): [number, string] => [editDistance(fold(name), fold(other)), other])
    .sort((a, b) => a[0] - b[0])
    .filter(([distance], index, [best]) => index < 3 && distance < (best?.[0] as number) + 2)
    .map(([, other]) => show(other));
  return nearest.length > 0 ? `Did you mean ${nearest.join(' or ')}?` : 'None is defined.';
}

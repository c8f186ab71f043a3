import { withHostSymbols } from './host-symbols.js';
import type { Kind } from './kind.js';
import { attempt, globalClass } from './reflection.js';

interface PairList {
  entries(): Iterable<[string, unknown]>;
  append(name: string, value: never): void;
  delete(name: string): void;
}

/** Replaces all pairs of a list. It returns `true`, so that it can serve as a kind's `reset`. */
function refill(builtInMethods: PairList, list: PairList, pairs: unknown[], count: number): true {
  for (const [name] of [...builtInMethods.entries.call(list)])
    builtInMethods.delete.call(list, name);
  for (let index = 0; index < count; index += 2) {
    builtInMethods.append.call(list, pairs[index] as string, pairs[index + 1] as never);
  }
  return true;
}

export const searchParamsKind: Kind<URLSearchParams> = withHostSymbols(
  {
    name: 'URLSearchParams',
    read: (source, builtInMethods) => [builtInMethods.toString.call(source)],
    allocate: (contents) => new URLSearchParams(contents[0] as string),
    reset(parameters, [query]) {
      const pairs = [...new URLSearchParams(query as string)].flat();
      return refill(URLSearchParams.prototype, parameters, pairs, pairs.length);
    },
  },
  [''],
);

function searchParamsOf(url: URL): URLSearchParams {
  // jsdom cannot hand out those of a frozen URL, so nothing else in the graph can hold them.
  return attempt(() => url.searchParams) ?? new URLSearchParams();
}

/** The live `searchParams` of a URL that is in the same graph. */
export const urlPartKind: Kind<URLSearchParams> = {
  name: 'URL.searchParams',
  base: 'URL',
  read: () => undefined,
  allocate: (contents) => searchParamsOf(contents[0] as URL),
  hostSymbols: searchParamsKind.hostSymbols,
};

export const urlKind: Kind<URL> = withHostSymbols(
  {
    name: 'URL',
    read: (source, builtInMethods) => [builtInMethods.toString.call(source)],
    allocate: (contents) => new URL(contents[0] as string),
    reset: (url, [href]) => Reflect.set(URL.prototype, 'href', href, url),
    part: { of: searchParamsOf, kind: urlPartKind },
  },
  ['about:blank'],
);

/** A class whose contents are names and values in turn. */
function pairListKind(name: string): Kind<PairList> {
  return {
    name,
    read: (source, builtInMethods) => [...builtInMethods.entries.call(source)].flat(),
    allocate(contents, count) {
      const copy = new (globalClass(name))() as PairList;
      refill(copy, copy, contents, count);
      return copy;
    },
    reset: (list, contents, count) =>
      refill(globalClass(name).prototype as PairList, list, contents, count),
  };
}

export const headersKind: Kind = withHostSymbols(pairListKind('Headers'), []);

/** Its files are immutable, so the copy holds the same ones. */
export const formDataKind: Kind = withHostSymbols(pairListKind('FormData'), []);

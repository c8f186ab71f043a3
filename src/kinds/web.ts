import type { Kind } from './kind.js';

function searchParamsOf(url: URL): URLSearchParams {
  return url.searchParams;
}

/** The live `searchParams` of a URL that is in the same graph. */
export const urlPartKind: Kind<URLSearchParams> = {
  name: 'URL.searchParams',
  base: 'URL',
  read: () => undefined,
  allocate: (contents) => searchParamsOf(contents[0] as URL),
};

export const urlKind: Kind<URL> = {
  name: 'URL',
  read: (source, via) => [via.toString.call(source)],
  allocate: (contents) => new URL(contents[0] as string),
  part: { of: searchParamsOf, kind: urlPartKind },
};

export const searchParamsKind: Kind<URLSearchParams> = {
  name: 'URLSearchParams',
  read: (source, via) => [via.toString.call(source)],
  allocate: (contents) => new URLSearchParams(contents[0] as string),
};

/** Its contents are names and values in turn. */
export const headersKind: Kind<Headers> = {
  name: 'Headers',
  read: (source, via) => [...via.entries.call(source)].flat(),
  allocate(contents, count) {
    const copy = new Headers();
    for (let index = 0; index < count; index += 2) {
      copy.append(contents[index] as string, contents[index + 1] as string);
    }
    return copy;
  },
};

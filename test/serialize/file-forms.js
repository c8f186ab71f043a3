const utf16 = (text) => Buffer.from(text, 'utf16le');

/** The ways in which editors and shells save one text. */
export const fileForms = {
  'as UTF-8': (text) => Buffer.from(text),
  'with a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'with a byte-order mark, read as a string': (text) => `\ufeff${text}`,
  'as UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'as UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'as UTF-16LE with no mark': utf16,
  'as UTF-16BE with no mark': (text) => utf16(text).swap16(),
  'with Windows line ends': (text) => text.replaceAll('\n', '\r\n'),
  'with old Mac line ends': (text) => text.replaceAll('\n', '\r'),
};

/** Forms that cannot be read for sure, each with the cause that the message must name. */
export const unreadableForms = [
  [
    'in a legacy code page',
    (text) => Buffer.from(text.replace(/[^\n -ÿ]/g, '?'), 'latin1'),
    /line \d+, column \d+. It may be a legacy code page/,
  ],
  [
    'as UTF-32',
    (text) => new Uint8Array(Uint32Array.from(`\ufeff${text}`, (c) => c.codePointAt(0)).buffer),
    /UTF-32/,
  ],
  ['as UTF-16, read as UTF-8', (text) => utf16(`\ufeff${text}`).toString(), /UTF-16/],
];

export const reversedKeys = (_, value) =>
  value && typeof value === 'object' && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).reverse())
    : value;

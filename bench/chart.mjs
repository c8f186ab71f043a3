import { geometricMean } from './measure.mjs';

const WIDTH = 820;
const LEFT = 400;
const ROW = 38;
const TOP = 56;

const escaped = (words) =>
  words.replaceAll('`', '').replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const label = (x, y, words, more = '') =>
  `<text x="${x.toFixed(1)}" y="${y}" ${more}>${escaped(words)}</text>`;

/** Each bar's call, what it is measured against, and how many times as fast it is. */
function barsOf({ copies, registry, templates, text }) {
  const mean = (rows, pick) => geometricMean(rows.map(pick).filter(Boolean));
  const ofCopies = (key) => mean(copies, (row) => row[key]);
  const speedOf = ({ ours, theirs }) => theirs / ours;
  const across = `, over ${copies.length} workloads`;
  const counts = [...new Set(registry.map(({ count }) => count))].join(' and ');
  return [
    ['create', `the fastest correct library${across}`, ofCopies('create')],
    ['create, where code may not be generated', 'the same', ofCopies('portable')],
    ...[...new Map(registry.map(({ name, against }) => [name, against]))].map(([name, against]) => [
      name,
      `${against}, with ${counts} templates`,
      mean(registry, (row) => row.name === name && speedOf(row)),
    ]),
    ...templates.map((row) => [row.name, 'a hand-written copy', speedOf(row)]),
    ['cloneData', `the fastest library that keeps sharing${across}`, ofCopies('cloneData')],
    ['clone', `the faster of lodash and structuredClone${across}`, ofCopies('clone')],
    [
      'a round trip through text',
      'the faster of superjson and devalue',
      mean(text, ({ speed }) => speed),
    ],
  ];
}

/** Bars on a logarithmic scale, which start at the speed of what each is measured against. */
export function chart(sections) {
  const rows = barsOf(sections);
  const logs = rows.map(([, , ratio]) => Math.log(ratio));
  const [least, most] = [Math.min(0, ...logs), Math.max(1, ...logs)];
  const x = (ratio) =>
    LEFT + 40 + ((Math.log(ratio) - least) / (most - least)) * (WIDTH - LEFT - 100);
  const bottom = TOP + rows.length * ROW;
  const grid = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20]
    .filter((tick) => Math.log(tick) >= least && Math.log(tick) <= most)
    .flatMap((tick) => [
      `<path d="M${x(tick).toFixed(1)} ${TOP - 6}V${bottom}" stroke="${tick === 1 ? '#57606a' : '#e4e8ec'}"/>`,
      label(x(tick), bottom + 16, `${tick}×`, 'text-anchor="middle" fill="#57606a"'),
    ]);
  const bars = rows.flatMap(([name, against, ratio], index) => {
    const top = TOP + index * ROW;
    const [from, to] = [x(1), x(ratio)].sort((a, b) => a - b);
    const isFaster = ratio >= 1;
    const figure = `${ratio.toFixed(isFaster ? 1 : 2)}×`;
    return [
      label(16, top + 12, name),
      label(16, top + 26, `against ${against}`, 'font-size="11" fill="#57606a"'),
      `<rect x="${from.toFixed(1)}" y="${top + 5}" width="${(to - from).toFixed(1)}" height="18" fill="${isFaster ? '#1f6feb' : '#e09a2b'}"/>`,
      isFaster
        ? label(to + 5, top + 19, figure)
        : label(from - 5, top + 19, figure, 'text-anchor="end"'),
    ];
  });
  const title = 'Times as fast as the alternative (log scale; left of 1× is slower)';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 30}" width="${WIDTH}" font-family="sans-serif" font-size="13" fill="#1f2328">`,
    `<title>${title}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    label(16, 28, title, 'font-size="15" font-weight="bold"'),
    ...grid,
    ...bars,
    '</svg>\n',
  ].join('\n');
}

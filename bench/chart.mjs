const WIDTH = 760;
const LEFT = 170;
const ROW = 40;
const TOP = 84;

const series = [
  ['create', 'registry.create', '#1f6feb'],
  ['portable', 'with codegen: false', '#e09a2b'],
];

const label = (x, y, words, more = '') =>
  `<text x="${x.toFixed(1)}" y="${y}" ${more}>${words.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</text>`;

/** Bars on a logarithmic scale, which start at the peer's speed. */
export function chart(measured) {
  const rows = measured.filter(({ fastest }) => fastest);
  const ratios = rows.flatMap((row) => series.map(([key]) => Math.log(row[key])));
  const [least, most] = [Math.min(0, ...ratios), Math.max(1, ...ratios)];
  const x = (ratio) => LEFT + ((Math.log(ratio) - least) / (most - least)) * (WIDTH - LEFT - 60);
  const bottom = TOP + rows.length * ROW;
  const grid = [1, 2, 5, 10, 20, 50, 100]
    .filter((tick) => Math.log(tick) <= most)
    .flatMap((tick) => [
      `<path d="M${x(tick).toFixed(1)} ${TOP - 6}V${bottom}" stroke="${tick === 1 ? '#57606a' : '#e4e8ec'}"/>`,
      label(x(tick), bottom + 16, `${tick}×`, 'text-anchor="middle" fill="#57606a"'),
    ]);
  const bars = rows.flatMap((row, index) => {
    const top = TOP + index * ROW;
    return [
      label(16, top + 12, row.name),
      label(16, top + 26, `against ${row.fastest}`, 'font-size="11" fill="#57606a"'),
      ...series.flatMap(([key, , colour], place) => {
        const [from, to] = [x(1), x(row[key])].sort((a, b) => a - b);
        const y = top + place * 15;
        return [
          `<rect x="${from.toFixed(1)}" y="${y}" width="${(to - from).toFixed(1)}" height="13" fill="${colour}"/>`,
          label(to + 5, y + 11, `${row[key].toFixed(1)}×`, 'font-size="11"'),
        ];
      }),
    ];
  });
  const legend = series.flatMap(([, name, colour], place) => [
    `<rect x="${16 + place * 140}" y="44" width="13" height="13" fill="${colour}"/>`,
    label(35 + place * 140, 55, name),
  ]);
  const title = 'Times as fast as the fastest library that copies the value correctly (log scale)';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 30}" width="${WIDTH}" font-family="sans-serif" font-size="13" fill="#1f2328">`,
    `<title>${title}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    label(16, 28, title, 'font-size="15" font-weight="bold"'),
    ...legend,
    ...grid,
    ...bars,
    '</svg>\n',
  ].join('\n');
}

/** A Markdown table, whose first row is its heading. */
export function table([heading, ...rows]) {
  return [heading, heading.map(() => '---'), ...rows]
    .map((row) => `| ${row.join(' | ')} |`)
    .join('\n');
}

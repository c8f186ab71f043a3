// Compiles and runs each `ts` sample of the manual, runs each example, and follows each link.
// A sample whose fence also names a file is a part of that example, and must match it.
// Arguments choose pages, and leave out the examples: `node scripts/check-docs.mjs docs/text.md`.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

// Inside the checkout, so that `protoclone` resolves to the build.
const folder = '.built/samples';
const allPages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs', { recursive: true })
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];
const chosenPages = process.argv.slice(2);
const pages = chosenPages.length > 0 ? chosenPages : allPages;

/** A line that ends in `// => value` or `// throws CODE` is checked. */
function withChecks(sample) {
  const checked = sample
    .replace(/^(\s*)(.+); \/\/ => (.+)$/gm, '$1__assert.deepStrictEqual($2, $3);')
    .replace(
      /^(\s*)(.+); \/\/ throws ([A-Z_]+).*$/gm,
      "$1__assert.throws(() => $2, { code: '$3' });",
    );
  return `import __assert from 'node:assert';\n${checked}`;
}

function writeSamples(page) {
  const text = readFileSync(page, 'utf8');
  return [...text.matchAll(/^```ts\n(.*?)^```/gms)].map(({ 1: sample, index }) => {
    const line = text.slice(0, index).split('\n').length;
    const name = `${page.replace(/\W/g, '-')}-${line}${sample.includes("from 'vitest'") ? '.test' : ''}`;
    writeFileSync(`${folder}/${name}.ts`, withChecks(sample));
    return `${folder}/${name}.js`;
  });
}

function checkExcerpts(page) {
  for (const [, file, excerpt] of readFileSync(page, 'utf8').matchAll(
    /^```\w+ (\S+)\n(.*?)^```/gms,
  )) {
    assert.ok(
      readFileSync(file, 'utf8').includes(excerpt),
      `${page} has lines that ${file} lacks:\n${excerpt}`,
    );
  }
}

function checkLinks(page) {
  const prose = readFileSync(page, 'utf8').replace(/^```.*?^```/gms, '');
  for (const [, file, anchor] of prose.matchAll(/]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
    const target = file ? join(dirname(page), file) : page;
    assert.ok(existsSync(target), `${page} links to ${target}, which is not there.`);
    if (!anchor) continue;
    const headings = readFileSync(target, 'utf8').match(/(?<=^#+ ).*/gm);
    const anchors = headings.map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
    assert.ok(anchors.includes(anchor), `${page} links to #${anchor}, which ${target} lacks.`);
  }
}

const node = (...parameters) =>
  execFileSync(process.execPath, parameters, { encoding: 'utf8', stdio: 'pipe' });

for (const page of pages) {
  checkLinks(page);
  checkExcerpts(page);
}

rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });
const samples = pages.flatMap(writeSamples);
const compilerOptions = {
  strict: true,
  target: 'es2022',
  module: 'nodenext',
  types: ['node'],
  skipLibCheck: true,
  experimentalDecorators: true,
};
writeFileSync(`${folder}/tsconfig.json`, JSON.stringify({ compilerOptions }));
writeFileSync(
  `${folder}/vitest.config.mjs`,
  "export default { test: { include: ['*.test.js'] } };",
);
if (samples.length > 0) node('node_modules/typescript/bin/tsc', '--project', folder);
for (const sample of samples) if (!sample.endsWith('.test.js')) node(sample);
if (samples.some((sample) => sample.endsWith('.test.js'))) {
  node('node_modules/vitest/vitest.mjs', 'run', '--root', folder);
}

// A folder with a package.json of its own needs other packages, and has its own check.
const examples = (chosenPages.length > 0 ? [] : readdirSync('examples'))
  .filter((name) => !existsSync(`examples/${name}/package.json`))
  .map((name) => (name.endsWith('.ts') ? name : `${name}/main.ts`))
  .filter((file) => existsSync(`examples/${file}`));
for (const example of examples) {
  node(
    'node_modules/tsx/dist/cli.mjs',
    '--tsconfig',
    'examples/tsconfig.json',
    `examples/${example}`,
  );
}
console.log(`${samples.length} samples and ${examples.length} examples run.`);

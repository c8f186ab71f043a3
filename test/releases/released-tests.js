// Runs each release's own tests, as they were released, against today's build in dist/.
//
//   node test/releases/released-tests.js [--release 2] [--workers 1] [test/registry ...]
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { checkOut, chosenReleases, root, workFolder } from './checkout.js';
import { failingTests } from './exceptions.js';
import { judge } from './judge.js';
import { runMainTests, runSubPackageTests } from './runners.js';

const { values: options, positionals: filters } = parseArgs({
  options: { release: { type: 'string' }, workers: { type: 'string', default: '100%' } },
  allowPositionals: true,
});

const isChosen = (file) => filters.length === 0 || filters.some((part) => file.includes(part));

/** The release's files around today's package, so that `protoclone` there is today's build. */
function prepare(release) {
  const folder = join(workFolder, `tests-of-${release}`);
  checkOut(release, folder);
  for (const name of ['package.json', 'dist']) {
    cpSync(join(root, name), join(folder, name), { recursive: true });
  }
  // Some tests read lists of names from the release's source, which therefore stays. The entry
  // point must not: a test that imports it by its path would try the release against itself.
  writeFileSync(join(folder, 'src/index.ts'), "export * from '../dist/index.js';\n");
  const tsconfig = join(folder, 'test/tsconfig.json');
  const settings = JSON.parse(readFileSync(tsconfig, 'utf8'));
  delete settings.compilerOptions.paths;
  writeFileSync(tsconfig, JSON.stringify(settings));
  return folder;
}

const problems = [];
for (const release of chosenReleases(options.release)) {
  const folder = prepare(release);
  const runs = [
    runMainTests(folder, isChosen, options.workers),
    runSubPackageTests(folder, isChosen),
  ];
  const results = (await Promise.all(runs)).flat();
  const own = failingTests.filter((one) => one.releases.includes(+release) && isChosen(one.file));
  const found = judge(results, own);
  const passed = results.filter(({ failure }) => failure === undefined).length;
  for (const problem of found) console.log(`\nRelease ${release}: ${problem}`);
  console.log(
    `\nRelease ${release}: ${passed} of ${results.length} tests pass, with ${own.length} exceptions and ${found.length} problems.`,
  );
  problems.push(...found);
}
// Vitest has set the exit code by the failures, of which the exceptions are no problem.
process.exit(problems.length > 0 ? 1 : 0);

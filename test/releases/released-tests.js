// Runs each release's own tests, as they were released, against today's build in dist/.
//
//   node test/releases/released-tests.js [--release 2] [--workers 1] [test/registry ...]
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { parseArgs, stripVTControlCharacters } from 'node:util';
import { startVitest } from 'vitest/node';
import { checkOut, chosenReleases, root, workFolder } from './checkout.js';
import { failingTests, filesNotRun } from './exceptions.js';
import { judge } from './judge.js';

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

const subPackagesOf = (folder) =>
  readdirSync(join(folder, 'test'))
    .filter((name) => existsSync(join(folder, 'test', name, 'package.json')))
    .map((name) => `test/${name}/**`);

const textOf = (errors) =>
  stripVTControlCharacters(
    errors
      .flatMap((error) => [error.message, error.diff, error.cause?.message])
      .filter(Boolean)
      .join('\n'),
  );

/** One result for each test, and one for each file or group that failed outside its tests. */
function resultsOf(testModule, folder) {
  const file = relative(folder, testModule.moduleId);
  const tests = [...testModule.children.allTests()]
    .filter((test) => test.result().state !== 'skipped')
    .map((test) => ({
      file,
      test: test.fullName,
      failure: test.result().state === 'passed' ? undefined : textOf(test.result().errors ?? []),
    }));
  const groups = [testModule, ...testModule.children.allSuites()]
    .filter((group) => group.errors().length > 0)
    .map((group) => ({ file, test: group.fullName ?? '(file)', failure: textOf(group.errors()) }));
  return [...tests, ...groups];
}

async function runTests(folder) {
  const checksTypes = filters.length === 0 || filters.some((part) => part.includes('types'));
  if (checksTypes && !existsSync(join(root, 'dist/index.d.ts'))) {
    throw new Error('The type tests need the types of the build. Run npm run build.');
  }
  const vitest = await startVitest('test', filters, {
    root: folder,
    config: false,
    watch: false,
    reporters: [{}],
    silent: true,
    include: ['test/**/*.test.{js,ts}'],
    // A folder with a package.json of its own has another runner.
    exclude: [...subPackagesOf(folder), ...filesNotRun.map(({ file }) => file)],
    maxWorkers: options.workers,
    testTimeout: 300_000,
    // Node loads the build itself, as it does for users.
    server: { deps: { external: [/\/dist\//] } },
    typecheck: {
      enabled: checksTypes,
      include: ['test/types/*.test-d.ts'],
      tsconfig: 'test/tsconfig.json',
    },
  });
  await vitest.close();
  const outside = vitest.state
    .getUnhandledErrors()
    .map((error) => ({ file: '(run)', test: '(run)', failure: textOf([error]) }));
  return [...vitest.state.getTestModules().flatMap((one) => resultsOf(one, folder)), ...outside];
}

const problems = [];
for (const release of chosenReleases(options.release)) {
  const results = await runTests(prepare(release));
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

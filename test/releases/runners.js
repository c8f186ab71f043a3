// Runs the test files of a release's folder. A result is `{ file, test, failure }`, where `failure`
// is the text of what went wrong, or undefined.
import { execFile } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { run } from 'node:test';
import { promisify, stripVTControlCharacters } from 'node:util';
import { startVitest } from 'vitest/node';
import { filesNotRun } from './exceptions.js';

const testFilesOf = (folder) =>
  readdirSync(join(folder, 'test'), { recursive: true })
    .map((file) => `test/${file}`)
    .filter((file) => /\.test(-d)?\.[jt]s$/.test(file))
    .filter((file) => !filesNotRun.some((exception) => exception.file === file));

const isInSubPackage = (folder, file) => existsSync(join(folder, dirname(file), 'package.json'));
const isTypeTest = (file) => file.endsWith('.test-d.ts');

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

/** The behaviour tests and the type tests that Vitest runs. */
export async function runMainTests(folder, isChosen, maxWorkers) {
  const files = testFilesOf(folder).filter(
    (file) => isChosen(file) && !isInSubPackage(folder, file),
  );
  if (files.length === 0) return [];
  if (files.some(isTypeTest) && !existsSync(join(folder, 'dist/index.d.ts'))) {
    throw new Error('The type tests need the types of the build. Run npm run build.');
  }
  const vitest = await startVitest('test', [], {
    root: folder,
    config: false,
    watch: false,
    reporters: [{}],
    silent: true,
    include: files.filter((file) => !isTypeTest(file)),
    maxWorkers,
    testTimeout: 300_000,
    // Node loads the build itself, as it does for users.
    server: { deps: { external: [/\/dist\//] } },
    typecheck: {
      enabled: files.some(isTypeTest),
      include: files.filter(isTypeTest),
      tsconfig: 'test/tsconfig.json',
    },
  });
  await vitest.close();
  const results = vitest.state.getTestModules().flatMap((one) => resultsOf(one, folder));
  const outsideTests = vitest.state
    .getUnhandledErrors()
    .map((error) => ({ file: '(run)', test: '(run)', failure: textOf([error]) }));
  return [...results, ...outsideTests];
}

/** The tests in a folder with a package.json of its own, on the packages that the release locked. */
export async function runSubPackageTests(folder, isChosen) {
  const files = testFilesOf(folder).filter(
    (file) => isChosen(file) && isInSubPackage(folder, file),
  );
  for (const subPackage of new Set(files.map(dirname))) {
    const cwd = join(folder, subPackage);
    await promisify(execFile)('npm', ['ci', '--no-audit', '--no-fund', '--prefer-offline'], {
      cwd,
    });
  }
  const results = [];
  for (const file of files) {
    for await (const { type, data } of run({ files: [join(folder, file)] })) {
      if (type === 'test:pass') results.push({ file, test: data.name });
      if (type === 'test:fail') {
        results.push({ file, test: data.name, failure: textOf([data.details.error]) });
      }
    }
  }
  return results;
}

// Holds the types of today's build to public-types.api.md, so that a new export or a changed
// signature shows in a diff. With --update it rewrites that report.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { root, workFolder } from './checkout.js';

const { update } = parseArgs({ options: { update: { type: 'boolean' } } }).values;
const folder = join(workFolder, 'public-types');
const reportName = 'public-types.api.md';

/** One module with a namespace for each entry point, so that a type which several use stands once. */
function writeEntryPoint() {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const statements = Object.entries(exports)
    .filter(([, files]) => files.import)
    .map(([path, files]) => {
      const name = `protoclone${path.slice(1).replace(/\W/g, '_')}`;
      return `import * as ${name} from '../../../${files.import.default}';\nexport { ${name} };\n`;
    });
  const file = join(folder, 'index.d.ts');
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, statements.join(''));
  return file;
}

const entryPoint = writeEntryPoint();
const config = ExtractorConfig.prepare({
  packageJsonFullPath: join(root, 'package.json'),
  configObject: {
    projectFolder: root,
    mainEntryPointFilePath: entryPoint,
    newlineKind: 'lf',
    compiler: {
      overrideTsconfig: {
        compilerOptions: { strict: true, target: 'ES2022', module: 'NodeNext', types: [] },
        files: [entryPoint],
      },
    },
    apiReport: {
      enabled: true,
      reportFileName: reportName,
      reportFolder: import.meta.dirname,
      reportTempFolder: folder,
      // A program depends on a type that it can reach, whether or not it can import it by name.
      includeForgottenExports: true,
    },
    messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
  },
});

const { errorCount, apiReportChanged } = Extractor.invoke(config, {
  localBuild: update,
  messageCallback(message) {
    // Its advice on a changed report names its own command, and not ours.
    message.handled = message.logLevel !== 'error';
  },
});
if (errorCount > 0) process.exit(1);
if (apiReportChanged && !update) {
  const reports = [import.meta.dirname, folder].map((place) => join(place, reportName));
  spawnSync('git', ['--no-pager', 'diff', '--no-index', ...reports], { stdio: 'inherit' });
  console.log('The public types have changed. If that keeps the promise, run npm run api:update.');
  process.exit(1);
}
console.log(`${reportName} has the public types of the build.`);

import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('.', import.meta.url));
const entryPoint = (name: string): string => `${root}src/${name}/index.ts`;

export default defineConfig({
  resolve: {
    alias: [
      { find: /^protoclone$/, replacement: entryPoint('') },
      { find: /^protoclone\/(.+)$/, replacement: entryPoint('$1') },
    ],
  },
  test: {
    include: ['test/**/*.test.{js,ts}'],
    // These folders are packages of their own, or have their own runner.
    exclude: ['**/node_modules/**', 'test/{bundlers,foreign,harness-hosts,real,runtimes}/**'],
    maxWorkers: '100%',
    // Generous: it only ends a hang. Speed is measured in bench/.
    testTimeout: process.env.PROTOCLONE_RUNS ? 0 : 120_000,
    typecheck: {
      enabled: true,
      include: ['test/types/*.test-d.ts'],
      tsconfig: 'test/tsconfig.json',
    },
  },
});

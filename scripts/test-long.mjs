// The property tests at full size, on a new seed.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';

const { PROTOCLONE_RUNS = '200000', PROTOCLONE_SEED = `${randomInt(2 ** 31)}` } = process.env;

console.log(`Replay with: PROTOCLONE_SEED=${PROTOCLONE_SEED} npm run test:long`);
const { status } = spawnSync(
  process.execPath,
  ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)],
  { stdio: 'inherit', env: { ...process.env, PROTOCLONE_RUNS, PROTOCLONE_SEED } },
);
process.exit(status ?? 1);

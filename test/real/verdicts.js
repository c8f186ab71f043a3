import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { assertCopyable } from '../../dist/testing.js';
import { copiers, subjects } from './census.js';

const names = Object.keys(subjects);

/** A copy that crashes the process, as that of a native handle can, is wrong. */
function verdictsOf(copier) {
  const script = fileURLToPath(new URL('./judge-process.js', import.meta.url));
  const verdicts = [];
  while (verdicts.length < names.length) {
    const { stdout, stderr, signal } = spawnSync(
      process.execPath,
      [script, copier, verdicts.length],
      { encoding: 'utf8' },
    );
    verdicts.push(...stdout.split('\n').filter(Boolean));
    if (signal) verdicts.push('wrong');
    else if (verdicts.length < names.length) throw new Error(stderr);
  }
  return verdicts;
}

function isReported({ build }) {
  try {
    assertCopyable(build);
    return false;
  } catch {
    return true;
  }
}

/** For each subject: its name, each copier's verdict, and whether `assertCopyable` reports it. */
export function runCensus() {
  const columns = Object.keys(copiers).map((copier) => [copier, verdictsOf(copier)]);
  return names.map((name, index) => ({
    name,
    verdicts: Object.fromEntries(columns.map(([copier, verdicts]) => [copier, verdicts[index]])),
    isReported: isReported(subjects[name]),
  }));
}

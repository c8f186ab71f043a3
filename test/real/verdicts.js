import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { assertCopyable } from '../../dist/testing.js';
import { judgeFirstFix } from './advice.js';
import { allSubjects, copiers, untuned } from './census.js';

const names = Object.keys(allSubjects);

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

/** For each subject: each copier's verdict, whether `assertCopyable` reports it, and its first fix's verdict. */
export async function runCensus() {
  const columns = Object.keys(copiers).map((copier) => [copier, verdictsOf(copier)]);
  const rows = [];
  for (const [index, name] of names.entries()) {
    const verdicts = Object.fromEntries(columns.map(([copier, column]) => [copier, column[index]]));
    const isRefused = verdicts['`clone`'] === 'refused';
    rows.push({
      name,
      isUntuned: name in untuned,
      verdicts,
      isReported: isReported(allSubjects[name]),
      firstFix: isRefused ? await judgeFirstFix(name, allSubjects[name]) : undefined,
    });
  }
  return rows;
}

// Prints one copier's verdict on each subject from an index on. Some copies end the process.
import { writeSync } from 'node:fs';
import { allSubjects, copiers, judge } from './census.js';

const [name, from] = process.argv.slice(2);
for (const subject of Object.values(allSubjects).slice(Number(from))) {
  writeSync(1, `${judge(subject, copiers[name])}\n`);
}
process.exit();

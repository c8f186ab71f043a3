// Several modules register their templates, and tsyringe hands out the copies.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { container, inject, injectable } from 'tsyringe';
import { Mail, registerMail } from './mail.js';
import { db, prototypes } from './prototypes.js';
import { type Report, registerReports } from './reports.js';

registerReports();
registerMail();
prototypes.seal();

const newWeeklyReport = prototypes.provider('weekly');
container.register('report', { useFactory: () => newWeeklyReport() });

@injectable()
class Dashboard {
  constructor(@inject('report') readonly report: Report) {}
}

const [first, second] = [container.resolve(Dashboard), container.resolve(Dashboard)];
first.report.filter.region = 'north';

assert.equal(second.report.filter.region, 'all');
assert.equal(second.report.db, db);
assert.equal(prototypes.create('welcome').layout, Mail.LAYOUT);
console.log(first.report.run());

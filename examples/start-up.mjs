// Registration at start-up, with one connection that every copy shares.
import assert from 'node:assert/strict';
import { classRule, createCloner, createRegistry } from 'protoclone';
import { checkRegistry } from 'protoclone/testing';

class Connection {
  #queries = 0;

  query(sql) {
    return `query ${++this.#queries}: ${sql}`;
  }
}

class Report {
  constructor(db, table) {
    this.db = db;
    this.table = table;
    this.filter = { region: 'all', days: 1 };
    this.cachedRows = [];
  }

  run() {
    return this.db.query(`${this.table} for ${this.filter.region}, ${this.filter.days} days`);
  }
}

const db = new Connection();

// A template that cannot be copied fails now, and not in the middle of a request.
assert.throws(() => createRegistry().register('daily', new Report(db, 'sales')), {
  code: 'UNCOPYABLE',
  path: 'db',
});

const cloner = createCloner({
  shared: { db },
  rules: [classRule(Report, { fields: { cachedRows: 'omit' } })],
});
const prototypes = createRegistry({ cloner })
  .register('daily', new Report(db, 'sales'))
  .derive('weekly', 'daily', { filter: { days: 7 } })
  .seal();
checkRegistry(prototypes);

const newWeeklyReport = prototypes.provider('weekly');
const reports = [prototypes.create('daily'), newWeeklyReport({ filter: { region: 'north' } })];
for (const report of reports) {
  assert.equal(report.db, db);
  console.log(report.run());
}

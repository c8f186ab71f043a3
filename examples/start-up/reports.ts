import { db, prototypes } from './prototypes.js';

export class Report {
  db = db;
  filter = { region: 'all', days: 1 };
  run(): string {
    return this.db.query(`sales in ${this.filter.region} over ${this.filter.days} days`);
  }
}

export function registerReports(): void {
  prototypes.register('daily', new Report()).derive('weekly', 'daily', { filter: { days: 7 } });
}

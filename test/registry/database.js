/** Tables in memory. `save(table)` is a `persist` option that keeps a flat row, and returns it with an id. */
export function createDatabase() {
  const tables = {};
  const order = [];
  const rows = (table) => (tables[table] ??= []);
  const save = (table) => async (record) => {
    await Promise.resolve();
    const columns = Object.entries(record).filter(([, value]) => Object(value) !== value);
    const row = { ...Object.fromEntries(columns), id: 100 + rows(table).length };
    rows(table).push(row);
    order.push(table);
    return { ...row };
  };
  const counts = () =>
    Object.fromEntries(Object.entries(tables).map(([table, { length }]) => [table, length]));
  return { rows, save, counts, order };
}

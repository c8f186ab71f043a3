// Runs in a project of its own, which has installed protoclone and nothing else.
const assert = require('node:assert/strict');

class Invoice {
  customer = { name: 'ACME' };
  payer = this.customer;
  issued = new Date(0);

  get total() {
    return 0;
  }
}

function mainJob(main, { createSerializer, parse }) {
  const cloner = main.createCloner({ rules: [main.classRule(Invoice, { name: 'Invoice' })] });
  const { save, load } = createSerializer({ cloner });
  const registry = load(save(main.createRegistry({ cloner }).register('invoice', new Invoice())));
  const invoice = registry.createMany('invoice', 1000, { customer: { name: 'Globex' } }).pop();
  assert.ok(invoice instanceof Invoice && invoice.issued instanceof Date);
  assert.equal(invoice.payer.name, 'Globex');
  assert.deepEqual(main.clone(invoice), invoice);
  assert.throws(() => parse('{'), main.CloneError);
  // Outside strict mode, this assignment to a getter would be dropped in silence.
  assert.throws(() => registry.create('invoice', { total: 1 }), { code: 'INVALID_OVERRIDE' });
}

async function checkBothFormats() {
  const required = [require('protoclone'), require('protoclone/serialize')];
  const imported = [await import('protoclone'), await import('protoclone/serialize')];
  for (const [main, serialize] of [required, imported]) {
    mainJob(main, serialize);
    assert.throws(
      () => serialize.parse('{'),
      (error) => error.constructor === main.CloneError,
    );
  }
  // One program may load both.
  mainJob(required[0], imported[1]);
  mainJob(imported[0], required[1]);
  for (const peer of ['fast-check', 'class-transformer'])
    assert.throws(() => require.resolve(peer));
}

checkBothFormats();

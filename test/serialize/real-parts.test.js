import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { createTRPCClient, httpBatchLink } from '@trpc/client';
import { initTRPC, TRPCError } from '@trpc/server';
import { createHTTPServer } from '@trpc/server/adapters/standalone';
import { classRule, createCloner, createRegistry } from 'protoclone';
import { createSerializer } from 'protoclone/serialize';
import { assertCopy } from 'protoclone/testing';
import { expect, it, onTestFinished } from 'vitest';
import * as domain from '../../bench/domain.mjs';

const rules = domain.classes.map((type) => classRule(type, { name: type.name }));
const transformer = createSerializer({ cloner: createCloner({ rules }) });

it('serves as the transformer of a tRPC server and client', async () => {
  const { router, procedure } = initTRPC.create({ transformer });
  const any = procedure.input((value) => value);
  const routes = router({
    echo: any.mutation(({ input }) => input),
    total: any.query(({ input }) => input.total),
    nothing: procedure.query(() => {}),
    refuse: procedure.query(() => {
      throw new TRPCError({ code: 'NOT_FOUND', message: 'No such invoice' });
    }),
  });
  const server = createHTTPServer({ router: routes }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  const client = createTRPCClient({ links: [httpBatchLink({ url, transformer })] });

  const sent = { message: domain.linkedInvoiceMessage(), at: new Date(1), bytes: Buffer.from('a') };
  const [order] = sent.message.invoices[0].orders;
  assertCopy(sent, await client.echo.mutate(sent));
  expect(await Promise.all([client.total.query(order), client.nothing.query()])).toEqual([
    order.total,
    undefined,
  ]);
  await expect(client.refuse.query()).rejects.toThrow('No such invoice');
});

it('loads in a worker a registry that was saved in this thread', async () => {
  const registry = createRegistry()
    .register('message', domain.linkedInvoiceMessage())
    .derive('reminder', 'message', { sender: 'reminders' });
  const worker = new Worker(new URL('./worker.js', import.meta.url), {
    workerData: transformer.save(registry),
  });
  const [{ text, total }] = await once(worker, 'message');
  const expected = registry.create('reminder');
  assertCopy(expected, transformer.parse(text));
  expect(total).toBe(expected.invoices[0].orders[0].total);
});

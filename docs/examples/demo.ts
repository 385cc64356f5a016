// Starts an Express server on loopback, sends it good and bad requests under both policies, and exits.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express from 'express';
import { P, permit } from 'stronger-params';
import { errorHandler } from 'stronger-params/express';

const order = {
  id: P.id.required(),
  quantity: P.integer.and(P.gte(1)).default(1),
  price: P.decimal(8, 2),
  tags: [P.string],
};
const logger = { warn: (line: string) => console.log(`  log: ${line}`) };

const app = express().use(express.json());
app.all('/raise', (req, res) => res.json(permit(req.body ?? req.query, order)));
app.all('/log', (req, res) =>
  res.json(permit(req.body ?? req.query, order, { onInvalid: 'log', label: 'orders', logger })),
);
app.use(errorHandler());

const server = app.listen(0, '127.0.0.1');
await once(server, 'listening');
const { port } = server.address() as AddressInfo;

async function send(path: string, body?: string): Promise<void> {
  console.log(body === undefined ? `GET ${path}` : `POST ${path} ${body}`);
  const init =
    body === undefined ? {} : { method: 'POST', body, headers: { 'content-type': 'application/json' } };
  const response = await fetch(`http://127.0.0.1:${port}${path}`, init);
  console.log(`  ${response.status} ${await response.text()}\n`);
}

for (const policy of ['raise', 'log']) {
  await send(`/${policy}?id=7&price=12.5&tags=gift&admin=true`);
  await send(`/${policy}?id=7&quantity=0&price=1,50`);
  await send(`/${policy}`, '{"id":"7","tags":["gift",{"$ne":null}]}');
}
server.close();

// Mixed good and bad traffic in log-only mode, and then the report.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express from 'express';
import { configure, P } from 'stronger-params';
import { errorHandler, permitRequest } from 'stronger-params/express';
import { startReport } from 'stronger-params/report';

configure({ onInvalid: 'log', unknown: 'warn', logger: { warn: (line) => console.log(line) } });
const report = startReport();

const app = express();
app.get('/orders', async (req, res) => {
  res.json(await permitRequest(req, { query: { page: P.id.default(1), since: P.date } }));
});
app.get('/orders/:id', async (req, res) => {
  res.json(await permitRequest(req, { path: { id: P.id.required().enforce() } }));
});
app.use(errorHandler());

const server = app.listen(0, '127.0.0.1');
await once(server, 'listening');
const { port } = server.address() as AddressInfo;

const traffic = [
  '/orders?page=2',
  '/orders?since=05/06/2024',
  '/orders?page=last',
  '/orders?page=all&api_key=hunter2',
  '/orders/7',
  '/orders/8',
];
for (const path of traffic)
  await fetch(`http://127.0.0.1:${port}${path}`).then((response) => response.text());
server.close();

console.log(`\n${report}`);

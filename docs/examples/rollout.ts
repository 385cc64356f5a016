// An application goes from no validation to enforced shapes, and none of its handlers changes.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express, { type Express } from 'express';
import { configure, P } from 'stronger-params';
import { errorHandler, guard, survey } from 'stronger-params/express';
import { draftShapes, startReport } from 'stronger-params/report';

const legacy = express
  .Router()
  .get('/comments', (req, res) => res.json({ page: req.query.page }))
  .post('/comments', (req, res) => res.status(201).json(req.body))
  .delete('/comments/:id', (_req, res) => res.sendStatus(204));

async function reportOfTraffic(app: Express, count: number) {
  const report = startReport();
  const server = app.use(legacy, errorHandler()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/comments`;
  for (let n = 1; n <= count; n++) {
    const comment = { postId: n, text: 'Nice', ...(n % 40 === 0 && { admin: true }) };
    const headers = { 'content-type': 'application/json' };
    await fetch(`${url}?page=${n % 50 === 0 ? 'last' : n}`).then((response) => response.text());
    await fetch(url, { method: 'POST', headers, body: JSON.stringify(comment) }).then((response) =>
      response.text(),
    );
    if (n % 10 === 0) await fetch(`${url}/${n}`, { method: 'DELETE' });
  }
  await once(server.close(), 'close');
  report.stop();
  return report;
}

// Survey, and draft.
console.log(draftShapes(await reportOfTraffic(express().use(survey(), express.json()), 40)));

// The draft after its review.
const shapes = {
  'GET /comments': { query: { page: P.id } },
  'POST /comments': { body: { postId: P.id.required(), text: P.string.required() } },
};
const guarded = (mode: 'watch' | 'replace') =>
  express()
    .use(survey(), express.json())
    .get('/comments', guard(shapes['GET /comments'], { mode: 'watch' }))
    .post('/comments', guard(shapes['POST /comments'], { mode }));

// Watch, and then enforce the route that is ready.
configure({ logger: { warn() {} } });
console.log(`${await reportOfTraffic(guarded('watch'), 120)}\n`);
console.log(`${await reportOfTraffic(guarded('replace'), 120)}`);

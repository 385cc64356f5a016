// An application goes from no validation to enforced shapes, and none of its routes changes.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express, { type RequestHandler } from 'express';
import { configure, P } from 'stronger-params';
import { errorHandler, guardAll, survey } from 'stronger-params/express';
import { draftShapes, startReport } from 'stronger-params/report';

const legacy = express
  .Router()
  .use(express.json())
  .get('/comments', (req, res) => res.json({ page: req.query.page }))
  .post('/comments', (req, res) => res.status(201).json(req.body))
  .delete('/comments/:id', (req, res) => res.sendStatus(req.params.id === 'undefined' ? 404 : 204));

/** Serves the application behind our middleware, while `use` sends requests to it. */
async function serve(ours: RequestHandler[], use: (url: string) => Promise<void>) {
  const server = express().use(ours, legacy, errorHandler()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  await use(`http://127.0.0.1:${(server.address() as AddressInfo).port}/comments`);
  await once(server.close(), 'close');
}

async function send(url: string, method = 'GET', body?: object, app = 'web') {
  const headers = { 'content-type': 'application/json', 'x-app': app };
  const response = await fetch(url, { method, ...(body && { headers, body: JSON.stringify(body) }) });
  return `${response.status} ${await response.text()}`;
}

async function reportOfTraffic(ours: RequestHandler[], count: number) {
  const report = startReport();
  await serve(ours, async (url) => {
    for (let n = 1; n <= count; n++) {
      await send(`${url}?page=${n % 50 === 0 ? 'last' : n}`);
      await send(url, 'POST', { postId: n, text: 'Nice', ...(n % 40 === 0 && { admin: true }) });
      await send(`${url}/${n === 77 ? 'undefined' : n}`, 'DELETE');
    }
  });
  report.stop();
  return report;
}

// 1 and 2: survey, and draft.
console.log(draftShapes(await reportOfTraffic([survey()], 40)));

// The draft after its review.
const shapes = {
  'DELETE /comments/:id': { path: { id: P.id } },
  'GET /comments': { query: { page: P.id } },
  'POST /comments': { body: { postId: P.id.required(), text: P.string.required() } },
};

// 3: watch.
configure({ logger: { warn() {} } });
const enforced = new Set<string>();
const guards = guardAll(shapes, {
  mode: (label) => (enforced.has(label) ? 'check' : 'watch'),
  unknown: 'reject',
});
guards.verify(express().use(guards, legacy));
console.log(`${await reportOfTraffic([survey(), guards], 120)}\n`);

// 4: enforce, one route at a time. Clients of `?page=last` still have to be mended.
enforced.add('DELETE /comments/:id').add('POST /comments');
await serve([guards], async (url) => {
  console.log(await send(url, 'POST', { postId: 1, text: 'Nice' }));
  console.log(await send(url, 'POST', { postId: 1, text: 'Nice', admin: true }));
  console.log(await send(`${url}?page=last`));
});

// 5: change a rule that is enforced. Comments are to have at most 20 characters.
const text = P.string.shadow(P.string.and(P.length({ max: 20 }))).required();
const changing = guardAll(
  { 'POST /comments': { body: { postId: P.id.required(), text } } },
  { mode: 'check', caller: (req) => req.get('x-app') },
);
const report = startReport();
await serve([changing], async (url) => {
  await send(url, 'POST', { postId: 1, text: 'Nice' });
  await send(url, 'POST', { postId: 1, text: 'Nice. Sent from my phone' }, 'ios/3.1');
});
report.stop();
console.log(`\n${report}`);

// A bounded run of good, bad and aborted requests against each framework on loopback.
import { connect } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { endpoint } from '../dist/http/index.js';
import { P } from '../dist/index.js';
import { startReport } from '../dist/report/index.js';
import { LEGACY_APPS } from '../spec/support/legacy-apps.js';
import { MOUNTED } from '../spec/support/mounted.js';
import { ROUTED_APPS } from '../spec/support/routed-apps.js';
import { FRAMEWORKS, listen, plain, send } from '../spec/support/servers.js';
import { heapMegabytes, report } from './heap.js';

const ROUNDS = 400;
const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const typed = (type, body, more) => ({ body, headers: { 'content-type': type, ...more } });
const JSON_TYPE = 'application/json';

const requestsOf = (n) => [
  [200, typed(JSON_TYPE, `{"id":${n}}`)],
  [200, typed('application/x-www-form-urlencoded', `id=1&n=bad${n}&key${n}[]=%FF`)],
  [
    200,
    typed(
      'multipart/form-data; boundary=b',
      '--b\r\nContent-Disposition: form-data; name=file; filename=a\r\n\r\na\r\n--b--',
    ),
  ],
  [200, typed(JSON_TYPE, gzipSync('{}'), { 'content-encoding': 'gzip' })],
  [400, typed(JSON_TYPE, '{"id":"x"}', { accept: 'text/html' })],
  [400, typed(JSON_TYPE, '{"id":')],
  [400, typed(JSON_TYPE, 'not gzip', { 'content-encoding': 'gzip' })],
  [413, { ...typed(JSON_TYPE, ' '.repeat(20_000)), chunked: true }],
  [415, typed('text/csv', 'a')],
];

async function abort(url, path) {
  const socket = connect(new URL(url).port, '127.0.0.1').on('error', () => {});
  socket.write(
    `POST ${path} HTTP/1.1\r\nHost: a\r\nContent-Type: ${JSON_TYPE}\r\nContent-Length: 9000\r\n\r\n${' '.repeat(5000)}`,
  );
  await pause(2);
  socket.destroy();
}

/** Sends the rounds, and reports whether every answer had its status, no call hangs and the heap is level. */
async function soak(name, listener, requestsIn, path, hanging = () => 0) {
  let [wrong, sent] = [0, 0];
  const { url, close } = await listen(listener);
  const heaps = [];
  for (let round = 1; round <= ROUNDS; round++) {
    const requests = requestsIn(round);
    sent += requests.length + 1;
    await Promise.all([
      abort(url, path),
      ...requests.map(([status, request]) =>
        send(url, { path, ...request }).then((response) => response.status === status || wrong++),
      ),
    ]);
    if (round % (ROUNDS / 4) === 0) heaps.push(await pause(50).then(heapMegabytes));
  }
  await close();
  report(
    wrong === 0 && hanging() === 0 && heaps.at(-1) - heaps[0] < 5,
    `${name}: ${sent} requests, ${wrong} wrong answers, ${hanging()} calls left hanging; heap ${heaps.map((size) => size.toFixed(1)).join(', ')} MB`,
  );
}

const running = startReport();
const logger = { warn() {} };

for (const [name, create] of Object.entries(FRAMEWORKS)) {
  let pending = 0;
  const options = { onInvalid: 'log', unknown: 'warn', logger, maxBodyBytes: 10_000 };
  const answer = (permitRequest) => {
    pending++;
    return permitRequest({ body: { id: P.id.enforce(), n: P.id, file: P.file } }, options)
      .then(plain)
      .finally(() => pending--);
  };
  await soak(name, await create(answer), requestsOf, '/shops/1', () => pending);
}

/** Each round has new keys, ids and values, which a survey or a report must not pile up. */
const rolloutRequestsOf = (n) =>
  times(3, (copy) => [
    [
      200,
      {
        ...typed(JSON_TYPE, `{"id":${n},"n":"bad${n}","key${n}x${copy}":{"a":[${n}]}}`),
        path: `/users/${n}?q${n}=1`,
      },
    ],
    [200, typed('application/x-www-form-urlencoded', `id=1&key${n}y${copy}=a`)],
    [400, typed(JSON_TYPE, `{"id":"x${n}"}`)],
  ]).flat();

for (const [name, { adapter, create }] of Object.entries(LEGACY_APPS)) {
  const before = [
    adapter.guard({ query: { page: P.id }, body: { n: P.id } }, { mode: 'watch', logger }),
    adapter.guard({ path: { id: P.id }, body: { id: P.id } }),
  ];
  const app = create({ everywhere: [adapter.survey()], before }, () => ({}));
  await app.ready?.();
  await soak(
    `${name} with a survey and guards`,
    app.routing ?? app.callback?.() ?? app,
    rolloutRequestsOf,
    '/users/1',
  );
}

/** The mode changes with each round. Requests are refused by the guard, by authentication, or not at all. */
const MODES = ['watch', 'check', 'replace'];
const guardedRequestsOf = (n) => {
  const refused = MODES[n % 3] === 'watch' ? 200 : 400;
  const path = `/api/users/${n}?q${n}=1`;
  return [
    ...times(3, (copy) => [
      200,
      { ...typed(JSON_TYPE, `{"n":"${n}","key${n}x${copy}":{"a":[${n}]}}`), path },
    ]),
    [refused, { ...typed(JSON_TYPE, `{"n":"bad${n}"}`), path }],
    [refused, { path: `/api/users/x${n}` }],
    [refused, { path: `/api/users/x${n}`, method: 'HEAD' }],
    [401, { path: `/api/users/x${n}`, method: 'DELETE' }],
    [200, { path: `/api/users/me?q${n}=1` }],
    [404, { path: `/nowhere/${n}` }],
  ];
};
const byId = { path: { id: P.id } };
const shapes = {
  ...Object.fromEntries(times(1000, (n) => [`GET /unused/${n}`, byId])),
  'GET /api/users/:id': byId,
  'POST /api/users/:id': { ...byId, body: { n: P.id } },
  'DELETE /api/users/:id': byId,
};

for (const name of ['Express 4', 'Express 5', 'Fastify', 'Koa', 'Hono']) {
  const { create, authenticate } = ROUTED_APPS[name];
  let mode;
  const app = create(shapes, { mode: () => mode, after: [authenticate], logger }, () => ({}));
  await app.ready?.();
  const requestsIn = (round) => {
    mode = MODES[round % 3];
    return guardedRequestsOf(round);
  };
  await soak(`${name} with guardAll`, app.routing ?? app.callback?.() ?? app, requestsIn, '/api/users/1');
}

/** Answers that fit, that are logged and that are refused, with new keys and values in each round. */
const answersOf = (n) => [
  [
    200,
    {
      status: 200,
      body: [{ id: n, at: new Date(n), [`key${n}`]: n }],
      headers: { 'set-cookie': [`a=${n}`] },
    },
  ],
  [200, { status: 200, body: [{ id: n, at: `bad${n}`, counts: { [`key${n}`]: 'x' } }] }],
  [201, { status: 201, body: new File([new Uint8Array(5000)], 'a') }],
  [404, { status: 404 }],
  [418, { status: 418, body: { n } }],
  [500, { status: 200, body: [{ id: `bad${n}` }] }],
  [500, { status: 404, headers: { location: `\n${n}` } }],
];
const answered = endpoint({
  method: 'POST',
  url: '/shops/:shop_id',
  path: { shop_id: P.id },
  body: { round: P.id, index: P.id },
  returns: { 200: [{ id: P.id.enforce(), at: P.datetime, counts: P.record(P.id) }], 201: P.file, 404: null },
  options: { onInvalid: 'log', logger },
});
const askingFor = (round) =>
  answersOf(round).map(([status], index) => [status, typed(JSON_TYPE, JSON.stringify({ round, index }))]);

for (const name of ['Express 5', 'Fastify', 'Koa', 'Hono', 'Fetch', 'node:http']) {
  const listener = await MOUNTED[name](
    answered,
    async ({ body }) => answersOf(body.round)[body.index][1],
    () => {},
  );
  await soak(`${name} with returns`, listener, askingFor, '/shops/1');
}

const { calls, received } = running.toJSON().labels.find(({ label }) => label === 'POST /users/:id');
report(
  calls > 0 && received.samples > 0,
  `the guards were counted ${calls} times, and the survey took ${received.samples} samples`,
);

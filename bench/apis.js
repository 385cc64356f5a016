// What a whole API costs: a request among 200 endpoints, a long stream, and many endpoints on the same models.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import * as onExpress from '../dist/adapters/express/index.js';
import * as onFastify from '../dist/adapters/fastify/index.js';
import * as onHono from '../dist/adapters/hono/index.js';
import * as onNode from '../dist/adapters/node/index.js';
import { client } from '../dist/client/index.js';
import { endpoint, group, stream } from '../dist/http/index.js';
import { P } from '../dist/index.js';
import { openApi } from '../dist/openapi/index.js';
import { load } from './served/client.js';
import { duration, printTable } from './timing.js';

const ITEMS = 1_000_000;
const mounted = ({ mount }, app, ...rest) => (mount(app, ...rest), app);
const SERVERS = {
  'node:http': onNode.handler,
  Fastify: async (...api) => (await mounted(onFastify, Fastify(), ...api).ready()).routing,
  Hono: (...api) =>
    getRequestListener(mounted(onHono, new Hono(), ...api).fetch, { overrideGlobalObjects: false }),
  Express: (...api) => mounted(onExpress, express(), ...api),
};

const named = (length, make, from = 0) =>
  Object.fromEntries(Array.from({ length }, (_, n) => [`n${from + n}`, make(from + n)]));
const handlersOf = (api, handler) =>
  'url' in api
    ? handler
    : Object.fromEntries(Object.entries(api).map(([name, inner]) => [name, handlersOf(inner, handler)]));

async function serve(listenerOf, api, handler) {
  const server = createServer(await listenerOf(api, handlersOf(api, handler))).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { server: server.unref(), port: server.address().port };
}

/** The CPU time of a request for the middle endpoint of 200, over that for the same endpoint alone. The client's time is in both. */
async function amongMany(listenerOf) {
  const one = (n) =>
    endpoint({ method: 'GET', url: `/r${n}/:id`, path: { id: P.id }, returns: { 200: { ok: P.boolean } } });
  const inGroup = (n, endpoints) => group({ url: `/g${n}/:team`, path: { team: P.id } }, endpoints);
  const apis = [inGroup(10, named(1, one)), named(20, (n) => inGroup(n, named(10, one)))];
  const servers = await Promise.all(
    apis.map((api) => serve(listenerOf, api, () => ({ status: 200, body: { ok: true } }))),
  );
  const batch = { batch: 'GET /g10/1/r0/7 HTTP/1.1\r\nHost: a\r\n\r\n'.repeat(50), size: 50 };
  for (const { port } of servers) await load(port, batch, 2000);
  const ratios = [];
  for (let round = 0; round < 41; round++) {
    const times = [];
    for (const { port } of servers) {
      const start = process.cpuUsage();
      const requests = await load(port, batch, 50);
      const { user, system } = process.cpuUsage(start);
      times.push((user + system) / requests);
    }
    ratios.push(times[1] / times[0]);
  }
  return ratios.sort((a, b) => a - b)[20].toFixed(2);
}

/** The time of an item, and how much the memory of server and client together grows after the first tenth. */
async function longStream(listenerOf) {
  const api = {
    rows: endpoint({
      method: 'GET',
      url: '/',
      returns: { 200: stream({ id: P.id.required(), name: P.string }) },
    }),
  };
  async function* rows() {
    for (let id = 1; id <= ITEMS; id++) yield { id, name: 'A row of an export', secret: id };
  }
  const { port } = await serve(listenerOf, api, () => ({ status: 200, body: rows() }));
  const [start, sizes] = [performance.now(), []];
  for await (const { id } of (await client(api, { baseUrl: `http://127.0.0.1:${port}` }).rows()).body) {
    if (id % (ITEMS / 10) > 0) continue;
    globalThis.gc();
    sizes.push(process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
  }
  if (sizes.length !== 10) throw new Error('Items were lost');
  return [
    duration(((performance.now() - start) * 1e6) / ITEMS),
    `${((Math.max(...sizes) - sizes[0]) / 1e6).toFixed(1)} MB`,
  ];
}

function timeOf(work) {
  const start = performance.now();
  work();
  return duration((performance.now() - start) * 1e6);
}

const models = named(100, (n) =>
  P.map({
    id: P.id,
    name: P.text,
    next: P.lazy(() => models[`n${(n + 1) % 100}`]),
    others: [P.lazy(() => models[`n${(n * 7) % 100}`])],
  }).named(`Model${n}`),
);
const large = named(500, (n) =>
  endpoint({
    method: 'PUT',
    url: `/r${n}`,
    body: models[`n${n % 100}`],
    returns: { 200: [models[`n${n % 100}`]] },
  }),
);
printTable([
  ['500 endpoints on 100 models', 'time'],
  [
    'mount',
    timeOf(() =>
      onNode.handler(
        large,
        handlersOf(large, () => undefined),
      ),
    ),
  ],
  ['openApi', timeOf(() => openApi(large, { title: 'Large', version: '1' }))],
]);

const rows = [
  ['server', 'a request among 200 endpoints', 'an item of a stream', 'growth over a million items'],
];
for (const [name, listenerOf] of Object.entries(SERVERS))
  rows.push([name, await amongMany(listenerOf), ...(await longStream(listenerOf))]);
printTable(rows);

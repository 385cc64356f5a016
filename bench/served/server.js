// One server with one route, which tells its parent its CPU time: server.js <framework> <subject> <workload>
import { once } from 'node:events';
import { createServer } from 'node:http';
import { ANSWERS, DECLARATIONS } from './answers.js';
import { CONTRACTS } from './contracts.js';
import { DOCUMENT, JSON_SCHEMAS, SHAPES } from './shapes.js';

const [framework, subject, workload] = process.argv.slice(2);
const isQuery = workload === 'query';
const method = isQuery ? 'GET' : 'POST';
const part = isQuery ? 'query' : 'body';
const shape = SHAPES[workload];
const peer =
  ['zod', 'sury'].includes(subject) && !(workload in ANSWERS)
    ? (await import(`../subjects/${subject}.js`))[workload]()
    : (input) => input;

let latest;
function answer(params) {
  latest = params;
  return { ok: true };
}

/** The object around the shape is written in the handler, and made anew for each request. */
const permitting = ({ permitRequest }) =>
  isQuery
    ? (request) => permitRequest(request, { query: shape })
    : (request) => permitRequest(request, { body: shape });

/** With the subject `survey`, a route without validation is surveyed for a running report. */
async function surveying(adapter, use) {
  if (subject !== 'survey') return;
  (await import('../../dist/report/index.js')).startReport();
  use((await import(`../../dist/adapters/${adapter}/index.js`)).survey());
}

/** The route is watched by its own guard, or by `guardAll` with 1,000 shapes and, for `report`, a running report. */
async function watching(adapter, useAll) {
  if (!['guard', 'guardAll', 'report'].includes(subject)) return [];
  const { guard, guardAll } = await import(`../../dist/adapters/${adapter}/index.js`);
  if (subject === 'guard') return [guard({ [part]: shape }, { mode: 'watch' })];
  if (subject === 'report') (await import('../../dist/report/index.js')).startReport();
  const labels = Array.from({ length: 1000 }, (_, index) => `${method} /${index || ''}`);
  useAll(guardAll(Object.fromEntries(labels.map((label) => [label, { [part]: shape }])), { mode: 'watch' }));
  return [];
}

const LISTENERS = {
  async Fastify() {
    const app = (await import('fastify')).default();
    const ours = await import('../../dist/adapters/fastify/index.js');
    await surveying('fastify', (hook) => app.addHook('preHandler', hook));
    const preHandler = await watching('fastify', (hook) => app.addHook('onRoute', hook));
    const route = (handler, schema) =>
      app.route({ method, url: '/', schema, preHandler, config: { permit: true }, handler });
    if (subject === 'mount') {
      const { endpoint } = await import('../../dist/http/index.js');
      await app.register(ours.plugin, { routes: 'marked' });
      ours.mount(app, endpoint({ method, url: '/', [part]: shape }), async (params) => answer(params[part]));
    } else if (subject === 'permitRequest') {
      await app.register(ours.plugin, { routes: 'marked' });
      const read = permitting(ours);
      route(async (request) => answer((await read(request))[part]));
    } else if (subject === 'ajv' && isQuery) {
      // Ajv makes no date and splits no list.
      route(
        async ({ query }) =>
          answer(Object.assign(query, { when: new Date(query.when), tools: query.tools?.split(',') })),
        { querystring: JSON_SCHEMAS.query },
      );
    } else
      route(
        async (request) => answer(peer(request[part])),
        subject === 'ajv' ? { body: JSON_SCHEMAS[workload] } : undefined,
      );
    return (await app.ready()).routing;
  },
  async Express() {
    const express = (await import('express')).default;
    const app = express().set('etag', false);
    await surveying('express', (middleware) => app.use(middleware));
    if (subject === 'permitRequest') {
      const read = permitting(await import('../../dist/adapters/express/index.js'));
      return app.all('/', async (req, res) => res.json(answer((await read(req))[part])));
    }
    if (subject === 'multer') {
      const multer = (await import('multer')).default;
      return app.all('/', multer().single('file'), (req, res) =>
        res.json(answer({ ...req.body, file: req.file })),
      );
    }
    const guards = await watching('express', (middleware) => app.use(middleware));
    if (!isQuery) app.use(workload === 'form' ? express.urlencoded() : express.json());
    if (subject in CONTRACTS) app.use(await CONTRACTS[subject](DOCUMENT));
    return app.all('/', guards, (req, res) => res.json(answer(peer(req[part]))));
  },
  async Hono() {
    const app = new (await import('hono')).Hono();
    await surveying('hono', (middleware) => app.use(middleware));
    if (subject === 'permitRequest') {
      const read = permitting(await import('../../dist/adapters/hono/index.js'));
      app.on(method, '/', async (c) => c.json(answer((await read(c))[part])));
    } else {
      const { validator } = await import('hono/validator');
      const target = isQuery ? 'query' : 'json';
      app.on(
        method,
        '/',
        ...(await watching('hono', (middleware) => app.use(middleware))),
        validator(target, (input) => peer(input)),
        (c) => c.json(answer(c.req.valid(target))),
      );
    }
    return (await import('@hono/node-server')).getRequestListener(app.fetch);
  },
};

/** A route that reads nothing, and answers with rows. */
async function answering() {
  const body = ANSWERS[workload];
  const declared = await DECLARATIONS[subject](Array.isArray(body));
  const isFastify = framework === 'Fastify';
  const app = isFastify
    ? (await import('fastify')).default()
    : (await import('express')).default().set('etag', false);
  const type = 'application/json; charset=utf-8';
  if (subject === 'returns') {
    const { endpoint } = await import('../../dist/http/index.js');
    const { mount } = await import(`../../dist/adapters/${framework.toLowerCase()}/index.js`);
    mount(app, endpoint({ method: 'GET', url: '/', returns: { 200: declared } }), async () => ({
      status: 200,
      body,
    }));
  } else if (subject === 'schema')
    app.get('/', { schema: { response: { 200: declared } } }, async () => body);
  else if (subject === 'sury' && isFastify)
    app.get('/', async (request, reply) => (reply.type(type), declared(body)));
  else if (subject === 'sury')
    app.get('/', async (req, res) => res.setHeader('content-type', type).send(declared(body)));
  else app.get('/', isFastify ? async () => declared(body) : async (req, res) => res.json(declared(body)));
  return isFastify ? (await app.ready()).routing : app;
}

const server = createServer(await (workload in ANSWERS ? answering() : LISTENERS[framework]())).listen(
  0,
  '127.0.0.1',
);
await once(server, 'listening');
process.on('disconnect', () => process.exit());
process.on('message', () => {
  const { user, system } = process.cpuUsage();
  const params = { ...latest, ...(latest?.file && { file: latest.file.size }) };
  process.send({ microseconds: user + system, peakKilobytes: process.resourceUsage().maxRSS, params });
});
process.send(server.address().port);

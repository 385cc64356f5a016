import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import Fastify from 'fastify';
import OldestFastify from 'fastify-oldest';
import { configure, P } from 'stronger-params';
import { errorHandler, permitRequest, plugin } from 'stronger-params/fastify';
import { json, serve } from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { send } from '../../support/servers.js';

const typed = (type, body, more) => ({ path: '/', body, headers: { 'content-type': type, ...more } });
const form = (body) => typed('application/x-www-form-urlencoded', body);
const zipped = (text) => typed('application/json', gzipSync(text), { 'content-encoding': 'gzip' });
const LONG = `"${'a'.repeat(200)}"`;
const UNREADABLE = [
  json('{'),
  zipped('{'),
  typed('text/csv', 'a'),
  typed('text/plain', LONG),
  { path: '/', body: 'a' },
  typed('application/x-www-form-urlencoded', 'a=1', { 'content-encoding': 'compress' }),
];
const READABLE = [
  json('{"__proto__":{}}'),
  json(LONG),
  { ...json(LONG), chunked: true },
  form('a=1'),
  zipped('{}'),
];

for (const create of [Fastify, OldestFastify]) {
  describe(`the plugin without the option routes, in Fastify ${create().version}`, () => {
    let warnings;
    beforeEach(() => {
      warnings = [];
      configure({ logger: { warn: (line) => warnings.push(line) } });
    });
    afterEach(() => configure({ logger: console }));
    const start = () => create({ bodyLimit: 100 }).register(plugin);
    const answers = async (app, requests, pick = ({ status }) => status) => {
      const url = await serve(app);
      return Promise.all(requests.map((request) => send(url, request).then(pick)));
    };

    const OTHER_ROUTES = {
      'ignores the body': (app) => app.post('/', async () => 'ok'),
      'reads the body': (app) => app.post('/', async (request) => String(request.body.a)),
      'refuses no body': (app) =>
        app.post(
          '/',
          (request, reply) => void setImmediate(() => reply.code(request.body ? 200 : 400).send()),
        ),
      redirects: (app) => app.post('/', (_request, reply) => reply.redirect('/next')),
      'has a schema': (app) => app.post('/', { schema: { body: { type: 'object' } } }, async () => 'ok'),
      'has a hook that checks a header': (app) =>
        app.post(
          '/',
          { preHandler: (request) => permitRequest(request, { headers: { a: P.id } }) },
          async () => 'ok',
        ),
      'does not exist': (app) => app,
    };
    for (const [what, route] of Object.entries(OTHER_ROUTES)) {
      it(`leaves its status to a route that ${what}`, async () => {
        const requests = [json('{"a":1}'), typed('text/plain', 'a'), ...UNREADABLE, ...READABLE];
        same(
          await answers(route(start()), requests),
          await answers(route(create({ bodyLimit: 100 })), requests),
        );
      });
    }
    it('runs no handler for a body that nobody can read, and answers it in our format', async () => {
      let runs = 0;
      const app = start()
        .setErrorHandler(errorHandler())
        .post('/', async () => ++runs);
      const got = await answers(
        app,
        UNREADABLE,
        ({ status, json: { errors } }) => `${status} ${errors[0].code}`,
      );
      same(
        [got, runs, warnings],
        [[400, 400, 415, 415, 415, 415].map((status) => `${status} malformed`), 0, []],
      );
    });
    it("lets the handler's answer to an empty body stand", async () => {
      const app = start().delete('/', (_request, reply) => reply.code(204).send());
      const empty = [json(''), form(''), typed('text/csv', ''), { ...form(''), chunked: true }];
      const got = await answers(
        app,
        empty.map((request) => ({ ...request, method: 'DELETE' })),
      );
      same([got, warnings], [[204, 204, 204, 204], []]);
    });
    it('stops a plain handler at its read of a body that is held back', async () => {
      const saved = [];
      await answers(
        start().post('/', async (request) => saved.push(request.body)),
        READABLE,
      );
      same(saved, []);
    });
    it('warns once for a route whose handler has run for a refused body', async () => {
      await answers(
        start().post('/', async () => 'ok'),
        READABLE,
      );
      same(warnings.length, 1);
      expect(warnings[0]).to.match(/POST \/ has run.*routes: 'marked'/);
    });
    it('closes the connection after a 413 in place of an answer', async () =>
      same(
        await answers(
          start().post('/', async () => 'ok'),
          [json(LONG)],
          ({ headers }) => headers.connection,
        ),
        ['close'],
      ));
    it("fails loudly if Fastify's record of a route is not as expected", async () => {
      const app = start().addHook('onRequest', async (request) => {
        const key = Object.getOwnPropertySymbols(request).find(
          ({ description }) => description === 'fastify.context',
        );
        delete request[key].preValidation;
      });
      const [text] = await answers(
        app.post('/', async () => 'ok'),
        [form('a=1')],
        (answer) => answer.text,
      );
      expect(text).to.match(/needs register\(plugin, \{ routes: 'marked' \}\)/);
    });
  });
}

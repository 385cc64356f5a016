import { once } from 'node:events';
import { connect, createServer } from 'node:http2';
import { getRequestListener } from '@hono/node-server';
import Router from '@koa/router';
import { expect } from 'chai';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import serverless from 'serverless-http';
import { configure, P } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onHono from 'stronger-params/hono';
import { endpoint } from 'stronger-params/http';
import * as onKoa from 'stronger-params/koa';
import * as onNode from 'stronger-params/node';
import { json, serve } from '../support/apps.js';
import { same } from '../support/cases.js';
import { LEGACY_APPS } from '../support/legacy-apps.js';
import { reported } from '../support/reports.js';
import { send } from '../support/servers.js';

const shape = { body: { n: P.id } };
const TOLERANT = { onInvalid: () => 'ignore', warningHeader: 'X-Warning' };
const event = (body, queryStringParameters) => ({
  httpMethod: 'POST',
  path: '/users/7',
  headers: { 'content-type': 'application/json' },
  queryStringParameters,
  body,
  requestContext: { identity: {} },
});

describe('hosts', () => {
  let lines, restore;
  beforeEach(() => {
    lines = [];
    restore = configure({ logger: { warn: (line) => lines.push(line) } });
  });
  afterEach(() => restore());

  for (const name of ['Express 4', 'Express 5', 'Fastify', 'Koa']) {
    const { adapter, create } = LEGACY_APPS[name];
    for (const parsesFirst of [true, false]) {
      describe(`${name} under serverless-http, ${parsesFirst ? 'after' : 'before'} its body parser`, () => {
        const hosted = (parts) => serverless(create({ ...parts, parsesFirst }, ({ body }) => ({ body })));
        const watching = {
          guard: () => ({ before: [adapter.guard(shape, { mode: 'watch' })] }),
          guardAll: () => ({
            everywhere: [adapter.guardAll({ 'POST /users/:id': shape }, { mode: 'watch' })],
          }),
        };
        for (const [what, parts] of Object.entries(watching)) {
          // There it is a hook for routes, and Fastify is run through its own `inject`.
          if (name === 'Fastify' && what === 'guardAll') continue;
          it(`counts with a watching ${what}`, async () => {
            const handle = hosted(parts());
            const { labels } = await reported(async () => {
              for (const body of ['{"n":"x"}', '{"n":1}'])
                same((await handle(event(body), {})).body, `{"body":${body}}`);
            });
            same(
              labels.map(({ label, calls, violations }) => [label, calls, violations]),
              [['POST /users/:id', 2, 1]],
            );
          });
        }
        it('replaces and refuses with a guard', async () => {
          const handle = hosted({ before: [adapter.guard(shape)] });
          same((await handle(event('{"n":"1","admin":true}'), {})).body, '{"body":{"n":1}}');
          const { statusCode, headers, body } = await handle(event('{"n":"x"}'), {});
          same([statusCode, headers.vary, JSON.parse(body).errors[0].path], [400, 'Accept', 'n']);
        });
      });
    }
  }

  it("serves /node's handler under serverless-http", async () => {
    const listener = onNode.handler(
      endpoint({ method: 'POST', url: '/users/7', ...shape }),
      (_params, _req, res) => res.end(),
    );
    const events = [event('{"n":1}'), event('{"n":"x"}'), { ...event('{}'), path: '/' }];
    const answers = await Promise.all(events.map((one) => serverless(listener)(one, {})));
    same(
      answers.map(({ statusCode }) => statusCode),
      [200, 400, 404],
    );
  });

  describe('warningHeader of /node', () => {
    const listener = async (req, res) => {
      await onNode.permitRequest(req, { query: { a: P.id } }, TOLERANT);
      await onNode.permitRequest(req, { query: { b: P.id } }, TOLERANT);
      res.writeHead(201, { 'x-own': '1' });
      res.end();
    };
    it('is sent under HTTP/2', async () => {
      const server = createServer(listener).listen(0, '127.0.0.1');
      await once(server, 'listening');
      const session = connect(`http://127.0.0.1:${server.address().port}`);
      const [headers] = await once(session.request({ ':path': '/?a=x&b=x' }), 'response');
      session.destroy();
      server.close();
      same(
        [headers[':status'], headers['x-own'], headers['x-warning'], lines],
        [201, '1', 'query:a must be an integer; query:b must be an integer', []],
      );
    });
    it('says so where it cannot be sent', async () => {
      same((await serverless(listener)(event('', { a: 'x' }), {})).statusCode, 201);
      expect(lines.join()).to.match(/warningHeader was not sent/);
    });
  });

  describe("Express's guard on a request of Fastify", () => {
    const answer = async (options, argumentsOf) => {
      const guard = onExpress.guard(shape, options);
      const app = Fastify().addHook('onRequest', (request, reply, done) =>
        guard(...argumentsOf(request, reply), done),
      );
      return send(await serve(app.post('/', async ({ body }) => body)), json('{"n":1,"admin":true}'));
    };
    for (const [what, argumentsOf] of Object.entries({
      middleware: (request, reply) => [request.raw, reply.raw],
      'a hook': (request, reply) => [request, reply],
    })) {
      it(`fails as ${what}`, async () => {
        for (const mode of ['replace', 'check']) {
          const { status, text } = await answer({ mode }, argumentsOf);
          expect(`${status} ${text}`).to.match(/^500 .*not Express's/);
        }
      });
      it(`only says so when it watches as ${what}`, async () => {
        same((await answer({ mode: 'watch' }, argumentsOf)).status, 200);
        expect(lines.join()).to.match(/not Express's/);
      });
    }
  });

  describe('an inside that is not as we know it', () => {
    it("fails for a stream's state", async () => {
      const url = await serve((req, res) => {
        Object.defineProperty(req._readableState, 'ended', { value: undefined, writable: true });
        return onNode.permitRequest(req, shape).catch((error) => res.end(String(error)));
      });
      expect((await send(url, { ...json('{}'), chunked: true })).text).to.match(/^TypeError.*_readableState/);
    });
    it("is logged for Express's query getter, whose edits count under any name", async () => {
      const queryOf = async (ownerIn, get) => {
        const app = express().get('/', async (req, res) =>
          res.json(await onExpress.permitRequest(req, { query: { n: P.id } })),
        );
        Object.defineProperty(ownerIn(app), 'query', { get });
        return [(await send(await serve(app), { path: '/?n=1' })).json.query, lines.splice(0).length];
      };
      const query = () => ({ n: '2' });
      same(await queryOf((app) => app.request, query), [{ n: 2 }, 0]);
      const likeExpress = (app) => Object.assign(app.request, { accepts: app.request.accepts });
      same(await queryOf(likeExpress, () => ({ n: '3' })), [{ n: 3 }, 1]);
    });
    it("is logged for @hono/node-server's request", async () => {
      const app = new Hono().post('/', async (c) => c.json(await onHono.permitRequest(c, shape)));
      const hidden = (request, env) => app.fetch(Object.create(request), env);
      for (const [fetch, warnings] of [
        [app.fetch, 0],
        [hidden, 1],
      ]) {
        const url = await serve(getRequestListener(fetch, { overrideGlobalObjects: false }));
        same([(await send(url, json('{"n":"1"}'))).json, lines.length], [{ body: { n: 1 } }, warnings]);
      }
    });
    const redefining = (owner, key) =>
      Object.defineProperty(owner, key, { value: undefined, writable: true });
    for (const [name, create] of Object.entries({
      Express: (isHidden) =>
        express()
          .use(onExpress.survey(), (req, _res, next) => next(void (isHidden && redefining(req, 'route'))))
          .get('/', (_req, res) => res.end()),
      Koa: (isHidden) =>
        new Koa()
          .use(onKoa.survey())
          .use((ctx, next) => next(isHidden && redefining(ctx, '_matchedRoute')))
          .use(new Router().get('/', (ctx) => (ctx.body = 'a')).routes()),
    })) {
      it(`is logged for the start of a route in ${name}`, async () => {
        for (const isHidden of [false, true]) {
          const url = await serve(create(isHidden));
          await reported(() => send(url, { path: '/' }));
          expect(lines.join()).to.match(isHidden ? /survey has not seen/ : /^$/);
        }
      });
    }
  });
});

import { getRequestListener } from '@hono/node-server';
import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import express5 from 'express';
import express4 from 'express4';
import oldestExpress4 from 'express4-oldest';
import oldestExpress5 from 'express5-oldest';
import Fastify from 'fastify';
import OldestFastify from 'fastify-oldest';
import { Hono } from 'hono';
import { Hono as OldestHono } from 'hono-oldest';
import { Hono as Hono5 } from 'hono5';
import Koa from 'koa';
import OldestKoa2 from 'koa2-oldest';
import OldestKoa3 from 'koa3-oldest';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onHono from 'stronger-params/hono';
import * as onKoa from 'stronger-params/koa';

const ROUTES = [
  ['get', '/'],
  ['get', '/me'],
  ['get', '/:id'],
  ['post', '/:id'],
  ['delete', '/:id'],
];
const isKnown = (headers) => headers.authorization !== undefined;
/** A browser is sent to sign in. */
const refusalOf = (headers) => (headers.accept === 'text/html' ? 302 : 401);

const expressWith = (express) => {
  const authenticate = (req, res, next) =>
    isKnown(req.headers) ? next() : res.sendStatus(refusalOf(req.headers));
  const create = (shapes, options, handle) => {
    const users = express.Router();
    for (const [method, path] of ROUTES)
      users[method](path, method === 'delete' ? [authenticate] : [], express.json(), (req, res) =>
        res.json(handle(path, { path: req.params, query: req.query, body: req.body })),
      );
    return express()
      .set('env', 'test')
      .use(onExpress.survey(), onExpress.guardAll(shapes, options))
      .use('/api', express.Router().use('/users', users))
      .use(onExpress.errorHandler());
  };
  return { authenticate, create };
};

const fastifyWith = (Fastify) => {
  const authenticate = async (request, reply) =>
    isKnown(request.headers) ? undefined : reply.code(refusalOf(request.headers)).send();
  const create = (shapes, options, handle) => {
    const routes = async (users) => {
      for (const [method, path] of ROUTES)
        users[method](path, method === 'delete' ? { preHandler: authenticate } : {}, async (request) =>
          handle(path, { path: request.params, query: request.query, body: request.body }),
        );
    };
    return Fastify()
      .setErrorHandler(onFastify.errorHandler())
      .addHook('preHandler', onFastify.survey())
      .addHook('onRoute', onFastify.guardAll(shapes, options))
      .register(routes, { prefix: '/api/users' });
  };
  return { authenticate, create };
};

const koaWith = (Koa) => {
  const authenticate = (ctx, next) => (isKnown(ctx.headers) ? next() : (ctx.status = refusalOf(ctx.headers)));
  const create = (shapes, options, handle) => {
    const users = new Router({ prefix: '/users' });
    for (const [method, path] of ROUTES)
      users[method](path, ...(method === 'delete' ? [authenticate] : []), bodyParser(), (ctx) => {
        ctx.body = handle(path, { path: ctx.params, query: ctx.query, body: ctx.request.body });
      });
    return Object.assign(new Koa(), { silent: true })
      .use(onKoa.errorHandler())
      .use(onKoa.survey())
      .use(onKoa.guardAll(shapes, options))
      .use(new Router().use('/api', users.routes()).routes());
  };
  return { authenticate, create };
};

const honoWith = (Hono) => {
  const authenticate = async (c, next) =>
    isKnown(c.req.header()) ? next() : c.body(null, refusalOf(c.req.header()));
  const create = (shapes, options, handle) => {
    const users = new Hono();
    for (const [method, path] of ROUTES)
      users[method](path, ...(method === 'delete' ? [authenticate] : []), async (c) => {
        const sent = method === 'post' ? await c.req.json().catch(() => undefined) : undefined;
        const parts = {
          path: c.req.valid('param') ?? c.req.param(),
          query: c.req.valid('query') ?? c.req.query(),
          body: c.req.valid('json') ?? sent,
        };
        return c.json(handle(path, parts));
      });
    const app = new Hono()
      .onError(onHono.errorHandler())
      .use(onHono.survey(), onHono.guardAll(shapes, options))
      .route('/api/users', users);
    return getRequestListener(app.fetch, { overrideGlobalObjects: false });
  };
  return { authenticate, create };
};

/**
 * Applications under `survey` and `guardAll`, with `ROUTES` in a nested router at `/api/users`. DELETE has
 * `authenticate` among its handlers. `handle` gets a route's own pattern and what its handler sees.
 */
export const ROUTED_APPS = {
  'Express 4': expressWith(express4),
  'Express 4.17.0': expressWith(oldestExpress4),
  'Express 5': expressWith(express5),
  'Express 5.0.0': expressWith(oldestExpress5),
  Fastify: fastifyWith(Fastify),
  'Fastify 5.0.0': fastifyWith(OldestFastify),
  Koa: koaWith(Koa),
  'Koa 2.13.0': koaWith(OldestKoa2),
  'Koa 3.0.0': koaWith(OldestKoa3),
  Hono: honoWith(Hono),
  'Hono 4.0.0': honoWith(OldestHono),
  'Hono 5': honoWith(Hono5),
};

import { getRequestListener } from '@hono/node-server';
import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import express5 from 'express';
import express4 from 'express4';
import oldestExpress4 from 'express4-oldest';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { Hono as OldestHono } from 'hono-oldest';
import { Hono as Hono5 } from 'hono5';
import Koa from 'koa';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onHono from 'stronger-params/hono';
import * as onKoa from 'stronger-params/koa';

const expressWith = (express) => ({
  adapter: onExpress,
  create({ everywhere = [], before = [], parsesFirst = true }, handle) {
    const parsers = [express.json({ limit: '5mb' }), express.urlencoded({ extended: false })];
    const router = express
      .Router()
      .all('/:id', parsesFirst ? [parsers, before] : [before, parsers], async (req, res, next) => {
        const { status = 200, ...answer } = await handle(
          { path: req.params, query: req.query, body: req.body },
          req,
        );
        res.locals.send = () => res.status(status).json(answer);
        next();
      });
    return express()
      .set('env', 'test')
      .use([...everywhere, (_req, _res, next) => next()])
      .use('/users', router)
      .use((_req, res) => (res.locals.send ? res.locals.send() : res.sendStatus(200)))
      .use(onExpress.errorHandler());
  },
});

const honoWith = (App) => ({
  adapter: onHono,
  create({ everywhere = [], before = [] }, handle) {
    const app = new App().onError(onHono.errorHandler());
    for (const middleware of everywhere) app.use(middleware);
    const users = new App().on(['GET', 'POST'], '/:id', ...before, async (c, next) => {
      const type = c.req.header('content-type') ?? '';
      const sent = /json/.test(type)
        ? await c.req.json()
        : /form/.test(type)
          ? await c.req.parseBody()
          : undefined;
      const parts = {
        path: c.req.valid('param') ?? c.req.param(),
        query: c.req.valid('query') ?? c.req.query(),
        body: c.req.valid('json') ?? sent,
      };
      c.set('answer', await handle(parts, c));
      await next();
    });
    app.route('/users', users).use(async (c, next) => {
      await next();
      const { status = 200, ...answer } = c.get('answer') ?? {};
      c.res = c.json(answer, status);
    });
    return getRequestListener(app.fetch, { overrideGlobalObjects: false });
  },
});

/**
 * Applications that know nothing of us, with the route `/users/:id` in a nested router. `handle` gets
 * what a handler sees and the framework's request, and later middleware sends what it gives.
 */
export const LEGACY_APPS = {
  'Express 4': expressWith(express4),
  'Express 4.17.0': expressWith(oldestExpress4),
  'Express 5': expressWith(express5),
  Fastify: {
    adapter: onFastify,
    create({ everywhere = [], before = [] }, handle) {
      const app = Fastify({ bodyLimit: 5e6 }).setErrorHandler(onFastify.errorHandler());
      app.addContentTypeParser(
        'application/x-www-form-urlencoded',
        { parseAs: 'string' },
        async (_request, text) => Object.fromEntries(new URLSearchParams(text)),
      );
      for (const hook of everywhere) app.addHook('preHandler', hook);
      const route = async (request, reply) => {
        const { status = 200, ...answer } = await handle(
          { path: request.params, query: request.query, body: request.body },
          request,
        );
        return reply.code(status).send(answer);
      };
      return app
        .setNotFoundHandler(async (_request, reply) => reply.code(200).send({}))
        .register(async (users) => void users.all('/:id', { preHandler: before }, route), {
          prefix: '/users',
        });
    },
  },
  Koa: {
    adapter: onKoa,
    create({ everywhere = [], before = [], parsesFirst = true }, handle) {
      const app = Object.assign(new Koa(), { silent: true }).use(onKoa.errorHandler());
      for (const middleware of everywhere) app.use(middleware);
      const parser = bodyParser({ jsonLimit: '5mb' });
      const users = new Router().all(
        '/:id',
        ...(parsesFirst ? [parser, ...before] : [...before, parser]),
        async (ctx, next) => {
          ctx.state.answer = await handle(
            { path: ctx.params, query: ctx.query, body: ctx.request.body },
            ctx,
          );
          await next();
        },
      );
      const router = new Router().use('/users', users.routes()).use((_ctx, next) => next());
      return app.use(router.routes()).use((ctx) => {
        const { status = 200, ...answer } = ctx.state.answer ?? {};
        Object.assign(ctx, { body: answer, status });
      });
    },
  },
  Hono: honoWith(Hono),
  'Hono 4.0.0': honoWith(OldestHono),
  'Hono 5': honoWith(Hono5),
};

import fastifyCompress from '@fastify/compress';
import { getRequestListener } from '@hono/node-server';
import Router from '@koa/router';
import compression from 'compression';
import express5 from 'express';
import express4 from 'express4';
import oldestExpress4 from 'express4-oldest';
import oldestExpress5 from 'express5-oldest';
import Fastify from 'fastify';
import OldestFastify from 'fastify-oldest';
import { Hono } from 'hono';
import { Hono as OldestHono } from 'hono-oldest';
import { Hono as Hono5 } from 'hono5';
import { compress as oldestHonoCompress } from 'hono-oldest/compress';
import { compress as honoCompress } from 'hono/compress';
import { compress as hono5Compress } from 'hono5/compress';
import Koa from 'koa';
import koaCompress from 'koa-compress';
import OldestKoa2 from 'koa2-oldest';
import OldestKoa3 from 'koa3-oldest';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onFetch from 'stronger-params/fetch';
import * as onHono from 'stronger-params/hono';
import * as onKoa from 'stronger-params/koa';
import * as onLambda from 'stronger-params/lambda';
import * as onNode from 'stronger-params/node';
import { EVENTS, gateway } from './servers.js';

const EARLIER = { 'x-earlier': 'yes', 'set-cookie': 'earlier=1', vary: 'Origin' };
const hosted = (handle) => getRequestListener(handle, { overrideGlobalObjects: false });

const expressWith = (express) => (endpoint, handle, onError, options) => {
  const app = express().use(compression(), (req, res, next) => (res.set(EARLIER), next()));
  onExpress.mount(app, endpoint, handle, options);
  // eslint-disable-next-line no-unused-vars -- Express knows error middleware by its four parameters
  return app.use(onExpress.errorHandler(), (error, req, res, next) => (onError(error), res.sendStatus(500)));
};

const fastifyWith = (Fastify) => async (endpoint, handle, onError, options) => {
  const app = Fastify().setErrorHandler(onFastify.errorHandler());
  await app.register(fastifyCompress).register(onFastify.plugin, { routes: 'marked' });
  app.addHook('onRequest', async (request, reply) => void reply.headers(EARLIER));
  app.addHook('onError', async (request, reply, error) => void onError(error));
  onFastify.mount(app, endpoint, handle, options);
  return (await app.ready()).routing;
};

const koaWith = (Koa, router) => (endpoint, handle, onError, options) => {
  const app = new Koa().on('error', onError).use(onKoa.errorHandler()).use(koaCompress());
  app.use((ctx, next) => (ctx.set(EARLIER), next()));
  const routes = router && new Router();
  onKoa.mount(routes ?? app, endpoint, handle, options);
  return (routes ? app.use(routes.routes()) : app).callback();
};

const honoWith = (Hono, compress) => (endpoint, handle, onError, options) => {
  const app = new Hono().onError((error, c) => (onError(error), c.text('', error.status ?? 500)));
  app.use(
    compress(),
    (c, next) => (Object.entries(EARLIER).forEach((header) => c.header(...header)), next()),
  );
  onHono.mount(app, endpoint, handle, options);
  return hosted(app.fetch);
};

/** These serve behind compression, and middleware that has set the headers `EARLIER`. */
export const WITH_MIDDLEWARE = {
  'Express 4': expressWith(express4),
  'Express 5': expressWith(express5),
  'Express 4.17.0': expressWith(oldestExpress4),
  'Express 5.0.0': expressWith(oldestExpress5),
  Fastify: fastifyWith(Fastify),
  'Fastify 5.0.0': fastifyWith(OldestFastify),
  Koa: koaWith(Koa, true),
  'Koa 2.13.0': koaWith(OldestKoa2),
  'Koa 3.0.0': koaWith(OldestKoa3),
  Hono: honoWith(Hono, honoCompress),
  'Hono 4.0.0': honoWith(OldestHono, oldestHonoCompress),
  'Hono 5': honoWith(Hono5, hono5Compress),
  'node:http': (endpoint, handle, onError, options) => {
    const [serve, compress] = [onNode.handler(endpoint, handle, options), compression()];
    return (req, res) => {
      for (const header of Object.entries(EARLIER)) res.setHeader(...header);
      compress(req, res, () => serve(req, res).catch((error) => (onError(error), res.writeHead(500).end())));
    };
  },
};

const lambdaOn = (service) => (endpoint, handle, onError, options) => {
  const serve = onLambda.handler(endpoint, handle, options);
  return gateway(service, (event) => serve(event).catch((error) => (onError(error), { statusCode: 500 })));
};

/** For each adapter, a request listener of an endpoint or a tree of them. `onError` hears what reaches the host's error handling. */
export const MOUNTED = {
  ...WITH_MIDDLEWARE,
  Fetch: (endpoint, handle, onError, options) => {
    const serve = onFetch.handler(endpoint, handle, options);
    return hosted((request) =>
      serve(request).catch((error) => (onError(error), new Response('', { status: 500 }))),
    );
  },
  ...Object.fromEntries(Object.keys(EVENTS).map((service) => [`Lambda with ${service}`, lambdaOn(service)])),
};

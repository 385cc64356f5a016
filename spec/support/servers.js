import { once } from 'node:events';
import { isUtf8 } from 'node:buffer';
import { createServer, request as httpRequest } from 'node:http';
import formbody from '@fastify/formbody';
import multipart from '@fastify/multipart';
import { getRequestListener } from '@hono/node-server';
import { bodyParser } from '@koa/bodyparser';
import koaMulter from '@koa/multer';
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
import multer from 'multer';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onFetch from 'stronger-params/fetch';
import * as onHono from 'stronger-params/hono';
import * as onKoa from 'stronger-params/koa';
import * as onLambda from 'stronger-params/lambda';
import * as onNode from 'stronger-params/node';

export async function listen(listener) {
  if (typeof listener === 'object') {
    const server = globalThis.Bun.serve({ ...listener, port: 0, hostname: '127.0.0.1', idleTimeout: 60 });
    return { url: server.url.origin, close: () => server.stop(true) };
  }
  const server = createServer({ maxHeaderSize: 200_000 }, listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const close = () => {
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  return { url: `http://127.0.0.1:${server.address().port}`, close, server };
}

/** Unlike `fetch`, it sends the path and headers exactly as they are given. */
export function send(url, { method, path = '/shops/1', headers = {}, body, chunked } = {}) {
  const length =
    body === undefined
      ? {}
      : chunked
        ? { 'transfer-encoding': 'chunked' }
        : { 'content-length': Buffer.byteLength(body) };
  const options = {
    method: method ?? (body === undefined ? 'GET' : 'POST'),
    path,
    headers: { connection: 'keep-alive', ...length, ...headers },
    agent: false,
  };
  return new Promise((resolve, reject) => {
    const request = httpRequest(url, options, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      const json = text && /json/.test(response.headers['content-type']) ? JSON.parse(text) : undefined;
      resolve({ status: response.statusCode, headers: response.headers, text, json });
      request.destroy();
    });
    request.on('error', reject).end(body);
  });
}

/** The status of a request to each path, one after the other. */
export async function statusesOf(url, paths, method) {
  const statuses = [];
  for (const path of paths) statuses.push((await send(url, { path, method })).status);
  return statuses;
}

/** Values as JSON, with each `File` spelled out. */
export async function plain(value) {
  if (value instanceof File) return `File ${value.name} ${value.type} ${await value.text()}`;
  if (Array.isArray(value)) return Promise.all(value.map(plain));
  if (value?.constructor !== Object) return typeof value === 'bigint' ? `${value}n` : value;
  return Object.fromEntries(
    await Promise.all(Object.entries(value).map(async ([key, inner]) => [key, await plain(inner)])),
  );
}

const ROUTE = '/shops/:shop_id';
const routerless = (url) => ({
  pathParams: { shop_id: decodeURIComponent(/\/shops\/([^/?]+)/.exec(url)[1]) },
});
const fetchListener = (handle) => getRequestListener(handle, { overrideGlobalObjects: false });

const expressWith = (express) => (answer, parsing) => {
  const app = express().set('env', 'test');
  if (parsing) app.use(express.json(), express.urlencoded({ extended: true }), multer().any());
  app.all(ROUTE, (req, res, next) =>
    answer((...rest) => onExpress.permitRequest(req, ...rest)).then((value) => res.json(value), next),
  );
  return app.use(onExpress.errorHandler());
};

const fastifyWith = (Fastify) => async (answer, parsing) => {
  const app = Fastify().setErrorHandler(onFastify.errorHandler());
  if (parsing) await app.register(formbody).register(multipart, { attachFieldsToBody: true });
  else await app.register(onFastify.plugin, { routes: 'marked' });
  await app
    .all(ROUTE, { config: { permit: true } }, (request) =>
      answer((...rest) => onFastify.permitRequest(request, ...rest)),
    )
    .ready();
  return app.routing;
};

const koaWith = (Koa) => (answer, parsing) => {
  const app = Object.assign(new Koa(), { silent: true }).use(onKoa.errorHandler());
  if (parsing) app.use(bodyParser()).use(koaMulter().any());
  const router = new Router().all(
    ROUTE,
    async (ctx) => (ctx.body = await answer((...rest) => onKoa.permitRequest(ctx, ...rest))),
  );
  return app.use(router.routes()).callback();
};

const honoWith =
  (Hono, host = fetchListener) =>
  (answer, parsing) => {
    const app = new Hono().onError(onHono.errorHandler());
    if (parsing)
      app.use((c, next) =>
        (/json/.test(c.req.header('content-type')) ? c.req.json() : c.req.parseBody()).then(next),
      );
    app.all(ROUTE, async (c) => c.json(await answer((...rest) => onHono.permitRequest(c, ...rest))));
    return host(app.fetch);
  };

const fetchWith = (host) => (answer) =>
  host((request) =>
    answer((shape, options) =>
      onFetch.permitRequest(request, shape, { ...options, ...routerless(request.url) }),
    ).then(Response.json, (error) => onFetch.errorResponse(error, request)),
  );

/** Under Bun, its own server too. These give `{ fetch }` in place of a listener. */
export const BUN_SERVERS = globalThis.Bun && {
  'Hono in Bun.serve': honoWith(Hono, (fetch) => ({ fetch })),
  'Fetch in Bun.serve': fetchWith((fetch) => ({ fetch })),
};

/**
 * For each framework, a request listener of one route whose JSON is what `answer` gives. `answer` gets
 * `permitRequest` without its first argument. With `parsing`, the usual body parsers run first.
 */
export const FRAMEWORKS = {
  'Express 4': expressWith(express4),
  'Express 5': expressWith(express5),
  Fastify: fastifyWith(Fastify),
  Koa: koaWith(Koa),
  Hono: honoWith(Hono),
  Fetch: fetchWith(fetchListener),
  'node:http': (answer) => (req, res) =>
    answer((shape, options) => onNode.permitRequest(req, shape, { ...options, ...routerless(req.url) })).then(
      (value) => res.setHeader('content-type', 'application/json').end(JSON.stringify(value)),
      (error) => onNode.sendError(error, req, res),
    ),
};

/** The lowest version of each peer range. */
export const OLDEST = {
  'Express 4.17.0': expressWith(oldestExpress4),
  'Express 5.0.0': expressWith(oldestExpress5),
  'Fastify 5.0.0': fastifyWith(OldestFastify),
  'Koa 2.13.0': koaWith(OldestKoa2),
  'Koa 3.0.0': koaWith(OldestKoa3),
  'Hono 4.0.0': honoWith(OldestHono),
  'Hono 5': honoWith(Hono5),
};

function grouped(pairs) {
  const lists = Object.create(null);
  for (const [key, value] of pairs) (lists[key] ??= []).push(value);
  return pairs.length === 0 ? null : lists;
}
const rawHeadersOf = ({ rawHeaders }) =>
  rawHeaders.flatMap((name, index) => (index % 2 ? [] : [[name, rawHeaders[index + 1]]]));

/** What each service makes of a request, by AWS's documentation. */
export const EVENTS = {
  'payload 2.0': ({ method, headers: { cookie, ...headers } }, path, query, shop) => ({
    version: '2.0',
    routeKey: 'ANY /shops/{shop_id}',
    rawPath: decodeURIComponent(path),
    rawQueryString: query,
    pathParameters: { shop_id: decodeURIComponent(shop) },
    headers,
    cookies: cookie?.split('; '),
    requestContext: { http: { method }, stage: '$default' },
  }),
  'payload 1.0': (req, path, query, shop) => ({
    httpMethod: req.method,
    resource: '/shops/{shop_id}',
    path,
    pathParameters: { shop_id: shop },
    multiValueQueryStringParameters: grouped([...new URLSearchParams(query)]),
    queryStringParameters: query ? Object.fromEntries(new URLSearchParams(query)) : null,
    multiValueHeaders: grouped(rawHeadersOf(req)),
    headers: Object.fromEntries(rawHeadersOf(req)),
    requestContext: { stage: 'prod' },
  }),
  'a load balancer': (req, path, query) => ({
    httpMethod: req.method,
    path,
    multiValueQueryStringParameters:
      grouped(
        query
          .split('&')
          .filter(Boolean)
          .map((pair) => /^([^=]*)=?(.*)/.exec(pair).slice(1)),
      ) ?? {},
    multiValueHeaders: grouped(Object.entries(req.headers)),
    requestContext: { elb: {} },
  }),
};

/** A server that stands in for a service, and hands each request to a Lambda handler. */
export const gateway = (service, handle) => async (req, res) => {
  const bytes = Buffer.concat(await req.toArray());
  const [, path, query] = /^([^?]*)\??(.*)/.exec(req.url);
  const isBase64Encoded = !isUtf8(bytes) || !/json/.test(req.headers['content-type']);
  const body = bytes.length === 0 ? null : bytes.toString(isBase64Encoded ? 'base64' : 'utf8');
  const result = await handle(
    Object.freeze({ ...EVENTS[service](req, path, query, path.split('/')[2]), body, isBase64Encoded }),
  ).catch(() => ({ statusCode: 500 }));
  const headers = {
    'payload 2.0': { ...result.headers, ...(result.cookies && { 'set-cookie': result.cookies }) },
    'payload 1.0': { ...result.headers, ...result.multiValueHeaders },
    'a load balancer': { ...result.multiValueHeaders },
  };
  res
    .writeHead(result.statusCode, headers[service])
    .end(result.isBase64Encoded ? Buffer.from(result.body, 'base64') : result.body);
};

export const LAMBDAS = Object.fromEntries(
  Object.keys(EVENTS).map((service) => [
    `Lambda with ${service}`,
    (answer) =>
      gateway(service, (event) =>
        answer((shape, options) =>
          onLambda.permitRequest(event, shape, {
            ...options,
            ...(!event.pathParameters && routerless(event.path)),
          }),
        ).then(
          (value) => ({
            statusCode: 200,
            body: JSON.stringify(value),
            headers: { 'content-type': 'application/json' },
            multiValueHeaders: { 'content-type': ['application/json'] },
          }),
          (error) => onLambda.errorResponse(error, event),
        ),
      ),
  ]),
);

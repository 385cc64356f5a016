import { sValidator } from '@hono/standard-validator';
import Router from '@koa/router';
import { initTRPC } from '@trpc/server';
import { metrics } from '@opentelemetry/api';
import { metrics as oldestMetrics } from 'otel-api-oldest';
import { type } from 'arktype';
import { expectTypeOf } from 'expect-type';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import * as t from 'io-ts';
import { JsonFromString, type Json } from 'io-ts-types/lib/JsonFromString.js';
import Koa from 'koa';
import pino from 'pino';
import { configure, P, type Infer } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onFetch from 'stronger-params/fetch';
import * as onHono from 'stronger-params/hono';
import { endpoint } from 'stronger-params/http';
import { fromCodec, toCodec } from 'stronger-params/io-ts';
import * as onKoa from 'stronger-params/koa';
import * as onNode from 'stronger-params/node';
import { openApi } from 'stronger-params/openapi';
import { meterViolations } from 'stronger-params/report';
import * as v from 'valibot';
import winston from 'winston';
import { z } from 'zod';

const order = endpoint({
  method: 'POST',
  url: '/shops/:id',
  tags: ['a'],
  path: { id: P.id },
  body: { lines: [{ sku: P.string.required() }] },
  responses: { 201: { id: P.id } },
});
type Order = { path: { id: number }; body: { lines?: { sku: string }[] } };
expectTypeOf<Infer<typeof order>>().toEqualTypeOf<Order>();
const shape = { query: { n: P.id.default(1) }, body: [P.id] };
type Read = { query: { n: number }; body: number[] };

const app = express().use(onExpress.errorHandler({ format: (error) => error.parameters }));
app.get('/:id', async (req) => expectTypeOf(await onExpress.permitRequest(req, shape)).toEqualTypeOf<Read>());
for (const router of [app, express.Router()])
  onExpress.mount(router, order, (params, _req, res) =>
    res.json(expectTypeOf(params).toEqualTypeOf<Order>()),
  );

const fastify = Fastify({ loggerInstance: pino() });
await fastify.register(onFastify.plugin, { routes: 'marked' }).setErrorHandler(onFastify.errorHandler());
void Fastify().register(onFastify.plugin);
// @ts-expect-error there is one mode
void Fastify().register(onFastify.plugin, { routes: 'all' });
fastify.post('/', { config: { permit: true } }, () => 1);
// @ts-expect-error the mark is true or false
fastify.post('/', { config: { permit: 'yes' } }, () => 1);
fastify.get<{ Params: { id: string } }>('/', async (request) =>
  expectTypeOf(await onFastify.permitRequest(request, shape)).toEqualTypeOf<Read>(),
);
onFastify.mount(fastify, order, (params) => expectTypeOf(params).toEqualTypeOf<Order>());

const koa = new Koa().use(onKoa.errorHandler());
const router = new Router().get('/', async (ctx) =>
  expectTypeOf(await onKoa.permitRequest(ctx, shape)).toEqualTypeOf<Read>(),
);
for (const target of [koa, router])
  onKoa.mount(target, order, (params, ctx) => (ctx.body = expectTypeOf(params).toEqualTypeOf<Order>()));

const hono = new Hono<{ Variables: { user: string } }>().onError(onHono.errorHandler());
hono.get('/:id', async (c) => c.json((await onHono.permitRequest(c, shape)).query.n satisfies number));
onHono.mount(hono, order, (params, c) => c.json([params satisfies Order, c.get('user') satisfies string]));

onNode.handler(order, (params, _req, res) => res.end(expectTypeOf(params).toEqualTypeOf<Order>()));
export const route = onFetch.handler(order, (params, _request, env: { name: string }) =>
  Response.json([params satisfies Order, env.name]),
);

declare const request: Request;
expectTypeOf(
  await onFetch.permitRequest(request, { path: { n: P.id.required() } }, { pathParams: {}, allowNull: true }),
).toEqualTypeOf<{ path: { n: number | null } }>();
// @ts-expect-error there is no such part
await onFetch.permitRequest(request, { query: {}, params: {} });
// @ts-expect-error a request is never changed
await onFetch.permitRequest(request, {}, { inPlace: true });
// @ts-expect-error there is no such part
endpoint({ method: 'GET', url: '/', params: {} });

openApi(
  [
    order,
    endpoint({
      method: 'GET',
      url: '/',
      options: { onInvalid: ({ issues }) => (issues.length > 1 ? 'raise' : 'log') },
    }),
  ],
  { title: 'a', version: '1' },
);
configure({ logger: pino() });
configure({ logger: winston.createLogger() });
meterViolations(metrics.getMeter('a'));
meterViolations(oldestMetrics.getMeter('a'));

const input = P.map({ id: P.id.required() });
initTRPC
  .create()
  .procedure.input(input)
  .query((call) => expectTypeOf(call.input).toEqualTypeOf<{ id: number }>());
new Hono().get('/', sValidator('query', input), (c) =>
  c.json(expectTypeOf(c.req.valid('query')).toEqualTypeOf<{ id: number }>()),
);

export const foreign = {
  zod: P.from(z.string().transform(Number)),
  valibot: P.from(v.array(v.string())).required(),
  ark: P.from(type('boolean')),
  codec: fromCodec(JsonFromString),
};
expectTypeOf<Infer<typeof foreign>>().toEqualTypeOf<{
  zod?: number;
  valibot: string[];
  ark?: boolean;
  codec?: Json;
}>();
export const codec = t.array(toCodec(input));
expectTypeOf<t.TypeOf<typeof codec>>().toEqualTypeOf<{ id: number }[]>();

export const withCookies = endpoint({ method: 'GET', url: '/', cookies: { page: P.id.default(1) } });
expectTypeOf<Infer<typeof withCookies>>().toEqualTypeOf<{ cookies: { page: number } }>();

const guarded = { query: { page: P.id.default(1) }, body: { name: P.string } };
express()
  .use(onExpress.survey())
  .post('/:id', onExpress.guard(guarded, { mode: 'watch' }), (req) =>
    expectTypeOf(req.params.id).toEqualTypeOf<string>(),
  );
Fastify()
  .addHook('preHandler', onFastify.survey())
  .post('/', { preHandler: onFastify.guard(guarded) }, () => 1);
new Koa().use(onKoa.survey()).use(new Router().post('/', onKoa.guard(guarded)).routes());
new Hono<{ Variables: { user: string } }>().use(onHono.survey()).post('/:id', onHono.guard(guarded), (c) => {
  expectTypeOf(c.req.valid('query')).toEqualTypeOf<{ page: number }>();
  expectTypeOf(c.req.valid('json')).toEqualTypeOf<{ name?: string }>();
  return c.text(c.get('user') + c.req.param('id'));
});
// @ts-expect-error no such part
onExpress.guard({ params: { id: P.id } });
// @ts-expect-error no such mode
onHono.guard(guarded, { mode: 'log' });

import { expectTypeOf } from 'expect-type';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { P } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onFetch from 'stronger-params/fetch';
import * as onHono from 'stronger-params/hono';
import { endpoint, type Endpoint, type Returned } from 'stronger-params/http';
import * as onKoa from 'stronger-params/koa';
import * as onLambda from 'stronger-params/lambda';
import * as onNode from 'stronger-params/node';

const product = { id: P.bigid.required(), state: P.enum(['new', 'used']), page: P.id.default(1) };
const find = endpoint({
  method: 'GET',
  url: '/products/:id',
  path: { id: P.bigid },
  returns: { 200: product, 404: null },
  responses: { 401: null },
});
const plain = endpoint({ method: 'GET', url: '/' });
const row = { id: 1n, passwordHash: 'x' };
const app = express();

export const all: Endpoint[] = [find, plain];
expectTypeOf<Returned<typeof find>['status']>().toEqualTypeOf<200 | 404>();

onExpress.mount(app, find, () => ({ status: 404 }));
onExpress.mount(app, find, async () => ({ status: 200, body: { id: 1n, state: 'new' } }));
onExpress.mount(app, find, async ({ path }, req) => {
  if (req.secure) return { status: 404, headers: new Headers() };
  return { status: 200, body: { ...row, id: path.id }, headers: { 'set-cookie': ['a=1'], age: 1 } };
});
// @ts-expect-error -- only `responses` has it
onExpress.mount(app, find, () => ({ status: 401 }));
// @ts-expect-error -- no body
onExpress.mount(app, find, () => ({ status: 200 }));
// @ts-expect-error -- a body for `null`
onExpress.mount(app, find, () => ({ status: 404, body: row }));
// @ts-expect-error -- a number is no bigint
onExpress.mount(app, find, () => ({ status: 200, body: { id: 1 } }));
// @ts-expect-error -- it must return its answer
onExpress.mount(app, find, (_params, _req, res) => res.json(row));

onFastify.mount(Fastify(), find, async () => ({ status: 200, body: row }));
// @ts-expect-error -- an undeclared status
onFastify.mount(Fastify(), find, async () => ({ status: 201, body: row }));
onKoa.mount(new Koa(), find, (_params, ctx) => (ctx.fresh ? { status: 404 } : { status: 200, body: row }));
onKoa.mount(new Koa(), find, (_params, ctx: Koa.Context & { row: typeof row }) => ({
  status: 200,
  body: ctx.row,
}));
// @ts-expect-error -- an undeclared status
onKoa.mount(new Koa(), find, () => ({ status: 201 }));
onHono.mount(new Hono<{ Variables: { id: bigint } }>(), find, (_params, c) => ({
  status: 200,
  body: { id: c.var.id },
}));
// @ts-expect-error -- no Response
onHono.mount(new Hono(), find, (_params, c) => c.text(''));
onNode.handler(find, () => ({ status: 404 }));
// @ts-expect-error -- nothing is returned
onNode.handler(find, () => undefined);

const served = onFetch.handler(find, (_params, _request, env: { id: bigint }) => ({
  status: 200,
  body: env,
}));
expectTypeOf(served).parameters.toEqualTypeOf<[Request, { id: bigint }]>();
// @ts-expect-error -- no Response
onFetch.handler(find, () => new Response());
// @ts-expect-error -- without `returns` it must be a Response
onFetch.handler(plain, () => ({ status: 404 }));

expectTypeOf(
  onLambda.handler(find, async () => ({ status: 404 })),
).returns.resolves.toEqualTypeOf<onLambda.HttpResult>();
expectTypeOf(onLambda.handler(plain, async () => 'text')).returns.resolves.toEqualTypeOf<
  string | onLambda.HttpResult
>();
// @ts-expect-error -- not Lambda's own result
onLambda.handler(find, () => ({ statusCode: 200, body: '' }));
expectTypeOf(onFetch.handler(plain, () => new Response())).parameters.toEqualTypeOf<[Request]>();
expectTypeOf(onFetch.handler(find, () => ({ status: 404 }))).parameters.toEqualTypeOf<[Request]>();

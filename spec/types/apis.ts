import { expectTypeOf } from 'expect-type';
import express, { type Request } from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { P, permit, type Infer } from 'stronger-params';
import { client } from 'stronger-params/client';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onFetch from 'stronger-params/fetch';
import * as onHono from 'stronger-params/hono';
import { endpoint, group, refusal, stream, withHeaders, type Handlers } from 'stronger-params/http';
import * as onKoa from 'stronger-params/koa';
import * as onLambda from 'stronger-params/lambda';
import * as onNode from 'stronger-params/node';
import { openApi } from 'stronger-params/openapi';

const task = P.map({ id: P.bigid.required() });
const problem = { reason: P.string.required() };
const api = group(
  { returns: { '4XX': problem } },
  {
    tasks: group(
      { url: '/teams/:team', path: { team: P.id }, query: { page: P.id.default(1), q: P.id } },
      {
        show: endpoint({
          method: 'GET',
          url: '/tasks/:id',
          path: { id: P.bigid },
          query: P.map({ q: P.text }),
          returns: { 200: task, 404: null },
        }),
        list: endpoint({
          method: 'GET',
          url: '/tasks',
          returns: { 200: withHeaders([task], { total: P.id.required(), at: P.date }) },
        }),
      },
    ),
    events: endpoint({
      method: 'POST',
      url: '/events',
      body: { lines: [{ vatId: P.string }] },
      returns: { 200: stream(task), 201: P.file },
    }),
  },
);
export const document = openApi(api, { title: 'T', version: '1' });

declare const params: Infer<typeof api.tasks.show>;
expectTypeOf(params.path).toEqualTypeOf<{ team: number; id: bigint }>();
expectTypeOf(params.query).toEqualTypeOf<{ page: number; q?: string }>();

interface User {
  name: string;
}
declare const userOf: (given: unknown) => User | undefined;
async function* rows() {
  yield { id: 1n, secret: 1 };
}
const handlers: Handlers<typeof api, User> = {
  tasks: {
    show: ({ path, context }) =>
      context.name ? { status: 200, body: path } : { status: 403, body: { reason: 'no' } },
    list: () => ({ status: 200, body: [], headers: { total: 1, at: new Date(), 'x-other': 'a' } }),
  },
  events: () => ({ status: 200, body: rows() }),
};
const wrong: Handlers<typeof api>['tasks']['list'][] = [
  // @ts-expect-error a declared header is required
  () => ({ status: 200, body: [] }),
  // @ts-expect-error and has its type
  () => ({ status: 200, body: [], headers: { total: '1' } }),
  // @ts-expect-error the status is in no range
  () => ({ status: 500, body: { reason: '' } }),
];
// @ts-expect-error without `before` there is no context
export const alone: Handlers<typeof api>['events'] = ({ context }) => context;
export const file: Handlers<typeof api>['events'] = () => ({
  status: 201,
  body: new ReadableStream<Uint8Array>(),
});

const before = (given: unknown) => {
  const user = userOf(given);
  return user ? { context: user } : ({ status: 401, body: { reason: 'who?' } } as const);
};
const app = express();
onExpress.mount(app, api, handlers, {
  before: (req) => (req.ip ? { context: { name: req.ip } } : { status: 401, body: { reason: '' } }),
});
onExpress.mount(app, api, handlers, {
  before: async (req) => (req.ip ? { context: { name: req.ip } } : { status: 401, body: { reason: '' } }),
});
onFastify.mount(Fastify(), api, handlers, { before });
onKoa.mount(new Koa(), api, handlers, { before });
onHono.mount(new Hono(), api, handlers, { before: (c) => before(c.req.url) });
onFetch.handler(api, handlers, { before, status: 422 });
onNode.handler(api, handlers, { before });
onLambda.handler(api, handlers, { before });
onExpress.mount(
  app,
  api.tasks,
  {
    show: ({ context, path }, req) => {
      expectTypeOf(context).toEqualTypeOf<User>();
      return { status: 200, body: { id: path.id, ip: req.ip } };
    },
    list: () => ({ status: 200, body: [], headers: { total: 1 } }),
  },
  { before: (req: Request) => before(req) },
);
onExpress.mount(
  app,
  api.events,
  ({ context }) => (expectTypeOf(context).toEqualTypeOf<User>(), { status: 200, body: [] }),
  {
    before,
  },
);
onExpress.mount(
  app,
  { events: api.events },
  { events: (_params, req) => ({ status: 400, body: { reason: req.url } }) },
);

// @ts-expect-error the handlers need a context
onExpress.mount(app, api, handlers);
// @ts-expect-error also of `handler`
onFetch.handler(api, handlers, { status: 422 });
// @ts-expect-error the context is of another type
onExpress.mount(app, api, handlers, { before: (req) => ({ context: req.url }) });
// @ts-expect-error a handler is missing
onExpress.mount(app, api, { tasks: handlers.tasks }, { before });
onExpress.mount(app, api, handlers, {
  // @ts-expect-error not every endpoint declares the status
  before: () => (wrong ? { context: { name: '' } } : { status: 201, body: new File([], '') }),
});
onExpress.mount(app, api, handlers, {
  // @ts-expect-error the answer does not fit
  before: () => (wrong ? { context: { name: '' } } : { status: 401, body: { reason: 1 } }),
});

refusal(api.events, ['body', 'lines', 0, 'vatId'], 'is taken', { code: 'taken' });
refusal(api.tasks.show, ['path', 'team'], 'is closed');
refusal({ query: P.record(task) }, ['query', 'any', 'id'], 'is gone');
// @ts-expect-error our name, and not the client's key
refusal(api.events, ['body', 'lines', 0, 'vat_id'], 'is taken');
// @ts-expect-error it has no such part
refusal(api.events, ['query'], 'is taken');

const [plain, throwing] = [client(api, { baseUrl: '' }), client(api, { baseUrl: '', throwOnError: true })];
const answer = await plain.tasks.show({ path: { team: 1, id: 1n } });
if (answer.status === 404) expectTypeOf(answer.body).toEqualTypeOf<undefined>();
else if (answer.status === 200) expectTypeOf(answer.body).toEqualTypeOf<{ id: bigint }>();
else expectTypeOf(answer.body).toEqualTypeOf<{ reason: string }>();
expectTypeOf((await throwing.tasks.list({ path: { team: 1 } })).headerValues).toEqualTypeOf<{
  total: number;
  at?: Date;
}>();
const streamed = await throwing.events();
expectTypeOf(streamed.status).toEqualTypeOf<200 | 201>();
if (streamed.status === 200) expectTypeOf(streamed.body).toEqualTypeOf<AsyncIterable<{ id: bigint }>>();
// @ts-expect-error the group's path field is required
void plain.tasks.show({ path: { id: 1n } });

// A shadow keeps the type, and a caller is asked with the framework's request.
expectTypeOf(
  permit({}, { a: P.string.required().shadow(P.id).meta({ title: 'A' }) }, { caller: 'web' }),
).toEqualTypeOf<{ a: string }>();
onExpress.guardAll(
  {},
  { mode: (_label, caller) => (caller === 'web' ? 'check' : 'watch'), caller: (req) => req.headers['x-app'] },
);
onKoa.guard({}, { caller: (ctx) => ctx.get('x-app') });
onHono.guard({}, { caller: (c) => c.req.header('x-app') });
onFastify.guard({}, { caller: (request) => request.ip });
app.get('/', (req) => onExpress.permitRequest(req, {}, { caller: (given) => given.get('x-app') }));

onFetch.handler(
  api.events,
  ({ context }) => (expectTypeOf(context).toEqualTypeOf<{ ids: number[] }>(), { status: 200, body: [] }),
  {
    before: (request: globalThis.Request) =>
      request.url ? { context: { ids: [1] } } : { status: 401, body: { reason: '' } },
  },
);
// Handlers that need no context are typed beside a `before` whose parameter is not.
onFetch.handler(
  { events: api.events },
  { events: ({ body }) => ({ status: 400, body: { reason: String(body.lines) } }) },
  {
    before: (request) => (request.url ? { context: 1 } : { status: 401, body: { reason: '' } }),
  },
);

const own = endpoint({ method: 'GET', url: '/', returns: { 204: null, 403: { role: P.string.required() } } });
const mixed = group(
  { returns: { '4XX': { reason: P.string } } },
  { own, plain: endpoint({ method: 'PUT', url: '/', returns: { 204: null } }) },
);
const done = { own: () => ({ status: 204 }) as const, plain: () => ({ status: 204 }) as const };
onNode.handler(mixed, done, {
  before: () => (wrong ? { context: 1 } : { status: 403, body: { role: '', reason: '' } }),
});
const lacksRole = () => (wrong ? { context: 1 } : ({ status: 403, body: { reason: '' } } as const));
// @ts-expect-error one endpoint has a 403 of its own
onNode.handler(mixed, done, { before: lacksRole });

const coded = endpoint({
  method: 'GET',
  url: '/',
  returns: { 204: null, 401: { code: P.enum('expired').required() } },
});
onNode.handler(coded, () => ({ status: 204 }), {
  before: (req) => (req.url ? { context: 1 } : { status: 401, body: { code: 'expired' } }),
});

import formbody from '@fastify/formbody';
import { getRequestListener } from '@hono/node-server';
import { bodyParser } from '@koa/bodyparser';
import cookieParser from 'cookie-parser';
import express5 from 'express';
import express4 from 'express4';
import oldestExpress4 from 'express4-oldest';
import fc from 'fast-check';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { Hono as OldestHono } from 'hono-oldest';
import Koa from 'koa';
import multer from 'multer';
import qs from 'qs';
import { P } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onHono from 'stronger-params/hono';
import * as onKoa from 'stronger-params/koa';
import { serve, uploadForm, UPLOAD } from '../../support/apps.js';
import { holdsAsync } from '../../support/arbitraries.js';
import { same } from '../../support/cases.js';
import { reported } from '../../support/reports.js';
import { send } from '../../support/servers.js';

const FORM = 'application/x-www-form-urlencoded';
const logger = { warn() {} };
const user = P.enum('user');
const FIELDS = { role: user, tags: [user], f: { owner: user }, n: P.id };

const expressWith = (express, parser) => (shape, options) => {
  const app = express().set('env', 'test');
  if (parser) app.set('query parser', parser);
  return app.use(
    onExpress.guard(shape, options),
    (req, res) => res.json(req.query),
    onExpress.errorHandler(),
  );
};
const honoWith = (App) => (shape, options) => {
  // Hono 4.0 throws on a bad escape.
  const answer = onHono.errorHandler();
  const app = new App().onError((error, c) => (error instanceof URIError ? c.json({}) : answer(error, c)));
  app.get('/', onHono.guard(shape, options), (c) =>
    c.json({ ...c.req.queries(), role: c.req.query('role') }),
  );
  return getRequestListener(app.fetch, { overrideGlobalObjects: false });
};
const fastifyWith = (querystringParser) => (shape, options) =>
  Fastify({ routerOptions: { querystringParser } })
    .setErrorHandler(onFastify.errorHandler())
    .get('/', { preHandler: onFastify.guard(shape, options) }, async ({ query }) => query);
const koaWith = (...use) => use.reduce((app, one) => app.use(one), new Koa().use(onKoa.errorHandler()));

/** Applications that answer with the query as a handler gets it. */
const QUERIES = {
  'Express 4': expressWith(express4),
  'Express 4.17.0': expressWith(oldestExpress4),
  'Express 5': expressWith(express5),
  'Express 5 with qs': expressWith(express5, 'extended'),
  'Express 5 with a parser of its own': expressWith(express5, (text) => qs.parse(text, { allowDots: true })),
  Fastify: fastifyWith(undefined),
  'Fastify with qs': fastifyWith((text) => qs.parse(text)),
  Koa: (shape, options) => koaWith(onKoa.guard(shape, options), (ctx) => (ctx.body = ctx.query)),
  Hono: honoWith(Hono),
  'Hono 4.0.0': honoWith(OldestHono),
};

const sendBody = (req, res) => res.json(req.body);
const formIn = (express, order) => (shape, options) =>
  express()
    .set('env', 'test')
    .post('/', order(onExpress.guard(shape, options), express.urlencoded({ extended: true })), sendBody)
    .use(onExpress.errorHandler());
const guardFirst = (guard, parser) => [guard, parser];
const parserFirst = (guard, parser) => [parser, guard];
const koaForm = (order) => (shape, options) =>
  koaWith(...order(onKoa.guard(shape, options), bodyParser()), (ctx) => (ctx.body = ctx.request.body));

const FORMS = {
  'Express 4, before its parser': formIn(express4, guardFirst),
  'Express 5, before its parser': formIn(express5, guardFirst),
  'Express 5, behind its parser': formIn(express5, parserFirst),
  'Express 5, in guardAll': (shape, options) =>
    express5()
      .use(onExpress.guardAll({ 'POST /': shape }, options))
      .post('/', express5.urlencoded({ extended: true }), sendBody)
      .use(onExpress.errorHandler()),
  Hono: (shape, options) => {
    const app = new Hono().onError(onHono.errorHandler());
    app.post('/', onHono.guard(shape, options), async (c) => c.json(await c.req.parseBody()));
    return getRequestListener(app.fetch, { overrideGlobalObjects: false });
  },
  'Koa, before its parser': koaForm(guardFirst),
  'Koa, behind its parser': koaForm(parserFirst),
  'Fastify with qs': (shape, options) =>
    Fastify()
      .register(formbody, { parser: (text) => qs.parse(text) })
      .register(onFastify.plugin)
      .register(async (app) => {
        app.setErrorHandler(onFastify.errorHandler());
        app.post('/', { preHandler: onFastify.guard(shape, options) }, async ({ body }) => body);
      }),
};

const NAMES = ['role', 'role', 'tags', 'f', 'owner', 'x', '0', '25'];
const MARKS = [
  '[',
  ']',
  '[]',
  '.',
  '%5B',
  '%5D',
  '[owner]',
  '[role]',
  '%72ole',
  '?',
  '+',
  '%',
  '=',
  ';',
  '__proto__',
];
const key = fc.oneof(
  fc.constantFrom(
    'role',
    'tags',
    'tags[]',
    'f[owner]',
    'f.owner',
    '[role]',
    '[f][owner]',
    'role[x]y',
    '[tags][0]',
  ),
  fc
    .array(fc.constantFrom(...NAMES, ...MARKS), { minLength: 1, maxLength: 4 })
    .map((parts) => parts.join('')),
);
const value = fc.constantFrom(
  'user',
  'user',
  'user',
  'admin',
  'admin',
  '',
  'M%FCller',
  'a]=admin',
  '?role=admin',
);
const pairs = fc
  .array(fc.tuple(key, value), { minLength: 1, maxLength: 3 })
  .map((list) => list.map((pair) => pair.join('=')).join('&'));

const isAllowed = (text) => text === undefined || text === '' || text === 'user';
function isHarmless({ role, tags, f }) {
  const items = typeof tags === 'object' ? Object.values(tags) : [tags];
  const [group] = [f].flat();
  return (
    isAllowed(role) && items.every(isAllowed) && (typeof group === 'object' ? isAllowed(group.owner) : !group)
  );
}

const many = (write, length) => Array.from({ length }, (_, index) => write(index)).join('&');
const ORDINARY = [
  'role=user&f[owner]=user',
  'f%5Bowner%5D=user&tags%5B%5D=user&tags%5B%5D=user',
  'f.owner=user&role=&n=',
  'tags=user&other[a][b]=1&q=M%C3%BCller',
  many(() => 'tags=user', 150),
  many(() => 'tags[]=user', 150),
  many((index) => `tags[${index}]=user`, 150),
];

const PARTS = [
  ['query', QUERIES, (text) => ({ path: `/?${text}` })],
  ['body', FORMS, (body) => ({ path: '/', body, headers: { 'content-type': FORM } })],
];
for (const [part, apps, requestOf] of PARTS)
  for (const [name, create] of Object.entries(apps))
    describe(`the ${part} that a handler reads in ${name}`, () => {
      const serving = (mode, unknown) => serve(create({ [part]: FIELDS }, { mode, unknown, logger }));

      for (const unknown of ['strip', 'keep', 'reject'])
        it(`fits the shape under 'check' with '${unknown}', which refuses just what 'watch' counts`, async () => {
          const [checked, watched] = [await serving('check', unknown), await serving('watch', unknown)];
          await holdsAsync(unknown === 'strip' ? 30 : 10, pairs, async (text) => {
            const { status, json } = await send(checked, requestOf(text));
            if (status === 200) same([json, isHarmless(json)], [json, true]);
            const { labels } = await reported(() => send(watched, requestOf(text)), 1);
            const {
              violations = 0,
              unchecked = 0,
              excused = 0,
            } = labels.find(({ calls }) => calls > 0) ?? {};
            if (status === 200) same(violations + excused, 0);
            else same(violations + unchecked + excused, 1);
          });
        });
      it("is not refused if it is an ordinary client's", async () => {
        const url = await serving('check', 'strip');
        for (const text of ORDINARY) same([text, (await send(url, requestOf(text))).status], [text, 200]);
      });
    });

describe("'check'", () => {
  const guard = (shape, options) => onExpress.guard(shape, { mode: 'check', logger, ...options });
  const serving = (...handlers) =>
    serve(express4().all('/', handlers, sendBody).use(onExpress.errorHandler()));

  it("says that a key is missing in the application's reading, where that is cut off", async () => {
    const url = await serving(guard({ query: { owner: P.id.required(), t: [P.string] } }));
    const { json } = await send(url, { path: `/?${'t=a&'.repeat(1000)}owner=1` });
    same(json.errors[0].message, 'is required, as the application reads it');
  });
  it("judges a form whose first '?' Hono drops", async () => {
    const url = await serve(FORMS.Hono({ body: FIELDS }, { mode: 'check', logger }));
    same((await send(url, PARTS[1][2]('?role=admin'))).status, 400);
  });
  it('has a shadow foretell what it would refuse', async () => {
    const url = await serving(guard({ query: { role: P.string.shadow(user) } }));
    const { labels } = await reported(
      async () => same((await send(url, { path: '/?[role]=admin' })).status, 200),
      1,
    );
    same(labels[0].shadowed, 1);
  });
  it('runs a callback once where the readings are the same', async () => {
    const seen = [];
    const heard = P.string.refine((text) => seen.push(text) > 0, 'is unheard');
    await send(await serving(guard({ query: { a: heard, f: { b: heard } } })), { path: '/?a=1&f[b]=2' });
    same(seen, ['1', '2']);
  });
  it('leaves an application alone that has no query parser', async () => {
    const url = await serve(
      expressWith(express4)({ query: { n: P.id.required() } }, { mode: 'check' }).set('query parser', false),
    );
    same((await send(url, { path: '/?n=1&a[b]=1' })).status, 200);
  });
  it('judges a field that is enforced beside one that is only logged', async () => {
    const url = await serving(guard({ query: { n: P.id, role: user.enforce() } }, { onInvalid: 'log' }));
    same((await send(url, { path: '/?n=x&[role]=admin' })).status, 400);
  });
  it('gives middleware behind a later parser nothing of a form that it refuses', async () => {
    const app = express4().use(guard({ body: FIELDS }), express4.urlencoded({ extended: true }), sendBody);
    same((await send(await serve(app), PARTS[1][2]('[role]=admin'))).json, {});
  });
  it('does not judge what the application sets behind a later parser', async () => {
    const sets = (req, _res, next) => ((req.body = { ...req.body, role: 'admin' }), next());
    const url = await serving(guard({ body: FIELDS }), express4.urlencoded({ extended: true }), sets);
    same((await send(url, PARTS[1][2]('role=user'))).json, { role: 'admin' });
  });
  it('judges the fields that later upload middleware has read, beside its files', async () => {
    const url = await serving(guard({ body: { ...UPLOAD.body, role: user } }), multer().any());
    same((await fetch(url, uploadForm())).status, 200);
    const twoNames =
      '--B\r\nContent-Disposition: form-data; name="x"\r\nContent-Disposition: form-data; name="role"\r\n\r\nadmin\r\n--B--\r\n';
    const { status, json } = await send(url, {
      path: '/',
      body: twoNames,
      headers: { 'content-type': 'multipart/form-data; boundary=B' },
    });
    same(status === 400 || json.role === undefined, true);
  });
  for (const [when, order] of Object.entries({ before: guardFirst, behind: parserFirst }))
    for (const mode of ['check', 'replace'])
      it(`judges the object that cookie-parser makes, ${when} it, in the mode '${mode}'`, async () => {
        const shape = { cookies: { theme: P.string, session: P.string.required() } };
        const url = await serving(...order(guard(shape, { mode }), cookieParser('secret')));
        const statusOf = async (cookie) => (await send(url, { path: '/', headers: { cookie } })).status;
        same(await statusOf('theme=dark; session=s%3Aa.b; other=j:{}'), 200);
        same(await statusOf('theme=j:{"$ne":1}; session=a'), 400);
      });
});

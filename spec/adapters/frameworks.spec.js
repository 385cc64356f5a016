import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { mock } from 'node:test';
import multipart from '@fastify/multipart';
import Router from '@koa/router';
import { expect } from 'chai';
import express5 from 'express';
import express4 from 'express4';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import Koa from 'koa';
import multer from 'multer';
import { onViolation, P, permit } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onFetch from 'stronger-params/fetch';
import * as onHono from 'stronger-params/hono';
import { endpoint } from 'stronger-params/http';
import * as onKoa from 'stronger-params/koa';
import * as onNode from 'stronger-params/node';
import { same } from '../support/cases.js';
import { listen, plain, send } from '../support/servers.js';

const open = [];
afterEach(() => Promise.all(open.splice(0).map(({ close }) => close())));

async function serve(app) {
  await app.ready?.();
  const server = await listen(app.routing ?? app.callback?.() ?? app);
  open.push(server);
  return server.url;
}

const json = (body, path = '/') => ({ path, body, headers: { 'content-type': 'application/json' } });
const post = (body, type = 'application/json') => ({
  method: 'POST',
  body,
  headers: { 'content-type': type },
});
const failing = (query) => permit(query, { n: P.id.required() });
const boom = () => {
  throw new Error('boom');
};

const order = endpoint({
  method: 'POST',
  url: '/shops/:shop_id/orders',
  path: { shop_id: P.id },
  query: { n: P.id },
  body: { sku: P.string.required().enforce() },
  options: { onInvalid: 'log', logger: { warn() {} }, warningHeader: 'X-Warning' },
});
const placed = async (params) => (params.body.sku === 'boom' ? boom() : params);

/** `call` sends a JSON body to a path of a server that has mounted `order`. */
async function expectMounted(call) {
  const good = await call('/shops/7/orders?n=x', '{"sku":"a"}');
  same(
    [good.status, await good.json(), good.headers.get('x-warning')],
    [200, { path: { shop_id: 7 }, query: { n: 'x' }, body: { sku: 'a' } }, 'query:n must be an integer'],
  );
  const bad = await call('/shops/7/orders', '{}');
  same([bad.status, (await bad.json()).errors[0].path], [400, 'sku']);
  same((await call('/shops/7/other', '{}')).status, 404);
  const silenced = mock.method(console, 'error', () => {});
  same((await call('/shops/7/orders', '{"sku":"boom"}').finally(() => silenced.mock.restore())).status, 500);
}
const over = (url) => (path, body) => fetch(url + path, post(body));

function uploadForm() {
  const form = new FormData();
  form.append('lines[0][sku]', 'a');
  form.append('lines[0][photo]', new File(['one'], 'naïve.txt', { type: 'text/plain' }));
  form.append('tags', 'x');
  form.append('tags', 'y');
  return { method: 'POST', body: form };
}
const UPLOAD = { body: { lines: [{ sku: P.string, photo: P.file }], tags: [P.string] } };
const uploaded = (photo = 'File naïve.txt text/plain one') => ({
  body: { lines: [{ sku: 'a', photo }], tags: ['x', 'y'] },
});

for (const [name, express] of [
  ['Express 4', express4],
  ['Express 5', express5],
]) {
  describe(name, () => {
    const create = () => express().set('env', 'test');
    const answering = (shape) => (req, res, next) =>
      onExpress
        .permitRequest(req, shape)
        .then(plain)
        .then((value) => res.json(value), next);

    it("answers permit's error with 400 by itself", async () => {
      const { status, text } = await send(await serve(create().get('/', (req) => failing(req.query))), {
        path: '/',
      });
      same([status, text.includes('n is required')], [400, true]);
    });
    it('reads req.query', async () => {
      const options = express === express4 ? { form: true } : undefined;
      const app = create().get('/', (req, res) =>
        res.json(permit(req.query, { ids: [P.id], tag: [P.string], n: P.id }, options)),
      );
      same((await send(await serve(app), { path: `/?${'ids[]=1&'.repeat(30)}tag=a&n=` })).json, {
        ids: Array(30).fill(1),
        tag: ['a'],
      });
    });
    it('mounts an endpoint', async () => {
      const app = create();
      onExpress.mount(app, order, async (params, _req, res) => res.json(await placed(params)));
      await expectMounted(over(await serve(app.use(onExpress.errorHandler()))));
    });
    it('keeps the Vary of other middleware', async () => {
      const app = create()
        .get('/', (req, res) => failing(res.vary(req.query.vary).locals))
        .use(onExpress.errorHandler());
      const url = await serve(app);
      for (const [vary, wanted] of [
        ['Origin', 'Origin, Accept'],
        ['accept', 'accept'],
      ])
        same((await send(url, { path: `/?vary=${vary}` })).headers.vary, wanted);
    });
    it('labels with the patterns of mounted routers and apps', async () => {
      const orders = express
        .Router()
        .get(['/', '/x'], answering({ query: { n: P.id.required() } }))
        .get('/:id', answering({ query: { n: P.id.required() } }));
      const app = create()
        .use('/api', express.Router().use(express.Router().use('/shops/:shop/orders', orders)))
        .use('/tenants/:tenant', create().use('/orders', orders))
        .use('/range/:from-:to', orders);
      const url = await serve(app);
      const labels = [];
      const stop = onViolation(({ label }) => labels.push(label));
      for (const path of ['/api/shops/a%20b/orders/9', '/tenants/acme/orders/9', '/range/1-2/9'])
        await send(url, { path });
      stop();
      same(labels, ['GET /api/shops/:shop/orders/:id', 'GET /tenants/:tenant/orders/:id', 'GET /*/:id']);
    });
    it("takes multer's uploads from memory and from disk", async () => {
      const dest = mkdtempSync(join(tmpdir(), 'uploads-'));
      try {
        for (const taken of [
          multer().single('lines[0][photo]'),
          multer({ dest }).fields([{ name: 'lines[0][photo]' }]),
        ]) {
          same(
            await (
              await fetch(await serve(create().post('/', taken, answering(UPLOAD))), uploadForm())
            ).json(),
            uploaded(),
          );
        }
      } finally {
        rmSync(dest, { recursive: true });
      }
    });
    it('reads the bytes that a raw parser has kept', async () => {
      const app = create().post('/', express.raw({ type: '*/*' }), answering({ body: { n: P.id } }));
      same((await send(await serve(app), json('{"n":"1"}'))).json, { body: { n: 1 } });
    });
  });
}

describe('Fastify', () => {
  it("answers permit's error with 400 by itself", async () =>
    same(
      (
        await Fastify()
          .get('/', (request) => failing(request.query))
          .inject('/?n=')
      ).json().message,
      'Invalid parameter: n is required',
    ));
  it('mounts an endpoint', async () => {
    const app = Fastify().setErrorHandler(onFastify.errorHandler());
    onFastify.mount(app, order, placed);
    await expectMounted(over(await serve(app)));
  });
  it('waits for a mounted handler that sends later', async () => {
    const app = Fastify();
    onFastify.mount(
      app,
      endpoint({ method: 'GET', url: '/' }),
      (_params, _request, reply) => void setTimeout(() => reply.send('late'), 5),
    );
    same((await app.inject('/')).body, 'late');
  });
  it('leaves other routes their bodies and their refusals', async () => {
    const answers = async (app) => {
      const url = await serve(app.post('/', async (request) => ({ got: request.body })));
      const requests = [
        json('{"a":1}'),
        json('{'),
        json(''),
        json('{"__proto__":{}}'),
        json('1'.repeat(101)),
        ...['text/plain', 'text/csv'].map((type) => ({ ...post('a', type), path: '/' })),
      ];
      return Promise.all(
        requests.map((request) => send(url, request).then(({ status, json: body }) => [status, body.got])),
      );
    };
    same(
      await answers(Fastify({ bodyLimit: 100 }).register(onFastify.plugin)),
      await answers(Fastify({ bodyLimit: 100 })),
    );
  });
  it("keeps the application's own JSON parser", async () => {
    const app = Fastify().addContentTypeParser(
      'application/json',
      { parseAs: 'string' },
      async (_request, text) => ({ n: text.length }),
    );
    app
      .register(onFastify.plugin)
      .post('/', (request) => onFastify.permitRequest(request, { body: { n: P.id } }));
    same((await send(await serve(app), json('abc'))).json, { body: { n: 3 } });
  });
  for (const [name, options, photo, first] of [
    ['untouched', {}],
    ['attached', { attachFieldsToBody: true }],
    ['attached as values', { attachFieldsToBody: 'keyValues' }, 'File blob  one'],
    ['saved', {}, undefined, (request) => request.saveRequestFiles()],
  ]) {
    it(`takes uploads that @fastify/multipart has left ${name}`, async () => {
      const app = Fastify().register(onFastify.plugin).register(multipart, options);
      app.post('/', async (request) => {
        await first?.(request);
        return plain(await onFastify.permitRequest(request, UPLOAD));
      });
      same(await (await fetch(await serve(app), uploadForm())).json(), uploaded(photo));
    });
  }
  it('refuses a field that @fastify/multipart has cut', async () => {
    const app = Fastify().register(multipart, { attachFieldsToBody: true, limits: { fieldSize: 2 } });
    const form = new FormData();
    form.append('a', 'abc');
    same(
      (
        await fetch(await serve(app.post('/', (request) => onFastify.permitRequest(request, UPLOAD))), {
          method: 'POST',
          body: form,
        })
      ).status,
      413,
    );
  });
});

describe('Koa', () => {
  const create = () => Object.assign(new Koa(), { silent: true });
  it("answers permit's error with 400 by itself", async () => {
    const { status, text } = await send(await serve(create().use((ctx) => failing(ctx.query))));
    same([status, text], [400, 'Invalid parameter: n is required']);
  });
  for (const name of ['a router', 'the app']) {
    it(`mounts an endpoint on ${name}`, async () => {
      const router = new Router();
      const app = create().use(onKoa.errorHandler());
      onKoa.mount(
        name === 'the app' ? app : router,
        order,
        async (params, ctx) => (ctx.body = await placed(params)),
      );
      await expectMounted(over(await serve(app.use(router.routes()))));
    });
  }
});

describe('Hono', () => {
  it("answers permit's error with 400 by itself", async () => {
    const response = await new Hono().get('/', (c) => failing(c.req.query())).request('/?n=');
    same([response.status, (await response.json()).errors[0].code], [400, 'missing']);
  });
  it('mounts an endpoint', async () => {
    const app = new Hono().onError(onHono.errorHandler());
    onHono.mount(app, order, async (params) => Response.json(await placed(params)));
    await expectMounted(async (path, body) => app.request(path, post(body)));
  });
  it("leaves Hono's own exceptions their answer", async () => {
    const app = new Hono()
      .onError(onHono.errorHandler())
      .get('/', () => Promise.reject(new HTTPException(401)));
    same((await app.request('/')).status, 401);
  });
  it('leaves the body readable', async () => {
    const app = new Hono().post('/', async (c) =>
      c.json([await onHono.permitRequest(c, { body: { n: P.id } }), await c.req.json()]),
    );
    same(await (await app.request('/', post('{"n":"1"}'))).json(), [{ body: { n: 1 } }, { n: '1' }]);
  });
  it('takes a form that was read as FormData', async () => {
    const app = new Hono().post(
      '/',
      async (c) => (await c.req.formData()) && c.json(await plain(await onHono.permitRequest(c, UPLOAD))),
    );
    same(await (await app.request('/', uploadForm())).json(), uploaded());
  });
});

describe('the Fetch API', () => {
  const handle = onFetch.handler(order, async (params) => Response.json(await placed(params)));
  it('handles an endpoint', () =>
    expectMounted((path, body) =>
      handle(new Request(`http://localhost${path}`, post(body))).catch(
        (error) => error.message === 'boom' && { status: 500 },
      ),
    ));
  it('answers 405 to another method', async () => {
    const { status, headers } = await handle(new Request('http://localhost/shops/7/orders'));
    same([status, headers.get('allow')], [405, 'POST']);
  });
  it("decodes the URL's parameters, and passes further arguments on", async () => {
    const named = onFetch.handler(
      endpoint({ method: 'GET', url: '/é/:name', path: { name: P.string } }),
      ({ path }, _request, env) => Response.json([path.name, env]),
    );
    const at = (path, init) => named(new Request(`http://localhost${path}`, init), 'env');
    same(await (await at('/é/a%2Fb+%C3%A9/?x')).json(), ['a/b+é', 'env']);
    same(
      await Promise.all(
        [at('/é/%E9'), at('/é/'), at('/é//'), at('/é/a', { method: 'HEAD' })].map(
          async (one) => (await one).status,
        ),
      ),
      [400, 404, 404, 200],
    );
  });
  it('names the mistake of a body that was read already', async () => {
    const request = new Request('http://localhost/', post('{}'));
    await request.text();
    expect(String(await onFetch.permitRequest(request, { body: {} }).catch((error) => error))).to.match(
      /^TypeError.*already been read/,
    );
  });
});

describe('node:http', () => {
  it('handles an endpoint', async () => {
    await expectMounted(
      over(
        await serve(
          onNode.handler(order, async (params, _req, res) => res.end(JSON.stringify(await placed(params)))),
        ),
      ),
    );
  });
  it("lets the caller answer a handler's other errors", async () => {
    const handle = onNode.handler(order, boom);
    same(
      (
        await send(
          await serve((req, res) => handle(req, res).catch((error) => res.end(error.message))),
          json('{"sku":"a"}', '/shops/1/orders'),
        )
      ).text,
      'boom',
    );
  });
  it('names the mistake of a body that was read already', async () => {
    const url = await serve((req, res) =>
      req
        .toArray()
        .then(() => onNode.permitRequest(req, { body: {} }))
        .catch((error) => res.end(String(error))),
    );
    expect((await send(url, json('{}'))).text).to.match(/^TypeError.*already been read/);
  });
});

import Router from '@koa/router';
import { expect } from 'chai';
import express5 from 'express';
import express4 from 'express4';
import oldestExpress4 from 'express4-oldest';
import oldestExpress5 from 'express5-oldest';
import fc from 'fast-check';
import Fastify from 'fastify';
import { Hono as Hono4 } from 'hono';
import { Hono as OldestHono } from 'hono-oldest';
import { every } from 'hono/combine';
import { Hono as Hono5 } from 'hono5';
import Koa from 'koa';
import { P } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onHono from 'stronger-params/hono';
import * as onKoa from 'stronger-params/koa';
import { holdsAsync } from '../../support/arbitraries.js';
import { same } from '../../support/cases.js';
import { listen, send } from '../../support/servers.js';

const SHAPE = { query: { n: P.id } };
const oneOf = (table) => fc.constantFrom(...Object.keys(table));
const SPELLINGS = {
  right: (path) => `GET ${path}`,
  same: (path) => `GET ${path}`,
  plain: (path) => `GET ${path}`,
  lower: (path) => `get ${path}`,
  braces: (path) => `GET ${path.replace(':id', '{id}')}`,
  renamed: (path) => `GET ${path.replace(':id', ':key')}`,
};

/** Each mount is [its part of a label, what mounts `inner` in `outer`]. */
function expressKit(express) {
  const pass = (_req, _res, next) => next();
  const audit = (_req, _res, next) => next();
  const done = (_req, res) => res.end('ran');
  const doneWithNext = (_req, res, next) => (res.end ? res.end('ran') : next());
  const mount = (outer, inner, path) => outer.use(path, inner);
  return {
    adapter: onExpress,
    after: [audit],
    app: () => express().set('env', 'test'),
    router: () => express.Router(),
    use: (app, guards) => app.use(guards),
    listener: (app) => app.use(onExpress.errorHandler()),
    mounts: {
      fixed: ['/m', mount],
      upper: ['/M', mount],
      root: ['', (outer, inner) => outer.use(inner)],
      parameter: ['/:shop', mount],
      version: ['/v:version', mount],
      list: ['/m', (outer, inner) => outer.use(['/other', '/m'], inner)],
      behindMiddleware: ['/m', (outer, inner) => outer.use('/m', pass, inner)],
      regExp: ['/m', (outer, inner) => outer.use(/^\/m/, inner)],
      wrapper: ['/m', (outer, inner) => outer.use('/m', (req, res, next) => inner(req, res, next))],
      application: ['/m', (outer, inner) => outer.use('/m', express().use(inner))],
    },
    routes: {
      plain: (router, path) => router.get(path, done),
      withNext: (router, path) => router.get(path, pass, doneWithNext),
      all: (router, path) => router.all(path, doneWithNext),
      slash: (router, path) => router.get(`${path}/`, done),
      several: (router, path) => router.get([`/old${path}`, path], done),
      afterFirst: (router, path) => router.get(path, audit, done),
      afterBehind: (router, path) => router.get(path, doneWithNext, audit),
      afterForAll: (router, path) => router.route(path).get(doneWithNext).all(audit),
      afterAround: (router, path) => router.get(path, audit, doneWithNext, audit),
      twoRoutes: (router, path) => router.all(path, audit).get(path, done),
      afterRouteBehind: (router, path) => router.get(path, done).all(path, audit),
    },
  };
}

function honoKit(Hono) {
  const pass = (_c, next) => next();
  const audit = (_c, next) => next();
  const done = (c) => c.text('ran');
  const mount = (outer, inner, path) => outer.route(path, inner);
  const doneWithNext = (c, next) => (c.text ? c.text('ran') : next());
  return {
    adapter: onHono,
    after: [audit],
    app: () => new Hono().onError(onHono.errorHandler()),
    router: () => new Hono(),
    use: (app, guards) => app.use(guards),
    ask: async (app, path) => (await app.request(path)).text(),
    mounts: {
      fixed: ['/m', mount],
      parameter: ['/:shop', mount],
      behindMiddleware: ['/m', (outer, inner) => outer.use('/m/*', pass).route('/m', inner)],
      onError: ['/m', (outer, inner) => outer.route('/m', inner.onError(onHono.errorHandler()))],
      hidden: ['/m', (outer, inner) => outer.all('/m/*', (c) => inner.fetch(c.req.raw))],
    },
    routes: {
      plain: (router, path) => router.get(path, done),
      withNext: (router, path) => router.get(path, pass, doneWithNext),
      all: (router, path) => router.all(path, doneWithNext),
      allBeforeAnother: (router, path) =>
        router.all(path, doneWithNext).get('/:section/:page', (c) => c.text('')),
      allBeforeFallback: (router, path) => router.all(path, doneWithNext).get(`${path}/*`, (c) => c.text('')),
      ...(Hono === Hono4 && { every: (router, path) => router.all(path, every(pass, done)) }),
      used: (router, path) => router.use(path, pass).get(path, done),
      afterFirst: (router, path) => router.get(path, audit, done),
      afterBehind: (router, path) => router.get(path, doneWithNext, audit),
    },
  };
}

function koaKit() {
  const audit = (_ctx, next) => next();
  const done = (ctx) => (ctx.body = 'ran');
  const doneWithNext = (ctx, next) => (done(ctx), next());
  const mount = (outer, inner, path) =>
    outer instanceof Koa
      ? outer.use(new Router().use(path, inner.routes()).routes())
      : outer.use(path, inner.routes());
  return {
    adapter: onKoa,
    after: [audit],
    app: () => Object.assign(new Koa(), { silent: true }).use(onKoa.errorHandler()),
    router: () => new Router(),
    use: (app, guards) => app.use(guards),
    listener: (app) => app.callback(),
    mounts: { fixed: ['/m', mount], parameter: ['/:shop', mount] },
    routes: {
      plain: (router, path) => router.get(path, done),
      all: (router, path) => router.all(path, doneWithNext),
      several: (router, path) => router.get([`/old${path}`, path], done),
      afterFirst: (router, path) => router.get(path, audit, done),
      afterBehind: (router, path) => router.get(path, doneWithNext, audit),
    },
  };
}

const KITS = {
  'Express 4': expressKit(express4),
  'Express 4.17.0': expressKit(oldestExpress4),
  'Express 5': expressKit(express5),
  'Express 5.0.0': expressKit(oldestExpress5),
  'Hono 4': honoKit(Hono4),
  'Hono 4.0.0': honoKit(OldestHono),
  'Hono 5': honoKit(Hono5),
  Koa: koaKit(),
};

function messageOf(work) {
  try {
    work();
    return '';
  } catch (error) {
    return error.message;
  }
}

/** The application, with the label and a URL of each of its routes. */
function built(kit, routes, guardsAt) {
  const known = routes.map(({ mounts, spelling }, index) => {
    const base = mounts.map((name, depth) => kit.mounts[name][0].replace(/:\w+/, `$&${depth}`)).join('');
    const pattern = `/r${index}${base}/a/:id`;
    return { label: SPELLINGS[spelling](pattern), url: pattern.replaceAll(/:\w+/g, '1') };
  });
  const options = { mode: 'check', after: kit.after, logger: { warn() {} } };
  const guards = kit.adapter.guardAll(Object.fromEntries(known.map(({ label }) => [label, SHAPE])), options);
  const app = kit.app();
  for (const [index, { mounts, route }] of routes.entries()) {
    if (index === guardsAt) kit.use(app, guards);
    const last = kit.router();
    kit.routes[route](last, '/a/:id');
    const first = mounts.reduceRight((inner, name, depth) => {
      const outer = kit.router();
      kit.mounts[name][1](outer, inner, kit.mounts[name][0].replace(/:\w+/, `$&${depth}`));
      return outer;
    }, last);
    kit.mounts.fixed[1](app, first, `/r${index}`);
  }
  return { app, guards, known };
}

for (const [name, kit] of Object.entries(KITS)) {
  describe(`a label of guardAll in ${name}`, () => {
    const route = fc.record({
      mounts: fc.array(oneOf(kit.mounts), { maxLength: 3 }),
      route: oneOf(kit.routes),
      spelling: oneOf(SPELLINGS),
    });

    it('is guarded or named by verify, however routers, mounts and middleware are laid out', async () => {
      let guarded = 0;
      await holdsAsync(
        40,
        fc.array(route, { minLength: 2, maxLength: 5 }),
        fc.nat(1),
        async (routes, guardsAt) => {
          const { app, guards, known } = built(kit, routes, guardsAt);
          const faults = messageOf(() => guards.verify(app));
          const server = kit.listener && (await listen(kit.listener(app)));
          const ask = async (path) => (server ? (await send(server.url, { path })).text : kit.ask(app, path));
          try {
            for (const { label, url } of known.filter((one) => !faults.includes(`'${one.label}'`))) {
              same([label, await ask(`${url}?n=1`)], [label, 'ran']);
              for (const spelled of [url, `${url}/`, url.toUpperCase(), url.replace(/1$/, '%31')])
                expect(await ask(`${spelled}?n=x`), `${label} at ${spelled}`).not.to.equal('ran');
              guarded++;
            }
          } finally {
            await server?.close();
          }
        },
      );
      expect(guarded).to.be.above(20);
    });
    it('is named with the cause and the cure', () => {
      const plain = { mounts: [], route: 'plain' };
      const routes = ['right', 'lower', 'braces', 'renamed', 'right'].map((spelling) => ({
        ...plain,
        spelling,
      }));
      const { app, guards } = built(kit, routes, 1);
      same(
        messageOf(() => guards.verify(app))
          .split('\n')
          .slice(1),
        [
          "- 'GET /r0/a/:id' has a route that comes before guardAll. Add guardAll before the routes.",
          "- 'get /r1/a/:id' matches no route, but nearly GET /r1/a/:id. Write the label so.",
          "- 'GET /r2/a/{id}' matches no route, but nearly GET /r2/a/:id. Write the label so.",
          "- 'GET /r3/a/:key' matches no route, but nearly GET /r3/a/:id. Write the label so.",
        ],
      );
    });
  });
}

const guardsOf = (adapter, label = 'GET /a') =>
  adapter.guardAll({ [label]: SHAPE }, { mode: 'check', logger: { warn() {} } });

for (const express of [express4, express5])
  describe(`guardAll in Express ${express === express4 ? 4 : 5}`, () => {
    const done = (_req, res) => res.end('ran');
    it('guards a request whose earlier error is forgiven', async () => {
      const guards = guardsOf(onExpress);
      const app = express().use((_req, _res, next) => next(new Error('no token')), guards);
      app
        .use((_error, _req, _res, next) => next())
        .get('/a', done)
        .use(onExpress.errorHandler());
      guards.verify(app);
      const server = await listen(app);
      const answers = [
        await send(server.url, { path: '/a?n=x' }),
        await send(server.url, { path: '/a?n=1' }),
      ];
      await server.close();
      same(
        answers.map(({ status }) => status),
        [400, 200],
      );
    });
    it('verifies a mounted application with its path and its own strict routing', () => {
      const faultOf = (label) => {
        const guards = guardsOf(onExpress, label);
        const inner = express().set('strict routing', true).use(guards).get('/a/', done);
        express().use('/api', inner);
        return messageOf(() => guards.verify(inner)) !== '';
      };
      same(['GET /a/', 'GET /api/a', 'GET /api/a/'].map(faultOf), [true, true, false]);
    });
  });

describe('verify in Koa', () => {
  const hiding = (router) => (ctx, next) => router.routes()(ctx, next);
  const router = new Router().get('/a', () => {});
  it('is sure of a hidden router only if no function comes before guardAll', () => {
    const guards = guardsOf(onKoa);
    const faultOf = (...use) =>
      messageOf(() =>
        guards.verify(
          use.reduce((app, one) => app.use(one), new Koa()),
          router,
        ),
      );
    same(faultOf(onKoa.errorHandler(), guards, hiding(router)), '');
    expect(faultOf(hiding(router), guards)).to.contain('may come before guardAll');
  });
  it('knows a nested router by its prefix', () => {
    const [guards, outer] = [guardsOf(onKoa), new Router().use('/api', router.routes())];
    const app = new Koa().use(guards).use(outer.routes());
    expect(messageOf(() => guards.verify(app, outer, router))).to.contain('matches no route');
  });
});

describe('a label of guardAll in Fastify', () => {
  it('is named by verify if a twin came first, or a later hook has dropped its guard', async () => {
    const [twin, dropped, done] = [guardsOf(onFastify), guardsOf(onFastify), async () => 'ran'];
    const first = Fastify()
      .get('/a', done)
      .addHook('onRoute', twin)
      .get('/a', { constraints: { version: '2.0.0' } }, done);
    const second = Fastify()
      .addHook('onRoute', dropped)
      .addHook('onRoute', (route) => void (route.preHandler = []))
      .get('/a', done);
    await Promise.all([first.ready(), second.ready()]);
    expect(messageOf(() => twin.verify(first))).to.contain('comes before guardAll');
    expect(messageOf(() => dropped.verify(second))).to.contain('has replaced');
  });
  it('is named by verify if its route came first, or there is none', async () => {
    const shapes = { 'GET /early': SHAPE, 'GET /m/a/:id': SHAPE, 'GET /m/b/:key': SHAPE, 'GET /none': SHAPE };
    const guards = onFastify.guardAll(shapes, { mode: 'check', logger: { warn() {} } });
    const done = async () => 'ran';
    const app = Fastify().get('/early', done).addHook('onRoute', guards);
    await app
      .register(async (inner) => void inner.get('/a/:id', done).get('/b/:id', done), { prefix: '/m' })
      .ready();
    expect(messageOf(() => guards.verify(app)))
      .to.match(
        /'GET \/early' has a route that comes before.*\n.*nearly GET \/m\/b\/:id.*\n.*'GET \/none' matches no/,
      )
      .and.not.contain('/m/a/');
  });
});

describe('a label that guardAll cannot guard', () => {
  it('is logged once, even without verify', async () => {
    const lines = [];
    const shapes = { 'GET /early': SHAPE, 'get /a': SHAPE, 'GET /b/{id}': SHAPE, 'GET /c': SHAPE };
    const guards = onExpress.guardAll(shapes, {
      mode: 'check',
      logger: { warn: (line) => lines.push(line) },
    });
    const done = (_req, res) => res.end();
    const server = await listen(express5().get('/early', done).use(guards).get('/c', done));
    for (const path of ['/c', '/c']) await send(server.url, { path });
    await server.close();
    same(
      lines.map((line) => /\[(.*?)\]: this label is not guarded/.exec(line)[1]),
      ['get /a', 'GET /b/{id}', 'GET /early'],
    );
  });
});

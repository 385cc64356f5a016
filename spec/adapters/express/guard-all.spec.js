import { expect } from 'chai';
import express5 from 'express';
import express4 from 'express4';
import oldestExpress4 from 'express4-oldest';
import oldestExpress5 from 'express5-oldest';
import multer from 'multer';
import { P } from 'stronger-params';
import { errorHandler, guardAll, survey } from 'stronger-params/express';
import { mergeReports } from 'stronger-params/report';
import { boom, json, serve, uploadForm } from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { reported } from '../../support/reports.js';
import { send, statusesOf } from '../../support/servers.js';

const byId = { path: { id: P.id } };
const done = (_req, res) => res.end();
const wrapped = (inner) => (req, res, next) => inner(req, res, next);

for (const [name, express] of Object.entries({
  'Express 4': express4,
  'Express 4.17.0': oldestExpress4,
  'Express 5': express5,
  'Express 5.0.0': oldestExpress5,
})) {
  const router = () => express.Router().get('/:id', done);
  let [lines, steps] = [];
  const step = (what) =>
    function noted(_req, _res, next) {
      steps.push(what);
      next();
    };
  const guarded = (shapes, options) => {
    const logger = { warn: (line) => lines.push(line) };
    return express()
      .set('env', 'test')
      .use(guardAll(shapes, { mode: 'check', logger, ...options }));
  };
  const serving = (app) => serve(app.use(errorHandler()));

  describe(`the place of guardAll's guard in ${name}`, () => {
    beforeEach(() => ([lines, steps] = [[], []]));

    it("is after middleware and `after`, and before the route's other handlers", async () => {
      const authenticate = step('authenticate');
      const users = express
        .Router()
        .use(step('router'))
        .param('id', step('param'))
        .get('/:id', step('own'), done)
        .put('/:id', step('first'), authenticate, step('own'), done);
      const shapes = { 'GET /users/:id': byId, 'PUT /users/:id': byId };
      const url = await serving(
        guarded(shapes, { after: [authenticate] })
          .use(step('app'))
          .use('/users', users),
      );
      same(await statusesOf(url, ['/users/x']), [400]);
      same(steps.splice(0), ['app', 'router', 'param']);
      same(await statusesOf(url, ['/users/x'], 'PUT'), [400]);
      same(steps, ['app', 'router', 'param', 'first', 'authenticate']);
    });
    it('is not on a route that is only middleware for a later one', async () => {
      const load = step('load');
      const app = guarded({ 'GET /:id': byId }, { after: [load] }).all('/:id', load);
      const url = await serving(app.get('/me', done).get('/:id', done));
      same(await statusesOf(url, ['/me', '/x', '/1']), [200, 400, 200]);
    });
    it('is before what follows the route, if its last handler is in `after`', async () => {
      const authenticate = step('authenticate');
      const app = guarded({ 'GET /:id': byId }, { after: [authenticate] })
        .all('/:id', authenticate)
        .use(express.Router().get('/:id', step('own'), done));
      const url = await serving(app);
      const { labels } = await reported(async () => same(await statusesOf(url, ['/x', '/1']), [400, 200]));
      same([steps, labels[0].calls], [['authenticate', 'authenticate', 'own'], 2]);
    });
    it('is after a function of `after` that a tracer has wrapped', async () => {
      const authenticate = step('authenticate');
      const app = guarded({ 'GET /:id': byId }, { after: [authenticate] });
      for (const layer of app.route('/:id').get(authenticate, done).stack)
        layer.handle = (...given) => (layer.name === 'done' ? done : authenticate)(...given);
      same([await statusesOf(await serving(app), ['/x']), steps], [[400], ['authenticate']]);
    });
    it('holds when an error handler resumes the route', async () => {
      const authenticate = (_req, _res, next) => next(new Error('unknown'));
      const asGuest = (_error, _req, _res, next) => next();
      const app = guarded({ 'GET /:id': byId }, { after: [authenticate] }).get(
        '/:id',
        authenticate,
        asGuest,
        done,
      );
      same(await statusesOf(await serving(app), ['/x', '/1']), [400, 200]);
    });
    it("gives a refusal to `errorHandler` before a router's own error handler", async () => {
      const statuses = [];
      for (const given of [
        undefined,
        errorHandler(),
        (_error, _req, _res, next) => next(),
        async (_error, _req, _res, next) => next(boom()),
      ]) {
        const own = router().use((error, _req, res, next) =>
          res.headersSent ? next(error) : res.sendStatus(500),
        );
        const url = await serving(guarded({ 'GET /:id': byId }, { errorHandler: given }).use(own));
        statuses.push(...(await statusesOf(url, ['/x'])));
      }
      same(statuses, [500, 400, 500, 500]);
    });
    it('keeps upload middleware from a request that is refused', async () => {
      const app = guarded({ 'POST /:id': { ...byId, body: { tags: [P.string] } } });
      const url = await serving(
        app.post('/:id', step('own'), multer().any(), (req, res) => res.json(req.files.length)),
      );
      same([(await fetch(`${url}/x`, uploadForm())).status, steps], [400, []]);
      same(await (await fetch(`${url}/1`, uploadForm())).json(), 1);
    });
    it('follows a rewrite of the URL or the method, and routes that are added later', async () => {
      const app = guarded({ 'DELETE /new/:id': byId }).use((req, _res, next) => {
        Object.assign(req, { url: req.url.replace('old', 'new'), method: 'DELETE' });
        next();
      });
      const later = express.Router();
      const url = await serving(app.use(later));
      same(await statusesOf(url, ['/old/x']), [404]);
      later.delete('/new/:id', done);
      same(await statusesOf(url, ['/old/x', '/old/1']), [400, 200]);
    });
    it('is nowhere in another application that shares the router', async () => {
      const shared = router();
      const urls = [
        await serving(guarded({ 'GET /:id': byId }).use(shared)),
        await serve(express().use(shared)),
      ];
      same([await statusesOf(urls[0], ['/x']), await statusesOf(urls[1], ['/x'])], [[400], [200]]);
    });
    it('is beside that of a second guardAll', async () => {
      const app = guarded({ 'POST /:id': byId })
        .use(guardAll({ 'POST /:id': { body: { n: P.id } } }, { mode: 'replace' }))
        .post('/:id', (req, res) => res.json(req.body));
      const url = await serving(app);
      same((await send(url, json('{"n":"1"}', '/x'))).status, 400);
      same((await send(url, json('{"n":"1"}', '/1'))).json, { n: 1 });
    });
    it('fails the request if the handlers are not where they were', async () => {
      const app = guarded({ 'GET /:id': byId });
      const route = app.route('/:id').get(done);
      route.stack = [{ method: 'get' }];
      const { status, text } = await send(await serving(app), { path: '/1' });
      same([status, text.includes('guardAll cannot guard this application')], [500, true]);
    });
    it('is said to be lost if other middleware redefines req.route', async () => {
      const app = guarded({ 'GET /:id': byId }).use((req, _res, next) => {
        Object.defineProperty(req, 'route', { value: undefined, writable: true });
        next();
      });
      const url = await serving(app.use(router()));
      await reported(() => send(url, { path: '/1' }));
      expect(lines.join()).to.contain('redefined req.route');
    });
  });

  describe(`the mounts of ${name}`, () => {
    beforeEach(() => (lines = []));
    const application = () => express().get('/:id', done);
    const twice = (inner) => (app) => app.use('/a', inner).use('/b', inner);

    for (const [what, mountIn, paths, patterns] of [
      ['an application with no path', (app) => app.use('/a', express().use(application())), ['/a'], ['/a']],
      ['an application at the root', (app) => app.use(application()), [''], ['']],
      ['an application that is mounted twice', twice(application()), ['/A', '/b'], ['/a', '/b']],
      ['a router that is mounted twice', twice(router()), ['/A', '/b'], ['/a', '/b']],
      [
        'an application in one that is mounted twice',
        twice(express().use('/:shop', application())),
        ['/a/one', '/b/two'],
        ['/a/:shop', '/b/:shop'],
      ],
      ['an application on a list', (app) => app.use(['/a', '/b'], application()), ['/a', '/B'], ['/a', '/b']],
      [
        'an application in a router',
        (app) => app.use('/a', express.Router().use('/:shop', application())),
        ['/a/one'],
        ['/a/:shop'],
      ],
      [
        'routers behind wrappers',
        (app) => app.use('/a', wrapped(router())).use('/b', wrapped(router())),
        ['/A', '/b'],
        ['/a', '/b'],
      ],
      ['an application behind a wrapper', (app) => app.use('/a', wrapped(application())), ['/a'], ['/a']],
    ]) {
      it(`name and guard ${what}`, async () => {
        const labels = patterns.map((pattern) => `GET ${pattern}/:id`);
        const shapes = Object.fromEntries(labels.map((label) => [label, byId]));
        const url = await serving(mountIn(guarded(shapes).use(survey())));
        const report = await reported(async () => {
          for (const path of paths) same(await statusesOf(url, [`${path}/x`, `${path}/1`]), [400, 200]);
        });
        same(
          report.labels.map(({ label, calls, isVague }) => [label, calls, isVague]),
          labels.map((label) => [label, 2, undefined]),
        );
      });
    }

    const choosing = (choose) => {
      const routers = { a: router(), b: router() };
      return (req, res, next) => routers[choose(req)](req, res, next);
    };
    for (const [what, mountIn, paths, label] of [
      [
        'regular expressions',
        (app) => app.use(/^\/a+/, router()).use(/^\/b+/, router()),
        ['/a', '/b'],
        '/*/:id',
      ],
      [
        'routers in a router behind a wrapper',
        (app) => app.use('/in', wrapped(express.Router().use('/a', router()).use('/b', router()))),
        ['/in/a', '/in/b'],
        '/*/:id',
      ],
      [
        'a wrapper that chooses by the path',
        (app) =>
          app.use(
            '/:area',
            choosing((req) => req.params.area),
          ),
        ['/a', '/b'],
        '/:area/:id',
      ],
    ]) {
      it(`say that a label stands for several routes under ${what}, and only watch it`, async () => {
        const url = await serving(mountIn(guarded({ [`GET ${label}`]: byId })));
        const report = await reported(async () =>
          same(
            await statusesOf(
              url,
              paths.map((path) => `${path}/x`),
            ),
            [200, 200],
          ),
        );
        expect(String(mergeReports(report))).to.contain('may stand for several routes');
        same(lines.filter((line) => line.includes('only watches')).length, 1);
      });
    }
    it('find out that a wrapper leads to several routes with one label', async () => {
      const app = guarded({ 'GET /in/:id': byId }).use(
        '/in',
        choosing((req) => req.query.to),
      );
      const url = await serving(app);
      const { labels } = await reported(async () =>
        same(await statusesOf(url, ['/in/x?to=a', '/in/x?to=b', '/in/x?to=a']), [400, 200, 200]),
      );
      same(labels[0].isVague, true);
    });
    it('take routes that a request passes in turn for one', async () => {
      const inTurn = express
        .Router()
        .get('/:id', (_req, _res, next) => next())
        .get('/:id', done);
      const url = await serving(guarded({ 'GET /in/:id': byId }).use('/in', wrapped(inTurn)));
      same(await statusesOf(url, ['/in/1', '/in/x', '/in/1', '/in/x']), [200, 400, 200, 400]);
    });
  });
}

describe("Express's guardAll", () => {
  it('fails a request that no Express has routed', async () => {
    const middleware = guardAll({}, { mode: 'watch' });
    const url = await serve((req, res) => middleware(req, res, (error) => res.end(error.message)));
    expect((await send(url)).text).to.contain('guardAll cannot guard this application');
  });
});

import { expect } from 'chai';
import { Hono as NewestHono } from 'hono';
import { Hono as OldestHono } from 'hono-oldest';
import { Hono as Hono5 } from 'hono5';
import { P } from 'stronger-params';
import { errorHandler, guardAll } from 'stronger-params/hono';
import { post } from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { reported } from '../../support/reports.js';

const SHAPES = { 'POST /:id': { path: { id: P.id }, body: { n: P.id } } };
const done = async (c) => c.json([c.req.valid('param') ?? null, await c.req.json()]);
const passOn = (_c, next) => next();
const statusOf = async (app, path, body = '{}') => (await app.request(path, post(body))).status;

for (const [name, Hono] of Object.entries({ Hono: NewestHono, 'Hono 4.0.0': OldestHono, 'Hono 5': Hono5 })) {
  describe(`the place of guardAll's guard in ${name}`, () => {
    const guarding = (options, shapes = SHAPES) => guardAll(shapes, { mode: 'replace', ...options });
    const guarded = (...given) => new Hono().onError(errorHandler()).use(guarding(...given));

    it('is where it is put', async () => {
      const steps = [];
      const step = (what) => (_c, next) => (steps.push(what), next());
      const app = new Hono()
        .onError(errorHandler())
        .use(step('before'), guarding(), step('after'))
        .post('/:id', done);
      same([await statusOf(app, '/x'), steps], [400, ['before']]);
      same(await (await app.request('/1', post('{"n":1}'))).json(), [{ id: 1 }, { n: 1 }]);
    });
    it('is behind an earlier route that may answer', async () => {
      const app = guarded()
        .post('/me', (c, next) => (c.req.query('skip') ? next() : done(c)))
        .post('/:id', done);
      same([await statusOf(app, '/me', '{"n":"x"}'), await statusOf(app, '/me?skip=1')], [200, 400]);
    });
    it('is behind middleware of `after`, with the body', async () => {
      const authenticate = (c, next) => (c.req.query('key') ? next() : c.body(null, 401));
      const app = guarded({ after: [authenticate] })
        .use(authenticate)
        .post('/:id', done);
      const statuses = [];
      for (const body of ['{"n":"x"}', '{"n":', '{"n":1}'])
        statuses.push(await statusOf(app, '/1', body), await statusOf(app, '/1?key=k', body));
      same(statuses, [401, 400, 401, 400, 401, 200]);
    });
    it('holds behind middleware that does not name its parameters', async () => {
      const app = guarded()
        .use((...given) => passOn(...given))
        .post('/:id', done);
      same([await statusOf(app, '/1', '{"n":"x"}'), await statusOf(app, '/1')], [400, 200]);
    });
    it('fails the request that a handler passes on unforeseen', async () => {
      const app = new Hono()
        .onError((error, c) => c.text(error.message, 500))
        .use(guarding())
        .post('/1', (c, ...rest) => passOn(c, ...rest))
        .post('/:id', done);
      expect(await (await app.request('/1', post('{}'))).text()).to.contain('guardAll cannot guard');
    });
    it('is on a route for all methods, and not on middleware with its pattern', async () => {
      const shapes = { 'POST /files/*': { query: { n: P.id } }, 'POST /*': { query: { n: P.id } } };
      const app = guarded({}, shapes).use(passOn).all('/files/*', done).post('/:id', done);
      same([await statusOf(app, '/files/a?n=x'), await statusOf(app, '/a?n=x')], [400, 200]);
    });
    it('sees a body that no header announces', async () => {
      const app = guarded({ mode: 'watch' }, { 'POST /:id': {} }).post('/:id', done);
      same((await reported(() => statusOf(app, '/1'))).labels[0].unshapedBodies, 1);
    });
  });
}

describe("Hono's guardAll", () => {
  it('fails if the context does not list its routes', async () => {
    const error = await guardAll({}, { mode: 'watch' })({ req: {} }, passOn).catch((thrown) => thrown);
    expect(error.message).to.contain('guardAll cannot guard this application');
  });
});

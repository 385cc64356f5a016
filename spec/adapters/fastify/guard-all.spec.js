import { expect } from 'chai';
import NewestFastify from 'fastify';
import OldestFastify from 'fastify-oldest';
import { P } from 'stronger-params';
import { errorHandler, guardAll, plugin } from 'stronger-params/fastify';
import { json, serve } from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { reported } from '../../support/reports.js';
import { send, statusesOf } from '../../support/servers.js';

const byId = { path: { id: P.id } };
const echo = async ({ body }) => ({ body });
const form = (path, body) => ({
  path,
  body,
  headers: { 'content-type': 'application/x-www-form-urlencoded' },
});

for (const [name, Fastify] of Object.entries({ Fastify: NewestFastify, 'Fastify 5.0.0': OldestFastify })) {
  describe(`the guard of guardAll in ${name}`, () => {
    const guarding = (shapes, options) =>
      guardAll(shapes, { mode: 'check', logger: { warn() {} }, ...options });
    const application = () => Fastify().setErrorHandler(errorHandler());

    it('is the last preHandler, and changes no list that routes share', async () => {
      const steps = [];
      const preHandler = [async () => void steps.push('route')];
      const app = application()
        .addHook('onRoute', guarding({ 'GET /a/:id': byId }))
        .addHook('preHandler', async () => void steps.push('app'))
        .get('/a/:id', { preHandler }, echo)
        .get('/b/:id', { preHandler }, echo);
      const url = await serve(app);
      same([await statusesOf(url, ['/a/x']), steps], [[400], ['app', 'route']]);
      same(await statusesOf(url, ['/b/x']), [200]);
    });
    it('is only for its own method, on a route that has several', async () => {
      const url = await serve(
        application()
          .addHook('onRoute', guarding({ 'DELETE /:id': byId }))
          .all('/:id', echo),
      );
      same([await statusesOf(url, ['/x'], 'DELETE'), await statusesOf(url, ['/x'])], [[400], [200]]);
    });
    it("is on both spellings of a prefix's own route", async () => {
      for (const label of ['GET /users', 'GET /users/']) {
        const app = application()
          .addHook('onRoute', guarding({ [label]: { query: { n: P.id } } }))
          .register(async (users) => void users.get('/', echo), { prefix: '/users' });
        same(await statusesOf(await serve(app), ['/users?n=x', '/users/?n=x']), [400, 400]);
      }
    });
    for (const isFirst of [true, false]) {
      it(`marks its route while it enforces, ${isFirst ? 'before' : 'after'} the plugin`, async () => {
        let mode;
        const hook = guarding({ 'POST /a': { body: { n: P.id } } }, { mode: () => mode });
        const app = application();
        if (isFirst) app.addHook('onRoute', hook);
        await app.register(plugin, { routes: 'marked' });
        if (!isFirst) app.addHook('onRoute', hook);
        const url = await serve(app.post('/a', echo).post('/b', echo));
        const answers = [];
        for (mode of ['watch', 'check', 'replace']) {
          const good = await send(url, form('/a', 'n=1'));
          const statusOf = async (request) => (await send(url, request)).status;
          answers.push([
            good.json.body ?? good.status,
            await statusOf(form('/a', 'n=x')),
            await statusOf(form('/b', 'n=1')),
          ]);
        }
        same(answers, [
          [415, 415, 415],
          [{ n: '1' }, 400, 415],
          [{ n: 1 }, 400, 415],
        ]);
      });
    }
    it('only watches a label that routes for several hosts have', async () => {
      const app = application().addHook('onRoute', guarding({ 'POST /:id': byId }));
      for (const host of ['a.example', 'b.example']) app.post('/:id', { constraints: { host } }, echo);
      const url = await serve(app);
      const request = json('{}', '/x');
      request.headers.host = 'a.example';
      const { labels } = await reported(async () => same((await send(url, request)).status, 200));
      same(labels[0].isVague, true);
    });
    it('says how to add it, if it is given as another hook', async () => {
      const url = await serve(application().addHook('preHandler', guarding({})).get('/', echo));
      expect((await send(url, { path: '/' })).text).to.contain("addHook('onRoute'");
    });
  });
}

import Router from '@koa/router';
import { expect } from 'chai';
import Koa from 'koa';
import { P } from 'stronger-params';
import { errorHandler, guardAll } from 'stronger-params/koa';
import { serve } from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { reported } from '../../support/reports.js';
import { send, statusesOf } from '../../support/servers.js';

const byId = { path: { id: P.id } };
const done = (ctx) => (ctx.body = ctx.params);
const router = () => new Router().get('/:id', done);

describe("Koa's guardAll", () => {
  let [errors, steps] = [];
  beforeEach(() => ([errors, steps] = [[], []]));
  const step = (what) => (_ctx, next) => (steps.push(what), next());
  const application = () => new Koa().on('error', ({ message }) => errors.push(message)).use(errorHandler());
  const guarding = (options) =>
    guardAll({ 'GET /:id': byId, 'PUT /:id': byId }, { mode: 'check', logger: { warn() {} }, ...options });

  it("stands after middleware and `after`, and before the route's other handlers", async () => {
    const authenticate = step('authenticate');
    const users = new Router()
      .use(step('router'))
      .param('id', (_id, ctx, next) => step('param')(ctx, next))
      .get('/:id', step('own'), done)
      .put('/:id', step('first'), authenticate, step('own'), done);
    const url = await serve(
      application()
        .use(guarding({ after: [authenticate] }))
        .use(step('app'))
        .use(users.routes()),
    );
    same([await statusesOf(url, ['/x']), steps.splice(0)], [[400], ['app', 'router', 'param']]);
    same(await statusesOf(url, ['/x'], 'PUT'), [400]);
    same(steps, ['app', 'router', 'param', 'first', 'authenticate']);
  });
  it('guards each of the routes that a request passes, in one router or two', async () => {
    const first = new Router().get('/:name', step('first')).get('/:other', step('second'));
    const url = await serve(
      application()
        .use(guarding({ mode: 'replace' }))
        .use(first.routes())
        .use(router().routes()),
    );
    same([await statusesOf(url, ['/x']), steps], [[400], ['first', 'second']]);
    same((await send(url, { path: '/1' })).json, { name: '1', other: '1', id: 1 });
  });
  it('leaves another application that shares the router', async () => {
    const shared = router().routes();
    const urls = [await serve(application().use(guarding()).use(shared)), await serve(new Koa().use(shared))];
    same([await statusesOf(urls[0], ['/x']), await statusesOf(urls[1], ['/x'])], [[400], [200]]);
  });
  it('only watches a label that routers under several mounts have', async () => {
    // What koa-mount does.
    const mount = (prefix, routes) => (ctx, next) => {
      if (!ctx.path.startsWith(prefix)) return next();
      Object.assign(ctx, { mountPath: prefix, path: ctx.path.slice(prefix.length) });
      return routes(ctx, next);
    };
    const app = application()
      .use(guarding())
      .use(mount('/a', router().routes()))
      .use(mount('/b', router().routes()));
    const url = await serve(app);
    const { labels } = await reported(async () =>
      same(await statusesOf(url, ['/a/x', '/a/x', '/b/x', '/a/x']), [400, 400, 200, 200]),
    );
    same(labels[0].isVague, true);
  });
  it('fails the request if it comes too late for a route', async () => {
    const url = await serve(application().use(new Router().use(guarding()).get('/:id', done).routes()));
    same(await statusesOf(url, ['/1']), [500]);
    expect(errors[0]).to.contain('before the routers');
  });
  it('fails the request under a router that it does not know', async () => {
    const other = (ctx) => Object.assign(ctx, { _matchedRoute: '/:id', body: 'unguarded' });
    same(await statusesOf(await serve(application().use(guarding()).use(other)), ['/1']), [500]);
    expect(errors[0]).to.contain('guardAll cannot guard this application');
  });
});

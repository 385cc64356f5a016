import Router from '@koa/router';
import Koa from 'koa';
import * as onKoa from 'stronger-params/koa';
import { expectMounted, failing, order, over, placed, serve } from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { send } from '../../support/servers.js';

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

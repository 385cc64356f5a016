import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { P } from 'stronger-params';
import * as onHono from 'stronger-params/hono';
import {
  expectMounted,
  failing,
  order,
  placed,
  post,
  UPLOAD,
  uploaded,
  uploadForm,
} from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { plain } from '../../support/servers.js';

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

import { gzipSync } from 'node:zlib';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { Hono as OldestHono } from 'hono-oldest';
import { HTTPException } from 'hono/http-exception';
import { P } from 'stronger-params';
import * as onHono from 'stronger-params/hono';
import {
  expectMounted,
  failing,
  json,
  order,
  placed,
  post,
  serve,
  UPLOAD,
  uploaded,
  uploadForm,
} from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { plain, send } from '../../support/servers.js';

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

for (const [name, App] of [
  ['Hono', Hono],
  ['Hono 4.0.0', OldestHono],
]) {
  describe(`other readers in ${name}`, () => {
    const shape = { body: { id: P.bigid, s: P.string } };
    const typed = (type, body, more) => ({ path: '/', body, headers: { 'content-type': type, ...more } });
    const onNode = (app) => serve(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
    const answering = async (c) =>
      c.json(await onHono.permitRequest(c, shape).then(plain, (error) => error.status));

    for (const reader of ['arrayBuffer', 'blob', 'text']) {
      it(`leave the rules as they are after ${reader}`, async () => {
        const url = await onNode(new App().use((c, next) => c.req[reader]().then(next)).all('/', answering));
        const isLossy = reader === 'text';
        for (const [request, wanted] of [
          [
            json('\ufeff{"id":1234567890123456789,"s":"\ufffd"}'),
            { body: { id: '1234567890123456789n', s: '\ufffd' } },
          ],
          [json(''), { body: {} }],
          [{ path: '/' }, { body: {} }],
          [typed('text/csv', 'a'), 415],
          [json(Buffer.from('{"s":"\xe9"}', 'latin1')), 400],
          [json('{}'.padEnd(2 ** 20 + 1)), 413],
          [
            typed('application/json', gzipSync('{}'), { 'content-encoding': 'gzip' }),
            isLossy ? 400 : { body: {} },
          ],
        ])
          same((await send(url, request)).json, wanted);
      });
    }
    it('can read the body afterwards, through Hono or the raw request', async () => {
      for (const read of [(c) => c.req.json(), (c) => c.req.raw.json(), (c) => c.req.raw.clone().json()]) {
        const app = new App().post('/', async (c) =>
          c.json([await onHono.permitRequest(c, shape), await read(c), c.req.header('content-type')]),
        );
        same((await send(await onNode(app), json('{"s":"a"}'))).json, [
          { body: { s: 'a' } },
          { s: 'a' },
          'application/json',
        ]);
      }
    });
  });
}

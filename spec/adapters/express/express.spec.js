import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import express5 from 'express';
import express4 from 'express4';
import multer from 'multer';
import { onViolation, P, permit } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import {
  expectMounted,
  failing,
  json,
  order,
  over,
  placed,
  serve,
  UPLOAD,
  uploaded,
  uploadForm,
} from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { plain, send } from '../../support/servers.js';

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

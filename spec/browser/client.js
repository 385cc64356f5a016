// The client as a page has it: bundled, with a relative baseUrl, and under a policy that forbids eval.
/* global api, library */
import { deepStrictEqual } from 'node:assert';
import { Readable } from 'node:stream';
import { buildSync } from 'esbuild';
import express from 'express';
import { IncorrectParameterError } from 'stronger-params';
import { mount } from 'stronger-params/express';
import { endpoints } from './endpoints.js';

const contents = `import { ParameterError } from 'stronger-params';
  import { client, ResponseError } from 'stronger-params/client';
  import { endpoints } from './spec/browser/endpoints.js';
  globalThis.api = client(endpoints, { baseUrl: '/v1', fetch });
  globalThis.library = { ParameterError, ResponseError };`;
const [script] = buildSync({
  stdin: { contents, resolveDir: process.cwd() },
  bundle: true,
  write: false,
}).outputFiles;

const v1 = express.Router();
mount(v1, endpoints.save, ({ path, query, headers, cookies, body }) => {
  if (body.shopName === 'taken')
    throw new IncorrectParameterError([
      { kind: 'incorrect', code: 'taken', path: ['shop_name'], message: 'is taken', in: 'body' },
    ]);
  return {
    status: 200,
    body: { shop: body, seen: [path.slug, ...query.tags, headers['x-note'], cookies.session] },
  };
});
mount(v1, endpoints.upload, ({ body }) => ({ status: 200, body: body.logo }));
mount(v1, endpoints.photo, ({ body }) => ({ status: 200, body }));
mount(v1, endpoints.form, ({ body }) => ({ status: 200, body: body.name }));
v1.get('/wrong/status', (_req, res) => res.status(502).send('no gateway'))
  .get('/wrong/body', (_req, res) => res.json({ id: 1 }))
  .get('/wrong/place', (_req, res) => res.redirect(303, '/'))
  .get('/wrong/size', (_req, res) => {
    const endless = new Readable({ read: () => endless.push(Buffer.alloc(65536, 32)) });
    endless.pipe(res.type('json'));
  });

export const clientRoutes = express
  .Router()
  .use('/v1', v1)
  .get('/client.js', (_req, res) => res.type('js').send(script.text))
  .get('/app/page', (_req, res) =>
    res
      .cookie('session', 'own', { httpOnly: true })
      .set('content-security-policy', "default-src 'self'")
      .send('<meta charset="utf-8"><script src="/client.js"></script>'),
  );

async function inPage() {
  const shop = { id: 2n ** 62n + 1n, shopName: 'Zoë 東京', openedAt: new Date(5) };
  const parts = {
    path: { slug: '../%2e/\\?#' },
    query: { tags: ['a&b'] },
    headers: { 'x-note': 'Zoë' },
    body: shop,
  };
  const logo = new File(['png'], 'a.png', { type: 'image/png' });
  const described = async ({ body }) => `${body.type} ${await body.text()}`;
  const refusal = (more) =>
    api
      .save({ ...parts, ...more })
      .catch(
        (error) =>
          error instanceof library.ParameterError &&
          error.issues.map((issue) => `${issue.in}:${issue.path} ${issue.code}`),
      );
  const misfit = (how) =>
    api
      .wrong({ path: { how } })
      .catch(
        async (error) =>
          error instanceof library.ResponseError && [
            error.status,
            error.issues[0]?.code ?? null,
            await error.response.text().catch(() => null),
          ],
      );
  // Often enough for the code that is generated for hot maps, which this page forbids.
  for (let call = 0; call < 110; call++) await api.save(parts);
  return {
    saved: (await api.save(parts)).body,
    link: api.save.url({ path: { slug: 'a/b' } }),
    bodies: [
      await described(await api.upload({ body: { logo } })),
      await described(await api.photo({ body: logo })),
      (await api.form({ body: { name: 'a+ü' } })).body,
    ],
    refusals: [
      await refusal({ body: { ...shop, shopName: 'taken' } }),
      await refusal({ path: { slug: '..' }, headers: { origin: 'a' }, cookies: { session: 'a' } }),
    ],
    misfits: [await misfit('status'), await misfit('body'), await misfit('place'), await misfit('size')],
    aborted: await api.save(parts, { signal: AbortSignal.abort() }).catch(({ name }) => name),
  };
}

export async function checkClient(page, url) {
  await page.goto(`${url}/app/page`);
  deepStrictEqual(await page.evaluate(inPage), {
    saved: {
      shop: { id: 2n ** 62n + 1n, shopName: 'Zoë 東京', openedAt: new Date(5) },
      seen: ['../%2e/\\?#', 'a&b', 'Zoë', 'own'],
    },
    link: '/v1/shops/a%2Fb',
    bodies: ['image/png png', 'image/png png', 'a+ü'],
    refusals: [
      ['body:shopName taken'],
      ['path:slug encode', 'headers:origin encode', 'cookies:session encode'],
    ],
    misfits: [
      [502, null, 'no gateway'],
      [200, 'missing', '{"id":1}'],
      [0, null, ''],
      [200, 'limit', null],
    ],
    aborted: 'AbortError',
  });
  console.log('ok the client');
}

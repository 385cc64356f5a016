import { parse as flat } from 'node:querystring';
import express5 from 'express';
import express4 from 'express4';
import Fastify from 'fastify';
import OldestFastify from 'fastify-oldest';
import Koa from 'koa';
import OldestKoa2 from 'koa2-oldest';
import qs from 'qs';
import { P } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onKoa from 'stronger-params/koa';
import { serve } from '../../support/apps.js';
import { brief, same } from '../../support/cases.js';
import { send } from '../../support/servers.js';

const query = {
  shop: P.id,
  shops: [P.id],
  page: P.id,
  q: P.string,
  admin: P.boolean,
  filter: { shop: P.id, state: P.string },
  'sort[by]': P.string,
};
const JUNK = 'x=1&'.repeat(1000);
const outcome = (reading) =>
  reading.then(
    (params) => params.query,
    (error) => brief(error.issues),
  );

const onExpressWith = (create, prepare) => (edit, options) =>
  create()
    .use((req, _res, next) => {
      edit(prepare(req));
      next();
    })
    .use(async (req, res) => res.json(await outcome(onExpress.permitRequest(req, { query }, options))));
const onFastifyWith = (create, route) => (edit, options) =>
  create()
    .addHook('onRequest', async (request) => edit(request.query))
    .get('/', { ...route }, (request) => outcome(onFastify.permitRequest(request, { query }, options)));
const onKoaWith = (App) => (edit, options) =>
  new App().use(async (ctx) => {
    edit(ctx.query);
    ctx.body = await outcome(onKoa.permitRequest(ctx, { query }, options));
  });
const pinned = (req) => Object.defineProperty(req, 'query', { value: req.query }).query;

const APPS = {
  'Express 4': onExpressWith(express4, (req) => req.query),
  'Express 4 with flat keys': onExpressWith(
    () => express4().set('query parser', 'simple'),
    (req) => req.query,
  ),
  'Express 5': onExpressWith(express5, pinned),
  'Express 5 with qs': onExpressWith(() => express5().set('query parser', 'extended'), pinned),
  Fastify: onFastifyWith(Fastify),
  'Fastify 5.0.0': onFastifyWith(OldestFastify),
  'Fastify with qs': onFastifyWith(() => Fastify({ routerOptions: { querystringParser: qs.parse } })),
  'Fastify with a constraint': onFastifyWith(Fastify, { constraints: { host: /^127/ } }),
  Koa: onKoaWith(Koa),
  'Koa 2.13.0': onKoaWith(OldestKoa2),
};

for (const [name, create] of Object.entries(APPS)) {
  describe(`the query object of ${name}`, () => {
    const gives = (what, edit, texts, wanted, options) =>
      it(what, async () => {
        const url = await serve(create((held) => void edit(held), options));
        for (const text of texts)
          same([text.slice(-60), (await send(url, { path: `/?${text}` })).json], [text.slice(-60), wanted]);
      });

    gives(
      'counts where a key is set, however the client spells it',
      (held) => (held.shop = 1),
      [
        '',
        'shop=9',
        'shop=1',
        'shop=1&shop=9',
        'shop[]=9',
        'shop[a]=9',
        'sh%6Fp=9',
        '[shop]=9',
        'shop=9&%FF=%',
        'shop=%FF',
        `${JUNK}shop=9`,
      ].map((text) => `page=2&${text}`),
      { shop: 1, page: 2 },
    );
    gives(
      'counts where an array is set',
      (held) => (held.shops = [1]),
      ['shops=9', 'shops[]=9', 'shops[5]=9', 'shops.0=9', 'shops[=9'],
      { shops: [1] },
    );
    gives(
      'counts where an object is replaced',
      (held) => (held.filter = { shop: 1 }),
      ['filter[shop]=9&filter[state]=a', 'filter.shop=9', 'filter=9'],
      { filter: { shop: 1 } },
    );
    gives(
      'counts where a nested key is set',
      (held) => (held.filter ? (held.filter.shop = 1) : (held['filter[shop]'] = 1)),
      ['filter[state]=a&filter[shop]=9', 'filter[state]=a&filter.shop=9', 'filter[state]=a&filter[shop][]=9'],
      { filter: { shop: 1, state: 'a' } },
    );
    gives(
      'counts for a key that is declared with its brackets',
      (held) => (held.sort ? (held.sort.by = 'id') : (held['sort[by]'] = 'id')),
      ['sort[by]=secret'],
      { 'sort[by]': 'id' },
    );
    gives(
      'counts where a key is deleted',
      (held) => delete held.admin,
      ['admin=1', 'admin=1&admin[]=1', `admin=1&${JUNK}admin=1`],
      {},
    );
    gives(
      'counts where a key is set to undefined',
      (held) => (held.filter = held.admin = undefined),
      [`${JUNK}admin=1`, 'filter[shop]=9', 'filter.shop=9'],
      {},
    );
    gives(
      'still has bad bytes as an issue beside an edit',
      (held) => (held.shop = 1),
      ['q=%E9'],
      ['invalid q'],
    );
    gives(
      'blames the client only for its own undeclared keys',
      (held) => (held.user = 1),
      ['other=1'],
      ['unrecognized other'],
      { unknown: 'reject' },
    );

    it("lets nothing past that is hidden behind the framework's last pair", async () => {
      const url = await serve(create((held) => void (Object.assign(held, { shop: 1 }) && delete held.admin)));
      const { json } = await send(url, { path: `/?${JUNK}admin=1` });
      same(json, /^(?:Fastify(?! with qs)|Koa$)/.test(name) ? { shop: 1 } : ['invalid admin']);
    });
    it('lets no second spelling join a value that was set to what the client sent', async () => {
      const url = await serve(create((held) => void Object.assign(held, { shops: '1', page: 1 })));
      const { json } = await send(url, { path: '/?shops=1&shops[]=9' });
      same(json, /qs|^Express 4$/.test(name) ? { shops: [1], page: 1 } : ['invalid shops/1']);
    });
    if (!name.startsWith('Express 5'))
      gives('is read whole if it is untouched', () => {}, [`${JUNK}page=2&filter.shop=1`], {
        page: 2,
        filter: { shop: 1 },
      });
  });
}

describe('a rewritten URL', () => {
  const answer = async (app, path) => (await send(await serve(app), { path })).json;
  const rewriting = (express, change) => onExpressWith(express, (req) => req)(change);

  for (const express of [express4, express5]) {
    it('counts in Express', async () =>
      same(
        await answer(
          rewriting(express, (req) => (req.url = '/?shop=1')),
          '/shops/1?shop=9&page=2',
        ),
        { shop: 1 },
      ));
  }
  it('counts beside an edit of the first query', async () =>
    same(
      await answer(
        rewriting(express4, (req) => (req.url = `/?shop=${(req.query.page = 1)}`)),
        '/',
      ),
      { shop: 1, page: 1 },
    ));
  it('loses a key that was deleted after it was parsed again', async () => {
    const app = rewriting(express4, (req) => {
      req.url = '/?shop=1&admin=1';
      req.query = flat('shop=1');
    });
    same(await answer(app, '/'), { shop: 1 });
  });
  it("counts beside an application's own getter in Express 5", async () => {
    const app = rewriting(express5, () => {});
    Object.defineProperty(app.request, 'query', { get: () => ({ shop: 1 }) });
    same(await answer(app, '/?shop=9&admin=1'), { shop: 1 });
  });
  it('counts in Fastify', async () =>
    same(
      await answer(
        onFastifyWith(() => Fastify({ rewriteUrl: () => '/?shop=1' }))(() => {}),
        '/a?shop=9',
      ),
      { shop: 1 },
    ));
  it('counts in Koa', async () => {
    const app = new Koa().use(async (ctx) => {
      ctx.query = { shop: 1 };
      ctx.body = await outcome(onKoa.permitRequest(ctx, { query }));
    });
    same(await answer(app, '/?shop=9&admin=1'), { shop: 1 });
  });
});

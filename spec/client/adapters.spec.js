import { getRequestListener } from '@hono/node-server';
import Router from '@koa/router';
import express5 from 'express';
import express4 from 'express4';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { fieldErrors, IncorrectParameterError, P } from 'stronger-params';
import { client } from 'stronger-params/client';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onFetch from 'stronger-params/fetch';
import * as onHono from 'stronger-params/hono';
import { endpoint } from 'stronger-params/http';
import * as onKoa from 'stronger-params/koa';
import * as onLambda from 'stronger-params/lambda';
import * as onNode from 'stronger-params/node';
import { same } from '../support/cases.js';
import { rejection } from '../support/clients.js';
import { EVENTS, gateway, listen, plain } from '../support/servers.js';

const fetchListener = (handle) => getRequestListener(handle, { overrideGlobalObjects: false });

function mounted(adapter, app, declared, handle) {
  adapter.mount(app, declared, handle);
  return app;
}
const onExpressOf = (express) => (declared, handle, options) =>
  mounted(onExpress, express().use(express.json()), declared, handle).use(onExpress.errorHandler(options));

/** For each adapter, a request listener of one endpoint. `options` are those of its error handler. */
const ADAPTERS = {
  'Express 4': onExpressOf(express4),
  'Express 5': onExpressOf(express5),
  async Fastify(declared, handle, options) {
    const app = Fastify().setErrorHandler(onFastify.errorHandler(options));
    await app.register(onFastify.plugin, { routes: 'marked' });
    await mounted(onFastify, app, declared, handle).ready();
    return app.routing;
  },
  Koa: (declared, handle, options) =>
    new Koa()
      .use(onKoa.errorHandler(options))
      .use(mounted(onKoa, new Router(), declared, handle).routes())
      .callback(),
  Hono: (declared, handle, options) =>
    fetchListener(mounted(onHono, new Hono().onError(onHono.errorHandler(options)), declared, handle).fetch),
  Fetch: (...given) => fetchListener(onFetch.handler(...given)),
  'node:http': onNode.handler,
  ...Object.fromEntries(
    Object.keys(EVENTS).map((service) => [
      `Lambda with ${service}`,
      (...given) => gateway(service, onLambda.handler(...given)),
    ]),
  ),
};

const shop = P.map({
  id: P.bigid.required(),
  shopName: P.text.required(),
  openedAt: P.datetime,
  fee: P.decimal(6, 2),
}).keysSentAs('snake_case');
const row = { id: 2n ** 62n + 1n, shopName: 'Zoë 東京', openedAt: new Date(5), fee: '1.50' };
const logo = new File([Uint8Array.of(0, 255, 13, 10)], 'blob', { type: 'image/png' });

for (const [name, serving] of Object.entries(ADAPTERS)) {
  /** Runs `use` with the call of an endpoint, and the params of each request that its handler has got. */
  async function withCall(declaration, answer, use, options) {
    const path = { slug: P.string.sentAs('shop_id') };
    const declared = endpoint({ method: 'PUT', url: '/shops/:shop_id', path, ...declaration });
    const got = [];
    const handle = (params) => (got.push(params), answer(params));
    const { url, close } = await listen(await serving(declared, handle, options));
    const { call } = client({ call: declared }, { baseUrl: url });
    await use((parts) => call({ path: { slug: 'a' }, ...parts }), got).finally(close);
  }
  const [noContent, returns] = [() => ({ status: 204 }), { 204: null }];

  describe(`a client of ${name}`, () => {
    it('brings each part to the handler, and the answer back', () => {
      const declared = {
        query: { since: P.date, tags: [P.string], range: { from: P.id }, ids: P.list(P.bigid) },
        headers: { 'X-Ids': P.list(P.id), note: P.string },
        cookies: { name: P.string, n: P.id },
        body: shop,
        returns: { 200: shop },
      };
      const parts = {
        path: { slug: 'a' },
        query: { since: new Date(0), tags: ['a b+&', '東'], range: { from: 1 }, ids: [1n, row.id] },
        headers: { 'X-Ids': [1, 2], note: 'Zoë' },
        cookies: { name: '"東"; a=1', n: 1 },
        body: row,
      };
      const answer = ({ body }) => ({ status: 200, body: { ...body, hash: 'x' }, headers: { etag: '"1"' } });
      return withCall(declared, answer, async (call, got) => {
        const { status, body, headers } = await call(parts);
        same([got, status, body, headers.get('etag')], [[parts], 200, row, '"1"']);
      });
    });

    it('keeps a path value as it is', () =>
      withCall({ returns }, noContent, async (call, got) => {
        const slugs = [
          'a/b',
          '../..',
          '%2e',
          '%2F',
          '100%',
          '%',
          ' ',
          'a?b#c',
          '*',
          'a;b+c',
          '\\',
          ':a',
          'ü😀',
        ];
        for (const slug of slugs) same((await call({ path: { slug } })).status, 204);
        same(
          got.map(({ path }) => path.slug),
          slugs,
        );
      }));

    for (const [kind, body, value] of [
      ['multipart', { logo: P.file, lines: [{ at: P.date }] }, { logo, lines: [{ at: new Date(0) }] }],
      ['a form', P.form({ name: P.text, on: P.checkbox }), { name: 'a&b ü', on: false }],
      ['a file', P.file, logo],
      ['text', P.string, 'a,ü\n'],
      ['P.json', P.json({ id: P.bigid }), { id: row.id }],
      ['no body', shop.optional(), undefined],
    ])
      it(`sends ${kind}`, () =>
        withCall({ body, returns }, noContent, async (call, got) => {
          await call({ body: value });
          same(await plain(got[0].body), await plain(value));
        }));

    for (const [kind, shape, body] of [
      ['a file', P.file, logo],
      ['text', P.string, 'null'],
      ['null', P.string.nullable(), null],
      ['no file', P.file.nullable(), null],
      ['nothing', P.string.optional(), undefined],
      ['no body', null, undefined],
    ])
      it(`gets ${kind}`, () =>
        withCall(
          { returns: { 200: shape } },
          () => ({ status: 200, body }),
          async (call) => same(await plain((await call()).body), await plain(body)),
        ));

    for (const options of [undefined, { format: 'problem', status: 422 }])
      it(`gets a refusal in the ${options?.format ?? 'default'} format`, () => {
        const refuse = () => {
          const issue = {
            kind: 'incorrect',
            code: 'taken',
            path: [0, 'shop_name'],
            message: 'is taken',
            in: 'body',
          };
          throw new IncorrectParameterError([issue]);
        };
        const check = async (call) => {
          const error = await rejection(call({ body: [row] }));
          same(
            [error instanceof IncorrectParameterError, error.status, fieldErrors(error.issues)],
            [true, options?.status ?? 400, { '0.shopName': ['is taken'] }],
          );
        };
        return withCall({ body: [shop], returns }, refuse, check, options);
      });
  });
}

import { gzipSync } from 'node:zlib';
import { getRequestListener } from '@hono/node-server';
import Router from '@koa/router';
import express5 from 'express';
import express4 from 'express4';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { P } from 'stronger-params';
import { client } from 'stronger-params/client';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onHono from 'stronger-params/hono';
import { endpoint } from 'stronger-params/http';
import * as onKoa from 'stronger-params/koa';
import { same } from '../support/cases.js';
import { MOUNTED } from '../support/mounted.js';
import { listen } from '../support/servers.js';

async function serving(listener, use) {
  const server = await listen(await listener);
  try {
    return await use(server.url);
  } finally {
    await server.close();
  }
}

const get = endpoint({
  method: 'GET',
  url: '/a',
  returns: { 200: { name: P.string }, 201: P.file, 204: null },
});
const head = endpoint({ method: 'HEAD', url: '/a', returns: { 200: null } });
const OF_HEAD = { 'content-length': '1234', 'content-type': 'image/png' };
const picked = ({ headers }, wanted) =>
  Object.fromEntries(Object.keys(wanted).map((name) => [name, headers.get(name)]));

const zipped = (req, res) =>
  res
    .writeHead(200, {
      'content-type': 'application/json',
      'content-encoding': 'gzip',
      connection: 'close, x-hop',
      'x-hop': '1',
      'x-id': '7',
    })
    .end(gzipSync('{"name":"Zoë"}'));

for (const [name, create] of Object.entries(MOUNTED)) {
  describe(`the headers of an answer in ${name}`, () => {
    for (const [what, shape, body] of [
      ['no body', null],
      ['a body', { a: P.id }, { a: 1 }],
      ['a body that it leaves out', { a: P.id }],
    ])
      it(`keep the length and type that an endpoint for HEAD gives, with ${what}`, () =>
        serving(
          create(
            endpoint({ method: 'HEAD', url: '/a', returns: { 200: shape } }),
            () => ({ status: 200, headers: OF_HEAD, body }),
            console.error,
          ),
          async (url) => {
            const response = await fetch(`${url}/a`, { method: 'HEAD' });
            same([response.status, picked(response, OF_HEAD)], [200, OF_HEAD]);
          },
        ));

    // The gateway of these specs is a Node server itself.
    if (!name.startsWith('Lambda'))
      it('arrive whole in Latin-1', async () => {
        const headers = { 'x-name': 'Müller', 'content-disposition': 'attachment; filename="Müller.txt"' };
        for (const [status, body, text] of [
          [200, { name: 'é' }, '{"name":"é"}'],
          [201, new Blob(['é']), 'é'],
          [204, undefined, ''],
        ])
          await serving(
            create(get, () => ({ status, body, headers }), console.error),
            async (url) => {
              const response = await fetch(`${url}/a`);
              same([picked(response, headers), await response.text()], [headers, text]);
            },
          );
      });

    it("leave out what a client's answer says of its bytes and its connection", () =>
      serving(zipped, (baseUrl) =>
        serving(
          create(get, () => client({ get }, { baseUrl }).get(), console.error),
          async (url) => {
            const wanted = { 'content-encoding': null, 'x-hop': null, 'x-id': '7' };
            const response = await fetch(`${url}/a`, { headers: { 'accept-encoding': 'identity' } });
            same([picked(response, wanted), await response.json()], [wanted, { name: 'Zoë' }]);
          },
        ),
      ));
  });
}

it('a file that the handler has compressed keeps its Content-Encoding, and one that was inflated does not', async () => {
  for (const bytes of [gzipSync('text'), 'text']) {
    const answer = { status: 201, body: new Blob([bytes]), headers: { 'content-encoding': 'gzip' } };
    await serving(
      MOUNTED.Fetch(get, () => answer),
      async (url) => same(await (await fetch(`${url}/a`)).text(), 'text'),
    );
  }
});

describe('an endpoint for HEAD beside one for GET, in either order:', () => {
  const APPS = {
    'Express 4': [onExpress, express4, (app) => app],
    'Express 5': [onExpress, express5, (app) => app],
    Fastify: [onFastify, Fastify, async (app) => (await app.ready()).routing],
    Hono: [
      onHono,
      () => new Hono(),
      (app) => getRequestListener(app.fetch, { overrideGlobalObjects: false }),
    ],
    'Koa with a router': [onKoa, () => new Router(), (router) => new Koa().use(router.routes()).callback()],
    Koa: [onKoa, () => new Koa(), (app) => app.callback()],
  };
  const both = [
    [get, () => ({ status: 200, body: { name: 'a' } })],
    [head, () => ({ status: 200, headers: OF_HEAD })],
  ];
  for (const [name, [{ mount }, create, listenerOf]] of Object.entries(APPS))
    it(name, async () => {
      for (const order of [both, both.toReversed()]) {
        const app = create();
        for (const one of order) mount(app, ...one);
        await serving(listenerOf(app), async (url) =>
          same(
            [
              picked(await fetch(`${url}/a`, { method: 'HEAD' }), OF_HEAD),
              await (await fetch(`${url}/a`)).json(),
            ],
            [OF_HEAD, { name: 'a' }],
          ),
        );
      }
    });
});

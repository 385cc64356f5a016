import { expect } from 'chai';
import express from 'express';
import Fastify from 'fastify';
import Koa from 'koa';
import { P } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import { endpoint } from 'stronger-params/http';
import * as onKoa from 'stronger-params/koa';
import * as onLambda from 'stronger-params/lambda';
import { serve } from '../support/apps.js';
import { same } from '../support/cases.js';
import { MOUNTED, WITH_MIDDLEWARE } from '../support/mounted.js';
import { reported } from '../support/reports.js';
import { listen, send } from '../support/servers.js';

const shop = P.map({ id: P.bigid.required(), shopName: P.string, openedAt: P.datetime }).keysSentAs(
  'snake_case',
);
const returns = {
  200: shop,
  201: P.file,
  202: P.string.nullable(),
  204: null,
  205: null,
  304: null,
  404: null,
};
const declared = endpoint({
  method: 'GET',
  url: '/shops/:shop_id',
  path: { shop_id: P.id },
  returns,
  options: { unknown: 'keep' },
});
const row = { id: 2n ** 62n + 1n, shopName: 'Zoë', openedAt: new Date(5), passwordHash: 'x' };
const sent = { id: '4611686018427387905', shop_name: 'Zoë', opened_at: '1970-01-01T00:00:00.005Z' };
const JSON_TYPE = 'application/json; charset=utf-8';

for (const [name, create] of Object.entries(MOUNTED)) {
  describe(`returns in ${name}`, () => {
    let server, handle, errors;
    before(async () => {
      server = await listen(
        await create(
          declared,
          () => handle(),
          (error) => errors.push(error),
        ),
      );
    });
    after(() => server.close());
    beforeEach(() => (errors = []));
    const answering = (answer, request) => ((handle = () => answer), send(server.url, request));
    const fetching = (answer, init) => ((handle = () => answer), fetch(`${server.url}/shops/1`, init));

    it('sends only declared fields, from a plain and an async handler', async () => {
      for (const answer of [{ status: 200, body: row }, Promise.resolve({ status: 200, body: row })]) {
        const { status, headers, json } = await answering(answer);
        same([status, headers['content-type'], json], [200, JSON_TYPE, sent]);
      }
    });

    it('sends no body for null, or to HEAD', async () => {
      for (const status of [204, 205, 304, 404]) {
        for (const answer of [
          { status },
          Promise.resolve({ status, body: null, headers: { etag: '"a"' } }),
        ]) {
          const got = await answering(answer);
          same([got.status, got.text], [status, '']);
        }
      }
      const { status, headers, text } = await answering({ status: 200, body: row }, { method: 'HEAD' });
      same([status, headers['content-type'], text], [200, JSON_TYPE, '']);
    });

    it('sends one value as JSON, and text as itself under a type of its own', async () => {
      for (const body of ['<b>é', '', 'null', null]) {
        const { status, headers, text } = await answering({ status: 202, body });
        same([status, headers['content-type'], text], [202, JSON_TYPE, JSON.stringify(body)]);
      }
      const csv = await answering({ status: 202, body: 'a,é', headers: { 'Content-Type': 'text/csv' } });
      same([csv.headers['content-type'], csv.text], ['text/csv; charset=utf-8', 'a,é']);
    });

    it('sends a file as its bytes, with its type', async () => {
      const bytes = Uint8Array.from({ length: 20_000 }, (_, index) => index);
      for (const [type, content] of [
        ['image/png', bytes],
        ['text/plain', bytes],
        ['', new Uint8Array()],
      ]) {
        const response = await fetching({ status: 201, body: new File([content], 'a', { type }) });
        same(
          [response.status, response.headers.get('content-type')],
          [201, type || 'application/octet-stream'],
        );
        same(Buffer.from(await response.arrayBuffer()).equals(content), true);
      }
    });

    it("sends the handler's headers, and each cookie on its own line", async () => {
      const cookies = ['a=1; Expires=Thu, 01 Jan 2099 00:00:00 GMT', 'b=2'];
      const own = {
        'Set-Cookie': cookies,
        link: ['<a>', '<b>'],
        age: 3,
        skipped: undefined,
        'content-length': 1,
      };
      const { headers, json } = await answering({
        status: 200,
        body: row,
        headers: { ...own, 'content-type': 'application/hal+json' },
      });
      same(
        [
          headers['set-cookie'].slice(-2),
          headers.link,
          headers.age,
          headers.skipped,
          headers['content-type'],
          json,
        ],
        [cookies, '<a>, <b>', '3', undefined, 'application/hal+json; charset=utf-8', sent],
      );
    });

    it("hands a wrong answer to the host's error handling, with nothing of it sent", async () => {
      const headers = { 'x-own': 'a' };
      for (const answer of [
        { status: 200, body: { id: 'hunter2' }, headers },
        Promise.resolve({ status: 404, body: 'hunter2', headers }),
        { status: 418, body: 'hunter2', headers },
        { status: 404, headers: { ...headers, location: 'hunter2\r\nx-own: b' } },
        undefined,
      ]) {
        const got = await answering(answer);
        const [error, ...more] = errors.splice(0);
        same([got.status, got.headers['x-own'], more], [500, undefined, []]);
        expect(error.message).to.include('GET /shops/:shop_id');
        expect(error.message + got.text).not.to.include('hunter2');
      }
    });

    it('counts answers beside requests, and still refuses a wrong request', async () => {
      const { labels } = await reported(async () => {
        await answering({ status: 404 });
        await answering({ status: 200, body: {} });
        same((await answering({ status: 404 }, { path: '/shops/x' })).status, 400);
      });
      const counts = labels.find(({ label }) => /^GET \/shops\/\S+ response$/.test(label));
      same([labels.length, counts.calls, counts.violations], [2, 2, 1]);
    });

    if (!(name in WITH_MIDDLEWARE)) return;

    it('keeps headers that were set earlier, and adds to cookies and Vary', async () => {
      const own = new Headers([
        ['set-cookie', 'a=1'],
        ['set-cookie', 'b=2'],
        ['vary', 'Cookie'],
      ]);
      const { headers } = await answering({ status: 200, body: row, headers: own });
      same([headers['x-earlier'], headers['set-cookie']], ['yes', ['earlier=1', 'a=1', 'b=2']]);
      expect(headers.vary).to.match(/^Origin, Cookie/);
      same((await answering({ status: 404, headers: { 'x-earlier': 'no' } })).headers['x-earlier'], 'no');
    });

    it('is compressed', async () => {
      const shopName = 'a'.repeat(5000);
      const response = await fetching(
        { status: 200, body: { ...row, shopName } },
        { headers: { 'accept-encoding': 'gzip' } },
      );
      same(
        [response.headers.get('content-encoding'), await response.json()],
        ['gzip', { ...sent, shop_name: shopName }],
      );
    });
  });
}

describe("returns beside a framework's own ways", () => {
  const found = () => ({ status: 200, body: row });

  it("shows Fastify's hooks the encoded body, after a request's body was read", async () => {
    const app = Fastify();
    app.addHook('preSerialization', async (request, reply, data) => ({ data }));
    app.addHook('onSend', async (request, reply, text) => `[${text}]`);
    onFastify.mount(app, declared, found);
    const echo = endpoint({ method: 'POST', url: '/shops/1', body: shop, returns });
    onFastify.mount(app, echo, ({ body }) => ({ status: 200, body }));
    const url = await serve(app);
    same((await send(url)).json, [{ data: sent }]);
    const posted = { body: JSON.stringify(sent), headers: { 'content-type': 'application/json' } };
    same((await send(url, posted)).json, [{ data: sent }]);
  });

  it("shows Koa's middleware the encoded body", async () => {
    const app = new Koa().use((ctx, next) => next().then(() => (ctx.body = { data: ctx.body })));
    onKoa.mount(app, declared, found);
    same((await send(await serve(app))).json, { data: sent });
  });

  it("follows Express's settings for JSON, and its ETag", async () => {
    const app = express().set('json spaces', 1);
    onExpress.mount(app, declared, found);
    const url = await serve(app);
    const { text, headers } = await send(url);
    same(text, JSON.stringify(sent, null, 1));
    same((await send(url, { headers: { 'if-none-match': headers.etag } })).status, 304);
  });

  it('loses no cookie behind a load balancer that takes only one', async () => {
    const event = { httpMethod: 'GET', path: '/shops/1', headers: {}, requestContext: { elb: {} } };
    const setting = (cookies) =>
      onLambda.handler(declared, () => ({ status: 404, headers: { 'set-cookie': cookies } }))(event);
    same((await setting(['a=1'])).headers, { 'set-cookie': 'a=1' });
    expect(await setting(['a=1', 'b=2']).catch(String)).to.include('multi-value headers');
  });
});

import { getRequestListener } from '@hono/node-server';
import { expect } from 'chai';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { IncorrectParameterError, P, permit } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onFastify from 'stronger-params/fastify';
import * as onFetch from 'stronger-params/fetch';
import * as onHono from 'stronger-params/hono';
import { endpoint } from 'stronger-params/http';
import * as onKoa from 'stronger-params/koa';
import * as onLambda from 'stronger-params/lambda';
import * as onNode from 'stronger-params/node';
import { mistake, same, thrown } from '../../support/cases.js';
import { gateway, listen, send } from '../../support/servers.js';

const route = endpoint({
  method: 'POST',
  url: '/shops/:shop_id',
  path: { shop_id: P.id },
  body: { n: P.id.and(P.gte(5)), m: P.id },
  options: { maxBodyBytes: 50 },
});
const OPTIONS = {
  status: 422,
  translate: ({ code, facts }, [language]) =>
    language === 'de' && code === 'gte' ? `muss mindestens ${facts.min} sein` : undefined,
};
const unused = () => expect.fail('the handler ran');
const mounted = ({ mount }, app) => (mount(app, route, unused), app);

const LISTENERS = {
  Express: () => mounted(onExpress, express()).use(onExpress.errorHandler(OPTIONS)),
  Fastify: async () => {
    const app = Fastify().setErrorHandler(onFastify.errorHandler(OPTIONS));
    await app.register(onFastify.plugin);
    await mounted(onFastify, app).ready();
    return app.routing;
  },
  Koa: () => mounted(onKoa, new Koa().use(onKoa.errorHandler(OPTIONS))).callback(),
  Hono: () =>
    getRequestListener(mounted(onHono, new Hono().onError(onHono.errorHandler(OPTIONS))).fetch, {
      overrideGlobalObjects: false,
    }),
  Fetch: () => getRequestListener(onFetch.handler(route, unused, OPTIONS), { overrideGlobalObjects: false }),
  'node:http': () => onNode.handler(route, unused, OPTIONS),
  Lambda: () => gateway('payload 1.0', onLambda.handler(route, unused, OPTIONS)),
};

describe('translate and status', () => {
  for (const [name, listener] of Object.entries(LISTENERS)) {
    it(`hold in ${name}`, async () => {
      const { url, close } = await listen(await listener());
      const post = (body, type = 'application/json') =>
        send(url, {
          path: '/shops/1',
          body,
          headers: { 'content-type': type, 'accept-language': 'en;q=0.5, de' },
        });
      try {
        const { status, headers, json } = await post('{"n":1,"m":"x"}');
        same(
          [status, headers.vary, json.errors.map(({ message }) => message)],
          [422, 'Accept, Accept-Language', ['muss mindestens 5 sein', 'must be an integer']],
        );
        const unreadable = [await post('{'), await post(' '.repeat(51)), await post('a', 'image/png')];
        same(
          unreadable.map((answer) => answer.status),
          [400, 413, 415],
        );
      } finally {
        await close();
      }
    });
  }

  const error = thrown(() => permit({ n: 1 }, { n: P.gte(5) }));
  const answer = (headers, options, given = error) =>
    onFetch.errorResponse(given, new Request('http://localhost', { headers }), { ...OPTIONS, ...options });
  const GERMAN = { 'accept-language': 'de' };

  it('hold in every format, and leave the error in English', async () => {
    for (const [accept, format] of [
      ['*/*', 'summary'],
      ['*/*', 'problem'],
      ['text/html'],
      ['*/*', (one) => [one.message, one.issues[0].facts]],
    ])
      expect(await answer({ ...GERMAN, accept }, { format }).text())
        .to.contain('muss mindestens 5')
        .and.not.contain('at least');
    const { title, status } = await answer(GERMAN, { format: 'problem' }).json();
    same([title, status], ['Unprocessable Content', 422]);
    same(
      [error.status, error.message, error.issues[0].message],
      [400, 'Invalid parameter: n must be at least 5', 'must be at least 5'],
    );
  });

  it('keep a translation as text in the page', async () =>
    expect(await answer({ accept: 'text/html' }, { translate: () => '<b>' }).text()).not.to.contain('<b>'));

  it('give only language tags, in order', () => {
    const languagesFor = (header) => {
      let seen;
      answer(header === undefined ? {} : { 'accept-language': header }, {
        translate: (_issue, languages) => void (seen = languages),
      });
      return seen;
    };
    same(languagesFor('fr;q=0.2, de-CH, *;q=0.5, it;q=0, ../../x, __proto__, valueOf, en;q=0.9'), [
      'de-CH',
      'en',
      'fr',
    ]);
    same([languagesFor(undefined), languagesFor('')], [[], []]);
  });

  it("hold for the application's own error", async () => {
    const taken = new IncorrectParameterError([
      { kind: 'incorrect', code: 'taken', path: ['email'], message: 'is taken' },
    ]);
    const response = answer(
      GERMAN,
      { translate: ({ facts }) => `vergeben ${Object.keys(facts).length}` },
      taken,
    );
    same([response.status, (await response.json()).errors[0].message], [422, 'vergeben 0']);
  });

  it('do not vary on the language without translate', () =>
    same(answer(GERMAN, { translate: undefined }).headers.get('vary'), 'Accept'));

  mistake(() => onExpress.errorHandler({ status: 200 }), /400 to 499/);
  mistake(() => onExpress.errorHandler({ translate: {} }), /translate/);
});

import { text } from 'node:stream/consumers';
import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { expect } from 'chai';
import express5 from 'express';
import express4 from 'express4';
import { Hono } from 'hono';
import Koa from 'koa';
import multer from 'multer';
import { P } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import * as onHono from 'stronger-params/hono';
import * as onKoa from 'stronger-params/koa';
import { draftShapes, meterViolations } from 'stronger-params/report';
import { boom, json, serve, uploadForm } from '../../support/apps.js';
import { mistake, same } from '../../support/cases.js';
import { LEGACY_APPS } from '../../support/legacy-apps.js';
import { reported, shapesIn } from '../../support/reports.js';
import { send } from '../../support/servers.js';

const drafted = (report) =>
  draftShapes(report)
    .replace(/^.*?shapes = /s, '')
    .replaceAll(/\/\/ From.*/g, '')
    .replaceAll(/\s+/g, ' ')
    .trim();
const unguarded = ({ labels }) => labels.map((counts) => [counts.label, counts.unguarded]);

for (const [name, { adapter, create }] of Object.entries(LEGACY_APPS)) {
  describe(`a survey in ${name}`, () => {
    const { survey, guard, permitRequest } = adapter;
    const meddling = ({ path, query, body }) => {
      const status = body?.probe ? 403 : 200;
      // Hono 4.0 keeps the parsed JSON, and not its text.
      for (const part of [path, query, name !== 'Hono 4.0.0' && body]) if (part) part.added = 1;
      return { status };
    };

    it('learns what a route receives before its handler runs, from what succeeds, and keeps no value', async () => {
      const url = await serve(create({ everywhere: [survey(), survey()] }, meddling));
      const report = await reported(async () => {
        await send(url, json('{"email":"hunter@example.com","zip":"12345"}', '/users/7?page=2&zip=01234'));
        await send(url, json('{"probe":true}', '/users/x?probe=1'));
        await send(url, { path: '/hunter.css' });
      });
      same(unguarded(report), [
        ['GET (no route)', 1],
        ['POST /users/:id', 1],
      ]);
      same(
        drafted(report),
        "{ 'POST /users/:id': { path: { id: P.integer, }, query: { page: P.integer, zip: P.string, }, body: { email: P.string, zip: P.string, }, }, };",
      );
      same(/hunter|1234/.test(JSON.stringify(report)), false);
    });
    it('changes no answer, even if its callback throws', async () => {
      const request = json('{"a":[1]}', '/users/7?b=1');
      const answers = [];
      for (const everywhere of [[], [survey()], [survey({ ignore: boom })]])
        await reported(async () =>
          answers.push((await send(await serve(create({ everywhere }, (parts) => parts)), request)).text),
        );
      same(answers, Array(3).fill(answers[0]));
    });
    it("counts no route with a guard or permitRequest, and sees past a guard's values", async () => {
      const shape = { body: { n: P.id } };
      for (const [before, handle] of [
        [[guard(shape)], () => ({})],
        [[guard(shape, { mode: 'watch' })], () => ({})],
        [[], (_parts, request) => permitRequest(request, shape)],
      ]) {
        const url = await serve(create({ everywhere: [survey()], before, parsesFirst: false }, handle));
        const report = await reported(() => send(url, json('{"n":1,"other":true}', '/users/7')));
        same(unguarded(report), [['POST /users/:id', undefined]]);
        same(drafted(report).includes('other: P.boolean'), true);
      }
    });
    it('leaves out the routes that it is told to ignore', async () => {
      const url = await serve(
        create({ everywhere: [survey({ ignore: (label) => label.startsWith('GET') })] }, () => ({})),
      );
      same((await reported(() => send(url, { path: '/users/7' }))).labels, []);
    });
  });
}

for (const [name, express] of [
  ['Express 4', express4],
  ['Express 5', express5],
]) {
  describe(`the labels of ${name}`, () => {
    const labelsOf = async (mount, paths, change = () => {}) => {
      const app = express()
        .use(onExpress.survey())
        .use(
          mount,
          express.Router().get('/:id', (_req, res) => res.end()),
        );
      (app._router ?? app.router).stack.forEach(change);
      const url = await serve(app);
      return (
        await reported(() => Promise.all(paths.map((path) => send(url, { path: `${path}/1` }))))
      ).labels.map(({ label }) => label);
    };
    for (const [mount, paths, wanted] of [
      ['/case', ['/case', '/CASE'], ['GET /case/:id']],
      ['/userFiles/v1.2', ['/userfiles/V1.2'], ['GET /userFiles/v1.2/:id']],
      [
        ['/a', '/b'],
        ['/A', '/b'],
        ['GET /a/:id', 'GET /b/:id'],
      ],
      ['/:shop/orders', ['/x/orders', '/orders/orders', '/a%20b/ORDERS'], ['GET /:shop/orders/:id']],
      [/^\/t-\w+/, ['/t-hunter', '/t-other'], ['GET /*/:id']],
      [/^\/(?:en|de)/i, ['/en', '/DE'], ['GET /*/:id']],
    ]) {
      it(`hold no text of a URL under ${mount}`, async () => same(await labelsOf(mount, paths), wanted));
    }
    if (express === express5)
      it('hold none where the router keeps no path, as that of 5.0 does', async () => {
        const forget = (layer) => delete layer.rawPath;
        same(await labelsOf('/case', ['/case', '/CASE'], forget), ['GET /case/:id']);
        same(await labelsOf(/^\/t-\w+/, ['/t-hunter'], forget), ['GET /*/:id']);
      });
  });
}

describe('survey', () => {
  const surveyed = (...handlers) =>
    serve(
      express5()
        .use(onExpress.survey())
        .post('/', ...handlers, (_req, res) => res.end()),
    );

  it('sees uploads', async () => {
    const url = await surveyed(multer().any());
    same(
      drafted(await reported(() => fetch(url, uploadForm()))),
      "{ 'POST /': { body: { lines: P.array(P.map({ photo: P.file, sku: P.string, })), tags: P.array(P.string), }, }, };",
    );
  });
  it('says where it could not see the body', async () => {
    const url = await surveyed();
    same(
      /1 of 1 bodies .* no parser read them/.test(
        draftShapes(await reported(() => send(url, json('{"a":1}')))),
      ),
      true,
    );
  });
  it('samples a route that is well known, and still counts each request', async () => {
    const url = await surveyed();
    const {
      labels: [counts],
    } = await reported(async () => {
      for (let n = 0; n < 1200; n++) await fetch(url, { method: 'POST' });
    });
    same([counts.unguarded, counts.received.samples], [1200, 1002]);
  });
  it('still samples a key or a type of body that is new to a well-known route', async () => {
    const url = await surveyed(express5.json());
    const post = (query, init = json('{"a":1}')) => fetch(`${url}/?${query}`, { method: 'POST', ...init });
    const report = await reported(async () => {
      for (let n = 0; n < 1000; n++) await post('page=1');
      for (let n = 0; n < 30; n++) await post(`page=1&sort=name&ids%5B${n}%5D=1`);
      await post('page=1&debug');
      await post('page=1', { body: 'text' });
    });
    same(report.labels[0].received.samples, 1022);
    expect(drafted(report))
      .to.contain('query: { // debug: P.string, // only in 1 of 1022 ids: P.array(P.integer), page')
      .and.contain('sort: P.string, }, // 1 of 1022 bodies were neither JSON nor a form')
      .and.contain('body: P.or(P.map({ a: P.integer.required(), }), P.file)');
  });
  it('stops sampling new keys when clients keep inventing them', async () => {
    const app = new Hono().use(onHono.survey()).get('/', (c) => c.body(null));
    const report = await reported(async () => {
      for (let n = 0; n < 1500; n++) await app.request(n < 1000 ? '/' : `/?key${n}=1`);
    });
    expect(report.labels[0].received.samples).to.be.within(1200, 1203);
  });
  it('samples the busiest routes at most ten times a second', async () => {
    const app = new Hono().use(onHono.survey()).get('/', (c) => c.body(null));
    const { now } = Date;
    let time = now();
    Date.now = () => time;
    const report = await reported(async () => {
      for (let n = 0; n < 12_000; n++) {
        if (n === 11_500) time += 100;
        await app.request('/');
      }
    }).finally(() => (Date.now = now));
    same(report.labels[0].received.samples, 1101);
  });
  it('feeds a meter', async () => {
    const added = [];
    const stop = meterViolations({
      createCounter: (counter) => ({ add: (...given) => added.push([counter, ...given]) }),
    });
    const url = await surveyed();
    await reported(() => send(url, json('{}'))).finally(stop);
    same(added, [['stronger_params.unguarded', 1, { label: 'POST /' }]]);
  });
  mistake(() => onExpress.survey({ ignore: 'GET /' }), /ignore/);
});

describe('the body in a survey on Koa', () => {
  const answered = (ctx) => (ctx.status = 204);
  const appOf = (first, ...handlers) =>
    serve(
      first.reduce((app, one) => app.use(one), new Koa()).use(new Router().post('/', ...handlers).routes()),
    );
  const sent = json('{"a":1}');
  const streamed = () => ({ ...sent, body: new Blob([sent.body]).stream(), duplex: 'half' });
  const draftOf = async (first, handlers, requests = [sent, streamed()]) => {
    const url = await appOf([onKoa.survey(), ...first], ...handlers, answered);
    return draftShapes(
      await reported(async () => {
        for (const request of requests) same((await fetch(url, { method: 'POST', ...request })).status, 204);
      }),
    );
  };
  const fieldsIn = (source) => Object.keys(shapesIn(source)['POST /'].body ?? {});

  for (const [what, leftOver] of Object.entries({
    'the stream': ({ req }) => req,
    'a socket in an object': ({ socket }) => ({ socket, size: 7 }),
    'a small object': () => ({ b: 1 }),
    text: () => 'saved',
  })) {
    const leave = (ctx, next) => ((ctx.request.body = leftOver(ctx)), next());
    const drain = (ctx, next) => text(ctx.req).then(() => next());

    it(`is not ${what} that a handler has left`, async () => {
      for (const handlers of [[leave], [drain, leave], [leave, drain]])
        expect(await draftOf([], handlers))
          .to.contain('2 of 2 bodies were not seen')
          .and.not.to.contain('body:');
    });
    it(`is what a parser made, though a handler puts ${what} in its place`, async () => {
      same(fieldsIn(await draftOf([bodyParser()], [leave])), ['a']);
      same(fieldsIn(await draftOf([], [bodyParser(), leave])), ['a']);
    });
  }
  it("has nothing that the handler adds to its own parser's result", async () => {
    const parse = async (ctx, next) => {
      ctx.request.body = { ...JSON.parse(await text(ctx.req)), owner: 7 };
      return next();
    };
    same(fieldsIn(await draftOf([], [parse])), ['a']);
  });
  it('has no socket that middleware has added', async () => {
    const add = (ctx, next) => ((ctx.request.body.socket = ctx.socket), next());
    same(fieldsIn(await draftOf([bodyParser(), add], [])), ['a']);
  });
  it("is seen past the limit of what is overheard, as the route's parser left it", async () => {
    const large = json(JSON.stringify({ a: 'x'.repeat(2e6) }));
    const chunked = { ...streamed(), body: new Blob([large.body]).stream() };
    const source = await draftOf([], [bodyParser({ jsonLimit: '5mb' })], [large, chunked]);
    same([fieldsIn(source), source.includes('not seen')], [['a'], false]);
  });
  for (const headers of [
    { 'content-type': 'application/xml' },
    { 'content-type': 'application/json', 'content-encoding': 'compress' },
    { 'content-type': 'application/json; charset=ebcdic' },
  ])
    it(`gets no shape that would answer 415 to ${Object.values(headers)}`, async () => {
      const parse = async (ctx, next) => {
        ctx.request.body = JSON.parse(await text(ctx.req));
        return next();
      };
      const other = { ...sent, headers };
      const source = await draftOf([], [parse], [...Array(199).fill(sent), other]);
      expect(source).to.match(/1 of 200 bodies /);
      const url = await appOf([], onKoa.guard(shapesIn(source)['POST /']), parse, answered);
      same((await fetch(url, { method: 'POST', ...other })).status, 204);
    });
});

for (const [name, { adapter, create }] of Object.entries(LEGACY_APPS))
  it(`a draft in ${name} takes the odd body of another type, and still checks the others`, async () => {
    const requests = [
      json('{"a":1}', '/users/7'),
      { ...json('<a/>', '/users/7'), headers: { 'content-type': 'text/plain' } },
    ];
    const surveyed = await serve(create({ everywhere: [adapter.survey()] }, () => ({})));
    const report = await reported(() =>
      Promise.all([...Array(30).fill(requests[0]), requests[1]].map((request) => send(surveyed, request))),
    );
    const shape = shapesIn(draftShapes(report))['POST /users/:id'];
    const url = await serve(
      create({ before: [adapter.guard(shape, { mode: 'check', unknown: 'reject' })] }, () => ({})),
    );
    const answers = await Promise.all(
      [...requests, json('{"a":"x"}', '/users/7')].map((request) => send(url, request)),
    );
    same(
      answers.map(({ status }) => status),
      [200, 200, 400],
    );
  });

it("a draft takes what the application's parser makes of another type, beside a type that none reads", async () => {
  const appWith = (...middleware) =>
    serve(
      express5()
        .use(express5.json({ type: 'text/plain' }))
        .post('/', ...middleware, (_req, res) => res.end()),
    );
  const requests = ['text/plain', 'image/png'].map((type) => ({
    ...json('{"a":1}'),
    headers: { 'content-type': type },
  }));
  const sendAll = (url) => Promise.all(requests.map(async (request) => (await send(url, request)).status));
  const report = await reported(async () => sendAll(await appWith(onExpress.survey())));
  same(await sendAll(await appWith(onExpress.guard(shapesIn(draftShapes(report))['POST /']))), [200, 200]);
});

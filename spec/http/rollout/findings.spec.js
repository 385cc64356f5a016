import { expect } from 'chai';
import express from 'express';
import { P } from 'stronger-params';
import * as onExpress from 'stronger-params/express';
import { mergeReports, reportPage } from 'stronger-params/report';
import { json, serve } from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { LEGACY_APPS } from '../../support/legacy-apps.js';
import { reported } from '../../support/reports.js';
import { send } from '../../support/servers.js';

const logger = { warn() {} };
const get = (path) => ({ path });
const form = (body) => ({
  path: '/users/7',
  body,
  headers: { 'content-type': 'application/x-www-form-urlencoded' },
});
const pathsOf = (rows = []) => Object.fromEntries(rows.map(({ path, count }) => [path, count]));
/** The table, had there been so many times the traffic. */
const tableOf = (counts, times = 100) =>
  String(mergeReports(...Array(times).fill({ version: 1, labels: [counts] })));

for (const [name, { adapter, create }] of Object.entries(LEGACY_APPS)) {
  for (const parsesFirst of /Express 5|Koa/.test(name) ? [true, false] : [true]) {
    describe(`what a guard finds in ${name}${parsesFirst ? '' : ', before the body parser'}`, () => {
      const guard = (shape, options) => adapter.guard(shape, { mode: 'watch', logger, ...options });
      const countsOf = async (before, requests, handle = () => ({})) => {
        const url = await serve(create({ before, parsesFirst }, handle));
        const { labels } = await reported(async () => {
          for (const request of requests) await send(url, request);
        });
        return labels[0];
      };

      for (const mode of ['watch', 'check', 'replace']) {
        it(`keeps a route with bodies and no shape for them from being ready, under '${mode}'`, async () => {
          const counts = await countsOf([guard({}, { mode })], [json('{"admin":true}', '/users/7')]);
          expect(tableOf(counts)).to.contain('100 bodies had no shape').and.not.contain('ready');
        });
        it(`lists the keys of a query with no shape, under '${mode}'`, async () => {
          const counts = await countsOf(
            [guard({}, { mode })],
            [get('/users/7?a=1&b=2'), get('/users/7?a=1')],
          );
          same(pathsOf(counts.undeclared), { 'query:a': 2, 'query:b': 1 });
          expect(tableOf(counts)).to.contain('ready').and.not.contain('would strip');
        });
      }
      it('takes the shapes of other calls into account, and an empty body for none', async () => {
        const counts = await countsOf(
          [guard({}, { label: 'first' }), guard({ query: { a: P.id }, body: {} }, { label: 'second' })],
          [json('{}', '/users/7?a=1')],
        );
        same([counts.unshapedBodies, counts.undeclared], [undefined, undefined]);
        same((await countsOf([guard({})], [{ path: '/users/7', body: '' }])).unshapedBodies, undefined);
      });
      it("lists the fields that 'replace' would hand over as another type", async () => {
        const shape = {
          path: { id: P.id },
          query: { q: P.integer, s: P.string, tags: [P.string], blank: P.id, size: P.id.default(20) },
          body: {
            n: P.id,
            day: P.date,
            lines: [{ n: P.id }],
            counts: P.record(P.id),
            userId: P.id.sentAs('user_id'),
          },
        };
        const body = {
          n: 1,
          day: '2024-01-02',
          lines: [{ n: '1' }, { n: '2' }],
          counts: { zoe: '1' },
          user_id: 1,
          x: 1,
        };
        const counts = await countsOf(
          [guard(shape)],
          [
            json(JSON.stringify(body), '/users/7?q=1&s=a&tags=a&blank='),
            json('{"n":1}', '/users/7?tags=a&tags=b'),
          ],
        );
        same(pathsOf(counts.converted), {
          'path:id': 2,
          'query:q': 1,
          'query:tags': 1,
          'query:blank': 1,
          'body:day': 1,
          'body:lines/*/n': 1,
          'body:counts/*': 1,
          'body:user_id': 1,
        });
        expect(tableOf(counts, 60)).to.contain("'replace' would strip 1 undeclared key and convert 8 fields");
        expect(tableOf(counts, 60)).to.match(/path:id +converted +120/);
      });
      it('lists those that change within their type, or lose their key', async () => {
        const id = '0A1B2C3D-0000-4000-8000-000000000000';
        const shape = {
          query: { f: { owner: P.string } },
          body: { id: P.uuid, same: P.uuid, name: P.text, byId: P.record(P.string, P.uuid) },
        };
        const body = JSON.stringify({ id, same: id.toLowerCase(), name: ' a', byId: { [id]: 'a' } });
        const counts = await countsOf([guard(shape)], [json(body, '/users/7?f.owner=a')]);
        same(pathsOf(counts.converted), { 'query:f': 1, 'body:id': 1, 'body:name': 1, 'body:byId/*': 1 });
      });
      it('counts a request once, however many guards read it', async () => {
        const shape = { query: { n: P.id, m: P.id } };
        const more = { query: { ...shape.query, k: P.id } };
        const counts = await countsOf([guard(shape), guard(more)], [json('{}', '/users/7?n=x&m=1&k=x&z=1')]);
        same([counts.calls, counts.violations, counts.unshapedBodies], [1, 1, 1]);
        same(pathsOf(counts.issues), { 'query:n': 1, 'query:k': 1 });
        same([pathsOf(counts.converted), pathsOf(counts.undeclared)['query:z']], [{ 'query:m': 1 }, 1]);
      });
      it('lists those of a form, and none that is refused', async () => {
        const counts = await countsOf(
          [guard({ body: { n: P.id, m: P.id, s: P.string } })],
          [form('n=1&m=x&s=a')],
        );
        same(pathsOf(counts.converted), { 'body:n': 1 });
      });
      it('counts a violation apart if the application refused the request itself', async () => {
        const shape = { path: { id: P.id }, body: { n: P.id } };
        const handle = ({ path, body }) => ({ status: path.id === 'x' ? 404 : body.n === 'x' ? 500 : 200 });
        const requests = [json('{}', '/users/x'), json('{"n":"x"}', '/users/7'), json('{}', '/users/7')];
        const counts = await countsOf([guard(shape)], requests, handle);
        same([counts.calls, counts.violations, counts.issues, counts.excused], [3, 0, [], 2]);
        same(pathsOf(counts.excusedIssues), { 'body:n': 1, 'path:id': 1 });
        expect(tableOf(counts)).to.contain("ready for 'check'").and.contain('itself refused 200 calls');
        expect(tableOf(counts, 99)).to.contain('needs 1 more call');
        expect(reportPage({ version: 1, labels: [counts] })).to.contain('id (refused anyway)');
      });
      it('counts what it has refused apart', async () => {
        const counts = await countsOf(
          [guard({ path: { id: P.id } }, { mode: 'check' })],
          [json('{}', '/users/x')],
        );
        same([counts.violations, counts.excused, counts.refused], [0, undefined, 1]);
        expect(tableOf(counts)).to.contain('enforced, and refused 100 calls').and.contain('id (refused)');
      });
    });
  }

  describe(`a guard's mode in ${name}`, () => {
    it('may be a function of the label, which replaces if it gives no mode', async () => {
      const [asked, lines, modes] = [[], [], ['watch', 'check', 'off', 'off']];
      const mode = (label) => modes[asked.push(label) - 1];
      const before = [
        adapter.guard({ query: { n: P.id } }, { mode, logger: { warn: (line) => lines.push(line) } }),
      ];
      const url = await serve(create({ before }, ({ query }) => query));
      const answers = [];
      for (const n of ['x', 'x', 'x', '1']) {
        const { status, json } = await send(url, get(`/users/7?n=${n}`));
        answers.push(json.n ?? status);
      }
      same([answers, new Set(asked)], [['x', 400, 400, 1], new Set(['GET /users/:id'])]);
      same(lines.filter((line) => line.includes('no mode')).length, 1);
    });
    it("'replace' keeps the path values that the shape does not declare", async () => {
      const url = await serve(create({ before: [adapter.guard({ path: {} })] }, ({ path }) => path));
      same((await send(url, get('/users/7'))).json, { id: '7' });
    });
  });
}

describe("a key that a hook has set in Fastify's query", () => {
  it('is not undeclared', async () => {
    const { adapter, create } = LEGACY_APPS.Fastify;
    const before = [
      async ({ query }) => void (query.id = '1'),
      adapter.guard({ query: {} }, { mode: 'watch' }),
    ];
    const url = await serve(create({ before }, () => ({})));
    const { labels } = await reported(() => send(url, get('/users/7?uid=1')));
    same(pathsOf(labels[0].undeclared), { 'query:uid': 1 });
  });
});

describe('a body that a raw parser has left', () => {
  it("is converted as a whole if 'replace' would hand over fields", async () => {
    const guard = onExpress.guard({ body: { n: P.id } }, { mode: 'watch' });
    const url = await serve(
      express().post('/', express.raw({ type: '*/*' }), guard, (_req, res) => res.end()),
    );
    const { labels } = await reported(() => send(url, json('{"n":1}')));
    same(labels[0].converted, [{ path: 'body:', count: 1 }]);
  });
});

describe("Fastify's inject", () => {
  it('is surveyed once', async () => {
    const { adapter, create } = LEGACY_APPS.Fastify;
    const app = create({ everywhere: [adapter.survey()] }, () => ({}));
    const { labels } = await reported(() => app.inject('/users/7'));
    same([labels[0].unguarded, labels[0].received.samples], [1, 1]);
  });
});

describe('the converted fields of a recursive shape', () => {
  it('are bounded, however a client nests them', async () => {
    const tree = P.lazy(() => P.map({ n: P.id, a: tree, b: tree }));
    const grown = (depth) => (depth === 0 ? {} : { a: grown(depth - 1), b: grown(depth - 1) });
    const chain = (depth) => (depth === 0 ? {} : { n: '1', a: chain(depth - 1) });
    const guard = onExpress.guard({ body: tree }, { mode: 'check' });
    const url = await serve(express().post('/', guard, (_req, res) => res.end()));
    const { labels } = await reported(async () => {
      for (const body of [grown(10), chain(60)])
        same((await send(url, json(JSON.stringify(body)))).status, 200);
    });
    same(labels[0].converted.length, 32);
  });
});

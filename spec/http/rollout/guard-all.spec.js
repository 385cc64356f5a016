import { expect } from 'chai';
import { P } from 'stronger-params';
import { guardAll } from 'stronger-params/express';
import { draftShapes } from 'stronger-params/report';
import { boom, json, serve } from '../../support/apps.js';
import { mistake, same } from '../../support/cases.js';
import { reported, shapesIn } from '../../support/reports.js';
import { ROUTED_APPS } from '../../support/routed-apps.js';
import { send } from '../../support/servers.js';

const byId = { path: { id: P.id }, query: { page: P.id } };
const SHAPES = {
  'GET /api/users': { query: { page: P.id } },
  'GET /api/users/:id': byId,
  'POST /api/users/:id': { ...byId, body: { n: P.id } },
  'DELETE /api/users/:id': byId,
};
const HEAD_AND_GET = [{ path: '/api/users?a=1', method: 'HEAD' }, { path: '/api/users?b=1' }];
const BAD = { path: '/api/users/7?page=x' };

/** Each way to write the slashes of a path, in three spellings of its letters and with several ends. */
function spellingsOf(path) {
  const slashed = path
    .split('/')
    .slice(1)
    .reduce((starts, step) => starts.flatMap((start) => [`${start}/${step}`, `${start}//${step}`]), ['']);
  const lettered = [path.toUpperCase(), path.replace('u', '%75'), `/x/..${path}`, `http://a.example${path}`];
  return [...slashed, ...lettered].flatMap((one) => ['', '/', '//', ';a'].map((end) => one + end));
}

for (const [name, { create, authenticate }] of Object.entries(ROUTED_APPS)) {
  describe(`guardAll in ${name}`, () => {
    let [lines, served] = [];
    beforeEach(() => ([lines, served] = [[], []]));
    const serving = (options, shapes = SHAPES) =>
      serve(
        create(shapes, { logger: { warn: (line) => lines.push(line) }, ...options }, (pattern, parts) => {
          served.push(pattern);
          return parts;
        }),
      );
    const statusOf = async (url, request) => (await send(url, request)).status;

    it('watches, checks and replaces, as a flag says for each request', async () => {
      let mode;
      const asked = [];
      const url = await serving({ mode: (label) => asked.push(label) && mode });
      const answers = [];
      for (mode of ['watch', 'check', 'replace']) {
        const good = await send(url, json('{"n":"1","admin":true}', '/api/users/7?page=2'));
        answers.push([good.json, await statusOf(url, json('{"n":"x"}', '/api/users/7'))]);
      }
      const asSent = { path: { id: '7' }, query: { page: '2' }, body: { n: '1', admin: true } };
      same(answers, [
        [asSent, 200],
        [asSent, 400],
        [{ path: { id: 7 }, query: { page: 2 }, body: { n: 1 } }, 400],
      ]);
      same([asked, served.length], [Array(6).fill('POST /api/users/:id'), 4]);
    });
    it('leaves a route without a shape, though its URL fits the pattern of another', async () => {
      const url = await serving({ mode: 'replace', unknown: 'reject' });
      same((await send(url, { path: '/api/users/me?page=x' })).json.query, { page: 'x' });
      same(await statusOf(url, { path: '/nowhere?page=x' }), 404);
    });
    it('guards a route for GET against HEAD, even beside a shape for HEAD', async () => {
      for (const more of [{}, { 'HEAD /api/users/:id': {} }]) {
        const url = await serving({ mode: 'check' }, { ...SHAPES, ...more });
        same(await statusOf(url, { ...BAD, method: 'HEAD' }), 400);
        same(await statusOf(url, { path: '/api/users/7', method: 'HEAD' }), 200);
      }
    });
    it('lets no spelling of a URL past', async () => {
      const url = await serving({ mode: 'check' });
      const statuses = new Set();
      for (const path of ['/api/users', '/api/users/7'].flatMap(spellingsOf))
        for (const method of ['GET', 'HEAD'])
          statuses.add(await statusOf(url, { method, path: `${path}?page=x` }));
      same([served, statuses.has(400), statuses.has(500)], [[], true, false]);
    });
    it('stands after the functions in `after`', async () => {
      const url = await serving({ mode: 'check', after: [authenticate] });
      const known = { method: 'DELETE', headers: { authorization: 'a' } };
      same(await statusOf(url, { ...BAD, method: 'DELETE' }), 401);
      same(await statusOf(url, { ...BAD, ...known }), 400);
      same(await statusOf(url, { path: '/api/users/7', ...known }), 200);
      same(await statusOf(url, BAD), 400);
    });
    it('tells the survey of a shape, though authentication redirects before the guard', async () => {
      const url = await serving({ mode: 'check', after: [authenticate] });
      const request = { ...BAD, method: 'DELETE', headers: { accept: 'text/html' } };
      const { labels } = await reported(async () => same(await statusOf(url, request), 302));
      same(
        labels.filter(({ calls, unguarded }) => calls > 0 || unguarded > 0),
        [],
      );
    });
    for (const [what, mode] of [
      ['gives no mode', () => 'enforce'],
      ['gives nothing', () => undefined],
      ['gives a promise', async () => boom()],
      ['throws', boom],
    ]) {
      it(`watches, and says so once, if the function ${what}`, async () => {
        const url = await serving({ mode });
        for (const request of [BAD, BAD, { path: '/api/users?page=x' }])
          same(await statusOf(url, request), 200);
        same(lines.filter((line) => line.includes("so guardAll uses 'watch'")).length, 1);
      });
    }
    it('gives each label a row in each report, and counts a request once', async () => {
      const url = await serving({ mode: 'watch' }, { ...SHAPES, 'GET /api/usres': {} });
      for (const [path, calls] of [
        ['/api/users/7', 1],
        ['/api/users/me', 0],
      ]) {
        const { labels } = await reported(() => send(url, { path }));
        same(
          labels.filter(({ unguarded }) => !unguarded).map(({ label, calls }) => [label, calls]),
          [
            ['DELETE /api/users/:id', 0],
            ['GET /api/users', 0],
            ['GET /api/users/:id', calls],
            ['GET /api/usres', 0],
            ['POST /api/users/:id', 0],
          ],
        );
      }
    });
    it('takes the drafted module as it is', async () => {
      const surveyed = await serving({ mode: 'watch' }, {});
      const report = await reported(async () => {
        for (let n = 1; n <= 12; n++) await send(surveyed, json(`{"n":${n}}`, `/api/users/${n}`));
        for (const request of HEAD_AND_GET) await send(surveyed, request);
      });
      const shapes = shapesIn(draftShapes(report));
      for (const given of [shapes, { shapes }]) {
        const url = await serving({ mode: 'check', unknown: 'reject' }, given);
        for (const request of [json('{"n":1}', '/api/users/7'), ...HEAD_AND_GET])
          same(await statusOf(url, request), 200);
        same(await statusOf(url, json('{"n":1,"admin":true}', '/api/users/7')), 400);
      }
    });
  });
}

describe('guardAll', () => {
  mistake(() => guardAll(SHAPES), /mode/);
  mistake(() => guardAll(SHAPES, {}), /mode/);
  mistake(() => guardAll({}, { mode: 'wach' }), /mode/);
  mistake(() => guardAll({}, { mode: 'watch', label: 'a' }), /label/);
  mistake(() => guardAll({}, { mode: 'watch', after: boom }), /after/);
  mistake(() => guardAll({}, { mode: 'watch', errorHandler: boom }), /errorHandler\(\)/);
  mistake(() => guardAll(undefined, { mode: 'watch' }), /shapes/);
  it('takes the namespace of an imported module', async () => {
    const imported = await import('data:text/javascript,export const shapes = { "GET /a": {} };');
    const { labels } = await reported(() => guardAll(imported, { mode: 'watch' }));
    same(labels[0].label, 'GET /a');
  });
  it('names the label of a bad shape', () =>
    expect(() => guardAll({ 'GET /a': { params: {} } }, { mode: 'watch' })).to.throw(/^GET \/a: .*params/));
});

import { expect } from 'chai';
import { P } from 'stronger-params';
import { handler } from 'stronger-params/fetch';
import { endpoint } from 'stronger-params/http';
import { mergeReports, reportPage, startReport } from 'stronger-params/report';
import { json, serve } from '../../support/apps.js';
import { same } from '../../support/cases.js';
import { reported } from '../../support/reports.js';
import { ROUTED_APPS } from '../../support/routed-apps.js';
import { send } from '../../support/servers.js';

const logger = { warn() {} };
const name = P.string.shadow(P.string.and(P.length({ max: 3 })));
const shapes = {
  'POST /api/users/:id': { query: { v: P.id.shadow(P.literal(1)) }, body: { name, age: P.id } },
};
const from = (app, body, query = '') => {
  const request = json(JSON.stringify(body), `/api/users/1${query}`);
  return { ...request, headers: { ...request.headers, 'x-app': app } };
};
const caller = (given) => given.headers?.['x-app'] ?? given.req.header('x-app');
const rowsOf = (issues) =>
  issues.map(({ path, callers }) => [path, ...callers.map((one) => `${one.caller} ${one.count}`)]);

for (const [framework, { create }] of Object.entries(ROUTED_APPS)) {
  describe(`a change of a rule in ${framework}`, () => {
    const run = async (options, requests) => {
      const url = await serve(create(shapes, { logger, caller, ...options }, () => ({})));
      const statuses = [];
      const { labels } = await reported(async () => {
        for (const request of requests) statuses.push((await send(url, request)).status);
      });
      return { statuses, counts: labels[0] };
    };

    for (const mode of ['check', 'replace']) {
      it(`is counted by caller under '${mode}', apart from what is refused`, async () => {
        const { statuses, counts } = await run({ mode }, [
          from('ios/3.1', { name: 'Alice' }),
          from('ios/3.1', { name: 'Alice' }, '?v=2'),
          from('<b>', { name: 'Alice' }),
          from('web', { age: 'x', other: 1 }, '?v=2'),
          from('web', { name: 'Al' }),
        ]);
        same(statuses, [200, 200, 200, 400, 200]);
        same(
          [counts.calls, counts.violations, counts.shadowed, counts.refused, counts.undeclared],
          [5, 0, 3, 1, undefined],
        );
        same(rowsOf(counts.shadowedIssues), [
          ['body:name', 'ios/3.1 2', '<b> 1'],
          ['query:v', 'ios/3.1 1'],
        ]);
        same(rowsOf(counts.refusedIssues), [['body:age', 'web 1']]);
        const report = mergeReports({ version: 1, labels: [counts] });
        expect(String(report)).to.match(
          /would refuse 3 calls; enforced.*\n +body:name +length \(shadow\).*from ios\/3.1 \(2\)/,
        );
        expect(reportPage(report)).to.contain('&#60;b&#62; (1)');
      });
    }
    it('can be enforced for one caller', async () => {
      const mode = (_label, app) => (app === 'web' ? 'check' : 'watch');
      const { statuses, counts } = await run({ mode }, [
        from('web', { age: 'x' }),
        from('ios', { age: 'x' }),
        from('ios', {}, '?v=2'),
      ]);
      same([statuses, counts.violations, counts.refused], [[400, 200, 200], 1, 1]);
      same(rowsOf(counts.shadowedIssues), [['query:v', 'ios 1']]);
    });
    it('goes on without a caller if its function throws', async () => {
      const { statuses, counts } = await run({ mode: 'check', caller: () => JSON.parse('') }, [
        from('web', { name: 'Alice' }),
      ]);
      same([statuses, counts.shadowedIssues[0].callers], [[200], undefined]);
    });
  });
}

describe('a change of a rule', () => {
  it("is tried on an endpoint's path, and on its answer", async () => {
    const declared = endpoint({
      method: 'GET',
      url: '/:name',
      path: P.map({ name: P.string }).shadow(P.map({ name })),
      returns: { 200: { name } },
      options: { logger, caller: (request) => request.headers.get('x-app') },
    });
    const serveIt = handler(declared, ({ path }) => ({ status: 200, body: path }));
    const { labels } = await reported(async () => {
      const response = await serveIt(new Request('http://localhost/Alice', { headers: { 'x-app': 'web' } }));
      same(await response.json(), { name: 'Alice' });
    });
    same(
      labels.map(({ shadowedIssues }) => rowsOf(shadowedIssues)),
      [[['path:name', 'web 1']], [['name', 'web 1']]],
    );
  });

  for (const [options, body, status] of [
    [{}, { age: 7 }, "ready for 'check'; ready for 'replace'; enforced"],
    [{}, { age: '7' }, "ready for 'check'; enforced; 'replace' would convert"],
    [{}, { other: 1 }, "ready for 'check'; enforced; 'replace' would strip"],
    [{ unknown: 'keep' }, { other: 1 }, "ready for 'check'; ready for 'replace'; enforced"],
    [{ onInvalid: 'log' }, { age: 7 }, "ready for 'check'; ready for 'replace'  "],
  ]) {
    it(`says "${status}" of ${JSON.stringify([options, body])}`, async () => {
      const url = await serve(
        ROUTED_APPS['Express 5'].create(shapes, { mode: 'check', ...options }, () => ({})),
      );
      const report = await reported(() => send(url, from('web', body)));
      expect(String(mergeReports(...Array(100).fill(report)))).to.contain(status);
    });
  }

  it('keeps a watched violation out of a drain until its request is answered', async () => {
    const report = startReport();
    const drained = [];
    const handle = () => {
      drained.push(report.drain());
      throw new Error('refused by the application');
    };
    await send(
      await serve(ROUTED_APPS['Express 5'].create(shapes, { mode: 'watch', logger }, handle)),
      from('web', { age: 'x' }),
    );
    await reported(() => undefined);
    report.stop();
    const [{ calls, violations, excused }] = mergeReports(...drained, report.drain()).labels;
    same([calls, violations, excused], [1, 0, 1]);
  });
});

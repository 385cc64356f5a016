import { readFileSync } from 'node:fs';
import { P, permit } from 'stronger-params';
import { mergeReports, meterViolations, startReport } from 'stronger-params/report';
import { same } from '../support/cases.js';
import { reported } from '../support/reports.js';

const logger = { warn() {} };
const call = (page, caller, label = 'GET /a') =>
  permit({ page }, { page: P.id.shadow(P.literal(1)) }, { label, caller, logger, onInvalid: 'log' });
const withoutTimes = (report) => JSON.stringify(report).replaceAll(/\d{4}-[^"]+Z/g, '');

describe('report.drain', () => {
  it('gives parts that add up to the whole, each with only the labels that had calls', () => {
    const [whole, report] = [startReport(), startReport()];
    const parts = [
      () => [call('x', 'web'), call(1, 'web', 'GET /b')],
      () => [],
      () => [call('y', 'web'), call(2, 'ios'), call(1)],
    ].map((work) => work() && report.drain());
    for (const one of [whole, report]) one.stop();
    same(
      parts.map(({ labels }) => labels.length),
      [2, 0, 1],
    );
    same(withoutTimes(mergeReports(...parts)), withoutTimes(whole));
    same(report.toJSON().labels, []);
  });
});

describe('the callers of an issue', () => {
  it('are few, and one that is frequent and late is the first', async () => {
    const { labels } = await reported(() => {
      for (let n = 0; n < 5000; n++) {
        call('x', `bot/${n}`);
        if (n >= 4000 && n % 10 === 0) call('x', 'late');
      }
    });
    const { callers } = labels[0].issues[0];
    same([callers.length, callers[0]], [10, { caller: 'late', count: 100 }]);
  });
  it('are no attribute of a metric, where a shadow has a counter of its own', () => {
    const added = [];
    const stop = meterViolations({
      createCounter: (name) => ({ add: (_one, given) => added.push([name, given]) }),
    });
    call(2, 'web');
    stop();
    same(added.slice(1), [['stronger_params.shadowed', { label: 'GET /a', path: 'page', code: 'literal' }]]);
  });
  it('open whole from a stored report', () => {
    const stored = readFileSync(new URL('version-1-changed.json', import.meta.url), 'utf8');
    same(mergeReports(stored), JSON.parse(stored));
  });
});

describe('a sum of reports', () => {
  it('counts the rows that it has no room for under (other)', () => {
    const reportOf = (n) => ({
      version: 1,
      labels: [
        {
          label: 'a',
          calls: 1,
          violations: 0,
          issues: [],
          undeclared: Array.from({ length: 60_000 }, (_, key) => ({ path: `${n} ${key}`, count: 1 })),
        },
      ],
    });
    const [{ undeclared }] = mergeReports(reportOf(1), reportOf(2)).labels;
    same([undeclared.length, undeclared[0]], [100_001, { path: '(other)', count: 20_000 }]);
  });
});

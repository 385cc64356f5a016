import { readFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import {
  AggregationTemporality,
  InMemoryMetricExporter,
  MeterProvider,
  PeriodicExportingMetricReader,
} from '@opentelemetry/sdk-metrics';
import { expect } from 'chai';
import pino from 'pino';
import { check, P, permit } from 'stronger-params';
import { mergeReports, meterViolations, reportPage, startReport } from 'stronger-params/report';
import winston from 'winston';
import { mistake, same, thrown } from '../support/cases.js';

const quiet = { onInvalid: () => 'ignore' };

function traffic() {
  const shape = { ids: [P.id], token: P.id };
  for (const ids of [[1], ['a', 'b'], [1, 'b'], ['c'], ['d']])
    permit({ ids }, shape, { ...quiet, label: 'dirty' });
  thrown(() => permit({ token: 'hunter2' }, shape, { label: 'dirty' }));
  permit({}, shape, { label: 'clean' });
  permit({}, shape);
  check({ ids: 'x' }, shape);
}

function reportOf(calls) {
  const report = startReport();
  try {
    calls();
  } finally {
    report.stop();
  }
  return report;
}

const counts = ({ labels }) =>
  labels.map(({ label, calls, violations, issues }) => [
    label,
    calls,
    violations,
    ...issues.map((one) => `${one.path} ${one.code} ${one.count} ${one.previews}`),
  ]);

describe('startReport', () => {
  it('counts calls and violations per label, until it is stopped', () => {
    const before = new Date().toISOString();
    const report = reportOf(traffic);
    traffic();
    same(counts(report.toJSON()), [
      ['(no label)', 1, 0],
      ['clean', 1, 0],
      ['dirty', 6, 5, 'ids/* id 4 "a","b","c"', 'token id 1 [redacted]'],
    ]);
    const { first, last } = report.toJSON().labels[2].issues[0];
    same([before <= first, first <= last], [true, true]);
  });
  it("marks a label as ready for 'raise' after 100 clean calls, and says what the others lack", () => {
    const report = reportOf(() => {
      traffic();
      for (let n = 0; n < 99; n++) permit({}, {}, { label: 'clean' });
    });
    const lines = String(report)
      .replaceAll(/ +\S+Z to \S+Z/g, ' (period)')
      .split('\n');
    same(lines.slice(0, 4), [
      'Label       Calls  Violations  Status               Period',
      '(no label)      1           0  needs 99 more calls (period)',
      "clean         100           0  ready for 'raise' (period)",
      'dirty           6           5  has violations (period)',
    ]);
    expect(lines[4]).to.match(/^ {4}ids\/\* +id +4 +last \S+Z +"a", "b", "c"$/);
    same(String(reportOf(() => {})), 'No calls were counted.');
  });
  it('has the time of a call that comes after a burst', async () => {
    const report = startReport();
    for (let n = 0; n < 5000; n++) permit({}, {}, { label: 'a' });
    await new Promise((resolve) => setTimeout(resolve, 5));
    const before = Date.now();
    permit({}, {}, { label: 'a' });
    report.stop();
    expect(Date.parse(report.toJSON().labels[0].last)).to.be.within(before, Date.now());
  });
  it('counts each undeclared key, and a flood of junk crowds out none that keeps coming', () => {
    const warn = (params) => permit(params, { lines: [{}] }, { unknown: 'warn', logger: { warn() {} } });
    const [{ undeclared }] = reportOf(() => {
      for (let n = 0; n < 1000; n++)
        warn({ [`junk${n}`]: 1, ...(n >= 500 && { lines: [{ colour: 1 }, { colour: 2 }] }) });
    }).toJSON().labels;
    same(undeclared.find(({ path }) => path === 'lines/*/colour').count, 500);
    same([undeclared.length, undeclared.reduce((sum, { count }) => sum + count, 0)], [101, 1500]);
  });
  it('stays bounded under invented labels and paths, and loses no count', () => {
    const { labels } = reportOf(() => {
      for (let n = 0; n < 300; n++) permit({}, { [`k${n}`]: P.id.required() }, { ...quiet, label: 'paths' });
      for (let n = 0; n < 3000; n++) permit('x', P.id, { ...quiet, label: `${n}\n${'x'.repeat(500)}` });
    }).toJSON();
    same([labels.length, labels.reduce((sum, { calls }) => sum + calls, 0)], [1001, 3300]);
    same(
      labels.every(({ label }) => label.length <= 200 && !label.includes('\n')),
      true,
    );
    const { issues } = labels.find(({ label }) => label === 'paths');
    same([issues.length, issues[0].path, issues[0].count], [101, '(other)', 200]);
  });
});

describe('mergeReports', () => {
  const stored = readFileSync(new URL('version-1.json', import.meta.url), 'utf8');
  it('opens a stored report of version 1 whole', () =>
    same(mergeReports(`\ufeff${stored}`), JSON.parse(stored)));
  const surveyed = readFileSync(new URL('version-1-surveyed.json', import.meta.url), 'utf8');
  it('opens one with a survey whole, and adds it to one without', () => {
    same(mergeReports(surveyed), JSON.parse(surveyed));
    const [alone, twice] = [JSON.parse(surveyed), mergeReports(surveyed, stored, surveyed)].map(
      ({ labels }) => labels.find(({ label }) => label === 'POST /comments'),
    );
    same(
      [twice.unguarded, twice.received.samples, twice.undeclared[0].count, twice.first],
      [2 * alone.unguarded, 2 * alone.received.samples, 2 * alone.undeclared[0].count, alone.first],
    );
  });
  const guarded = readFileSync(new URL('version-1-guarded.json', import.meta.url), 'utf8');
  it('opens one with the findings of guards whole, and adds them up', () => {
    same(mergeReports(guarded), JSON.parse(guarded));
    const used = {
      version: 1,
      labels: [{ label: 'DELETE /comments/:id', calls: 1, violations: 0, issues: [] }],
    };
    const [first, , one, put] = mergeReports(guarded, used, guarded).labels;
    same(
      [first.isUnused, one.excused, one.excusedIssues[0].count, one.converted[0].count, put.unshapedBodies],
      [undefined, 4, 4, 236, 240],
    );
    same(
      Array.from(reportPage(guarded).matchAll(/class="status \w+">(.*?)</g), ([, text]) => text.slice(0, 20)),
      ['120 bodies had no sh', 'needs 100 more calls', 'may stand for severa', 'ready for &#39;check'],
    );
  });
  it('gives a page with the worst route first, on which all text stays text', () => {
    const markup = '<img src=x onerror=alert(1)>';
    const label = {
      label: markup,
      calls: 1,
      violations: 1,
      issues: [{ ...JSON.parse(stored).labels[1].issues[0], path: markup, code: markup, previews: [markup] }],
      undeclared: [{ path: markup, count: 1 }],
    };
    const page = reportPage(stored, { version: 1, labels: [label] });
    expect(page)
      .to.contain('1 of 3 routes ready')
      .and.not.to.match(/<img|<script|https?:/);
    same(
      Array.from(page.matchAll(/<h2><code>(.*?)</g), ([, text]) => text.slice(0, 8)),
      ['&#60;img', 'dirty', 'GET /ord'],
    );
  });
  it('adds up, in any order', () => {
    const fresh = JSON.parse(JSON.stringify(reportOf(traffic)));
    const merged = mergeReports(fresh, stored, fresh);
    same(merged.toJSON(), mergeReports(stored, mergeReports(fresh, fresh)).toJSON());
    same(counts(merged).at(-1), ['dirty', 19, 12, 'ids/* id 10 "a","b","c"', 'token id 2 [redacted]']);
    same(
      [merged.labels.at(-1).issues[0].first, merged.labels.at(-1).issues[0].last],
      ['2020-01-01T08:00:00.000Z', fresh.labels.at(-1).issues[0].last],
    );
    expect(String(merged)).to.match(/^clean +2 +0 +needs 98 more calls/m);
  });
  mistake(() => mergeReports(stored, { version: 2, labels: [] }), /Argument 2.*version 2.*upgrade/);
  mistake(() => mergeReports({}), /not a rollout report: version is required/);
  mistake(() => mergeReports(null), /not a rollout report: it must be an object/);
  mistake(() => mergeReports('{'), /not JSON/);
  mistake(() => mergeReports({ version: 1, labels: [{ label: 'a', calls: -1 }] }), /labels\/0\/calls/);
});

describe('meterViolations', () => {
  async function measured(calls) {
    const exporter = new InMemoryMetricExporter(AggregationTemporality.CUMULATIVE);
    const provider = new MeterProvider({ readers: [new PeriodicExportingMetricReader({ exporter })] });
    const stop = meterViolations(provider.getMeter('spec'));
    calls();
    stop();
    traffic();
    await provider.forceFlush();
    const { metrics } = exporter.getMetrics()[0].scopeMetrics[0];
    await provider.shutdown();
    return Object.fromEntries(
      metrics.map(({ descriptor, dataPoints }) => [
        descriptor.name,
        dataPoints.map(({ attributes, value }) => [attributes, value]),
      ]),
    );
  }
  it('feeds the counts to the OpenTelemetry SDK', async () => {
    same(await measured(traffic), {
      'stronger_params.calls': [
        [{ label: 'dirty' }, 6],
        [{ label: 'clean' }, 1],
        [{ label: '(no label)' }, 1],
      ],
      'stronger_params.violations': [
        [{ label: 'dirty', path: 'ids/*', code: 'id' }, 4],
        [{ label: 'dirty', path: 'token', code: 'id' }, 1],
      ],
    });
  });
  it("stays below the SDK's own limit of series", async () => {
    const metrics = await measured(() => {
      for (let n = 0; n < 6000; n++)
        permit({}, { [`k${n}`]: P.id.required() }, { ...quiet, label: `label ${n % 900}` });
    });
    for (const points of Object.values(metrics)) {
      same(
        [
          points.every(([attributes]) => 'label' in attributes),
          points.reduce((sum, [, value]) => sum + value, 0),
        ],
        [true, 6000],
      );
    }
  });
  mistake(() => meterViolations({}), /meter/);
});

describe('a real logger', () => {
  for (const [name, create] of [
    ['pino', (stream) => pino(stream)],
    [
      'winston',
      (stream) =>
        winston.createLogger({
          format: winston.format.json(),
          transports: [new winston.transports.Stream({ stream })],
        }),
    ],
  ]) {
    it(`${name} writes one entry, in which a client's text stays text`, async () => {
      const written = await new Promise((resolve) => {
        const stream = new Writable({ write: (chunk) => resolve(String(chunk)) });
        permit(
          { age: '%s %o\n', password: 'hunter2' },
          { age: P.id, password: P.id },
          { onInvalid: 'log', label: name, logger: create(stream) },
        );
      });
      const { level, msg, message } = JSON.parse(written);
      expect(level).to.be.oneOf([40, 'warn']);
      same(
        msg ?? message,
        `stronger-params [${name}]: age must be an integer (received "%s %o\\n"); password must be an integer (received [redacted])`,
      );
    });
  }
});

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { same } from '../support/cases.js';

const { bin } = JSON.parse(readFileSync('package.json', 'utf8'));
const run = (input, ...args) =>
  spawnSync(process.execPath, ['--max-old-space-size=100', bin['stronger-params'], ...args], {
    input,
    encoding: 'utf8',
  });
const reportOf = (counts) => ({
  version: 1,
  labels: [{ label: 'GET /a', calls: 100, violations: 0, issues: [], ...counts }],
});
const report = reportOf({ undeclared: [{ path: 'query:"]}\\ "labels":[', count: 1 }] });
const text = JSON.stringify(report);
const callsIn = ({ stdout }) => Number(/^GET \/a +(\d+)/m.exec(stdout)?.[1]);

describe('the command, on a log', () => {
  for (const [name, log, reports = 1] of [
    ['behind a prefix', `[api {1] "x ${text} done\r\n`],
    ['in a JSON line', JSON.stringify({ level: 30, report })],
    ['merged into one', JSON.stringify({ level: 30, ...report, msg: 'rollout' })],
    [
      'with sorted keys',
      '{"labels":[{"calls":100,"issues":[],"label":"GET /a","violations":0}],"level":"info","version":1}',
    ],
    ['as a string', JSON.stringify({ log: `${text}\n` })],
    ['as a string in a string', JSON.stringify({ log: JSON.stringify({ msg: text }) })],
    ['over several lines', `${JSON.stringify(report, undefined, 2)}\n${text}`, 2],
    [
      'over several lines behind a prefix',
      `INFO r\n  report: ${JSON.stringify(report, undefined, 2).replaceAll('\n', '\n  ')}`,
    ],
    ['with its version last', JSON.stringify({ labels: report.labels, version: 1 })],
    [
      'among lines with a version and labels',
      `{"version":2,"labels":[]}\n{"version":1,"labels":[{"label":"Bug"}]}\n${text}`,
    ],
    ['beside another', text + text, 2],
    [
      'among other labels',
      `{"version":3,"labels":["bug"]}\n{"labels":[{"label":"x"}]}\n{"labels":[]}\n${text}`,
    ],
  ]) {
    it(`finds a report ${name}`, () => {
      const result = run(`listening\n${log}\nbye`, 'report', '-', '--check');
      same([callsIn(result), result.status, result.stderr], [100 * reports, 0, '']);
    });
  }
  for (const [name, log] of [
    ['at its end', text.slice(0, 60)],
    ['before its labels', text.slice(0, 16)],
    ['at its start', text.slice(30)],
    ['in two', `${text.slice(0, 40)}\n${text.slice(40)}`],
    ['in a string', JSON.stringify({ log: text.slice(0, 70) })],
    ['early in a string', JSON.stringify({ log: text.slice(0, 27) })],
    ['by a prefix on each line', JSON.stringify(report, undefined, 2).replace(/^/gm, 'api | ')],
    ['inside an issue', '"last":"2026-03-01T11:00:00.000Z","previews":[]}]}]}'],
  ]) {
    it(`tells of a report that is cut off ${name}, and fails the check`, () => {
      const result = run(`${log}\n${text}`, 'report', '-', '--check');
      same([callsIn(result), result.status], [100, 1]);
      expect(result.stdout).to.contain('1 report was cut off');
    });
  }
  it('exits with 2 without a report, or on one of a later version', () =>
    same(
      ['hello', text.replace(':1,', ':2,')].map((log) => run(log, 'report', '-').status),
      [2, 2],
    ));
  it('reads a log that is larger than its heap', () => {
    const large = JSON.stringify(
      reportOf({ undeclared: Array(5000).fill({ path: 'x'.repeat(200), count: 1 }) }),
    );
    same(callsIn(run(`${large}\n`.repeat(120), 'report', '-')), 12_000);
  });
  it('drafts shapes', () =>
    expect(
      run(
        `INFO ${JSON.stringify(JSON.parse(readFileSync('spec/report/version-1-surveyed.json')))}`,
        'shapes',
        '-',
      ).stdout,
    ).to.contain('POST /comments'));

  it('leaves out reports that ended before --since', () => {
    const log = [
      reportOf({ violations: 1, last: '2026-03-01T11:00:00.000Z' }),
      reportOf({ last: '2026-03-02T00:00:00.000Z' }),
    ]
      .map((one) => JSON.stringify(one))
      .join('\n');
    same(
      ['2026-03-01', '2026-03-01T12:00Z', '2026-03-02', '2026-03-03', 'yesterday'].map(
        (since) => run(log, 'report', '-', '--check', '--since', since).status,
      ),
      [1, 0, 0, 1, 2],
    );
  });
  it('leaves out an idle report that comes before one of those', () => {
    const idle = reportOf({ label: 'GET /gone', calls: 0, isUnused: true });
    const [old, recent] = ['01', '03'].map((day) => reportOf({ last: `2026-03-${day}T00:00:00.000Z` }));
    const statusOf = (...all) =>
      run(all.map((one) => JSON.stringify(one)).join('\n'), 'report', '-', '--check', '--since', '2026-03-02')
        .status;
    same([statusOf(idle, old, recent), statusOf(old, idle, recent)], [0, 1]);
  });
  for (const [counts, statuses] of [
    [{ refused: 5 }, [0, 0]],
    [{ shadowed: 1 }, [1, 1]],
    [{ converted: [{ path: 'query:n', count: 1 }] }, [0, 1]],
    [{ undeclared: [{ path: 'body:n', count: 1 }] }, [0, 1]],
  ]) {
    it(`checks ${JSON.stringify(counts)} for each mode`, () =>
      same(
        ['check', 'replace', 'raise'].map(
          (mode) => run(JSON.stringify(reportOf(counts)), 'report', '-', '--check', '--for', mode).status,
        ),
        [...statuses, 2],
      ));
  }
});

// A server's CPU time for one request, against the peers: node served.js [survey|guards|answers|contracts] [framework] [workload]
import { deepStrictEqual } from 'node:assert';
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { ANSWERS, answerText } from './served/answers.js';
import { batchOf, load } from './served/client.js';
import { CONTRACTS } from './served/contracts.js';
import { duration, printTable } from './timing.js';

// Two processes of one server differ by up to a tenth, for as long as they live.
const PROCESSES = Number(process.env.PROCESSES ?? 5);
const ROUNDS = 40;
// V8 is still compiling Express after two seconds of load, and its threads count as CPU time.
const WARM_UP_MS = 3000;
const ROUND_MS = 30;

const PEERS = ['ajv', 'zod', 'sury', 'multer'];
const OURS = ['permitRequest', 'mount'];
const WATCHING = ['guard', 'guardAll', 'report'];
const rowsOf = (framework, workloads, subjects) =>
  workloads.map((workload) => ({ framework, workload, subjects }));
const ROWS = [
  ...rowsOf('Fastify', ['query', 'orders', 'coordinates'], ['none', 'ajv', 'zod', 'sury', ...OURS]),
  ...rowsOf('Express', ['query', 'orders', 'form'], ['none', 'zod', 'sury', 'permitRequest']),
  ...rowsOf('Hono', ['query', 'orders'], ['none', 'zod', 'sury', 'permitRequest']),
  ...rowsOf('Express', ['upload'], ['multer', 'permitRequest']),
];
const ANSWER_PEERS = ['zod', 'sury', 'schema'];
const ANSWER_ROWS = [
  ...rowsOf('Fastify', ['rows', 'row'], ['none', ...ANSWER_PEERS, 'returns']),
  ...rowsOf('Express', ['rows', 'row'], ['none', 'zod', 'sury', 'returns']),
];

async function start(framework, subject, workload) {
  const server = fork(new URL('served/server.js', import.meta.url), [framework, subject, workload], {
    serialization: 'advanced',
  });
  const [port] = await once(server, 'message');
  const ask = async () => server.send('usage') && (await once(server, 'message'))[0];
  return { subject, server, port, ask, requests: 0 };
}

async function measure({ framework, workload, subjects }) {
  const batch = await batchOf(workload);
  const servers = await Promise.all(subjects.map((subject) => start(framework, subject, workload)));
  for (const one of servers) {
    if (workload in ANSWERS)
      deepStrictEqual(
        await (await fetch(`http://127.0.0.1:${one.port}`)).text(),
        answerText(workload, one.subject),
      );
    await load(one.port, batch, 1);
    one.firstPeak = (await one.ask()).peakKilobytes;
    // Until a survey knows the route, and only samples.
    for (let sent = 0; sent < (one.subject === 'survey' ? 2000 : 1);)
      sent += await load(one.port, batch, WARM_UP_MS);
  }
  const before = await Promise.all(servers.map(({ ask }) => ask()));
  // The servers take short turns, so that a slow spell of the machine hits them alike. All of their time counts, garbage collection too.
  for (let round = 0; round < ROUNDS; round++)
    for (const one of servers) one.requests += await load(one.port, batch, ROUND_MS);
  for (const [index, one] of servers.entries()) {
    const { microseconds, peakKilobytes, params } = await one.ask();
    if (!['none', 'survey', ...WATCHING, ...Object.keys(CONTRACTS)].includes(one.subject))
      deepStrictEqual(params, batch.result);
    one.microseconds = (microseconds - before[index].microseconds) / one.requests;
    one.lastPeak = peakKilobytes;
  }
  for (const { server } of servers) server.disconnect();
  return new Map(servers.map((one) => [one.subject, one]));
}

async function medians(row) {
  const runs = [];
  for (let run = 0; run < PROCESSES; run++) runs.push(await measure(row));
  const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
  // Each time is taken as a share of its run's, since the machine's speed differs between runs.
  const totalOf = (run) => [...run.values()].reduce((sum, { microseconds }) => sum + microseconds, 0);
  const total = Math.min(...runs.map(totalOf));
  return new Map(
    row.subjects.map((subject) => [
      subject,
      {
        microseconds: total * median(runs.map((run) => run.get(subject).microseconds / totalOf(run))),
        peaks: ['firstPeak', 'lastPeak'].map((peak) => median(runs.map((run) => run.get(subject)[peak]))),
      },
    ]),
  );
}

const wanted = process.argv
  .slice(2)
  .filter((name) => !['survey', 'guards', 'answers', 'contracts'].includes(name));
const rows = (process.argv.includes('answers') ? ANSWER_ROWS : ROWS).filter(({ framework, workload }) =>
  wanted.every((name) => name === framework || name === workload),
);
const shown = (microseconds) => duration(microseconds * 1000);

async function compareWithPeers() {
  const table = [['server', 'workload', ...OURS.map((name) => `ratio, ${name}`), 'none', ...PEERS, ...OURS]];
  const memory = [['subject', 'peak memory, one upload', 'uploads without a pause']];
  for (const row of rows) {
    const results = await medians(row);
    const fastestPeer = Math.min(...PEERS.map((peer) => results.get(peer)?.microseconds ?? Infinity));
    const cell = (subject, show) => (results.has(subject) ? show(results.get(subject).microseconds) : '–');
    table.push([
      row.framework,
      row.workload,
      ...OURS.map((subject) => cell(subject, (time) => `**${(fastestPeer / time).toFixed(2)}**`)),
      ...['none', ...PEERS, ...OURS].map((subject) => cell(subject, shown)),
    ]);
    if (row.workload === 'upload')
      for (const [subject, { peaks }] of results)
        memory.push([subject, ...peaks.map((peak) => `${(peak / 1024).toFixed(0)} MB`)]);
  }
  printTable(table);
  if (memory.length > 1) printTable(memory);
}

async function measureSurvey() {
  const table = [['server', 'workload', 'without', 'with the survey', 'cost']];
  for (const row of rows.filter(({ workload }) => workload === 'query' || workload === 'orders')) {
    const [without, surveyed] = Array.from(
      (await medians({ ...row, subjects: ['none', 'survey'] })).values(),
      (one) => one.microseconds,
    );
    table.push([
      row.framework,
      row.workload,
      shown(without),
      shown(surveyed),
      `${((surveyed / without - 1) * 100).toFixed(0)}%`,
    ]);
  }
  printTable(table);
}

async function measureGuards() {
  const table = [['server', 'workload', 'without', 'guard', 'guardAll', 'guardAll with a report']];
  for (const row of rows.filter(({ workload }) => workload === 'query' || workload === 'orders')) {
    const results = await medians({ ...row, subjects: ['none', ...WATCHING] });
    table.push([
      row.framework,
      row.workload,
      ...Array.from(results.values(), (one) => shown(one.microseconds)),
    ]);
  }
  printTable(table);
}

async function compareAnswers() {
  const subjects = ['none', ...ANSWER_PEERS, 'returns'];
  const table = [['server', 'answer', 'against none', 'against the fastest peer', ...subjects]];
  for (const row of rows) {
    const results = await medians(row);
    const timeOf = (subject) => results.get(subject)?.microseconds ?? Infinity;
    const ratioTo = (others) => `**${(Math.min(...others.map(timeOf)) / timeOf('returns')).toFixed(2)}**`;
    const times = subjects.map((subject) => (results.has(subject) ? shown(timeOf(subject)) : '–'));
    table.push([row.framework, row.workload, ratioTo(['none']), ratioTo(ANSWER_PEERS), ...times]);
  }
  printTable(table);
}

/** `GITHUB_OPENAPI` names the file api.github.com.json of @octokit/openapi, which is too large a package to depend on. */
async function compareContracts() {
  const subjects = Object.keys(CONTRACTS);
  const table = [['workload', 'ratio', 'none', ...subjects]];
  for (const row of rowsOf('Express', ['query', 'orders'], ['none', ...subjects])) {
    const times = Array.from((await medians(row)).values(), (one) => one.microseconds);
    table.push([row.workload, `**${(times[2] / times[1]).toFixed(2)}**`, ...times.map(shown)]);
  }
  const file = process.env.GITHUB_OPENAPI;
  const script = new URL('served/contracts.js', import.meta.url).pathname;
  const startOf = (subject) =>
    Math.min(
      ...[1, 2, 3].map(() =>
        Number(execFileSync(process.execPath, [script, subject, file, '/repositories'])),
      ),
    );
  const starts = file ? subjects.map(startOf) : undefined;
  if (starts)
    table.push([
      "start on GitHub's document",
      `**${(starts[1] / starts[0]).toFixed(2)}**`,
      '–',
      ...starts.map((ms) => shown(ms * 1000)),
    ]);
  printTable(table);
}

if (process.argv.includes('contracts')) await compareContracts();
else if (process.argv.includes('answers')) await compareAnswers();
else if (process.argv.includes('survey')) await measureSurvey();
else await (process.argv.includes('guards') ? measureGuards() : compareWithPeers());

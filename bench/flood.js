// Log-only mode under a million violations with invented keys and labels, and what it costs a valid call.
import { configure, P, permit } from '../dist/index.js';
import { startReport } from '../dist/report/index.js';
import { heapMegabytes, report } from './heap.js';
import * as ours from './subjects/stronger-params.js';
import { duration, inProcess, nanosecondsOf, printTable } from './timing.js';
import { WORKLOADS } from './workloads.js';

const [policy, workload] = process.argv.slice(2);

function flood() {
  let [lines, characters] = [0, 0];
  configure({
    onInvalid: 'log',
    unknown: 'warn',
    logger: { warn: (line) => (characters += line.length) && lines++ },
  });
  const running = startReport();
  const start = heapMegabytes();
  const growth = [];
  const began = performance.now();
  for (let n = 1; n <= 1e6; n++) {
    // The shape is built for each call too, as in a handler.
    permit(
      { id: `bad ${n}`, tags: { [`tag ${n}`]: 'x' }, [`key ${n}`]: n },
      { id: P.id, tags: P.record(P.id) },
      { label: n % 2 ? `label ${n}` : 'GET /orders' },
    );
    if (n % 250_000 === 0) growth.push(heapMegabytes() - start);
  }
  const seconds = Math.round((performance.now() - began) / 1000);
  const calls = running.toJSON().labels.reduce((sum, label) => sum + label.calls, 0);
  report(
    Math.max(...growth) < 20,
    `heap growth at each quarter: ${growth.map((size) => size.toFixed(1)).join(', ')} MB`,
  );
  report(lines < 10_000, `log: ${lines} lines, ${Math.round(characters / 1000)} kB, in ${seconds} s`);
  report(
    calls === 1e6,
    `report: ${calls} calls in ${Math.round(JSON.stringify(running).length / 1000)} kB of JSON\n`,
  );
}

if (policy !== undefined) {
  configure({ onInvalid: policy });
  if (policy === 'log') startReport();
  console.log(nanosecondsOf(ours[workload]({ label: 'GET /orders' }), WORKLOADS[workload]()));
} else {
  flood();
  const rows = ['query', 'orders'].map((name) => {
    const rounds = Array.from({ length: 5 }, () =>
      ['raise', 'log'].map((one) => inProcess('flood.js', [one, name])),
    );
    const [raise, log] = [0, 1].map((column) => Math.min(...rounds.map((round) => round[column])));
    return [name, duration(raise), duration(log), (log / raise).toFixed(2)];
  });
  printTable([['valid call', "'raise'", "'log' with a report", 'ratio'], ...rows]);
}

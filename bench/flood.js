// Log-only mode under a million violations with invented keys and labels, and what it costs a valid call.
import { configure, P, permit } from '../dist/index.js';
import { startReport } from '../dist/report/index.js';
import { heapMegabytes, report } from './heap.js';
import * as ours from './subjects/stronger-params.js';
import { duration, inProcess, printTable } from './timing.js';
import { WORKLOADS } from './workloads.js';

const [workload] = process.argv.slice(2);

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

const TURNS = 1000;
const TURN_MS = 1;

/** The fastest of short turns without and with a report, so that a slow spell of the machine hits both alike. */
async function costOfReport(read, { inputs }) {
  const sink = new Array(8);
  const best = { raise: Infinity, log: Infinity };
  let calls = 10;
  for (let turn = 0; turn < TURNS; turn++) {
    for (const policy of ['raise', 'log']) {
      configure({ onInvalid: policy });
      const running = policy === 'log' ? startReport() : undefined;
      const start = performance.now();
      for (let call = 0; call < calls; call++) sink[call & 7] = read(inputs[call & 7]);
      best[policy] = Math.min(best[policy], ((performance.now() - start) * 1e6) / calls);
      running?.stop();
      await undefined;
    }
    calls = Math.ceil((TURN_MS * 1e6) / best.raise);
  }
  return best;
}

if (workload !== undefined) {
  const read = ours[workload]({ label: 'GET /orders' });
  console.log(JSON.stringify(await costOfReport(read, WORKLOADS[workload]())));
} else {
  flood();
  const rows = ['query', 'orders'].map((name) => {
    const { raise, log } = inProcess('flood.js', [name]);
    return [name, duration(raise), duration(log), (log / raise).toFixed(2)];
  });
  printTable([['valid call', "'raise'", "'log' with a report", 'ratio'], ...rows]);
}

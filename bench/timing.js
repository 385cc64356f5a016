import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const WARM_UP_MS = 400;
const BATCH_MS = 20;
const BATCHES = 25;

/** Keeps each result reachable, so that V8 cannot skip making it. */
const sink = new Array(8);

function batch(read, inputs, calls) {
  const start = performance.now();
  for (let call = 0; call < calls; call++) sink[call & 7] = read(inputs[call & 7]);
  return performance.now() - start;
}

/** The nanoseconds of a call in the fastest batch, which the machine has disturbed least. Its results are checked before and after. */
export function nanosecondsOf(read, { inputs, results }) {
  const verify = () =>
    deepStrictEqual(
      inputs.map((input, index) =>
        typeof results[index] === 'number' ? read(input).length : { ...read(input) },
      ),
      results,
    );
  const sent = JSON.stringify(inputs);
  verify();
  let calls = 1;
  for (const start = performance.now(); performance.now() - start < WARM_UP_MS;) {
    calls = Math.ceil((calls * BATCH_MS) / Math.max(batch(read, inputs, calls), BATCH_MS / 4));
  }
  const times = Array.from({ length: BATCHES }, () => batch(read, inputs, calls));
  verify();
  deepStrictEqual(JSON.stringify(inputs), sent);
  return (Math.min(...times) * 1e6) / calls;
}

/** What a script of this folder prints as JSON, run in a process of its own. */
export function inProcess(script, args = [], flags = []) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  return JSON.parse(
    execFileSync(process.execPath, [...flags, path, ...args.map(String)], {
      stdio: ['ignore', 'pipe', 'inherit'],
    }),
  );
}

export function printTable(rows) {
  for (const row of [rows[0], rows[0].map(() => '---'), ...rows.slice(1)])
    console.log(`| ${row.join(' | ')} |`);
  console.log();
}

export function duration(nanoseconds) {
  const [size, unit] = nanoseconds >= 1e6 ? [1e6, 'ms'] : nanoseconds >= 1e3 ? [1e3, 'µs'] : [1, 'ns'];
  return `${Number((nanoseconds / size).toPrecision(3))} ${unit}`;
}

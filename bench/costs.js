// How time and memory grow with the input.
import { duration, inProcess, printTable } from './timing.js';

const [task, argument] = process.argv.slice(2);

async function growth(lines) {
  const [{ orders }, { WORKLOADS }] = await Promise.all([
    import('./subjects/stronger-params.js'),
    import('./workloads.js'),
  ]);
  const read = orders();
  const [small] = WORKLOADS.orders().inputs;
  for (let call = 0; call < 2000; call++) read(small);
  const input = JSON.parse(
    JSON.stringify({
      lines: Array(lines / 500)
        .fill(small.lines)
        .flat(),
    }),
  );
  const times = Array.from({ length: 100 }, () => {
    const start = performance.now();
    read(input);
    return (performance.now() - start) * 1e6;
  });
  // The young generation is large enough that nothing is collected during the call, so this is its peak.
  const bytes = Array.from({ length: 5 }, () => {
    globalThis.gc();
    const before = process.memoryUsage().heapUsed;
    read(input);
    return process.memoryUsage().heapUsed - before;
  });
  return { nanoseconds: Math.min(...times), bytes: Math.min(...bytes) };
}

if (task === 'growth') console.log(JSON.stringify(await growth(Number(argument))));
else {
  printTable([
    ['order lines', 'time', 'peak memory'],
    ...[500, 5000, 50_000].map((lines) => {
      const { nanoseconds, bytes } = inProcess(
        'costs.js',
        ['growth', lines],
        ['--expose-gc', '--min-semi-space-size=64'],
      );
      return [lines, duration(nanoseconds), `${Math.round(bytes / 1000)} kB`];
    }),
  ]);
}
